"""What surcharges, footings, upper tiers and water add to the stresses at a level (FHWA-NHI-10-024, 4.4.7 and 6.2)."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from msefe.design.block import Block, Footing, Layer
from msefe.design.sheet import Sheet
from msefe.model.units import LENGTH, STRESS


class Term(NamedTuple):
    """A part of the horizontal stress: the symbol of its load factor, if it has one, and its formula.

    The load method supplies σe from the soil, Kq for uniform surcharges and Kv for stresses that have spread.
    """

    factor: str
    formula: str


def stress_terms(sheet: Sheet, block: Block, layer: Layer) -> list[Term]:
    """Put the added stresses at a level on its sheet, which knows La, and return the parts of σh."""
    terms = [Term("γEV", "σe")]
    if covers(block) and block.traffic:
        terms.append(Term("γLS", "Kq * q"))
    if covers(block) and block.surcharge:
        terms.append(Term("γES", "Kq * qs"))
    for footing in block.footings:
        if footing.left < block.L:
            terms += _footing_terms(sheet, footing)
    if block.above:
        sheet.state("kt", tier_share(block, sheet["La"], layer.z), None, "share of the upper tier's weight felt at La")
        sheet.let("Δσt", f"kt * γr * Hu{block.above.tier}", STRESS, "vertical stress from the tier above")
        terms.append(Term("γES", "Kv * Δσt"))
    if block.water:
        face = -layer.z * math.tan(block.batter)
        front, behind = (pore_pressure(block, layer, x) for x in (face, face + sheet["La"]))
        if behind > front:
            sheet.state("Δu", behind - front, STRESS, "water pressure at La, less that at the face")
            terms.append(Term("", "Δu"))
    return terms


def covers(block: Block) -> bool:
    """Return whether the traffic and the dead surcharge reach onto the block."""
    return block.slope.crest < block.L - 1e-9


def _footing_terms(sheet: Sheet, footing: Footing) -> list[Term]:
    """A strip load spreads at 2V:1H until it meets the face. Its shear is a triangle of stress on the face."""
    n, factor = footing.number, "γLL" if footing.live else "γES"
    width = f"xb{n} - xa{n}"
    for end, z in (("a", "z1"), ("b", "z2")):
        spread = f"xb{n} + ({z} + r{n}) / 2 - max(0, xa{n} - ({z} + r{n}) / 2)"
        sheet.let(f"D{end}{n}", spread, LENGTH, f"width over which strip load {n} has spread at {z}")
    sheet.let(f"Δσv{n}", f"p{n} * ({width}) * (1 / Da{n} + 1 / Db{n}) / 2", STRESS, "its mean vertical stress")
    terms = [Term(factor, f"Kv * Δσv{n}")]
    if footing.shear:
        sheet.let(f"l{n}", f"xb{n} * tan(45° + φr / 2)", LENGTH, "depth over which its shear loads the face")
        share = f"max(0, 1 - z1 / l{n})^2 - max(0, 1 - z2 / l{n})^2"
        sheet.let(f"Δσh{n}", f"τ{n} * ({width}) * ({share}) / Sv", STRESS, "its mean horizontal stress")
        terms.append(Term(factor, f"Δσh{n}"))
    return terms


def tier_share(block: Block, x: float, z: float) -> float:
    """Return the share of the upper tier's weight that is felt at depth z, x behind the face.

    It is 1 throughout if that tier stands on the active wedge. Otherwise it grows from 0 on a line that falls from
    the tier's toe at φ, to 1 on one that falls at 45° + φ/2.
    """
    D, phi = block.offset, block.fill.phi
    if block.H * math.tan(math.pi / 4 - phi / 2) >= D - 1e-9:
        return 1.0
    z1, z2 = D * math.tan(phi), D * math.tan(math.pi / 4 + phi / 2)
    full = D * (1 - z / z2)
    if x >= full:
        return 1.0
    if z > z1:
        at_face = (z - z1) / (z2 - z1)
        return at_face + (1 - at_face) * x / full
    none = D * (1 - z / z1)
    return max(0.0, (x - none) / (full - none))


def pore_pressure(block: Block, layer: Layer, x: float) -> float:
    return float(block.water.pressure(block.x + x, layer.level.y))


def overburden(sheet: Sheet, block: Block, layer: Layer, traffic: bool = False) -> None:
    """Put σv on a level's sheet: the mean effective stress over its anchorage, from dead loads, unfactored."""
    slope, lean = block.slope, math.tan(block.batter)
    end = layer.level.length - layer.z * lean
    start = end - max(sheet["Le"], 1e-6)
    terms = ["γr * z"]
    if slope.angle and not block.batter and slope.foot == 0 and end <= slope.crest:
        sheet.let("Zp", "z + tan(β) * (La + Lr) / 2", LENGTH, "mean cover over the anchorage")
        terms = ["γr * Zp"]
    elif slope.angle or start < 0:
        rise = _mean(lambda x: x / lean if x < 0 < lean else slope.height(x), start, end, (0, slope.foot, slope.crest))
        sheet.state("Zp", max(0.0, layer.z + rise), LENGTH, "mean cover over the anchorage")
        terms = ["γr * Zp"]
    added = (block.surcharge + traffic * block.traffic) * _overlap(start, end, slope.crest, math.inf)
    for footing in block.footings:
        spread = (layer.z + footing.rise) / 2
        left, right = max(0.0, footing.left - spread), footing.right + spread
        stress = 0.0 if footing.live else footing.pressure * (footing.right - footing.left) / (right - left)
        added += stress * _overlap(start, end, left, right)
    if added:
        sheet.state("Δσp", added, STRESS, f"mean stress on the anchorage from dead loads{' and traffic' * traffic}")
        terms.append("Δσp")
    if block.above:
        share = _mean(lambda x: tier_share(block, x + layer.z * lean, layer.z), start, end, _stations(start, end))
        sheet.state("kp", share, None, "mean share of the upper tier's weight on the anchorage")
        terms.append(f"kp * γr * Hu{block.above.tier}")
    formula = " + ".join(terms)
    if block.water and (u := _mean(lambda x: pore_pressure(block, layer, x), start, end, _stations(start, end))):
        sheet.state("u", u, STRESS, "mean pore pressure on the anchorage")
        formula = f"max(0, {formula} - u)"
    sheet.let("σv", formula, STRESS, "vertical stress that resists pullout")


def _overlap(start: float, end: float, left: float, right: float) -> float:
    """Return the share of the stretch from `start` to `end` that lies between `left` and `right`."""
    return max(0.0, min(end, right) - max(start, left)) / (end - start)


def _stations(start: float, end: float) -> list[float]:
    return [start + (end - start) * i / 12 for i in range(1, 12)]


def _mean(f: Callable[[float], float], start: float, end: float, kinks: Iterable[float]) -> float:
    """Return the mean of a function that is straight between its kinks."""
    xs = [start, *sorted(x for x in kinks if start < x < end), end]
    return sum(f((a + b) / 2) * (b - a) for a, b in pairwise(xs)) / (end - start)
