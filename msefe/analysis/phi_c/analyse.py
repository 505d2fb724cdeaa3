"""Phi-c reduction of the finished section, with the soils' own dilation, on a mesh adapted to its mechanism."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from msefe.analysis.construction import analyse as construction
from msefe.analysis.construction.stages import RAISED, force_scale, state_frame
from msefe.analysis.fe.discretise import Assembly
from msefe.analysis.fe.mechanism import Motion, describe
from msefe.analysis.job import Job
from msefe.analysis.limit import analyse as limit
from msefe.analysis.limit.collapse import CollapseStates, collapse_states
from msefe.analysis.limit.collapse import State as LimitState
from msefe.analysis.limit.records import MECHANISMS, Mechanism
from msefe.analysis.limit.suppression import Skin
from msefe.analysis.outcome import Frame, MethodFactor, Outcome, Progress
from msefe.model.units import Length
from msefe_solvers.fem.body import State
from msefe_solvers.fem.newton import Breakdown, Newton
from msefe_solvers.fem.reduction import Path, PathSettings, reduce_strength
from msefe_solvers.triangle import gradients, strains

# Phi-c takes the coarsest adapted mesh of at least so many elements whose associated factor is this close to the last.
LEAST_ELEMENTS, CLOSE = 1200, 0.01
# How often a local mechanism that only the soils' low dilation sets free may be held back.
MOST_HOLDS = 4
# The associated factor on the same mesh is an upper bound, so a result this far above it is the solver's failure.
ABOVE_BOUND = 0.02
# A mechanism is where the shearing is over this share of its greatest. So many min_depth around it take part.
ACTIVE, WINDOW = 0.02, 2.0


@dataclass(frozen=True)
class PhiCResult:
    """`status` is "converged", a finding of the limit analysis, or what went wrong. `curve` is [displacement, ΣMsf]."""

    status: str
    fs: float | None
    curve: tuple[tuple[Length, float], ...] = ()
    elements: int = 0
    factorisations: int = 0
    mechanism: str | None = None
    failure: Mechanism | None = None
    local_fs: float | None = None
    local_mechanism: str | None = None
    local_failure: Mechanism | None = None


@dataclass(frozen=True)
class _Reduction:
    """One path. `share` of its factors is left once the cohesion that holds local mechanisms back is taken off."""

    on: LimitState
    assembly: Assembly
    status: str
    factorisations: int
    path: Path | None = None
    failure: Mechanism | None = None
    share: float = 1.0

    @property
    def fs(self) -> float | None:
        return self.path.F * self.share if self.path and self.status == "converged" else None

    @property
    def is_local(self) -> bool:
        return self.failure is not None and self.failure.depth < self.assembly.section.min_depth


def load_kernels() -> None:
    limit.load_kernels()
    construction.load_kernels()


def analyse(job: Job, progress: Progress) -> Outcome:
    states = collapse_states(job, lambda share, doing: progress(0.3 * share, doing))
    if states.status != "converged":
        warning = limit.FINDINGS.get(
            states.status, "Phi-c reduction found no mesh to work on. That says nothing of the section."
        )
        return Outcome(
            {"phi_c": PhiCResult(states.status, None)},
            (warning,),
            finished=states.status in limit.FINDINGS,
            factors=(MethodFactor("phi_c", states.status, None),),
        )
    chosen = _chosen(states, job.model.fe.elements)

    def report(F: float) -> None:
        progress(0.3 + 0.6 * min(F / chosen.collapse.factor, 1) ** 4, f"ΣMsf = {F:.2f}")

    tried = list(_deepened(chosen, report))
    deep = tried[-1]
    if states.local and states.local[-1].status == "converged":
        tried.append(_reduce_locally(states.local[-1]))
    fs = None if deep.is_local else deep.fs
    unheld = [one for one in tried if one.is_local and one.fs and (one.on is not chosen or one is tried[0])]
    local = min((one for one in unheld if fs is None or (one.fs or 0) < fs), key=lambda one: one.fs or 0, default=None)
    result = PhiCResult(
        "only_local" if deep.is_local else deep.status,
        fs,
        tuple(map(tuple, deep.path.curve * (1, deep.share))) if deep.path else (),
        chosen.elements,
        sum(one.factorisations for one in tried),
        *_named(deep.failure if fs else None),
        local.fs if local else None,
        *_named(local.failure if local else None),
    )
    frames = (*_frames(deep, "phi_c"), *(_frames(local, "phi_c_local") if local else ()))
    finished = result.status in ("converged", "only_local")
    return Outcome(
        {"phi_c": result},
        tuple(_warnings(job, states, result)),
        tuple(_assumptions(deep)),
        frames,
        finished,
        (MethodFactor("phi_c", result.status, fs, result.mechanism, result.local_fs),),
    )


def _chosen(states: CollapseStates, elements: int | None) -> LimitState:
    last = states.deep[-1]
    good = (s for s in states.deep[1:] if s.elements >= LEAST_ELEMENTS and abs(s.fs / last.fs - 1) < CLOSE)
    return last if elements else next(good, last)


def _force(on: LimitState) -> float:
    """Return the scale of the deep mechanism's forces. A slip is about half as deep as the slope that it takes."""
    section = on.assembly.section
    return force_scale(section, max(2 * on.motion.depth, section.works_height / 2))


def _deepened(on: LimitState, report: Callable[[float], None]) -> Iterator[_Reduction]:
    """Yield reductions, each with the local mechanism of the last held back, until one is deep."""
    d = on.discretisation
    skin, added, force = Skin(d, on.assembly), np.zeros(1), _force(on)
    reduction = _reduce(on, on.assembly, on.fs / on.collapse.factor, force, report)
    yield reduction
    for hold in range(MOST_HOLDS):
        if not (reduction.is_local and reduction.path and reduction.path.mechanism is not None):
            return
        # A skin of thickness t needs a cohesion of a few per cent of γt to gain a few per cent of safety.
        c = 0.05 * 2**hold * force_scale(d.section, d.section.min_depth) / d.section.min_depth
        motion = Motion(d, on.assembly, reduction.path.mechanism)
        added = added + skin.cohesion((skin.around(motion, c),))
        held = on.collapse.factor + skin.gain(added, on.collapse)
        reduction = _reduce(on, skin.held(added), on.fs / held, force, report)
        yield reduction


def _reduce_locally(on: LimitState) -> _Reduction:
    """Reduce only the ground around a local mechanism, whose small forces the whole section's tolerance would hide."""
    structure, section, motion = on.assembly.structure, on.assembly.section, on.motion
    active = motion.xy[motion.shearing > ACTIVE * motion.shearing.max()]
    far = KDTree(active).query(structure.solids.corners)[0].min(axis=1) > WINDOW * section.min_depth
    free = structure.free.copy()
    free[structure.solids.dofs[far]] = False
    assembly = replace(on.assembly, structure=replace(structure, free=free))
    return _reduce(on, assembly, 1.0, force_scale(section, section.min_depth), lambda F: None)


def _reduce(
    on: LimitState, assembly: Assembly, share: float, force: float, report: Callable[[float], None]
) -> _Reduction:
    """Put the loads on at a strength that is sure to carry them, and reduce it."""
    structure, bound = assembly.structure, on.fs / share
    try:
        newton = Newton(structure, force)
        rest, settings = State.at_rest(structure), PathSettings(expected=bound)
        path = reduce_strength(newton, rest, structure.load, RAISED * bound, settings=settings, report=report)
    except Breakdown:
        return _Reduction(on, assembly, "breakdown", 0)
    if path.last is None or path.mechanism is None or (1 + ABOVE_BOUND) * bound < path.F:
        return _Reduction(on, assembly, "not_converged", newton.factorisations, path)
    failure = describe(on.discretisation, assembly, path.mechanism, path.last.links[1])
    return _Reduction(on, assembly, "converged", newton.factorisations, path, failure, share)


def _named(failure: Mechanism | None) -> tuple[str | None, Mechanism | None]:
    return (failure.name if failure else None), failure


def _frames(reduction: _Reduction, analysis: str) -> Iterator[Frame]:
    """Yield the stresses at collapse, with the displacement and the plastic shear of the mechanism alone."""
    path, solids = reduction.path, reduction.assembly.structure.solids
    if reduction.failure and path and path.last and path.mechanism is not None:
        strain = strains(gradients(solids.corners)[0], path.mechanism[solids.dofs])
        frame = state_frame(reduction.on.discretisation, reduction.assembly, path.last, strain, analysis, "collapse")
        moved = path.mechanism[: 2 * len(reduction.on.discretisation.nodes.xy)].reshape(-1, 2)
        cells = {**frame.cells, "plastic_shear": frame.cells["shear_strain"] * ~solids.elastic}
        yield replace(frame, displacement=moved, cells=cells)


def _warnings(job: Job, states: CollapseStates, result: PhiCResult) -> Iterator[str]:
    if result.status == "only_local":
        yield "Phi-c reduction met only mechanisms shallower than min_depth, so it has a local factor only."
    elif result.fs is None:
        yield f"Phi-c reduction did not finish ({result.status.replace('_', ' ')}). That says nothing of the section."
    if result.local_failure:
        mechanism = MECHANISMS[result.local_failure.name]
        yield f"Phi-c reduction finds a local mechanism with a factor of {result.local_fs:.2f}: {mechanism}."
    elif states.local and "limit" not in job.outcomes:
        yield (
            f"With associated flow there is a local mechanism with a factor of {states.local[-1].fs:.2f}, for which "
            "phi-c reduction has no lower factor of its own. Run the limit analysis to see it."
        )
    if result.fs is not None and not job.model.fe.adapt:
        yield limit.UNADAPTED
    built = job.outcomes.get("construction")
    if built and getattr(built.results["construction"], "status", "") == "converged" and (result.fs or 1) < 1:
        yield (
            "The section stood through construction only because that mesh is not fitted to the mechanism: its factor "
            f"by phi-c reduction is {result.fs:.3f}. Do not rely on its movements or its layer loads."
        )


def _assumptions(deep: _Reduction) -> Iterator[str]:
    yield "Phi-c reduction starts from the finished section, loaded at once, on a mesh fitted to its mechanism."
    if deep.fs and deep.share < 0.9995:
        yield (
            "For phi-c reduction, local mechanisms were held back by cohesion within min_depth of the surface. "
            f"What that adds, {1 - deep.share:.1%}, has been taken off the factor and its curve."
        )
