"""Ground water: piezometric lines, seepage, and the cases of flood and drawdown."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from msefe.model.base import ANY_CASE, NOT_NEGATIVE, POSITIVE, Flag, Table
from msefe.model.size_limits import LINE_POINTS
from msefe.model.units import FT, Length, Point, UnitWeight


def _runs_one_way(line: tuple[Point, ...]) -> tuple[Point, ...]:
    steps = [b[0] - a[0] for a, b in pairwise(line)]
    if min(steps) < 0 < max(steps):
        raise ValueError("must run one way: x may stay the same for a plumb step, but may not turn back")
    return line


WaterLine = Annotated[tuple[Point, ...], Field(min_length=2, max_length=LINE_POINTS), AfterValidator(_runs_one_way)]


class Water(Table):
    """A piezometric line. Where it lies above the ground, the water loads the ground."""

    line: WaterLine | None = None
    """Points from left to right, which run on level beyond their ends. Two points at one x make a plumb step."""
    unit_weight: Annotated[UnitWeight, POSITIVE] = 9.81
    """Unit weight of water."""
    slope_correction: Flag = False
    """True takes a line that slopes at α as a water table with flow along it, so that u = γw h cos²α."""


class Seepage(Table):
    """Steady flow through the finished section, whose pore pressure every analysis then takes."""

    left: Length
    """The water's level at the left end of the model, which is in front of a wall. Ground below it that is open to
    that end is ponded."""
    right: Length
    """The same at the right end, which is behind a wall."""


class WaterCase(Table):
    """A flood or a drawdown, which is checked beside the model's own water."""

    outside: Length | None = None
    """Level of the water in front. Default: the model's own."""
    inside: Length | None = None
    """Level of the water in the wall or the slope, and behind it. Default: the model's own, which stays as it is."""
    differential: Annotated[Length, NOT_NEGATIVE] = 3 * FT
    """The least height of the water inside over that outside."""
    scour: Annotated[Length, NOT_NEGATIVE] = 0.0
    """Depth of the ground that is washed away in front of a wall."""
    front: Annotated[Literal["left", "right"], ANY_CASE] | None = None
    """The side of a free-form section on which `outside` stands. Default: the side that the slope faces; on an
    embankment, the side with the pond or the higher level of [seepage]."""
    extreme: Flag = False
    """True for the check flood, in which resistance factors and the required factor of safety are 1."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.model_fields_set - {"extreme", "front"}:
            raise ValueError("give outside, inside, differential or scour")
        return self
