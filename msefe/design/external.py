"""External stability of a block: sliding, eccentricity, overturning and bearing (FHWA-NHI-10-024, 4.4.6)."""

import math
from collections.abc import Callable, Iterator, Sequence

from msefe.design.block import Block, Layer, wall_blocks
from msefe.design.checking import Case, worst
from msefe.design.codes import UNFACTORED, Code, Combination
from msefe.design.loads import Loading
from msefe.design.records import Check, CombinationResult
from msefe.design.sheet import Sheet
from msefe.model.design import Design
from msefe.model.layout import SAME, wall_layout
from msefe.model.schema import Model
from msefe.model.units import ANGLE, LENGTH, LINE_FORCE, LINE_MOMENT, STRESS, UNIT_WEIGHT

_OUTSIDE = "The resultant lies outside the base: the block topples."


def external_checks(
    loading: Loading,
    code: Code,
    design: Design,
    combinations: Sequence[Combination],
    for_sliding: Sequence[Combination],
    load: Callable[[Block], Loading],
) -> tuple[list[Check], list[CombinationResult]]:
    """Return the worst of each check, and the block's state under each combination. `load` loads a part of it."""
    block, checks, states = loading.block, list[Check](), []
    _foundation(loading)
    for_sliding = [combination for combination in for_sliding if code.factor(combination.limit_state, "sliding")]
    for combination in combinations:
        case = Case(code, combination, block.tier)
        sliding = _sliding(case, loading) if combination in for_sliding else None
        tilt = resultant(case.sheet(loading.sheet), loading, transient=False)
        base = _base_pressure(case.sheet(loading.sheet), loading)
        bearing = _bearing(case, base, block, design)
        checks += filter(None, (sliding, *_eccentricity(case, tilt, block), bearing))
        stands = base["Be"] > 0
        states.append(
            CombinationResult(
                name=combination.name,
                limit_state=combination.limit_state,
                horizontal=tilt.evaluate(loading.total(vertical=False)),
                vertical=tilt["V"],
                resisting_moment=tilt["Mr"],
                overturning_moment=tilt["Mo"],
                eccentricity=tilt["e"],
                sliding_cdr=sliding.cdr if sliding else None,
                effective_width=base["Be"],
                bearing_pressure=base["σ"] if stands else None,
                bearing_resistance=bearing.resistance if bearing and stands else None,
                bearing_cdr=bearing.cdr if bearing else None,
            )
        )
    return worst([*checks, *_sliding_on_sheets(block, code, for_sliding, load)]), states


def sliding_checks(block: Block, code: Code, combination: Combination, load: Callable[[Block], Loading]) -> list[Check]:
    """Return the checks of sliding alone, on the base and along the sheets."""
    loading = load(block)
    _foundation(loading)
    on_base = _sliding(Case(code, combination, block.tier), loading)
    return [on_base, *_sliding_on_sheets(block, code, [combination], load)]


def service_base_pressure(model: Model) -> tuple[float, float]:
    """Return the unfactored pressure under the lowest tier, kPa, and the effective width that it acts on, m.

    Where the resultant lies outside the base, the width is 0 and the pressure infinite. Raises `InputError`.
    """
    loading = Loading(wall_blocks(model, wall_layout(model))[-1])
    sheet = Sheet(loading.sheet)
    sheet.give(None, **UNFACTORED)
    _base_pressure(sheet, loading)
    return sheet.values.get("σ", math.inf), sheet["Be"]


def resultant(sheet: Sheet, loading: Loading, *, transient: bool, factored: bool = True) -> Sheet:
    """Put V, Mr, Mo and the eccentricity e on a sheet. e is positive toward the toe."""
    vertical = loading.total(vertical=True, transient=transient, factored=factored)
    resisting = loading.total(vertical=True, moment=True, transient=transient, factored=factored)
    V = sheet.let("V", vertical, LINE_FORCE, "vertical load, with live load" if transient else "vertical load")
    sheet.let("Mr", resisting, LINE_MOMENT, "resisting moment")
    sheet.let("Mo", loading.total(vertical=False, moment=True, factored=factored), LINE_MOMENT, "overturning moment")
    if V > 0:
        sheet.let("e", "L / 2 - (Mr - Mo) / V", LENGTH, "eccentricity")
    else:
        sheet.let("e", "L / 2", LENGTH, "nothing presses the block onto its base")
    return sheet


def _foundation(loading: Loading) -> None:
    """Put the base's friction and the foundation's bearing capacity factors on the block's sheet."""
    block, sheet, soil = loading.block, loading.sheet, loading.block.foundation
    sheet.give(ANGLE, φf=soil.phi)
    sheet.give(STRESS, cf=soil.c if block.tier == 1 else 0.0, cu=soil.undrained_strength or 0.0)
    sheet.give(UNIT_WEIGHT, γf=soil.unit_weight)
    _friction(sheet, block.layers[-1], foundation=soil.phi > 0)
    if soil.phi and not soil.elastic:
        sheet.let("Nq", "exp(π * tan(φf)) * tan(45° + φf / 2)^2", None, "bearing capacity factor")
        sheet.let("Nc", "(Nq - 1) / tan(φf)", None, "bearing capacity factor")
        sheet.let("Nγ", "2 * (Nq + 1) * tan(φf)", None, "bearing capacity factor")


def _friction(sheet: Sheet, layer: Layer, foundation: bool) -> None:
    fill, meaning = "tan(φr)", "friction on the sliding plane"
    if layer.capacity.sliding < 1:
        sheet.give(None, Cds=layer.capacity.sliding)
        fill, meaning = "Cds * tan(φr)", f"{meaning}; Cds is the share that the sheet leaves"
    sheet.let("μ", f"min({fill}, tan(φf))" if foundation else fill, None, meaning)


def _sliding(case: Case, loading: Loading) -> Check:
    sheet, note = case.sheet(loading.sheet), ""
    sheet.let("P", loading.total(vertical=False), LINE_FORCE, "horizontal load")
    V = sheet.let("V", loading.total(vertical=True), LINE_FORCE, "vertical load")
    resistance = "μ * V" if V >= 0 else "μ * max(0, V)"
    if "Cds" in sheet.values and sheet["μ"] == sheet.evaluate("Cds * tan(φr)"):
        note = "Friction along the lowest sheet governs."
    if case.level is None and sheet["cu"]:
        note = "Undrained sliding governs." if sheet["cu"] * sheet["L"] < sheet.evaluate(resistance) else note
        resistance = f"min({resistance}, cu * L)"
    return case.check("sliding", sheet, resistance, "P", LINE_FORCE, case.factor("sliding"), note)


def _sliding_on_sheets(
    block: Block, code: Code, combinations: Sequence[Combination], load: Callable[[Block], Loading]
) -> Iterator[Check]:
    """Slide the part above each sheet that the check on the base does not cover: a smoother one, or a shorter."""
    area, lowest = 0.0, block.layers[-1].capacity.sliding
    for layer in block.layers:
        length = (area + layer.level.length * (layer.z - layer.top)) / layer.z
        area += layer.level.length * (layer.bottom - layer.top)
        if layer.capacity.sliding < lowest or (layer.capacity.sliding < 1 and length < block.L - SAME):
            loading = load(block.down_to(layer.z, length))
            _friction(loading.sheet, layer, foundation=False)
            for combination in combinations:
                check = _sliding(Case(code, combination, block.tier, layer.level.number), loading)
                check.working.show_parent()
                yield check._replace(note="Of the part above this level, along its sheet.")


def _eccentricity(case: Case, sheet: Sheet, block: Block) -> Iterator[Check]:
    """A resultant behind the middle of the base makes no demand."""
    if limits := case.code.eccentricity.get(case.combination.limit_state):
        sheet.give(None, k=limits[block.foundation.elastic])
        note = _OUTSIDE if sheet["e"] >= block.L / 2 else ""
        yield case.check("eccentricity", sheet, "k * L", "e" if sheet["e"] >= 0 else "max(0, e)", LENGTH, note=note)
    if factor := case.factor("overturning"):
        yield case.check("overturning", sheet, "Mr" if sheet["Mr"] >= 0 else "max(0, Mr)", "Mo", LINE_MOMENT, factor)


def _base_pressure(sheet: Sheet, loading: Loading) -> Sheet:
    """Meyerhof's uniform pressure, on the width that is centred on the resultant."""
    e = resultant(sheet, loading, transient=True)["e"]
    width = "L - 2 * e" if 0 <= e < sheet["L"] / 2 else "max(0, L - 2 * max(0, e))"
    if sheet.let("Be", width, LENGTH, "effective width") > 0:
        sheet.let("σ", "V / Be", STRESS, "pressure on the base")
    return sheet


def _bearing(case: Case, sheet: Sheet, block: Block, design: Design) -> Check | None:
    """Return None on rock, unless a resistance is given."""
    limit_state, factor = case.combination.limit_state, case.factor("bearing")
    if sheet["Be"] <= 0:
        return case.check("bearing", sheet, "0", "max(V, V1)", LINE_FORCE, note=_OUTSIDE)
    given = given_bearing(design, limit_state) if block.tier == 1 else None
    if given:
        sheet.state("qR", given, STRESS, "bearing resistance, as given")
        return case.check("bearing", sheet, "qR", "σ", STRESS)
    static = given_bearing(design, "strength") if block.tier == 1 and limit_state == "seismic" else None
    if static and factor and (usual := case.code.factor("strength", "bearing")):
        sheet.state("qR", static, STRESS, "static bearing resistance, as given")
        nominal = "qR * FSs" if case.code.allowable_stress else "qR / φs"
        sheet.give(None, **{"FSs" if case.code.allowable_stress else "φs": usual})
        sheet.let("qn", nominal, STRESS, "nominal bearing resistance, without the static factor")
        return case.check("bearing", sheet, "qn", "σ", STRESS, factor)
    if block.foundation.elastic or not factor:
        return None
    drained = "cf * Nc + γf * Be * Nγ / 2"
    if block.water:
        sheet.give(LENGTH, Dw=max(0.0, block.y - max(block.water_level(0), block.water_level(block.L))))
        sheet.let("Cw", "0.5 + 0.5 * min(1, Dw / (1.5 * Be))", None, "for water at the depth Dw below the base")
        drained = "cf * Nc + Cw * γf * Be * Nγ / 2"
    if sheet["cu"]:
        drained = f"min({drained}, (2 + π) * cu)" if sheet["φf"] else "(2 + π) * cu"
    sheet.let("qn", drained, STRESS, "nominal bearing resistance")
    note = "Against shear failure only: settlement is not checked." if limit_state == "service" else ""
    return case.check("bearing", sheet, "qn", "σ", STRESS, factor, note)


def given_bearing(design: Design, limit_state: str) -> float | None:
    """Return the model's own bearing resistance. Working loads are service loads."""
    key = "service" if design.code == "fhwa-2001" and limit_state == "strength" else limit_state
    return getattr(design.bearing_resistance, key, None)
