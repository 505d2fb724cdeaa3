"""The earthquake: under kh, what each analysis of the run did statically; then the yield coefficient and the slip."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from msefe.analysis.construction.records import ShakenResult
from msefe.analysis.design.earthquake import by_hand
from msefe.analysis.job import Job
from msefe.analysis.outcome import Outcome, Progress
from msefe.analysis.seismic.records import SeismicResult, Slip, Yield
from msefe.design.seismic import remarks
from msefe.design.seismic.record import Motion, read_motion
from msefe.design.seismic.rules import Earthquake, earthquake
from msefe.design.seismic.slip import LEAST_RATIO, estimates, newmark
from msefe.model.layout import wall_layout
from msefe.model.schema import Model
from msefe.model.units import LENGTH

if TYPE_CHECKING:
    from msefe.analysis.limit.collapse import CollapseStates

# What a section that nothing brings down, or one that nothing holds up, is to the search for a yield coefficient.
_FINDINGS = {"no_mechanism": "never_yields", "no_surface": "never_yields", "not_driven": "never_yields"}
_ENDINGS = ("converged", "unstable", "never_yields", "only_local")


def prepare(job: Job) -> tuple[Earthquake, Motion | None]:
    """Return the coefficients and the record. Call it before any long solve, since it raises `InputError`."""
    model = job.model

    def read() -> tuple[Earthquake, Motion | None]:
        return earthquake(model, wall_layout(model) if model.wall else job.section.height), read_motion(model)

    return job.once("earthquake", read)


def analyse(job: Job, progress: Progress) -> Outcome:
    model, (quake, motion) = job.model, prepare(job)
    chosen = [name for name in _PARTS if name in job.outcomes]
    parts = []
    for i, name in enumerate(chosen):
        parts.append(_PARTS[name](job, quake, _stretch(progress, i / len(chosen), (i + 1) / len(chosen))))
    found: dict[str, Any] = {key: value for part in parts for key, value in part.results.items()}
    found["yields"] = tuple(one for part in parts for one in cast(list[Yield], part.results.get("yields", [])))
    result = SeismicResult(quake.kh, quake.kv, quake.rule, quake.rules, quake.criterion, **found)
    if not _unstable(job, result) and (least := _least(result.yields)) and least.kh:
        slip = _slip(model, quake, motion, least.kh)
        result = replace(result, yield_coefficient=least.kh, yield_method=least.method, slip=slip)
    warnings = [*remarks.of_the_coefficients(model, quake), *(motion.warnings if motion else ())]
    warnings += [*(text for part in parts for text in part.warnings), *_warnings(job, result, motion)]
    assumptions = [*remarks.assumed(quake), *(text for part in parts for text in part.assumptions)]
    return Outcome(
        {"seismic": result},
        tuple(warnings),
        (*assumptions, *_assumptions(job, result)),
        tuple(frame for part in parts for frame in part.frames),
        finished=all(part.finished for part in parts) and all(one.status in _ENDINGS for one in result.yields),
    )


def _stretch(progress: Progress, start: float, end: float) -> Progress:
    return lambda share, doing: progress(start + share * (end - start), doing)


def _in_the_earthquake(job: Job, name: str, warnings: tuple[str, ...]) -> tuple[str, ...]:
    """Return the warnings that the static analysis has not given already."""
    return tuple(f"In the earthquake: {text}" for text in warnings if text not in job.outcomes[name].warnings)


def _by_slices(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    from msefe.analysis.slices.analyse import CHECKING, stability_checks
    from msefe.analysis.slices.factors import slice_factors
    from msefe.analysis.slices.yield_coefficient import yield_coefficient

    model, section, settings, given = job.model, job.section, job.model.slices, job.model.seismic
    assert given
    factors = slice_factors(
        section, settings, quake.kh, quake.kv, units=model.units, progress=_stretch(progress, 0, 0.2)
    )
    methods, yields = factors.methods, []
    for i, name in enumerate(methods if given.find_yield else ()):
        progress(0.2 + 0.8 * i / len(methods), f"yield coefficient by {name}")
        found = yield_coefficient(section, settings, name, quake.kv_ratio)
        kh = found.kh if found.status == "converged" else None
        words = (found.kind, found.surface.type.replace("_", " ")) if found.surface else ()
        mechanism = " ".join(filter(None, words)) or None
        can_govern = name in CHECKING or not set(methods) & set(CHECKING)
        yields.append(Yield(name, _FINDINGS.get(found.status, found.status), kh, mechanism, can_govern, found.surface))
    results: dict[str, object] = {"slices": methods, "yields": yields}
    if section.layout and not settings.given:
        results["stability_checks"] = stability_checks(methods, given.global_factor)
    finished = all(result.status != "no_solution" for result in methods.values())
    return Outcome(results, _in_the_earthquake(job, "slices", factors.warnings), finished=finished)


def _collapse(job: Job, quake: Earthquake, progress: Progress) -> "CollapseStates":
    from msefe.analysis.limit.collapse import find_collapse

    return job.once("seismic collapse", lambda: find_collapse(job.section, job.model.fe, quake.kh, quake.kv, progress))


def _by_limit(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    from msefe.analysis.limit.analyse import limit_outcome
    from msefe.analysis.limit.collapse import yield_coefficient

    model, section, static = job.model, job.section, job.outcomes["limit"].results["limit"]
    assert model.seismic
    states = _collapse(job, quake, _stretch(progress, 0, 0.5))
    shaken = limit_outcome(model, section, states, quake.kh, quake.kv, "seismic_limit")
    yields = []
    if _falls(static):
        yields.append(Yield("limit", "unstable", None, getattr(static, "mechanism", None)))
    elif model.seismic.find_yield:
        found = yield_coefficient(section, model.fe, quake.kv_ratio, _stretch(progress, 0.5, 1))
        status, name = _FINDINGS.get(found.status, found.status), found.failure.name if found.failure else None
        yields.append(Yield("limit", status, found.kh, name, failure=found.failure))
    results = {"limit": shaken.results["seismic_limit"], "yields": yields}
    return replace(shaken, results=results, warnings=_in_the_earthquake(job, "limit", shaken.warnings), assumptions=())


def _after_construction(job: Job, quake: Earthquake, progress: Progress) -> Outcome:
    from msefe.analysis.construction.analyse import shaken

    built: Any = job.outcomes["construction"].results["construction"]
    if "limit" in job.outcomes and built.status == "converged":
        # The limit analysis errs high, so under a factor of 1 there is no equilibrium for the stage to find.
        states = _collapse(job, quake, progress)
        if states.status == "converged" and (fs := states.deep[-1].fs) < 1:
            return Outcome({"construction": ShakenResult("collapsed", stage_fs=fs)})
    progress(0.0, "the stage after construction")
    return shaken(job, quake.kh, quake.kv, progress)


_PARTS: dict[str, Callable[[Job, Earthquake, Progress], Outcome]] = {
    "design": by_hand,
    "slices": _by_slices,
    "limit": _by_limit,
    "construction": _after_construction,
}


def _falls(static: Any) -> bool:
    """Return whether a finite element analysis found that the section does not stand."""
    fs = getattr(static, "fs", None)
    return static.status in ("collapsed", "no_equilibrium") or (fs is not None and fs <= 1)


def _unstable(job: Job, result: SeismicResult) -> list[str]:
    """Return the methods by which the section fails without shaking."""
    names = [one.method for one in result.yields if one.status == "unstable" and one.can_govern]
    others = (name for name in ("construction", "phi_c") if name in job.outcomes)
    return names + [name for name in others if _falls(job.outcomes[name].results[name])]


def _least(yields: tuple[Yield, ...]) -> Yield | None:
    return min((one for one in yields if one.kh and one.can_govern), key=lambda one: one.kh or 0.0, default=None)


def _slip(model: Model, quake: Earthquake, motion: Motion | None, ky: float) -> Slip | None:
    peak = motion.peak if quake.peak is None and motion else quake.peak
    if peak is None:
        return None
    regressions, block = tuple(estimates(ky, peak, quake.pgv)), motion and newmark(motion, ky)
    displacement, method = max((one.displacement, one.method) for one in regressions if one.confirmed)
    if block:
        displacement, method = max(block.positive, block.negative), "newmark"
    tolerable = model.seismic.tolerable_slip if model.seismic else None
    passes = None if tolerable is None else displacement <= tolerable
    return Slip(displacement, method, tolerable, passes, peak, regressions, block or None)


def _named(methods: list[str]) -> str:
    names = {"sliding": "base sliding", "limit": "the limit analysis", "phi_c": "phi-c reduction"}
    names["construction"] = "the construction analysis"
    return ", ".join(names.get(method, method.replace("_", "-").title()) for method in methods)


def _warnings(job: Job, result: SeismicResult, motion: Motion | None) -> Iterator[str]:
    model, ky, slip, ran = job.model, result.yield_coefficient, result.slip, set(job.outcomes)
    if "phi_c" in ran and not ran & {"slices", "limit"}:
        yield "Phi-c reduction has no seismic counterpart: its factor is static. Run slices or limit for one under kh."
    if unstable := _unstable(job, result):
        yield (
            f"The section is unstable without shaking, by {_named(unstable)}, so it has no yield coefficient and no "
            "slip can be given."
        )
    elif ky is None and (motion or (model.seismic and model.seismic.tolerable_slip)):
        yield "No analysis that ran gives a yield coefficient, so no slip is computed."
    if stopped := [one.method for one in result.yields if one.status not in _ENDINGS]:
        yield f"The search for a yield coefficient did not finish by {_named(stopped)}, so the least may be missed."
    if ky is None:
        return
    if all(one.method == "sliding" for one in result.yields) and slip:
        yield (
            "The yield coefficient and the slip cover sliding by the code's equation alone, which takes only part of "
            "the inertia. The slices and the limit analysis usually find a lower coefficient, and more slip."
        )
    if slip is None and (ky < result.kh or (model.seismic and model.seismic.tolerable_slip)):
        yield "The slip is not computed, since kh does not give the ground's peak: give seismic.pga or seismic.record."
    if slip and not slip.newmark and ky < LEAST_RATIO * slip.peak:
        yield "The yield coefficient is under a tenth of the ground's peak, where regressions of slip are unreliable."
    if slip and slip.displacement > 1:
        yield f"A slip of {LENGTH.show(slip.displacement, model.units, 2)} is beyond what a rigid block can describe."
    if slip and slip.newmark and abs(slip.newmark.peak - slip.peak) > 0.25 * slip.peak:
        yield (
            f"The record's peak is {slip.newmark.peak:.3g} g, and the site's is {slip.peak:.3g} g. "
            "The record is used as it is: seismic.record.scale can match them."
        )


def _assumptions(job: Job, result: SeismicResult) -> Iterator[str]:
    if set(job.outcomes) & {"slices", "limit", "construction"}:
        yield (
            "In the slices and the finite elements, the soil and the facing take the inertia, and surcharges and "
            "ponded water take none. Live loads act in full, and the layers keep their long-term strength and bond."
        )
    if result.stability_checks and job.model.seismic and "global_factor" not in job.model.seismic.model_fields_set:
        yield "In the earthquake, global and compound stability need 1.1, a factor unconfirmed against the codes."
    if any(one.method == "limit" and one.kh for one in result.yields):
        yield "The limit analysis gives its yield coefficient for associated flow and for the deep mechanism."
    if result.slip:
        yield "The slip is that of a rigid block, which slides outward only and loses no strength as it does."
