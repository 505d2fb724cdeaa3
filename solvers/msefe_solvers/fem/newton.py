"""Newton's method for elasto-plastic equilibrium, at a fixed factor of safety or with the factor as an unknown.

With ψ < φ the soil is locally unstable, and a step can have no solution near its start. Three things get past that.
The tangent keeps a share r of the elastic stiffness, which follows the success of the steps. The line search seeks
the point where the residual does no more work along the step, and so lets the residual rise on the way to a stable
state. And after a few iterations the plastic strains are committed, which lets the points that took them unload.
"""

from dataclasses import dataclass, replace

import numpy as np

from msefe_solvers.fem.body import Body, State, Strength, Trial
from msefe_solvers.sparse.lu import FrontalLU
from msefe_solvers.structure import Contacts, Floats, Ints, Links, Solids, Structure

# One correction changes F by this share at most, since the tangent holds only near the present F.
MOST_CORRECTION = 0.2
# r is divided by the first after a full step. After a cut one it grows as the step was cut, by the second at most.
R_FALL, R_RISE = 4, 8
# The line search makes so many tries, each at least this share of the bracket from its ends so that it shrinks.
LINE_TRIES, LINE_MARGIN = 7, 0.2


class Breakdown(ArithmeticError):
    """A matrix was singular, or a number not finite. It says nothing of the structure's strength."""


@dataclass(frozen=True)
class Settings:
    """`tolerance` bounds the residual, as the point force of equal elastic energy, over the solver's `force` scale."""

    tolerance: float = 2e-4
    work_tolerance: float = 0.005  # the share of the new load's work that the residual may still do
    F_tolerance: float = 3e-3  # on a path, the share of F that the residual may still be worth
    iterations: int = 6  # from one commit to the next
    rounds: int = 12  # of those, for one load
    r_start: float = 1e-2  # the first and the least share of the elastic stiffness that yielding soil keeps
    r_least: float = 1e-5
    work_left: float = 0.5  # the line search ends when this share of the residual's work is left


@dataclass(frozen=True)
class Iterate:
    """A trial at a factor F. `error` is the size of its `residual`, in the measure of the tolerance."""

    trial: Trial
    F: float
    residual: Floats
    error: float = np.inf
    r: float = 1.0
    iterations: int = 0
    balanced: bool = False


class Newton:
    """Solves for one structure. `force` is the scale of its loads, such as γH²; `rank` is an ordering to reuse."""

    def __init__(self, structure: Structure, force: float, rank: Ints | None = None) -> None:
        self.body, self.free = Body(structure), structure.free
        self._lu = FrontalLU(self.body.pattern, rank)
        self._elastic = self._lu.twin()
        self._strength = (1.0, self.body.strength(1.0))
        at_rest = self.body.respond(State.at_rest(structure), np.zeros(len(self.free)), self._strength[1])
        if not self._elastic.factorise(self.body.tangent(at_rest, 1.0)):
            raise Breakdown("the elastic stiffness is singular")
        soil = structure.solids.E[~structure.solids.elastic]
        self._energy = force**2 / float(np.median(soil if len(soil) else structure.solids.E))

    @property
    def factorisations(self) -> int:
        return self._lu.factorisations + self._elastic.factorisations

    def elastic(self, force: Floats) -> Floats:
        """Return the elastic displacement under a force."""
        return self._solve(self._elastic, force)

    def equilibrate(self, state: State, load: Floats, F: float, settings: Settings) -> Trial | None:
        """Return the last step to equilibrium with `load` at the factor F, or None if none was found."""
        unbalanced = self.evaluate(state, np.zeros(len(load)), load, F).residual
        du, r, origin = self.elastic(unbalanced), settings.r_start, state.u
        for _ in range(settings.rounds):
            reached = self.iterate(self.evaluate(state, du, load, F), load, r, settings)
            # The energy norm hardly sees a slide along a stiff joint or a thin band. The work along the step does.
            moved = state.u + reached.trial.du - origin
            enough = max(settings.work_tolerance * abs(float(unbalanced @ moved)), settings.tolerance**2 * self._energy)
            if reached.balanced and abs(reached.residual @ moved) <= enough:
                return reached.trial
            if reached.balanced:
                settings = replace(settings, tolerance=reached.error / 2)
            state, du, r = reached.trial.committed(), np.zeros(len(load)), reached.r
        return None

    def evaluate(self, state: State, du: Floats, load: Floats, F: float) -> Iterate:
        trial = self.body.respond(state, du, self._strength_at(F))
        return Iterate(trial, F, (load - trial.internal) * self.free)

    def iterate(self, at: Iterate, load: Floats, r: float, settings: Settings, follow: bool = False) -> Iterate:
        """Return the iterate after `settings.iterations`, or the first that is within the tolerance.

        To `follow` the path, F is an unknown too. Each correction then does no work against ∂r/∂F, which keeps the
        step's plastic dissipation as it was predicted.
        """
        r_F = None
        for count in range(settings.iterations + 1):
            error = float(np.sqrt(abs(at.residual @ self.elastic(at.residual)) / self._energy))
            if not np.isfinite(error):
                raise Breakdown("the residual is not finite")
            balanced = error <= settings.tolerance
            if follow:
                # However small the residual, its work along the step must be that of only a small change of F.
                r_F, du = self._by_factor(at), at.trial.du
                worth = abs(at.residual @ du) <= settings.F_tolerance * at.F * abs(r_F @ du)
                balanced = balanced and count > 0 and (bool(worth) or not r_F.any())
            if balanced or count == settings.iterations:
                break
            step = 0.0
            if self._lu.factorise(self.body.tangent(at.trial, r)):
                d, dF = self._direction(at, r_F)
                if d @ at.residual > 0:
                    step, at = self._line_search(at, load, d, dF, settings.work_left)
            r = r / R_FALL if step == 1 else r / max(step, 1 / R_RISE)
            r = min(max(r, settings.r_least), 1.0)
        return replace(at, error=error, r=r, iterations=count, balanced=balanced)

    def _by_factor(self, at: Iterate) -> Floats:
        """Return ∂r/∂F, by a difference."""
        h = 1e-6 * at.F
        weaker = self.body.respond(at.trial.before, at.trial.du, self.body.strength(at.F + h))
        return (at.trial.internal - weaker.internal) * self.free / h

    def _direction(self, at: Iterate, r_F: Floats | None) -> tuple[Floats, float]:
        """Return the correction of the displacement and, given ∂r/∂F, of F."""
        d = self._solve(self._lu, at.residual)
        if r_F is None:
            return d, 0.0
        d_F = self._solve(self._lu, r_F)
        if not r_F @ d_F > 0:  # nothing that F weakens is yielding
            return d, 0.0
        dF = float(np.clip(-(r_F @ d) / (r_F @ d_F), -MOST_CORRECTION * at.F, MOST_CORRECTION * at.F))
        return d + dF * d_F, dF

    def _line_search(self, at: Iterate, load: Floats, d: Floats, dF: float, work_left: float) -> tuple[float, Iterate]:
        """Return the share of the step, at most 1, where d · residual is near 0, by safeguarded false position."""
        low, high, work_low = 0.0, 1.0, float(d @ at.residual)
        enough, step, work_high = work_left * work_low, 1.0, 0.0
        for _ in range(LINE_TRIES):
            share, tried = step, self.evaluate(at.trial.before, at.trial.du + step * d, load, at.F + step * dF)
            work = float(d @ tried.residual)
            if abs(work) < enough or (work > 0 and step == 1):
                break
            if work > 0:
                low, work_low = step, work
            else:
                high, work_high = step, work
            step = low + (high - low) * min(max(work_low / (work_low - work_high), LINE_MARGIN), 1 - LINE_MARGIN)
        return share, tried

    def _solve(self, lu: FrontalLU, force: Floats) -> Floats:
        du = np.zeros(len(force))
        du[self.free] = lu.solve(force[self.free])
        return du

    def _strength_at(self, F: float) -> Strength:
        if self._strength[0] != F:
            self._strength = (F, self.body.strength(F))
        return self._strength[1]


def load_kernels() -> None:
    """Load the compiled kernels, or compile them, by solving for one triangle."""
    one, none, indices = np.ones(1), np.zeros(0), np.zeros((0, 4), np.int64)
    corners = np.array([[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]])
    solids = Solids(np.arange(12)[None], corners, one, one / 4, one, one / 2, one / 4, one, one < 0)
    links = Links(indices[:, :3], np.zeros((0, 3)), none, none, none > 0)
    contacts = Contacts(indices, np.zeros((0, 2)), none, none, none, none, none)
    structure = Structure(solids, links, contacts, np.ones(12), np.arange(12) > 3)
    Newton(structure, 1.0).elastic(structure.load)
