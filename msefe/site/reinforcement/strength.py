"""The long-term strength of one strip, one mat, or a unit width of sheet."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msefe.model.reinforcement import BarMat, Geosynthetic, PolymerStrip, Reinforcement, Steel, SteelStrip, TwoWire
from msefe.model.units import Area, Force, Length, LineForce, Stress
from msefe.site.reinforcement.corrosion import TEMPORARY, edge_loss, section_loss, wire_area, zinc_life

E_STEEL = 200e6
WELD_SHEAR = 240e3  # kPa on the larger wire's area, ASTM A1064
STIFFNESS_PER_STRENGTH = 25.0
RF_DURABILITY = 1.3


@dataclass(frozen=True)
class SteelWorking:
    """Tal = Fy Ac/b, on the section that corrosion leaves. `size` is a strip's thickness or a wire's diameter.

    `area`, `corroded_area` and `width` are those of one strip or mat, or of one wire of a continuous mesh.
    """

    formula: str
    life: float
    zinc: Length
    zinc_life: float
    size: Length
    loss: Length
    edge_loss: Length
    width: Length
    wires: int | None
    area: Area
    corroded_area: Area
    yield_strength: Stress
    weld_strength: Force | None
    long_term: LineForce  # Tal, per unit width of reinforcement


@dataclass(frozen=True)
class PolymerWorking:
    """Tal = Tult/(RFID RFCR RFD), per unit width of reinforcement. What the product does not give is None."""

    formula: str
    ultimate: LineForce | None
    rf_installation: float | None
    rf_creep: float | None
    rf_durability: float | None
    rf: float | None
    connection_ratio: float | None
    long_term: LineForce


class Element(NamedTuple):
    """A product at the end of its life. Forces are per unit width of the product itself."""

    width: float | None  # of one strip or mat as it was made; None for what is continuous
    grip: float  # the share of that width which is left
    strength: float
    stiffness: float
    aged_stiffness: float
    connection: float | None
    weld_bond: float  # what the welds can pass on, for each unit of length
    working: SteelWorking | PolymerWorking
    notes: tuple[str, ...]


def element(product: Reinforcement, years: float, normal_load: float | None = None) -> Element:
    """Return a product after `years`. `normal_load` is the weight of facing on its connection, kN/m, if known."""
    if isinstance(product, Geosynthetic | PolymerStrip):
        return _polymer(product, years, normal_load)
    return _strip(product, years) if isinstance(product, SteelStrip) else _welded(product, years)


def _polymer(product: Geosynthetic | PolymerStrip, years: float, normal_load: float | None) -> Element:
    """FHWA-NHI-10-024, sections 3.5.2 and 4.4.7: Tal = Tult/RF, and at the connection Talc = Tult CRcr/RFD."""
    b = product.width if isinstance(product, PolymerStrip) else 1.0
    notes: list[str] = []
    connection = None
    if product.ultimate_strength is None:
        T_al = (product.strength or 0.0) / b
        working = PolymerWorking("Tal is given", None, None, None, None, None, None, T_al)
    else:
        T_ult, RF_ID, RF_CR = product.ultimate_strength / b, product.rf_installation, product.rf_creep
        RF_D = product.rf_durability or RF_DURABILITY
        if RF_ID and RF_CR:
            RF, formula = RF_ID * RF_CR * RF_D, "Tal = Tult / (RFID RFCR RFD)"
            if min(RF_ID, RF_D) < 1.1:
                notes.append("A reduction factor for installation or durability is under 1.1, the codes' least.")
        else:
            RF, formula = 3.5 if years <= TEMPORARY else 7.0, "Tal = Tult / RF"
            notes.append(f"A geosynthetic has no reduction factors, so {RF:g} is taken: for preliminary design only.")
        T_al, CR = T_ult / RF, _connection_ratio(product, normal_load, notes)
        connection = None if CR is None else T_ult * CR / RF_D
        working = PolymerWorking(formula, T_ult, RF_ID, RF_CR, RF_D if RF_ID or CR else None, RF, CR, T_al)
    J = product.stiffness / b if product.stiffness else STIFFNESS_PER_STRENGTH * T_al
    return Element(product.width, 1.0, T_al, J, J, connection, math.inf, working, tuple(notes))


def _connection_ratio(product: Geosynthetic | PolymerStrip, N: float | None, notes: list[str]) -> float | None:
    """Return CRcr at the normal load N. Below its tests a curve runs to the origin, as friction alone would."""
    if product.connection_curve is None:
        return product.connection_ratio
    loads, ratios = zip(*product.connection_curve, strict=True)
    if N is None:
        return float(min(ratios))
    if loads[0] > N:
        notes.append("A connection carries less normal load than any of its tests; its strength is scaled down to it.")
        return float(ratios[0] * N / loads[0])
    return float(np.interp(N, loads, ratios))


def _strip(strip: SteelStrip, years: float) -> Element:
    loss, edges = section_loss(strip, years), min(edge_loss(strip, years), strip.width)
    A_c = (strip.width - edges) * max(0.0, strip.thickness - loss)
    working = SteelWorking(
        "Tal = Fy (b - edge loss) (t - loss) / b" if strip.corrosion.edges else "Tal = Fy (t - loss)",
        years, strip.zinc, zinc_life(strip), strip.thickness, loss, edges, strip.width, None,
        strip.width * strip.thickness, A_c, strip.yield_strength, None, strip.yield_strength * A_c / strip.width,
    )  # fmt: skip
    return _steel(strip, working, strip.width, math.inf)


def _welded(mat: BarMat | TwoWire, years: float) -> Element:
    """Each transverse wire passes its load on through one weld at each longitudinal wire."""
    if isinstance(mat, TwoWire):
        m, b = 2, mat.width
    else:
        m, b = (mat.wires, (mat.wires - 1) * mat.wire_spacing) if mat.wires else (1, mat.wire_spacing)
    loss, transverse = section_loss(mat, years), mat.transverse_wire or mat.wire
    weld = mat.weld_strength or WELD_SHEAR * wire_area(max(mat.wire, transverse), loss)
    if min(mat.wire, transverse) <= loss:
        weld = 0.0
    A_c = m * wire_area(mat.wire, loss)
    working = SteelWorking(
        "Tal = Fy m (π/4) (d - loss)² / b", years, mat.zinc, zinc_life(mat), mat.wire, loss, 0.0, b, m,
        m * wire_area(mat.wire), A_c, mat.yield_strength, weld, mat.yield_strength * A_c / b,
    )  # fmt: skip
    return _steel(mat, working, b if m > 1 else None, m * weld / (mat.transverse_spacing * b))


def _steel(steel: Steel, working: SteelWorking, width: float | None, weld_bond: float) -> Element:
    b, notes = working.width, []
    if working.corroded_area == 0:
        notes.append(
            f"A steel reinforcement corrodes away within its life of {working.life:g} years: it has no strength."
        )
    elif weld_bond == 0:
        notes.append(f"Transverse wires corrode away within their life of {working.life:g} years: they give no bond.")
    if not steel.zinc and steel.corrosion.steel is None and working.life > TEMPORARY:
        notes.append("Steel without zinc loses 28 µm a year here, a rate that the codes give for 3 years at most.")
    J, aged = E_STEEL * working.area / b, E_STEEL * working.corroded_area / b
    connection = None if steel.connection_strength is None else steel.connection_strength / b
    grip = 1 - working.edge_loss / b
    return Element(width, grip, working.long_term, J, aged, connection, weld_bond, working, tuple(notes))
