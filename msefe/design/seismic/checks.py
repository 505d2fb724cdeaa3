"""The checks of the seismic limit state, and the coefficient at which a block starts to slide."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from msefe.design.block import Block
from msefe.design.checking import Case, worst
from msefe.design.codes import UNFACTORED, Code, Combination
from msefe.design.external import external_checks, sliding_checks
from msefe.design.internal import LevelChecks, horizontal_stress
from msefe.design.loads import Loading
from msefe.design.records import Check, CombinationResult
from msefe.design.seismic.loads import ShakenLoading, Shaking, Thrust, block_thrust, has_thrust
from msefe.design.seismic.rules import Earthquake
from msefe.design.sheet import Sheet
from msefe.design.surface import failure_surface
from msefe.model.layout import Layout
from msefe.model.schema import Model
from msefe.model.seismic import Seismic
from msefe.model.units import ANGLE, AREA, LENGTH, LINE_FORCE
from msefe.site.reinforcement.strength import PolymerWorking

# What shaking leaves of F*, and of a frictional connection's strength.
KEPT = 0.8
LARGEST_KH = 2.0


class Loadcase(NamedTuple):
    """A `Shaking`, with the combinations under which it is checked. Sliding is checked under the first alone."""

    shaking: Shaking
    combinations: tuple[Combination, ...]


def _table(model: Model) -> Seismic:
    assert model.seismic is not None
    return model.seismic


def traffic_factor(model: Model) -> float:
    given = _table(model).traffic_factor
    return given if given is not None else 1.0 if model.design.code == "fhwa-2001" else 0.5


def seismic_code(model: Model, code: Code) -> Code:
    """Return the code with its limit on eccentricity, which runs from L/3 at γEQ = 0 to 0.4L at γEQ = 1."""
    limit = 1 / 3 + (0.0 if code.allowable_stress else traffic_factor(model) * (0.4 - 1 / 3))
    return replace(code, eccentricity={**code.eccentricity, "seismic": (limit, limit)})


def thrust_of(model: Model, block: Block, quake: Earthquake) -> Thrust | None:
    behind = model.design.code, quake.kh_thrust, quake.kv, _table(model).cohesion
    return block_thrust(block, *behind) if has_thrust(block) else None


def _loadcases(model: Model, code: Code, quake: Earthquake, block: Block) -> Iterator[Loadcase]:
    γEQ, γ = traffic_factor(model), code.load_factors
    shaking = partial(Shaking, model.design.code, quake, _table(model).cohesion)

    def combination(name: str, **factors: float) -> Combination:
        return Combination(name, "seismic", UNFACTORED | dict(γLL=γEQ, γLS=γEQ, γIR=1.0) | factors)

    if model.design.code == "fhwa-2001":
        yield Loadcase(shaking(0.5, 1.0), (combination("Earthquake: PIR and half of PAE"),))
    elif model.design.code == "aashto-2020":
        yield Loadcase(shaking(1.0, 0.5), (combination("Extreme I: PAE and half of PIR"),))
        # Half of PAE is never taken as less than the static thrust.
        yield Loadcase(shaking(0.0, 1.0), (combination("Extreme I: static thrust and PIR"),))
        thrust = thrust_of(model, block, quake)
        if thrust and thrust.K / 2 > block_thrust(block, model.design.code, 0.0, 0.0, False).K:
            yield Loadcase(shaking(0.5, 1.0), (combination("Extreme I: half of PAE and PIR"),))
    else:
        # As in Example E7 of FHWA-NHI-10-025, the inertia takes the factor of the weight that it comes from.
        most = dict(γEV=γ["EV_max"], γES=γ["ES_max"], γIR=γ["EV_max"])
        least = dict(γEV=γ["EV_min"], γES=γ["ES_min"], γIR=γ["EV_max"])
        combinations = (
            combination("Extreme I, nominal weight"),
            combination("Extreme I, max", **most),
            combination("Extreme I, min weight with max inertia", **least),
        )
        yield Loadcase(shaking(1.0, 0.5), combinations)


def _loader(model: Model, shaking: Shaking) -> Callable[[Block], Loading]:
    return lambda block: ShakenLoading(block, shaking, model.design.traffic_resists)


def external(model: Model, code: Code, quake: Earthquake, block: Block) -> tuple[list[Check], list[CombinationResult]]:
    """Return the worst of each external check in the earthquake, and the block's state under each combination."""
    code, checks, states = seismic_code(model, code), list[Check](), list[CombinationResult]()
    for shaking, combinations in _loadcases(model, code, quake, block):
        load = _loader(model, shaking)
        found, under = external_checks(load(block), code, model.design, combinations, combinations[:1], load)
        checks, states = checks + found, states + under
    checks = worst(checks)
    for check in checks:
        if check.level is None:
            check.working.show_parent()
    return [*checks, *_ground_behind(model, code, quake, block)], states


def _ground_behind(model: Model, code: Code, quake: Earthquake, block: Block) -> Iterator[Check]:
    """Ground without end slides where ξ + β passes φ. No thrust is then enough, so the wall cannot be passed."""
    thrust = thrust_of(model, block, quake)
    if not (thrust and thrust.unbounded):
        return
    sheet, case = Sheet(), Case(code, Combination("Earthquake", "seismic", {}), block.tier)
    sheet.give(ANGLE, φb=thrust.soil.phi, β=thrust.far_slope)
    sheet.give(None, kmax=quake.kh_thrust, kv=quake.kv)
    note = "The ground behind the wall slides by itself, and a longer stretch of it would push harder."
    yield case.check("retained_ground", sheet, "(1 - kv) * tan(max(0, φb - β))", "kmax", None, note=note)


def sliding_yield(model: Model, code: Code, quake: Earthquake, block: Block) -> tuple[float | None, Check]:
    """Return the kh at which the code's own equation of sliding balances, with no margin, and the check that does.

    It is no more than the ground behind stands. It is 0 for a block that slides without shaking, and None for one that
    never does.
    """

    def least(kh: float | None) -> tuple[float, Check]:
        if kh is None:
            load: Callable[[Block], Loading] = partial(Loading, traffic_resists=model.design.traffic_resists)
            live = dict(γLL=traffic_factor(model))
            checks = sliding_checks(block, code, Combination("Working loads", "seismic", UNFACTORED | live), load)
        else:
            cases = _loadcases(model, code, quake.at(kh), block)
            checks = [c for how, (first, *_) in cases for c in sliding_checks(block, code, first, _loader(model, how))]
            checks += _ground_behind(model, code, quake.at(kh), block)
        check = min(checks, key=lambda check: check.cdr)
        return check.cdr * (check.required_factor or 1.0), check

    for ratio, check in (least(None), least(0.0)):
        if ratio <= 1:
            return 0.0, check
    low, high = 0.0, min(LARGEST_KH, 0.99 / quake.kv_ratio if quake.kv_ratio > 0 else math.inf)
    if (last := least(high))[0] > 1:
        return None, last[1]
    while high - low > 1e-5:
        middle = least(kh := (low + high) / 2)
        low, high, last = (kh, high, last) if middle[0] > 1 else (low, kh, middle)
    return high, last[1]


def active_zone(parent: Sheet, block: Block, layout: Layout, quake: Earthquake) -> Sheet:
    """Return a sheet with Pi, the inertia of the active zone and of the dead loads on it. `parent` is the block's."""
    surface, slope, sheet = failure_surface(parent, block, layout), block.slope, Sheet(parent)
    width = max(0.0, surface[-1][0] - block.x)
    kinks = [x for x in (slope.crest, slope.foot, 0.0) if x < width]
    ground = [(block.x + x, block.top + (0.0 if block.above else slope.height(x))) for x in kinks]
    outline = [*surface, *ground, surface[0]]
    area = abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise(outline))) / 2
    dead = block.surcharge * max(0.0, width - slope.crest)
    dead += sum(a.pressure * max(0.0, min(a.right, width) - a.left) for a in block.footings if not a.live)
    lower, offset = block, 0.0
    while upper := lower.above:
        offset += lower.offset
        dead += block.fill.unit_weight * (upper.top - lower.top) * max(0.0, width - offset)
        lower = upper
    sheet.state("Aa", area, AREA, "area of the active zone")
    if dead:
        sheet.state("Qa", dead, LINE_FORCE, "dead loads and upper tiers on it")
    sheet.let("Wa", "γr * Aa + Qa" if dead else "γr * Aa", LINE_FORCE, "its weight")
    sheet.state("ki", quake.kh_internal, None, "coefficient for the layers")
    sheet.let("Pi", "ki * Wa", LINE_FORCE, "its inertia")
    return sheet


def is_frictional(model: Model, level: LevelChecks) -> bool:
    given = _table(model).frictional_connection
    return level.layer.capacity.extensible and level.layout.facing.type == "block" if given is None else given


def creep_relief(level: LevelChecks) -> float | None:
    """Return RFCR, which the brief dynamic load is spared; None for steel, and where the product does not give it."""
    working = level.layer.capacity.working
    return working.rf_creep if isinstance(working, PolymerWorking) else None


def internal(model: Model, quake: Earthquake, zone: Sheet, levels: list[LevelChecks]) -> Iterator[list[Check]]:
    """Yield each level's checks. The layers share Pi equally, or in proportion to their anchorage."""
    name, anchorage = model.design.code, sum(level.sheet["Le"] for level in levels)
    steel = not any(level.layer.capacity.extensible for level in levels)
    by_anchorage = anchorage > 0 and (name == "fhwa-2001" or (name == "aashto-2020" and steel))
    γEQ = traffic_factor(model)
    for level in levels:
        factors = level.case.combination.factors if name == "fhwa-2009" else UNFACTORED | dict(γLL=γEQ, γLS=γEQ)
        title = "Earthquake" if level.case.code.allowable_stress else "Extreme I"
        case = level.case._replace(combination=Combination(title, "seismic", factors))
        sheet = case.sheet(level.sheet)
        sheet.state("Pi", zone["Pi"], LINE_FORCE, "inertia of the active zone")
        sheet.give(None, n=len(levels), kv=quake.kv)
        sheet.give(LENGTH, SLe=anchorage)
        share = (
            ("Pi * Le / SLe", "by its part of the total anchorage") if by_anchorage else ("Pi / n", "an equal share")
        )
        sheet.let("Tmd", share[0], LINE_FORCE, f"dynamic load: {share[1]}")
        heavier = "(1 - kv) * " if quake.kv < 0 else ""
        sheet.let("Ts", f"{heavier}({horizontal_stress(level.terms)}) * Sv", LINE_FORCE, "static load")
        checks = [_rupture(case, sheet, level), *_pullout(case, sheet, level, heavier)]
        checks.append(_connection(case, sheet, level, is_frictional(model, level)))
        checks[0].working.show_parent()
        yield checks


def _load_on_the_layer(sheet: Sheet, level: LevelChecks) -> str:
    if relief := creep_relief(level):
        sheet.give(None, RFCR=relief)
    return "Ts + Tmd / RFCR" if relief else "Ts + Tmd"


def _rupture(case: Case, parent: Sheet, level: LevelChecks) -> Check:
    """Tult ≥ (Tmax RFCR + Tmd) RFID RFD/(φ Rc), divided through by the reduction factors."""
    sheet = Sheet(parent)
    return case.check("rupture", sheet, "Tal", _load_on_the_layer(sheet, level), LINE_FORCE, case.factor("rupture"))


def _connection(case: Case, parent: Sheet, level: LevelChecks, frictional: bool) -> Check:
    """A connection with a strength of its own has only its long-term one, since its short-term one is not known."""
    sheet = Sheet(parent)
    demand = _load_on_the_layer(sheet, level) if sheet["Tac"] == sheet["Tal"] else "Ts + Tmd"
    strength, note = (f"{KEPT} * Tac", "A frictional connection keeps 80 %.") if frictional else ("Tac", "")
    return case.check("connection", sheet, strength, demand, LINE_FORCE, case.factor("connection"), note)


def _pullout(case: Case, parent: Sheet, level: LevelChecks, heavier: str) -> Iterator[Check]:
    if level.pullout is None:
        return
    sheet, demand, factor = Sheet(parent), "Ts + Tmd", case.factor("pullout") or 1.0
    if not level.design.traffic_in_pullout:
        dead = horizontal_stress([term for term in level.terms if term.factor != "γLS"])
        sheet.let("Tp", f"{heavier}({dead}) * Sv", LINE_FORCE, "static load without traffic")
        demand = "Tp + Tmd"
    resistance = "Pr"
    if math.isfinite(level.pullout_soil):
        sheet.give(LINE_FORCE, Psoil=level.pullout_soil)
        soil = f"{KEPT} * (1 - kv)" if sheet["kv"] > 0 else f"{KEPT}"
        resistance = f"min({soil} * Psoil, Pr)" if level.pullout_soil > sheet["Pr"] else f"{soil} * Pr"
    calibrated, note = level.layer.capacity.law.resistance_factor, ""
    usual = case.code.factor("strength", "pullout", case.kind) or 1.0
    if calibrated and calibrated < usual and not case.code.allowable_stress:
        factor, note = factor * calibrated / usual, "φ is lowered in proportion to the pullout model's own."
    yield case.check("pullout", sheet, resistance, demand, LINE_FORCE, factor, note)
