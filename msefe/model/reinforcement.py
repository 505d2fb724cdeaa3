"""Reinforcement products."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from msefe.model.base import NOT_NEGATIVE, POSITIVE, Count, Flag, Number, Table
from msefe.model.pullout import Pullout
from msefe.model.units import INCH, Force, Length, LineForce, Stress


def _within(least: float, most: float, span: str, example: str) -> AfterValidator:
    """Return the rule that catches a small dimension written without its unit."""

    def check(value: float) -> float:
        if not least <= value <= most:
            raise ValueError(f'must be {span}; a bare number is in the model\'s units, so write it as "{example}"')
        return value

    return AfterValidator(check)


def _wire_size(value: Any) -> Any:
    """Turn a size of ASTM A1064 into a diameter: W gives the area in 0.01 in², and MW in mm²."""
    size = re.fullmatch(r"(M?)W ?(\d{1,3}(?:\.\d+)?)", value.strip().upper()) if isinstance(value, str) else None
    if not size:
        return value
    area = float(size[2]) * (1e-6 if size[1] else 0.01 * INCH**2)
    return f"{math.sqrt(4 * area / math.pi)} m"


Size = Annotated[Length, POSITIVE]
Wire = Annotated[Size, _within(1e-3, 0.05, "from 1 to 50 mm", "9.5 mm"), BeforeValidator(_wire_size)]
Rate = Annotated[Length, NOT_NEGATIVE, _within(0, 1e-3, "at most 1 mm a year", "12 um")]
Reduction = Annotated[Number, Field(ge=1)]
Share = Annotated[Number, Field(gt=0, le=1)]


class Product(Table):
    """What every reinforcement may give."""

    interaction: Annotated[Number, POSITIVE] | None = None
    """Bond on each face is this times tanφ, in place of the code's F* α. On clay it is this times c, up to c."""
    development_length: Annotated[Length, NOT_NEGATIVE] | None = None
    """The length that anchors the full strength, in place of a frictional bond. 0 is fully anchored."""
    pullout: Pullout | None = None
    """A pullout model's name, or a table with F*, α or coefficients. Default: the code's."""

    @model_validator(mode="after")
    def _has_one_bond(self) -> Self:
        if sum(given is not None for given in (self.interaction, self.development_length, self.pullout)) > 1:
            raise ValueError("give only one of interaction, development_length and pullout")
        return self


class Polymer(Product):
    """What geosynthetics share: a long-term strength, or an ultimate one with its reduction factors."""

    strength: float | None = None
    ultimate_strength: float | None = None
    rf_installation: Reduction | None = None
    """Reduction factor for installation damage, RFID. With no factor at all, their product is taken as 7."""
    rf_creep: Reduction | None = None
    """Reduction factor for creep, RFCR."""
    rf_durability: Reduction | None = None
    """Reduction factor for durability, RFD. Default: 1.3."""
    connection_ratio: Share | None = None
    """CRcr from long-term tests: the connection's strength is `ultimate_strength` × CRcr / RFD."""
    connection_curve: tuple[tuple[Annotated[LineForce, NOT_NEGATIVE], Share], ...] | None = None
    """In place of `connection_ratio`: pairs of [normal load, CRcr], read at the weight of the facing above."""

    @model_validator(mode="after")
    def _has_one_strength(self) -> Self:
        if (self.strength is None) == (self.ultimate_strength is None):
            raise ValueError("give either strength (long-term) or ultimate_strength")
        factors = {key for key in self.model_fields_set if key.startswith("rf_")}
        ratios = self.model_fields_set & {"connection_ratio", "connection_curve"}
        if self.strength is not None and factors | ratios:
            raise ValueError(f"{', '.join(sorted(factors | ratios))} must go with ultimate_strength, not with strength")
        if factors and (self.rf_installation is None or self.rf_creep is None):
            raise ValueError("give both rf_installation and rf_creep, or no reduction factor at all")
        if len(ratios) > 1:
            raise ValueError("give either connection_ratio or connection_curve")
        curve = self.connection_curve
        if curve is not None and (len(curve) < 2 or any(a[0] >= b[0] for a, b in pairwise(curve))):
            raise ValueError("connection_curve needs two points or more, with the normal load rising")
        return self


class Geosynthetic(Polymer):
    """A geogrid or a geotextile."""

    type: Literal["geogrid", "geotextile"]
    """The kind of product."""
    strength: Annotated[LineForce, POSITIVE] | None = None
    """Long-term strength, per unit width of the product."""
    ultimate_strength: Annotated[LineForce, POSITIVE] | None = None
    """In place of `strength`: the minimum average roll value, which the reduction factors divide."""
    stiffness: Annotated[LineForce, POSITIVE] | None = None
    """Axial stiffness J, per unit width of the product. Default: 25 times the long-term strength."""
    coverage: Share | None = None
    """Coverage ratio Rc, where the sheets leave gaps. Default: 1."""
    width: Size | None = None
    """In place of `coverage`: of one sheet, which each level then places by count or horizontal_spacing."""

    @model_validator(mode="after")
    def _has_one_coverage(self) -> Self:
        if self.coverage and self.width:
            raise ValueError("give either coverage or width")
        return self


class PolymerStrip(Polymer):
    """A geosynthetic strip."""

    type: Literal["polymer_strip"]
    """The kind of product."""
    width: Size
    """Of one strip."""
    strength: Annotated[Force, POSITIVE] | None = None
    """Long-term strength of one strip."""
    ultimate_strength: Annotated[Force, POSITIVE] | None = None
    """In place of `strength`: that of one new strip, which the reduction factors divide."""
    stiffness: Annotated[Force, POSITIVE] | None = None
    """Axial stiffness of one strip. Default: 25 times the long-term strength."""


class Corrosion(Table):
    """Metal lost from each side in a year. The defaults are the codes', for a fill that is not aggressive."""

    zinc_first: Annotated[Rate, POSITIVE] = 15e-6
    """Zinc, in each of the first two years."""
    zinc_later: Annotated[Rate, POSITIVE] = 4e-6
    """Zinc, after that."""
    steel: Rate | None = None
    """Steel, once the zinc is gone. Default: 12 µm, or 28 µm for steel that never had zinc."""
    edges: Flag = False
    """True where a strip's edges are bare, and lose steel from the first year. The codes leave this out."""


class Steel(Product):
    """What steel reinforcements share."""

    yield_strength: Annotated[Stress, POSITIVE, _within(1e5, 2.5e6, "from 100 to 2500 MPa", "450 MPa")]
    """Of the steel."""
    zinc: Annotated[Length, NOT_NEGATIVE, _within(0, 1e-3, "at most 1 mm", "86 um")] = 86e-6
    """Thickness of the zinc on each face."""
    corrosion: Corrosion = Field(default_factory=Corrosion)
    """Rates of metal loss."""
    connection_strength: Annotated[Force, POSITIVE] | None = None
    """Long-term strength of one strip's or mat's connection. Default: that of the element."""


class SteelStrip(Steel):
    """A galvanized steel strip."""

    type: Literal["steel_strip"]
    """The kind of product."""
    width: Size
    """Of one strip."""
    thickness: Annotated[Size, _within(0, 0.05, "at most 50 mm", "4 mm")]
    """As built, before corrosion."""
    ribbed: Flag = True
    """False for a smooth strip."""


class Welded(Steel):
    """Longitudinal wires with transverse wires welded to them."""

    wire: Wire
    """Diameter of the longitudinal wires, or their size, such as "W11" or "MW71"."""
    transverse_wire: Wire | None = None
    """The same for the transverse wires. Default: `wire`."""
    transverse_spacing: Size
    """From one transverse wire to the next."""
    weld_strength: Annotated[Force, POSITIVE] | None = None
    """Long-term shear strength of one weld. Default: 240 MPa on the larger wire's corroded area (ASTM A1064)."""

    @model_validator(mode="after")
    def _is_possible_wire(self) -> Self:
        if self.corrosion.edges:
            raise ValueError("corrosion.edges is for strips; a wire corrodes all round")
        if self.transverse_spacing <= (self.transverse_wire or self.wire):
            raise ValueError("transverse_spacing must exceed the transverse wire's diameter")
        return self


class BarMat(Welded):
    """A bar mat, or welded wire mesh."""

    type: Literal["bar_mat", "welded_wire"]
    """The kind of product."""
    wire_spacing: Size
    """From one longitudinal wire to the next."""
    wires: Annotated[Count, Field(ge=2, le=1000)] | None = None
    """Longitudinal wires in one mat, which is (wires − 1) spacings wide. Default: a continuous mesh."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.wires is None and self.connection_strength is not None:
            raise ValueError("a continuous mesh takes its level's connection, not a connection_strength")
        if self.wire_spacing <= self.wire:
            raise ValueError("wire_spacing must exceed the wire's diameter")
        return self


class TwoWire(Welded):
    """A narrow ladder of two longitudinal wires."""

    type: Literal["two_wire"]
    """The kind of product."""
    width: Size
    """From the centre of one longitudinal wire to that of the other."""


Reinforcement = Annotated[Geosynthetic | PolymerStrip | SteelStrip | BarMat | TwoWire, Field(discriminator="type")]
