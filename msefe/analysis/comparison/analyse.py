"""The methods side by side: which factor governs, and why they differ."""

from collections.abc import Iterator, Mapping
from typing import Any

from msefe.analysis.comparison.records import Comparison, Difference, Factor
from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress, no_progress
from msefe.analysis.slices.warnings import turns_sharply
from msefe.design.codes import required_global_factor

LABELS = {
    "morgenstern_price": "Morgenstern-Price",
    "limit": "Limit analysis",
    "limit_davis": "Limit analysis, Davis B",
    "phi_c": "Phi-c reduction",
}
# The others are set against the first of these that has a factor.
BY_TRUST = ("limit", "phi_c", "spencer", "morgenstern_price", "bishop", "janbu", "swedish")
# These err low by design, often by a tenth. They govern only where nothing else has a factor.
FOR_REFERENCE = ("swedish", "janbu", "limit_davis")
# A difference is explained once it passes this share.
NOTABLE = 0.03


def analyse(job: Job, progress: Progress = no_progress) -> Outcome:
    """Return the comparison of the job's outcomes so far, under the key "comparison"."""
    results: dict[str, Any] = {key: r for outcome in job.outcomes.values() for key, r in outcome.results.items()}
    factors = _factors(results)
    found = {factor.method: factor for factor in factors if factor.fs is not None}
    governing = min((f for f in found.values() if f.can_govern), key=lambda f: f.fs or 0.0, default=None)
    fs = governing.fs if governing else None
    required = required_global_factor(job.model) if job.model.wall else None
    passes = None if fs is None or required is None else fs >= required
    findings = tuple(_findings(results, factors, governing, required))
    differences = tuple(_differences(job, results, found))
    method = governing.method if governing else None
    return Outcome({"comparison": Comparison(factors, method, fs, required, passes, differences, findings)})


def _factors(results: Mapping[str, Any]) -> tuple[Factor, ...]:
    rows = [(name, r.status, r.fs, r.kind, r.local_fs) for name, r in results.get("slices", {}).items()]
    for name in ("limit", "phi_c"):
        if r := results.get(name):
            rows.append((name, r.status, r.fs, r.mechanism, r.local_fs))
            if name == "limit" and r.fs_davis not in (None, r.fs):
                rows.append(("limit_davis", r.status, r.fs_davis, None, None))
    trusted = any(fs is not None and name not in FOR_REFERENCE for name, _, fs, _, _ in rows)
    set_aside = {*FOR_REFERENCE} if trusted else set()
    if "limit" in results and results["limit"].fs is not None:
        slices = results.get("slices", {})
        set_aside |= {name for name, r in slices.items() if turns_sharply(r) and r.fs < results["limit"].fs}
    return tuple(
        Factor(name, LABELS.get(name, name.capitalize()), status, fs, kind, local, name not in set_aside)
        for name, status, fs, kind, local in rows
    )


def _differences(job: Job, results: Mapping[str, Any], found: Mapping[str, Factor]) -> Iterator[Difference]:
    reference = next((found[name] for name in BY_TRUST if name in found), None)
    if reference is None or not reference.fs:
        return
    shares = {name: (factor.fs or 0.0) / reference.fs - 1 for name, factor in found.items()}
    if max(map(abs, shares.values())) <= NOTABLE:
        return
    from msefe.analysis.comparison.causes import Evidence

    evidence = Evidence(job, results, found, reference.method)
    for name, share in shares.items():
        if abs(share) > NOTABLE:
            factor, causes = found[name], evidence.causes(name)
            opening = (
                f"{factor.label} gives {factor.fs:.2f}, {abs(share):.0%} {'above' if share > 0 else 'below'} the "
                f"{reference.fs:.2f} of {spoken(reference)}."
            ).replace("%", " %")
            names = tuple(dict.fromkeys(cause.name for cause in causes if cause.name))
            reasons = [cause.text for cause in causes if cause.text] + ["No cause was found in what was computed."] * (
                not names
            )
            yield Difference(name, reference.method, share, names, " ".join([opening, *reasons]))


def spoken(factor: Factor) -> str:
    """Return a method's name for the middle of a sentence."""
    ours = {"limit": "the limit analysis", "phi_c": "phi-c reduction", "swedish": "the Swedish method"}
    return ours.get(factor.method, factor.label)


def _findings(
    results: Mapping[str, Any], factors: tuple[Factor, ...], governing: Factor | None, required: float | None
) -> Iterator[str]:
    if (built := results.get("construction")) and built.status == "collapsed":
        yield f"The section collapses while it is being built, in the stage “{built.stage}”."
    if any(factor.status == "no_equilibrium" for factor in factors):
        yield "The finite elements find that no strength of the soil would hold the section up."
    if governing and governing.fs is not None:
        yield from _verdict(results, governing, governing.fs, required)
        yield from _lower_factors(factors, governing.fs, required or 1.0)
    for factor in factors:
        if factor.fs is None and factor.status != "no_equilibrium":
            yield f"{factor.label} gave no factor ({factor.status.replace('_', ' ')}), and is left out."


def _verdict(results: Mapping[str, Any], governing: Factor, fs: float, required: float | None) -> Iterator[str]:
    design, shown = results.get("design"), _beside(fs, required or 1.0)
    if required and fs < required and design and all(check.cdr >= 1 for check in design.checks):
        yield (
            f"The wall passes every hand check of sliding, bearing and its layers, yet its overall factor of safety is "
            f"{shown}, under the {required:g} that is required. Those checks do not cover overall stability."
        )
    mechanism = f" (mechanism: {governing.mechanism.replace('_', ' ')})" if governing.mechanism else ""
    against = f" The code requires {required:g}." if required else ""
    yield f"The factor that governs is {shown}, by {spoken(governing)}{mechanism}.{against}"
    if fs < 1:
        yield "With a factor under 1, the section does not stand."


def _lower_factors(factors: tuple[Factor, ...], fs: float, needed: float) -> Iterator[str]:
    local = [(f.local_fs, f) for f in factors if f.can_govern and f.local_fs is not None and f.local_fs < fs]
    if local:
        least, factor = min(local, key=lambda pair: pair[0])
        yield (
            f"A local mechanism, shallower than min_depth, has a lower factor: {_beside(least, 1.0)} by "
            f"{spoken(factor)}. It does not govern, but that place needs a check of its own."
        )
    for factor in factors:
        if not factor.can_govern and factor.method not in FOR_REFERENCE and (factor.fs or fs) < fs:
            yield (
                f"{factor.label} gives {factor.fs:.2f}, but does not govern: its surface turns sharply with almost no "
                "shear between the slices, which errs low."
            )
        if factor.method == "limit_davis" and factor.fs is not None and factor.fs < needed <= fs:
            yield f"Davis B, a cautious allowance for the soils' low dilation, gives {_beside(factor.fs, needed)}."


def _beside(fs: float, limit: float) -> str:
    """Return a factor with enough decimals to tell it from a limit that it misses."""
    return next((text for n in range(2, 7) if (float(text := f"{fs:.{n}f}") < limit) == (fs < limit)), repr(fs))
