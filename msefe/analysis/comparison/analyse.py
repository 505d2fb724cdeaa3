"""The methods side by side: which factor governs, and why they differ."""

from collections.abc import Iterator, Mapping
from typing import Any

from msefe.analysis.comparison.records import NOTABLE, Comparison, Difference, Factor, percent
from msefe.analysis.job import Job
from msefe.analysis.limit import DAVIS, LIMIT
from msefe.analysis.outcome import Outcome, Progress, no_progress
from msefe.design.codes import required_global_factor


def analyse(job: Job, progress: Progress = no_progress) -> Outcome:
    """Return the comparison of the job's outcomes so far, under the key "comparison"."""
    results: dict[str, Any] = {key: r for outcome in job.outcomes.values() for key, r in outcome.results.items()}
    factors = _factors(job)
    found = {factor.method: factor for factor in factors if factor.fs is not None}
    governing = min((f for f in found.values() if f.can_govern), key=lambda f: f.fs or 0.0, default=None)
    fs = governing.fs if governing else None
    required = required_global_factor(job.model) if job.model.wall else None
    comparison = Comparison(
        factors=factors,
        governing=governing.method if governing else None,
        fs=fs,
        required=required,
        passes=None if fs is None or required is None else fs >= required,
        differences=tuple(_differences(job, results, found)),
        findings=tuple(_findings(results, factors, governing, required)),
    )
    return Outcome({"comparison": comparison})


def _factors(job: Job) -> tuple[Factor, ...]:
    """Return every method's factor. One that errs low cannot govern where a better one has been found."""
    given, methods = [one for outcome in job.outcomes.values() for one in outcome.factors], job.methods
    has_better = any(one.fs is not None and not methods[one.method].for_reference for one in given)
    by_limit = next((one.fs for one in given if one.method == LIMIT.key), None)
    factors = []
    for one in given:
        method = methods[one.method]
        undercuts = bool(one.errs_low) and one.fs is not None and by_limit is not None and one.fs < by_limit
        factor = Factor(
            method=one.method,
            label=method.label,
            status=one.status,
            fs=one.fs,
            mechanism=one.mechanism,
            local_fs=one.local_fs,
            can_govern=not (undercuts or (method.for_reference and has_better)),
            declared=method,
            errs_low=one.errs_low if undercuts and not method.for_reference else "",
        )
        factors.append(factor)
    return tuple(factors)


def _differences(job: Job, results: Mapping[str, Any], found: Mapping[str, Factor]) -> Iterator[Difference]:
    """Yield each factor that differs notably from the most trusted one, with the causes that can be shown."""
    reference = min(found.values(), key=lambda factor: factor.declared.rank or 0, default=None)
    if reference is None or not reference.fs:
        return
    shares = {name: (factor.fs or 0.0) / reference.fs - 1 for name, factor in found.items()}
    notable = {name: share for name, share in shares.items() if abs(share) > NOTABLE}
    if not notable:
        return
    from msefe.analysis.comparison.causes import Evidence  # it loads the solvers, which may not have run

    evidence = Evidence(job, results, found, reference.method)
    for name, share in notable.items():
        factor, causes = found[name], evidence.causes(name)
        way = "above" if share > 0 else "below"
        sentences = [
            f"{factor.label} gives {factor.fs:.2f}, {percent(share)} {way} the {reference.fs:.2f} of "
            f"{reference.declared.spoken}.",
            *(cause.text for cause in causes if cause.text),
        ]
        names = tuple(dict.fromkeys(cause.name for cause in causes if cause.name))
        if not names:
            sentences.append("No cause was found in what was computed.")
        yield Difference(name, reference.method, share, names, " ".join(sentences))


def _findings(
    results: Mapping[str, Any], factors: tuple[Factor, ...], governing: Factor | None, required: float | None
) -> Iterator[str]:
    """Yield what the factors show, the weightiest first."""
    if (built := results.get("construction")) and built.status == "collapsed":
        yield f"The section collapses while it is being built, in the stage “{built.stage}”."
    if any(factor.status == "no_equilibrium" for factor in factors):
        yield "The finite elements find that no strength of the soil would hold the section up."
    if governing and governing.fs is not None:
        yield from _governing_factor(results, governing, governing.fs, required)
        yield from _lower_factors(factors, governing.fs, required or 1.0)
    for factor in factors:
        if factor.fs is None and factor.status != "no_equilibrium":
            yield f"{factor.label} gave no factor ({factor.status.replace('_', ' ')}), and is left out."


def _governing_factor(
    results: Mapping[str, Any], governing: Factor, fs: float, required: float | None
) -> Iterator[str]:
    design, shown = results.get("design"), _beside(fs, required or 1.0)
    if required and fs < required and design and all(check.cdr >= 1 for check in design.checks):
        yield (
            f"The wall passes every hand check of sliding, bearing and its layers, yet its overall factor of safety is "
            f"{shown}, under the {required:g} that is required. Those checks do not cover overall stability."
        )
    mechanism = f" (mechanism: {governing.mechanism.replace('_', ' ')})" if governing.mechanism else ""
    against = f" The code requires {required:g}." if required else ""
    yield f"The factor that governs is {shown}, by {governing.declared.spoken}{mechanism}.{against}"
    if fs < 1:
        yield "With a factor under 1, the section does not stand."


def _lower_factors(factors: tuple[Factor, ...], fs: float, needed: float) -> Iterator[str]:
    """Yield the factors that lie under the governing one, `fs`, each with the reason that it does not govern."""
    local = [(f.local_fs, f) for f in factors if f.can_govern and f.local_fs is not None and f.local_fs < fs]
    if local:
        least, factor = min(local, key=lambda pair: pair[0])
        yield (
            f"A local mechanism, shallower than min_depth, has a lower factor: {_beside(least, 1.0)} by "
            f"{factor.declared.spoken}. It does not govern, but that place needs a check of its own."
        )
    for factor in factors:
        if factor.errs_low and (factor.fs or fs) < fs:
            yield f"{factor.label} gives {factor.fs:.2f}, but does not govern: {factor.errs_low}."
        if factor.method == DAVIS.key and factor.fs is not None and factor.fs < needed <= fs:
            yield f"Davis B, a cautious allowance for the soils' low dilation, gives {_beside(factor.fs, needed)}."


def _beside(fs: float, limit: float) -> str:
    """Return a factor with enough decimals to tell it from a limit that it misses."""
    for decimals in range(2, 7):
        text = f"{fs:.{decimals}f}"
        if (float(text) < limit) == (fs < limit):
            return text
    return repr(fs)
