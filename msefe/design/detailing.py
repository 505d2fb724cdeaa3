"""The codes' least and greatest dimensions. Each is a check whose `resistance` must reach its `demand`.

Where a code gives a limit in both feet and metres, the more lenient of the two holds in both systems.
"""

from collections.abc import Iterator
from itertools import pairwise

from msefe.design.block import Block
from msefe.design.checking import Case
from msefe.design.codes import Code, Combination
from msefe.design.internal import LevelChecks
from msefe.design.records import Check
from msefe.design.sheet import Sheet
from msefe.model.layout import SAME, Layout
from msefe.model.units import FT, INCH, LB, LENGTH, STRESS, UNIT_WEIGHT

LEAST_LENGTH, LEAST_ANCHORAGE, MOST_SPACING = 8 * FT, 3 * FT, 32 * INCH
KSF = 1000 * LB / FT**2
_DIMENSIONS = Combination("Dimensions", "detailing", {})


def detailing_checks(code: Code, layout: Layout, block: Block, levels: list[LevelChecks]) -> list[Check]:
    """Return each rule's check, at the level where it is worst."""
    case = Case(code, _DIMENSIONS, block.tier)
    checks = [*_lengths(case, layout, block), _spacing(case, layout, block)]
    if not block.tied:
        shortest = min(levels, key=lambda level: level.sheet["Le"])
        here = case._replace(level=shortest.layer.level.number)
        checks.append(_rule(here, "anchorage", "Le", "Lmin", Le=shortest.sheet["Le"], Lmin=LEAST_ANCHORAGE))
    if layout.facing.type == "block":
        here, note = case._replace(level=block.layers[0].level.number), "The top layer lies within 1.5 block depths."
        checks.append(_rule(here, "top_layer", "1.5 * b", "z", note, b=layout.facing.thickness, z=block.layers[0].z))
    if block.tier == 1:
        checks += _foundation(case, layout, block)
    if layout.wall.abutment and not block.above:
        checks += _abutment(case, block)
    return checks


def _rule(case: Case, rule: str, has: str, needs: str, note: str = "", **lengths: float) -> Check:
    sheet = Sheet()
    sheet.give(LENGTH, **lengths)
    return case.check(rule, sheet, has, needs, LENGTH, note=note)


def is_stepped(block: Block) -> bool:
    """Return whether the lowest layer is shorter than the block of equal area."""
    return block.layers[-1].level.length < block.L - SAME


def _lengths(case: Case, layout: Layout, block: Block) -> Iterator[Check]:
    H, Lmin, share, note = block.H, LEAST_LENGTH, 0.7, ""
    if block.above:
        top = block.above
        while top.above:
            top = top.above
        H, share, note = top.top - block.y, 0.6, "H is the height of this tier with those that load it."
    elif block.retained.elastic:
        Lmin, share, note = 5 * FT, 0.3, "In front of rock or permanent shoring."
    elif block.gap is not None and (block.gap < -0.3 * H or block.tied):
        share, note = 0.6, "Walls back to back, whose layers overlap by more than 0.3 H."
        yield _rule(case, "width", "W", "1.1 * H", "Of both walls together.", W=layout.wall.back_to_back or 0.0, H=H)
    if block.tied:
        return
    yield _rule(case, "length", "L", f"max({share} * H, Lmin)", note, L=block.L, H=H, Lmin=Lmin)
    shortest = min(reversed(block.layers), key=lambda layer: layer.level.length).level
    if shortest.length < min(block.L, max(share * H, Lmin)) - SAME:
        here, needs = case._replace(level=shortest.number), f"max({min(share, 0.4)} * H, Lmin)"
        yield _rule(here, "shortest_layer", "Lr", needs, Lr=shortest.length, H=H, Lmin=Lmin)
        steps = [(a.level.length - b.level.length, b.level.number) for a, b in pairwise(block.layers)]
        step, number = max(steps)
        if step > 0:
            yield _rule(case._replace(level=number), "length_step", "0.15 * H", "ΔL", H=H, ΔL=step)


def _spacing(case: Case, layout: Layout, block: Block) -> Check:
    """The gaps above the top layer and below the lowest count too."""
    depths = [0.0, *(layer.z for layer in block.layers), block.H]
    gap, i = max((round(depths[i + 1] - depths[i], 12), -i) for i in range(len(depths) - 1))
    here = case._replace(level=block.layers[min(-i, len(block.layers) - 1)].level.number)
    most = "min(Smax, 2 * b)" if layout.facing.type == "block" else "Smax"
    return _rule(here, "spacing", most, "Sv", Smax=MOST_SPACING, b=layout.facing.thickness, Sv=gap)


def _foundation(case: Case, layout: Layout, block: Block) -> Iterator[Check]:
    """Embedment, for level ground in front; and on clay, the fill's weight against squeezing it out."""
    wall, H = layout.wall, layout.height
    if not block.foundation.elastic:
        needs, least = f"max(H / {10 if wall.abutment else 20}, dmin)", case.code.least_embedment
        yield _rule(
            case, "embedment", "d", needs, "Frost and scour may ask for more.", d=wall.embedment, H=H, dmin=least
        )
    if cu := block.foundation.undrained_strength:
        sheet = Sheet()
        sheet.give(STRESS, cu=cu)
        sheet.give(UNIT_WEIGHT, γr=block.fill.unit_weight)
        sheet.give(LENGTH, H=H)
        yield case.check("squeeze", sheet, "3 * cu", "γr * H", STRESS, note="Lateral squeeze of a clay foundation.")


def _abutment(case: Case, block: Block) -> Iterator[Check]:
    """A bridge footing is a strip load that ends on the block. Strip loads that overlap add up."""
    footings = [footing for footing in block.footings if footing.right < block.L]
    if not footings:
        return
    yield _rule(case, "footing_setback", "cf", "cmin", cf=min(footing.left for footing in footings), cmin=6 * INCH)
    factors = case.code.combinations[0].factors
    for name, most, dead, live in (("service", 4, 1.0, 1.0), ("strength", 7, factors["γES"], factors["γLL"])):
        if name == "service" or not case.code.allowable_stress:
            sheet = Sheet()
            sheet.give(STRESS, pmax=most * KSF)
            pressure = max(
                sum(b.pressure * (live if b.live else dead) for b in footings if b.left <= a.left < b.right)
                for a in footings
            )
            sheet.state("p", pressure, STRESS, f"greatest pressure under the footing, with the {name} factors")
            yield case.check(f"footing_{name}", sheet, "pmax", "p", STRESS)
