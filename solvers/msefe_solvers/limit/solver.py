"""The collapse of a structure with associated flow, found directly.

At a trial factor, a cone programme gives the least strength m that is lacking. The factor is the root of m. As soon
as the sign of m is sure, the multipliers give a Newton step in the factor, and the iteration goes on from an earlier
iterate that is far enough inside the cones to bear the change.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from msefe_solvers.limit.interior import InteriorPoint, Optimality, first_iterate
from msefe_solvers.limit.points import Points
from msefe_solvers.limit.strength import Cones, Strengths, YieldCones, elastic_state, units
from msefe_solvers.structure import Contacts, Floats, Links, Solids, Structure

MOST_STEPS = 200
# One Newton step changes the factor by this ratio at most.
LARGEST_CHANGE = 1.6
# An iterate with about this duality gap blends the mechanism with those whose factors are nearly as low.
RIVALS_GAP = 0.05
# The sign of m is sure once its uncertainty is under this share of it.
SURE = 0.7
# At the lowest factor the mechanism is all that can be reported, and this smaller share makes it sharp.
SHARP = 0.01
# After a change of the factor, the iteration resumes from an iterate whose gap is this share of the change in m.
RESUME = 0.5


@dataclass(frozen=True)
class FactorSearch:
    """Where to look for the factor: F, or the t at which load + (t − `lowest`) `rising` brings collapse at F = 1."""

    start: float = 1.5
    tolerance: float = 1e-3  # as a share of the factor
    lowest: float = 0.02
    highest: float = 100.0
    davis: bool = False  # reduce strength by Davis B for the structure's ψ
    rising: Floats | None = None
    steps: int | None = None  # of the interior-point method, if it may take fewer than `MOST_STEPS`


@dataclass(frozen=True)
class Collapse:
    """How a search ended. Without "converged", `factor` is only the last one tried, or where Newton would go from it.

    status : "converged"; "no_mechanism" if it stands at the highest factor; "no_equilibrium" if it falls at the
        lowest; "iteration_limit" or "breakdown"
    u : the mechanism, for every unknown;  rivals : a blend of it with those whose factors are a few per cent higher
    stress : (elements, 3, 3) σxx, σyy and τ at the Gauss points. Outside the mechanism it is one field among many.
    per_cohesion, per_adhesion : the factor's derivative by the c of each element, and of each contact
    """

    status: str
    factor: float
    u: Floats
    rivals: Floats
    stress: Floats
    link_forces: Floats
    per_cohesion: Floats
    per_adhesion: Floats


# The cones and the load at a trial factor.
ProblemAt = Callable[[float], tuple[Cones, Floats]]


class LimitSolver:
    """Finds the collapse of a structure, and of others that differ from it only in the c of solids and contacts."""

    def __init__(self, structure: Structure) -> None:
        self._points = points = Points.of(structure)
        x = elastic_state(structure, points, structure.load[structure.free])
        self._ending = ""  # the status, where it is known before any search
        if x is None or not x.any():
            self._ending = "breakdown" if x is None else "no_mechanism"
        if x is None or self._ending:
            x = np.ones((points.count, 3))
        self._unit = units(structure, points, x)
        self._x = x / np.where(self._unit > 0, self._unit, np.inf)[:, None]
        points.rescale(self._unit)

    @property
    def factorisations(self) -> int:
        return self._points.cholesky.factorisations

    def collapse(self, structure: Structure, search: FactorSearch) -> Collapse:
        strength = YieldCones(Strengths.of(structure), self._unit, search.davis)
        load = structure.load[structure.free]

        def problem_at(t: float) -> tuple[Cones, Floats]:
            if search.rising is None:
                return strength.at(t), load
            return strength.at(1.0), load + (t - search.lowest) * search.rising[structure.free]

        root = Root(self._points, problem_at, search, self._x)
        status = self._ending or (root.find() if len(root.at.s) else "no_mechanism")
        u, rivals = np.zeros((2, len(structure.load)))
        u[structure.free], rivals[structure.free] = root.at.u, root.earlier(RIVALS_GAP * root.slope * root.t).u
        x, parts = root.at.x * self._unit[:, None], self._points.parts
        stress = (x[parts[0]] @ np.array([[1, 1, 0], [1, -1, 0], [0, 0, 1]]) / 2).reshape(-1, 3, 3)
        in_soil, contacts = strength.cohesion_work(root.t if search.rising is None else 1.0, root.at.z)
        solids = in_soil.reshape(-1, 3).sum(axis=1)
        return Collapse(
            status, root.factor, u, rivals, stress, x[parts[1], 1], solids / root.slope, contacts / root.slope
        )


class Root:
    """The search for the root of m(t). `slope` is dm/dt, and `factor` the best estimate of the root."""

    def __init__(self, points: Points, problem_at: ProblemAt, search: FactorSearch, x: Floats) -> None:
        self._points, self._problem_at, self._search = points, problem_at, search
        self._safe, self._unsafe, self._reopened = 0.0, math.inf, 0
        self._try(min(max(search.start, search.lowest), search.highest))
        self.at = first_iterate(self._cones, x, points.pattern.size)
        self._path = [(self.at, self.t)]
        self.factor, self.slope = self.t, 1 / self.t

    def find(self) -> str:
        search, steps = self._search, 0
        while steps < (search.steps or MOST_STEPS):
            conditions = Optimality(self._points, self._cones, self._load, self.at)
            m, uncertainty = conditions.estimate, conditions.uncertainty
            self.slope = max(self._slope(self.at), 1e-6 / self.t)
            self.factor = self.t - m / self.slope
            close = search.tolerance * self.t * self.slope
            if steps and uncertainty < close and abs(m) < 4 * close:
                return "converged"
            if self.at is not self._path[-1][0]:
                self._path.append((self.at, self.t))
                sure = SHARP if m > 0 and self.t <= search.lowest else SURE
                if uncertainty < sure * abs(m) or self.at.gap < 1e-9:
                    if status := self._move(m > uncertainty):
                        return status
                    continue
            following, steps = conditions.step(), steps + 1
            if following is None:
                return "breakdown"
            self.at = following
        return "iteration_limit"

    def iterates_at(self, t: float) -> Iterator[Optimality]:
        """Go on from a finished search at one factor, and yield the conditions at each iterate until a step fails."""
        self._path.append((self.at, self.t))
        self._resume_at(t)
        while True:
            conditions = Optimality(self._points, self._cones, self._load, self.at)
            yield conditions
            following = conditions.step()
            if following is None:
                return
            self.at = following

    def earlier(self, gap: float) -> InteriorPoint:
        """Return the last iterate whose duality gap is at least so wide."""
        return next((at for at, _ in reversed(self._path) if at.gap >= gap), self._path[0][0])

    def _move(self, falls: bool) -> str | None:
        """Go to the next trial factor, within the bracket. Return a status if there is none."""
        search, t = self._search, self.t
        if falls and t <= search.lowest:
            return "no_equilibrium"
        if not falls and t >= search.highest:
            return "no_mechanism"
        self._safe, self._unsafe = (self._safe, t) if falls else (t, self._unsafe)
        if self._unsafe - self._safe < search.tolerance * t:
            # The bracket's other end may come from an early, rough iterate. So it is dropped, and must be found again.
            self._reopened += 1
            if self._reopened > 2:
                self.factor = (self._unsafe + self._safe) / 2
                return "converged"
            self._safe, self._unsafe = (0.0, t) if falls else (t, math.inf)
        new = min(max(self.factor, t / LARGEST_CHANGE, search.lowest), t * LARGEST_CHANGE, search.highest)
        if not self._safe < new < self._unsafe:
            new = min((self._safe + self._unsafe) / 2, t * LARGEST_CHANGE, search.highest)
        self._resume_at(new)
        return None

    def _resume_at(self, new: float) -> None:
        """Change the trial factor, and go back to an iterate that is far enough inside the cones to bear that."""
        while len(self._path) > 1 and self._path[-1][0].gap < RESUME * abs(new - self._path[-1][1]) * self.slope:
            self._path.pop()
        at, before = self._path[-1]
        self.at = replace(at, m=at.m + (new - before) * self._slope(at))
        self._path[-1] = self.at, before
        self._try(new)

    def _try(self, t: float) -> None:
        self.t = t
        (self._cones, self._load), (cones, load) = self._problem_at(t), self._problem_at(t * (1 + 1e-6))
        dt = 1e-6 * t
        G, h, omega = (cones.G - self._cones.G) / dt, (cones.h - self._cones.h) / dt, cones.omega - self._cones.omega
        self._rates = Cones(cones.point, G, h, omega / dt), (load - self._load) / dt

    def _slope(self, at: InteriorPoint) -> float:
        """Return dm/dt = u · ∂load/∂t − z · ∂s/∂t."""
        cones, load = self._rates
        return float(load @ at.u - np.vdot(cones.slack(at.x, at.m), at.z))


def load_kernels() -> None:
    """Load the compiled kernels, by solving one element of clay under a load."""
    one, none = np.ones(1), np.zeros(0)
    corners = np.array([[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]])
    solids = Solids(np.arange(12)[None], corners, one, 0 * one, one, 0 * one, 0 * one, np.inf * one, one < 0)
    links = Links(np.zeros((0, 3), np.int64), np.zeros((0, 3)), none, none, none > 0)
    contacts = Contacts(np.zeros((0, 4), np.int64), np.zeros((0, 2)), none, none, none, none, none)
    structure = Structure(solids, links, contacts, np.ones(12), np.arange(12) > 7)
    LimitSolver(structure).collapse(structure, FactorSearch())
