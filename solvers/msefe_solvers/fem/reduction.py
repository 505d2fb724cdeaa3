"""Phi-c reduction by path following: the displacement is prescribed, and the factor F is solved for.

Collapse is F levelling off while the displacement grows large beside the elastic one. A failure to converge is
never taken for it. The path is given a factor to start from and no other hint, so it can end at any factor.

With ψ < φ, points in a shear band switch between yielding and unloading, and short steps would follow that for ever.
So the steps keep growing, and may end in rough balance, whose residual the next step takes over. Once F has levelled
off, the steps shrink until the balance is close. Only such a state gives the factor.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from msefe_solvers.fem.body import State, Trial
from msefe_solvers.fem.newton import Iterate, Newton, Settings
from msefe_solvers.structure import Floats

# These set how fast the path is followed, and not where it ends. They were found by trial on slopes and walls.
LOWER_START = 0.6  # multiplies the starting F each time that the load finds no balance
START_WORK = 0.05  # `work_tolerance` of that first balance, which the path goes on to improve
FIRST_RISE, MOST_RISE = 0.05, 0.25  # of F in one step, as shares of F
LEAST_FOLLOWED = 0.01  # a step under this share of the elastic displacement is too small to prescribe, so F is instead
RETRY = 3  # a step that fails is tried again so many times shorter
LATE_ROUGHNESS = 2.5  # multiplies `PathSettings.rough` once `patience` has run out
RESUME = 8  # a path that leaves a plateau goes on with steps so many times shorter than the one that reached it


@dataclass(frozen=True)
class PathSettings:
    newton: Settings = field(default_factory=lambda: Settings(tolerance=1e-3, iterations=7, rounds=7))
    rough: float = 10.0  # a step is kept if its error is within this many tolerances
    level: float = 0.003  # F is level if it rose by less than this share while the displacement doubled,
    large: float = 3.0  # and the displacement is this many times the elastic one under the whole load
    drop: float = 0.015  # a close balance this far from the plateau has found another mechanism, and the path goes on
    retries: int = 3  # shorter tries of one step, before it is kept however rough it is
    patience: int = 12  # after so many steps, rougher ones are kept
    steps: int = 90
    lowest: float = 0.05  # the range of F that is searched
    highest: float = 100.0

    @property
    def rough_tolerance(self) -> float:
        return self.rough * self.newton.tolerance


@dataclass(frozen=True)
class Path:
    """`status` is "collapse", "reached" (the goal), "no_equilibrium", "no_collapse" or "not_converged".

    curve : (n, 2) the largest displacement since the start, and F, after each step
    last : the last step;  mechanism : the displacement of the last long one
    """

    status: str
    curve: Floats
    last: Trial | None = None
    mechanism: Floats | None = None

    @property
    def F(self) -> float:
        return float(self.curve[-1, 1])


@dataclass
class _Plateau:
    """The factor at which the path has levelled off, and the displacement of the step that showed it."""

    F: float
    mechanism: Floats
    steps: int = 0

    def next_length(self) -> float:
        """Return the length of the next step, which seeks a close balance.

        The steps shrink fast to about 2 % of the mechanism's, and then slowly: in too short a step so few points
        yield that they no longer fix F.
        """
        self.steps += 1
        return float(np.abs(self.mechanism).max()) * max(0.25**self.steps, 0.03 * 0.7**self.steps)


def reduce_strength(
    newton: Newton,
    state: State,
    load: Floats,
    F: float,
    goal: float = np.inf,
    settings: PathSettings | None = None,
    report: Callable[[float], None] = lambda F: None,
) -> Path:
    """Balance `load` from `state` at the factor F, or at a lower one; then raise F to collapse, or to `goal`."""
    settings = settings or PathSettings()
    start = _first_balance(newton, state, load, F, settings)
    if start is None:
        return Path("no_equilibrium", np.zeros((0, 2)))
    path = _Stepper(newton, *start, load, goal, settings)
    plateau, allowed_drop = None, settings.drop

    for _ in range(settings.steps):
        step = path.advance(plateau.next_length() if plateau else None)
        if step is None:
            continue
        report(step.F)
        if step.balanced and goal <= step.F:
            return path.ended("reached", step)
        if settings.highest < step.F:
            return path.ended("no_collapse", step)

        if plateau is None and path.is_level():
            plateau = _Plateau(step.F, step.trial.du)
            if _is_well_short(step, goal, settings):
                return path.ended("collapse", step, plateau.mechanism)
        if plateau is not None and step.balanced:
            if abs(step.F / plateau.F - 1) < allowed_drop:
                return path.ended("collapse", step, plateau.mechanism)
            # Another mechanism has taken over. Wavering bands could do this for ever, so each time more is allowed.
            path.resume(plateau.mechanism / RESUME)
            plateau, allowed_drop = None, allowed_drop + settings.drop
    return Path("not_converged", np.array(path.curve))


def _first_balance(
    newton: Newton, state: State, load: Floats, F: float, settings: PathSettings
) -> tuple[State, float] | None:
    """Return a state in rough balance with the load, and its factor: F, or a lower one. None if there is none."""
    roughly = replace(settings.newton, tolerance=settings.rough_tolerance, work_tolerance=START_WORK)
    while (balanced := newton.equilibrate(state, load, F, roughly)) is None:
        F *= LOWER_START
        if F < settings.lowest:
            return None
    return balanced.committed(), F


def _is_well_short(step: Iterate, goal: float, settings: PathSettings) -> bool:
    """Return whether a plateau lies so far under a goal that no closer balance could reach it."""
    far_under = bool(np.isfinite(goal)) and (1 - 3 * settings.drop) * goal > step.F
    return far_under and step.error <= settings.rough_tolerance


class _Stepper:
    """The path so far, and the prediction (du, dF) of its next step."""

    def __init__(
        self, newton: Newton, start: State, F: float, load: Floats, goal: float, settings: PathSettings
    ) -> None:
        self._newton, self._load, self._goal, self._settings = newton, load, goal, settings
        self._origin, self._state, self._r = start.u, start, settings.newton.r_start
        self._du, self._dF = np.zeros(len(load)), FIRST_RISE * F
        self._elastic = float(np.abs(newton.elastic(load)).max())
        self._failures = 0
        self.curve = [(0.0, F)]
        # The steps' summed length, and F, since the mechanism last changed.
        self._travel = [(0.0, F)]

    def advance(self, length: float | None) -> Iterate | None:
        """Take a step, of the predicted length unless one is given. Return None if it must be tried again shorter."""
        if length is not None:
            self._du, self._dF = self._du * length / np.abs(self._du).max(), 0.0
        step, solved_for_F = self._corrected()
        error = step.error / self._settings.newton.tolerance
        if error > self._roughest:
            # Where F was solved for it may have overshot, so no rise is predicted and it is free to fall.
            self._du, self._dF = self._du / RETRY, 0.0 if solved_for_F else self._dF / RETRY
            self._failures += 1
            if self._failures <= self._settings.retries:
                return None
        self._predict_next(step, error, solved_for_F)
        self._keep(step)
        return step

    def is_level(self) -> bool:
        """Return whether F has hardly risen while the displacement doubled, and that displacement is large."""
        travelled, F = self._travel[-1]
        half_way = [factor for length, factor in self._travel[1:] if length <= travelled / 2]
        large = travelled > self._settings.large * self._elastic
        return large and bool(half_way) and F < (1 + self._settings.level) * half_way[-1]

    def resume(self, du: Floats) -> None:
        """Go on from here with the step du, and judge afresh whether F is level."""
        self._travel, self._du = [(0.0, self._F)], du

    def ended(self, status: str, step: Iterate, mechanism: Floats | None = None) -> Path:
        return Path(status, np.array(self.curve), step.trial, mechanism)

    @property
    def _F(self) -> float:
        return self.curve[-1][1]

    @property
    def _roughest(self) -> float:
        """The largest error of a step that is kept, in tolerances.

        On a long path the bands switch between yielding and unloading whatever the step's length. A shorter step
        does not stop that, so rougher ones are kept.
        """
        return self._settings.rough * (LATE_ROUGHNESS if len(self.curve) > self._settings.patience else 1)

    def _corrected(self) -> tuple[Iterate, bool]:
        """Return the predicted step after Newton's corrections, and whether F was among their unknowns."""
        settings, du, F = self._settings.newton, self._du, self._F + self._dF
        if not self._F < self._goal <= F:
            solve_for_F = bool(self._dF == 0 or np.abs(du).max() > LEAST_FOLLOWED * self._elastic)
            predicted = self._newton.evaluate(self._state, du, self._load, F)
            step = self._newton.iterate(predicted, self._load, self._r, settings, solve_for_F)
            if step.F < self._goal:
                return step, solve_for_F
            # Past the goal the soil is weaker than it really is, and would keep strains that it never had.
            du = step.trial.du * (self._goal - self._F) / max(step.F - self._F, 1e-300)
        # At the goal F is fixed, and only a close balance shows that the structure stands.
        predicted = self._newton.evaluate(self._state, du, self._load, self._goal)
        closely = replace(settings, tolerance=Settings.tolerance)
        return self._newton.iterate(predicted, self._load, self._r, closely), False

    def _predict_next(self, step: Iterate, error: float, solved_for_F: bool) -> None:
        """Repeat the step, and lengthen it if it was easy. F rises less and less for a displacement, so it lags."""
        growth = 2.0 if error <= 1 else 1.5 if error <= self._roughest / 2 else 1.0
        rise = max(step.F - self._F, 0) * (growth / 2 if solved_for_F else growth)
        self._du = growth * step.trial.du
        self._dF = 0.0 if self._goal <= step.F else min(rise, MOST_RISE * step.F)

    def _keep(self, step: Iterate) -> None:
        self._state, self._r, self._failures = step.trial.committed(), step.r, 0
        self.curve.append((float(np.abs(self._state.u - self._origin).max()), step.F))
        self._travel.append((self._travel[-1][0] + float(np.abs(step.trial.du).max()), step.F))
