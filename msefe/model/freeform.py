"""A section drawn freely: regions, layers, joints and stages."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from msefe.model.base import NOT_NEGATIVE, POSITIVE, Count, Flag, Table
from msefe.model.soil import Friction
from msefe.model.units import Length, LineForce, Point, Stress
from msefe.model.water import WaterLine


class Region(Table):
    """A polygon of one soil. Regions tile the section, and its underside is a firm base."""

    soil: str
    """The name of a `[soils.NAME]` table."""
    polygon: Annotated[tuple[Point, ...], Field(min_length=3)]
    """Its corners in turn, in either winding. The first may be repeated at the end."""
    name: str | None = None
    """For a stage to place or remove it by. Several regions may share a name."""


class Line(Table):
    """What layers and joints share: two ends and a name."""

    start: Point
    """One end."""
    end: Point
    """The other end."""
    name: str | None = None
    """For a stage to place it by. Otherwise it is placed with the soil around it."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("start and end are the same point")
        return self


class Layer(Line):
    """A straight layer of reinforcement."""

    reinforcement: str
    """The name of a `[reinforcement.NAME]` table."""
    horizontal_spacing: Annotated[Length, POSITIVE] | None = None
    """Of strips or mats, from centre to centre along the wall."""
    connection: Annotated[LineForce, NOT_NEGATIVE] = 0.0
    """Strength with which the end at the face is held. 0 leaves it free."""


class Joint(Line):
    """A straight interface that slides and opens."""

    phi: Friction
    """Its friction angle."""
    c: Annotated[Stress, NOT_NEGATIVE] = 0.0
    """Its adhesion."""


class Stage(Table):
    """One step of construction. Whatever no stage places is there from the start; surcharges come last."""

    name: str
    """What the results call it."""
    remove: tuple[str, ...] = ()
    """Regions to excavate."""
    place: tuple[str, ...] = ()
    """Regions, layers, joints and surcharges to add."""
    lifts: Annotated[Count, Field(le=100)] = 1
    """Excavate or place the regions in this many level lifts of equal thickness."""
    compaction: Annotated[Stress, NOT_NEGATIVE] = 0.0
    """Pressure put on each placed lift and taken off, from 1 m inside its edges."""
    water_line: WaterLine | None = None
    """The piezometric line from the end of this stage on. The last that is given is the finished section's."""
    reset: Flag = False
    """Count displacements from the start of this stage."""
