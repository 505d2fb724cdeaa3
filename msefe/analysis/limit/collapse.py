"""The collapse of a section on meshes adapted to it: the deep mechanism, and any lower local one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from msefe.analysis.fe.discretise import Assembly, Discretisation
from msefe.analysis.fe.mechanism import Motion, describe
from msefe.analysis.job import Job
from msefe.analysis.limit.adapt import adapted_sizes, first_sizes, remaining_error
from msefe.analysis.limit.records import Mechanism, YieldCoefficient
from msefe.analysis.limit.suppression import Patch, Skin
from msefe.analysis.outcome import Progress, no_progress
from msefe.geometry.linework import linework
from msefe.geometry.mesh import triangulate
from msefe.geometry.mesher import MeshError
from msefe.geometry.section import Section
from msefe.model.fe import FiniteElements
from msefe_solvers.limit.solver import Collapse, LimitSolver, Search
from msefe_solvers.limit.strength import divisor

# Counts of elements: of the first mesh, of the one mesh without adaptation, and from one mesh to the next.
FIRST, UNADAPTED, GROWTH = 350, 2500, 1.8
# Meshes grow until the error is under this share of the factor. From so many elements on, twice that will do.
SETTLED, ENOUGH = 0.015, 3000
MOST_MESHES = 6
# No element is made smaller than this share of the height; for a local mechanism, than this share of `min_depth`.
FINEST, FINEST_LOCAL = 1 / 1000, 1 / 10
# The count of a local mechanism's own meshes.
LOCAL = 900
MOST_PATCHES = 16
# The search for a yield coefficient runs on kh + this, which changes about as fast as a factor of safety does.
KH_OFFSET, HIGHEST_KH = 0.5, 2.0
# The statuses that come with a mechanism.
FALLS = ("converged", "no_equilibrium")


@dataclass(frozen=True)
class State:
    """The collapse on one mesh. `assembly` includes the `patches` of cohesion that hold local mechanisms back.

    `collapse.factor` is that very structure's. `fs` is the same mechanism's without them: less by `relief`.
    """

    discretisation: Discretisation
    assembly: Assembly
    collapse: Collapse
    status: str  # the solver's, or "only_local" if no deep mechanism could be reached
    patches: tuple[Patch, ...] = ()
    added_cohesion: float = 0.0  # the most anywhere, kPa
    relief: float = 0.0

    @property
    def fs(self) -> float:
        return self.collapse.factor - self.relief if self.status == "converged" else 0.0

    @property
    def elements(self) -> int:
        return len(self.assembly.elements)

    @cached_property
    def motion(self) -> Motion:
        return Motion(self.discretisation, self.assembly, self.collapse.u)

    @cached_property
    def mechanism(self) -> Mechanism:
        return describe(self.discretisation, self.assembly, self.collapse.u, self.collapse.link_forces)

    @property
    def is_local(self) -> bool:
        return self.collapse.status in FALLS and self.motion.depth < self.assembly.section.min_depth


@dataclass
class Effort:
    """A count that the meshes of one search share."""

    factorisations: int = 0


@dataclass(frozen=True)
class CollapseStates:
    """`deep` and `local` run from the coarsest mesh to the finest; the first of each may be the graded one.

    With `status` "converged" the answer is `deep[-1]`. `local` is empty unless a local mechanism has a lower factor.
    """

    status: str
    deep: tuple[State, ...] = ()
    local: tuple[State, ...] = ()
    error: float | None = None
    effort: Effort = field(default_factory=Effort)

    @property
    def stand_in(self) -> State:
        """The state on which to find the effect of a change, as a ratio: the last but one, if it is nearly as good."""
        close = len(self.deep) > 2 and abs(self.deep[-2].fs / self.deep[-1].fs - 1) < SETTLED
        return self.deep[-2 if close else -1]


def collapse_states(job: Job, progress: Progress = no_progress) -> CollapseStates:
    """Return the static collapse of a job's section, which is computed once."""
    return job.shared(_static_collapse, progress)


def _static_collapse(job: Job, progress: Progress) -> CollapseStates:
    return find_collapse(job.section, job.model.fe, progress=progress)


def find_collapse(
    section: Section, settings: FiniteElements, kh: float = 0.0, kv: float = 0.0, progress: Progress = no_progress
) -> CollapseStates:
    """Return the collapse of a section under pseudo-static inertia: kh out of the slope, and kv upward."""
    return _Refinement(section, settings, kh, kv, None).run(progress)


def yield_coefficient(
    section: Section, settings: FiniteElements, kv_ratio: float = 0.0, progress: Progress = no_progress
) -> YieldCoefficient:
    """Return the kh at which the deep factor is 1, for associated flow, with kv = `kv_ratio` kh."""
    states = _Refinement(section, settings, 0.0, 0.0, kv_ratio).run(progress)
    if states.status not in FALLS:
        return YieldCoefficient(states.status, None)
    last = states.deep[-1]
    if last.fs <= KH_OFFSET:
        return YieldCoefficient("unstable", None, last.mechanism, last.elements)
    return YieldCoefficient("converged", last.fs - KH_OFFSET, last.mechanism, last.elements)


def davis_factor(states: CollapseStates, kh: float, kv: float, effort: Effort) -> float | None:
    """Return the deep factor with strength reduced by Davis B, or None. kh and kv are those of the converged states."""
    state, fs = states.stand_in, states.deep[-1].fs
    solids = state.assembly.structure.solids
    if np.allclose(solids.psi[~solids.elastic], solids.phi[~solids.elastic]):
        return fs
    start, shearing = state.collapse.factor, state.motion.by_element + 1e-300
    for _ in range(3):
        start *= state.collapse.factor / np.average(divisor(start, solids.phi, solids.psi), weights=shearing)
    problem = _Problem(state.discretisation, state.discretisation.finished(kh, kv), effort)
    ratio = problem.ratio_to(state, Search(start, davis=True))
    return ratio and fs * min(ratio, 1.0)


def factor_with(states: CollapseStates, section: Section) -> float | None:
    """Return the static deep factor of a section that differs from the converged states' in its strengths only."""
    state = states.stand_in
    d = Discretisation(section, state.discretisation.mesh)
    ratio = _Problem(d, d.finished(), Effort()).ratio_to(state, Search(state.collapse.factor))
    return ratio and states.deep[-1].fs * ratio


class _Problem:
    """One mesh, to be solved with any patches."""

    def __init__(self, d: Discretisation, assembly: Assembly, effort: Effort) -> None:
        self._d, self._skin, self._effort = d, Skin(d, assembly), effort
        self._solver = LimitSolver(assembly.structure)
        effort.factorisations += self._solver.factorisations

    def solve(self, search: Search, patches: tuple[Patch, ...]) -> State:
        c, before = self._skin.cohesion(patches), self._solver.factorisations
        assembly = self._skin.held(c)
        collapse = self._solver.collapse(assembly.structure, search)
        self._effort.factorisations += self._solver.factorisations - before
        relief = self._skin.gain(c, collapse)
        return State(self._d, assembly, collapse, collapse.status, patches, float(c.max()), relief)

    def deepen(self, state: State, search: Search, expected: float | None) -> State:
        """Add patches until the mechanism is deep. Each lifts the local factor over the `expected` deep one."""
        for attempt in range(MOST_PATCHES):
            if not state.is_local:
                return state
            factor = state.collapse.factor
            target = max(max(factor, search.lowest) * (1.15 + 0.05 * attempt), 1.1 * (expected or 0.0))
            patch = self._skin.patch(state.motion, state.collapse, self._skin.cohesion(state.patches), target - factor)
            if patch is None:
                break
            held = self.solve(replace(search, start=target), (*state.patches, patch))
            if held.status == "no_mechanism":
                break
            state = held
        return replace(state, status="only_local") if state.is_local else state

    def ratio_to(self, state: State, search: Search) -> float | None:
        """Return the deep factor here over that of a state on the same mesh, or None."""
        ours = self.deepen(self.solve(search, state.patches), search, None)
        return ours.fs / state.fs if ours.status == "converged" else None

    def trim(self, state: State, search: Search) -> State:
        """Weaken the patches while the deep mechanism leans on them, and stays deep without so much."""
        for _ in range(3):
            if state.status != "converged" or state.relief < 0.005 * state.fs:
                break
            patches = tuple(replace(patch, c=0.65 * patch.c) for patch in state.patches)
            weaker = self.solve(replace(search, start=state.collapse.factor - 0.35 * state.relief), patches)
            if weaker.status != "converged" or weaker.is_local:
                break
            state = weaker
        return state


class _Refinement:
    """A series of meshes, each adapted to the mechanism on the last. With a `kv_ratio`, it seeks kh and not F."""

    def __init__(
        self, section: Section, settings: FiniteElements, kh: float, kv: float, kv_ratio: float | None
    ) -> None:
        self._section, self._settings, self._inertia, self._kv_ratio = section, settings, (kh, kv), kv_ratio
        self._lines = linework(section)
        self._graded = first_sizes(section, self._lines)
        self._effort = Effort()
        self._deep: list[State] = []
        self._local: list[State] = []

    def run(self, progress: Progress) -> CollapseStates:
        try:
            for i, (count, within) in enumerate(self._counts()):
                progress(1 - 0.7**i, f"about {count:,} elements")
                self._deep.append(self._persisting(count, within))
                if self._deep[-1].status != "converged":
                    break
        except MeshError:
            return CollapseStates("mesh_failed", effort=self._effort)
        last = self._deep[-1]
        lower = self._local and (last.status != "converged" or self._local[-1].fs < last.fs)
        local = tuple(self._local) if lower else ()
        # The patches bend the mechanism, and their relief is right to first order only.
        error = None if (of_mesh := self._error()) is None else of_mesh + last.relief / 2
        return CollapseStates(last.status, tuple(self._deep), local, error, self._effort)

    def _error(self) -> float | None:
        error = remaining_error([state.elements for state in self._deep], [state.fs for state in self._deep])
        if error is None or self._deep[-1].status != "converged":
            return None
        return error + Search.tolerance * self._deep[-1].fs

    def _counts(self) -> Iterator[tuple[int, float]]:
        """Yield each mesh's count of elements, and how closely it must be met."""
        wanted, first = self._settings.elements, max(FIRST, 4 * len(self._lines.points))
        if not self._settings.adapt:
            yield wanted or max(UNADAPTED, first), 0.08
        elif wanted:
            steps = int(np.clip(np.log(wanted / first) / np.log(GROWTH), 2, 4))
            coarsest = min(wanted / GROWTH**2, max(first, wanted / 3**steps))
            yield from ((max(round(count), 50), 0.3) for count in np.geomspace(coarsest, wanted, steps + 1)[:-1])
            yield wanted, 0.08
        else:
            yield first, 0.3
            while len(self._deep) < 4 or not self._finished():
                # The mesher's first try comes out about a quarter over, and a second is not worth its time.
                yield round(0.9 * first * GROWTH ** len(self._deep)), 0.5

    def _finished(self) -> bool:
        last = self._deep[-1]
        allowed = SETTLED * last.fs * (2 if last.elements > ENOUGH else 1)
        return (self._error() or 0.0) < allowed or last.elements > 2 * ENOUGH or len(self._deep) >= MOST_MESHES

    def _persisting(self, count: int, within: float) -> State:
        """Return the deep state on the next mesh. Another mesh is tried once, if this one fails or is a step back."""
        before = self._deep[-1] if self._deep else None
        with suppress(MeshError):
            state = self._deep_state(count, within)
            worse = before and state.patches is before.patches and state.fs > 1.005 * before.fs
            if state.status not in ("iteration_limit", "breakdown") and not worse:
                return state
        return self._deep_state(round(1.07 * count), within)

    def _deep_state(self, count: int, within: float) -> State:
        before = self._deep[-1] if self._deep else None
        problem, search = self._problem(before, count, within, FINEST * self._section.works_height)
        state = problem.solve(search, before.patches if before else ())
        lowest = not self._local or state.collapse.factor < 0.97 * self._local[-1].fs
        if state.is_local and lowest and self._kv_ratio is None:
            followed = self._followed(state)
            if not followed[-1].is_local:
                return followed[-1]
            self._local = followed
        deep = problem.deepen(state, search, before.collapse.factor if before else None)
        return deep if deep is state else problem.trim(deep, search)

    def _followed(self, state: State) -> list[State]:
        """Follow a local mechanism on meshes of its own while its factor falls. It may turn out to be deep."""
        states, count = [state], min(self._settings.elements or LOCAL, LOCAL)
        while self._settings.adapt and len(states) < 3 and states[-1].status == "converged" and states[-1].is_local:
            problem, search = self._problem(states[-1], count, 0.5, FINEST_LOCAL * self._section.min_depth)
            finer = problem.solve(search, ())
            # A deep state joins the series only as its first, where it cannot disturb the growth of the meshes.
            if finer.status != "converged" or finer.fs > states[-1].fs or (self._deep and not finer.is_local):
                break
            states.append(finer)
            if finer.fs > 0.98 * states[-2].fs:
                break
        return states

    def _problem(self, before: State | None, count: int, within: float, least: float) -> tuple[_Problem, Search]:
        """Return the problem on a mesh adapted to the state `before`, or on a graded one, and where to search."""
        sizes = self._graded
        if before:
            sizes = adapted_sizes(before.discretisation, before.assembly, before.collapse, sizes, count, least)
        d = Discretisation(self._section, triangulate(self._lines, sizes, count, within))
        assembly, search = d.finished(*self._inertia), Search()
        if self._kv_ratio is not None:
            rising = d.finished(1.0, self._kv_ratio).structure.load - assembly.structure.load
            search = Search(KH_OFFSET + 0.3, lowest=KH_OFFSET, highest=KH_OFFSET + HIGHEST_KH, rising=rising)
        if before:
            search = replace(search, start=before.collapse.factor * (0.995 if len(self._deep) > 1 else 0.98))
        return _Problem(d, assembly, self._effort), search
