"""From a bound's programme to a factor that is proved.

The limit solver finds the programme's own factor. The iteration then goes on a little to the safe side of that, until
its field passes the check. A factor whose field never does is not a bound.
"""

from collections.abc import Callable
from itertools import islice
from typing import Generic, TypeVar

import numpy as np

from msefe_solvers.bounds.check_mechanism import MechanismCheck, check_mechanism
from msefe_solvers.bounds.check_stress import StressCheck, check_stress
from msefe_solvers.bounds.lower import LowerBound
from msefe_solvers.bounds.problem import Problem, StressField, VelocityField
from msefe_solvers.bounds.programme import Programme
from msefe_solvers.bounds.upper import UpperBound
from msefe_solvers.limit.interior import InteriorPoint
from msefe_solvers.limit.solver import FactorSearch, Root
from msefe_solvers.limit.strength import TENSION_ALLOWANCE, YieldCones
from msefe_solvers.structure import Floats

# A proof is sought at these shares beyond the programme's own factor in turn, for so many steps each.
MARGINS, PROOF_STEPS = (0.001, 0.004, 0.016), 12

Field = TypeVar("Field", StressField, VelocityField)
Check = TypeVar("Check", StressCheck, MechanismCheck)


class Bound(Generic[Field, Check]):
    """One bound on one mesh. `factor` is an estimate until `prove` has found a field that passes its check.

    status : as that of a `Collapse`
    """

    def __init__(
        self,
        problem: Problem,
        programme: Programme,
        field_of: Callable[[InteriorPoint], Field],
        check: Callable[[Problem, Field, float], Check],
        side: int,
        search: FactorSearch,
    ) -> None:
        self.problem, self._programme, self._side = problem, programme, side
        self._field_of: Callable[[InteriorPoint], Field] = field_of
        self._check: Callable[[Problem, Field, float], Check] = check
        self._cones = YieldCones(programme.strengths, programme.unit)
        start = np.zeros((programme.points.count, 3))
        start[: len(programme.strengths.yields), 0] = -1.0
        self._root = Root(programme.points, lambda F: (self._cones.at(F), programme.load), search, start)
        self.status = self._root.find()
        self.factor = self._root.factor

    @property
    def field(self) -> Field:
        """The stress field or the mechanism, as the iteration now stands."""
        return self._field_of(self._root.at)

    @property
    def factorisations(self) -> int:
        return self._programme.points.cholesky.factorisations

    def per_cohesion(self) -> tuple[Floats, Floats]:
        """Return the factor's derivative by the c of each element, and of each face. It shows where they give way."""
        root, problem = self._root, self.problem
        in_soil, on_faces = self._cones.cohesion_work(root.t, root.at.z)
        of_elements = np.zeros(len(problem.rigid))
        of_elements[~problem.rigid] = in_soil.reshape(-1, 3).sum(axis=1)
        of_faces = on_faces.reshape(len(problem.faces.sides), 3 if self._side > 0 else 2).sum(axis=1)
        return of_elements / root.slope, of_faces / root.slope

    def prove(self) -> Check | None:
        """Move `factor` to one at which the field passes its check, and return that check; or None."""
        for margin in MARGINS:
            F = self.factor * (1 + self._side * margin)
            for conditions in islice(self._root.iterates_at(F), PROOF_STEPS):
                lacking = conditions.estimate if self._side > 0 else self._root.at.m - TENSION_ALLOWANCE
                if self._side * lacking > 0:
                    found = self._check(self.problem, self.field, F)
                    if found.passes:
                        self.factor = F
                        return found
                elif abs(conditions.estimate) > conditions.uncertainty and self._side * conditions.estimate < 0:
                    break
        return None


Lower = Bound[StressField, StressCheck]
Upper = Bound[VelocityField, MechanismCheck]


def lower_bound(problem: Problem, search: FactorSearch) -> Lower:
    """Return the greatest factor at which some stress field on this mesh stands."""
    lower = LowerBound(problem)
    return Bound(problem, lower.programme, lambda at: lower.field(at.x), check_stress, -1, search)


def upper_bound(problem: Problem, search: FactorSearch) -> Upper:
    """Return the least factor at which some mechanism on this mesh falls."""
    upper = UpperBound(problem)
    return Bound(problem, upper.programme, lambda at: upper.field(at.u), check_mechanism, 1, search)
