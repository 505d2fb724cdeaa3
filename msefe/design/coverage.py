"""How the spacing of strips or mats, and their corrosion, bear on each level (Tabak 2021).

Each level keeps the load, the vertical stress and the factors of its own checks at the strength limit state.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from msefe.design.records import MOST_CDR, Check, DesignResult, LevelResult
from msefe.model.layout import Level, wall_layout
from msefe.model.reinforcement import Steel, SteelStrip
from msefe.model.schema import Model
from msefe.model.units import Length
from msefe.site.reinforcement.capacity import Capacity, level_capacity
from msefe.site.reinforcement.corrosion import steel_rate, zinc_life
from msefe.site.reinforcement.pullout_forms import Floats
from msefe.site.reinforcement.strength import Element, element

FEWEST_STEPS, MOST_STEPS = 10, 40
LIFE_STEPS = 5
# Anchorages at which the bond is tabulated, in m; between them the resistance is a power of the length.
LENGTHS = np.geomspace(1e-4, 1e4, 161)


@dataclass(frozen=True)
class Pullout:
    """A level's pullout with its edges whole, or corroded. None means that no length or count is enough."""

    anchorage_needed: tuple[Length, ...]  # at each of the level's `spacings`
    largest_spacing: Length  # at which its own anchorage holds
    count_needed: float | None  # across one panel, unrounded
    count: int | None  # the same, rounded up
    ratios: tuple[float, ...]  # at each of the level's `years`


@dataclass(frozen=True)
class LevelCoverage:
    """One level of strips or mats. `edges_corroded` is None for all but steel strips.

    `largest_spacing` holds every check of the level at every limit state, as the model stands; it is 0 where even
    touching elements do not.
    """

    level: int
    depth: Length
    width: Length  # of one element, as made
    spacing: Length
    anchorage: Length
    largest_spacing: Length
    governs: str
    largest_spacing_for_rupture: Length
    edges_in_checks: bool  # whether the model's own checks corrode the edges
    spacings: tuple[Length, ...]
    coverage_ratios: tuple[float, ...]
    years: tuple[float, ...]  # empty for polymers, whose reduction factors are for the end of the life
    rupture_ratios: tuple[float, ...]
    edges_whole: Pullout
    edges_corroded: Pullout | None


class _Demand(NamedTuple):
    """What one level asks of its elements, per length of wall, with the resistance factors taken into the loads."""

    rupture: float
    pullout: float
    anchorage: float
    bond: Floats  # of the soil at Rc = 1, with each of `LENGTHS` embedded
    own_bond: float  # the same with `anchorage` embedded
    capped: bool


def coverage(model: Model, design: DesignResult) -> tuple[LevelCoverage, ...]:
    """Return the study of every level of strips or mats that friction anchors, from the top down."""
    layout = wall_layout(model)
    results = {result.level: result for result in design.levels}
    found = []
    for level in layout.levels:
        checks = [check for check in design.checks if check.level == level.number]
        can_pull_out = level.product.development_length is None and any(check.id == "pullout" for check in checks)
        if level.horizontal_spacing and can_pull_out:
            carries = level_capacity(layout, level, model.design)
            found.append(_level(model, level, carries, results[level.number], checks))
    return tuple(found)


def _level(model: Model, level: Level, carries: Capacity, result: LevelResult, checks: list[Check]) -> LevelCoverage:
    assert model.wall and level.horizontal_spacing
    product, life, Sh, panel = level.product, model.design.life, level.horizontal_spacing, model.wall.facing.width
    aged = element(product, life)
    b, demand = aged.width or 0.0, _demand(carries, result, checks)
    spacings = _spacings(b, max(panel, Sh))
    years = _years(product, life) if isinstance(product, Steel) else ()
    through_life = [element(product, year) for year in years]

    def pullout(edges: bool) -> Pullout:
        *states, last = (
            _with_edges(e, product, y, edges) for e, y in zip([*through_life, aged], [*years, life], strict=True)
        )
        largest = b * _ratio(_resistance(last, demand), demand.pullout)
        return Pullout(
            tuple(_anchorage_needed(last, demand, b / spacings).tolist()),
            largest,
            panel / largest if largest else None,
            math.ceil(panel / largest - 1e-9) if largest else None,
            tuple(_ratio(b / Sh * _resistance(state, demand), demand.pullout) for state in states),
        )

    # A connection that the level gives per length of wall does not change with the spacing.
    scaling = ("rupture", "pullout") + ("connection",) * (level.connection is None)
    least = min((check for check in checks if check.id in scaling), key=lambda check: check.cdr)
    return LevelCoverage(
        level=level.number,
        depth=level.depth,
        width=b,
        spacing=Sh,
        anchorage=demand.anchorage,
        largest_spacing=Sh * least.cdr if Sh * least.cdr >= b else 0.0,
        governs=least.id,
        largest_spacing_for_rupture=b * _ratio(aged.strength, demand.rupture),
        edges_in_checks=isinstance(product, Steel) and product.corrosion.edges,
        spacings=tuple(spacings.tolist()),
        coverage_ratios=tuple((b / spacings).tolist()),
        years=years,
        rupture_ratios=tuple(_ratio(b / Sh * state.strength, demand.rupture) for state in through_life),
        edges_whole=pullout(False),
        edges_corroded=pullout(True) if isinstance(product, SteelStrip) else None,
    )


def _demand(carries: Capacity, result: LevelResult, checks: list[Check]) -> _Demand:
    def nominal(name: str) -> float:
        check = next(check for check in checks if check.id == name and check.limit_state == "strength")
        return check.demand * (check.required_factor or 1 / check.working["φ"])

    # Only the forms that count the transverse wires change with the length, and those need neither z, φ nor Cu.
    F = carries.pullout_factor(0.0, result.vertical_stress, 0.5, 4.0, np.append(LENGTHS, result.anchorage))
    own = (result.pullout_factor or 0.0) * result.vertical_stress * 2
    bond = own * np.broadcast_to(F, len(LENGTHS) + 1)[:-1] / F.flat[-1] if own else np.zeros(len(LENGTHS))
    return _Demand(nominal("rupture"), nominal("pullout"), result.anchorage, bond, own, carries.pullout_cap < math.inf)


def _with_edges(state: Element, product: object, years: float, edges: bool) -> Element:
    """Return a strip with its edges corroded or whole, whichever its product says."""
    if not isinstance(product, SteelStrip):
        return state
    grip = max(0.0, 1 - 2 * steel_rate(product) * years / product.width) if edges else 1.0
    return state._replace(grip=grip, strength=state.strength * grip / state.grip if state.grip else 0.0)


def _resistance(state: Element, demand: _Demand) -> float:
    """Return the nominal pullout resistance at Rc = 1."""
    bonded = min(demand.own_bond * state.grip, state.weld_bond) * demand.anchorage
    return min(bonded, state.strength) if demand.capped else bonded


def _anchorage_needed(state: Element, demand: _Demand, Rc: Floats) -> Floats:
    """Return Le = T/(φ F* α σv C Rc), Tabak's Lpcr; inf where the steel's cap lies under the load."""
    if demand.pullout <= 0:
        return np.zeros(len(Rc))
    resistance, needed = np.minimum(demand.bond * state.grip, state.weld_bond) * LENGTHS, demand.pullout / Rc
    if not resistance.all():
        return np.full(len(Rc), math.inf)
    Le = np.exp(np.interp(np.log(needed), np.log(resistance), np.log(LENGTHS), right=math.inf))
    return np.where(demand.capped & (needed > state.strength), math.inf, Le)


def _ratio(resistance: float, demand: float) -> float:
    return resistance / demand if demand > 0 else MOST_CDR


def _spacings(b: float, widest: float) -> Floats:
    """Return b, 2b, 3b and so on: in finer steps for wide mats, and in coarser ones under a wide panel."""
    widths = max(widest / b, 2.0)
    step = math.ceil(widths / MOST_STEPS) if widths >= FEWEST_STEPS else 1 / math.ceil(FEWEST_STEPS / (widths - 1))
    return b * np.arange(1.0, widths + step - 1e-6, step)


def _years(steel: Steel, life: float) -> tuple[float, ...]:
    """Return even steps through the life, and the year in which the zinc runs out."""
    years = {life * i / LIFE_STEPS for i in range(LIFE_STEPS + 1)}
    return tuple(sorted(years | {min(round(zinc_life(steel), 6), life)}))
