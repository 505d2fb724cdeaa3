"""Values that look as if they were meant in another unit.

A bare number that no real material has is refused, and one that is only unusual gets a warning. A number written
with its own unit is taken at its word. Strengths and loads are never refused: a study may drive them to any size.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from msefe.errors import Problem
from msefe.model.base import Table
from msefe.model.reading.annotations import keys_of
from msefe.model.reading.keys import Path, dotted, value_at
from msefe.model.reinforcement import Geosynthetic
from msefe.model.soil import Soil
from msefe.model.tables import ModelTables
from msefe.model.units import ANGLE, GRAVITY, Dimension, System, carries_unit

Span = tuple[float, float]


class Scale(NamedTuple):
    """The size of one kind of value, in kN, m and radians, and the units in which people also give it.

    Zero always passes, as do values under `nominal`, which people write in place of zero.
    """

    what: str
    usual: Span
    possible: Span = (0, math.inf)
    units: tuple[str, ...] = ()
    nominal: float = 0.0


class Doubt(NamedTuple):
    key: str
    cause: str
    refused: bool


def _radians(what: str, least: float, refused: bool = False) -> Scale:
    """An angle under `least` degrees is what an ordinary one comes to in radians."""
    span = (math.radians(least), math.radians(60))
    return Scale(what, span, span if refused else (0, math.inf), ("rad",), nominal=math.radians(0.11))


_MODULI, _SMALL = ("MPa", "psi", "ksi", "ksf", "GPa", "Pa"), ("mm", "in")
_DENSITIES = ("kg/m3", "N/m3", "t/m3", "kcf")
_SOIL = Scale("a soil's unit weight", (9, 26), (0, 60), _DENSITIES)
_SOLID = Scale("a solid's unit weight", (9, 30), (0, 90), _DENSITIES)
_CLAY = Scale("an undrained strength", (3, 400), units=("ksf", "psi"))
_LAYER_FORCE = Scale("a layer's strength", (2, 500), units=("kip/ft", "kip"))
_LIVE = Scale("a live load", (2, 60), units=("ksf",))
_STRIP_LOAD = Scale("a strip load", (2, 600), units=("ksf",))
_BEARING = Scale("a bearing resistance", (40, 3000), units=("ksf", "MPa"))
_PLANT = Scale("a compaction pressure", (1, 120))
_HEIGHT = Scale("a wall's height", (0.3, 60), (0.01, 500), ("mm",))
_MOVEMENT = Scale("a limit of movement", (1e-3, 0.6), units=_SMALL)
_WIRE_SPACING = Scale("a spacing of wires", (0.04, 1.0), (0, 1.7), _SMALL)
_JOINT_PHI = _radians("a friction angle", 1.1)

_SOILS = {
    "unit_weight": _SOIL,
    "saturated_unit_weight": _SOIL,
    "phi": _radians("a friction angle", 1.0, refused=True),
    "psi": _radians("a dilation angle", 0.5),
    "c": Scale("a drained cohesion", (0, 99)),
    "E": Scale("a soil's modulus", (1e3, 5e5), (160, 1e9), _MODULI),
    "undrained_strength": _CLAY,
}
_LEAST_GRANULAR_PHI = math.radians(28)
_GRANULAR_MODULUS = _SOILS["E"]._replace(what="a granular soil's modulus", usual=(4.9e3, 4e5))
# The usual unit weights of soil, 9 to 26, come to this many kN/m³ if they are read as pcf.
_SI_WEIGHTS_AS_PCF = (1.4, 4.1)
_SOLIDS = {"unit_weight": _SOLID, "saturated_unit_weight": _SOLID, "E": Scale("a modulus", (1e3, 2.5e8), units=_MODULI)}
_PRODUCTS = {
    "strength": _LAYER_FORCE,
    "stiffness": Scale("a geosynthetic's stiffness", (40, 20_000), units=("kip/ft", "kip")),
    "yield_strength": Scale("steel's yield strength", (2e5, 7e5), units=_MODULI),
    "zinc": Scale("a coat of zinc", (1e-5, 3e-4), units=("um", "mil", *_SMALL)),
    "thickness": Scale("a strip's thickness", (2e-3, 0.012), (0, 0.03), _SMALL),
    "ultimate_strength": Scale("a geosynthetic's strength", (8, 1500), units=("kip/ft", "kip")),
    "wire_spacing": _WIRE_SPACING,
    "transverse_spacing": _WIRE_SPACING,
}
_STRIP_WIDTH = Scale("a strip's width", (0.02, 0.2), (0, 0.45), _SMALL)
_WALL = {
    "height": _HEIGHT,
    "backslope": _radians("a backslope", 1.0),
    "traffic": _LIVE,
    "surcharge": Scale("a dead load", (2, 190), units=("ksf",)),
    "compaction": _PLANT,
}
_FACING = {
    "thickness": Scale("a facing's thickness", (0.02, 1.6), (0, 10), _SMALL),
    "height": Scale("a facing unit's height", (0.07, 30), (0, 100), _SMALL),
    "unit_weight": _SOLID,
    "E": Scale("a facing's modulus", (4e4, 2.5e8), units=_MODULI),
    "joint_phi": _JOINT_PHI,
}
_BLOCK_HEIGHT = Scale("a block's height", (0.07, 1.25), (0, 100), _SMALL)
_LEVELS = {"length": Scale("a layer's length", (0.3, 80), (0, 1000), ("mm",)), "connection": _LAYER_FORCE}
_SINGLE: dict[tuple[str, ...], dict[str, Scale]] = {
    ("water",): {"unit_weight": Scale("water's unit weight", (9.5, 10.5), (8, 25), _DENSITIES)},
    ("design", "bearing_resistance"): dict.fromkeys(("strength", "service", "seismic"), _BEARING),
    ("design",): {"transition_depth": Scale("the transition depth", (3, 12))},
    ("fe",): dict.fromkeys(("face_displacement_limit", "settlement_limit", "differential_settlement_limit"), _MOVEMENT),
    ("wall",): _WALL,
}
_LISTED: dict[tuple[str, ...], dict[str, Scale]] = {
    ("wall", "tiers"): {"height": _HEIGHT},
    ("wall", "levels"): _LEVELS,
    ("layers",): {"connection": _LAYER_FORCE},
    ("joints",): {"phi": _JOINT_PHI},
    ("stages",): {"compaction": _PLANT},
}
_AS_WEIGHT = {"kg/m3": GRAVITY / 1000, "t/m3": GRAVITY}
_NAMES = {"rad": "radians", "kg/m3": "kg/m³", "t/m3": "t/m³"}


def doubts(model: ModelTables, written: dict[str, Any]) -> Iterator[Doubt]:
    """Yield each written value of an unlikely size."""
    si_weights = _has_si_weights(model, written)
    for path, table, scales in _scaled_tables(model):
        keys = keys_of(type(table))
        for name, scale in scales.items():
            value = getattr(table, name) if name in keys else None
            if not value or value <= scale.nominal or scale.usual[0] <= value <= scale.usual[1]:
                continue
            if si_weights and scale is _SOIL and value > _SI_WEIGHTS_AS_PCF[0]:
                scale = scale._replace(possible=scale.usual)
            given, dimension = value_at(written, (*path, name)), keys[name].dimension
            if given is not None and dimension and (doubt := _doubt(given, value, scale, dimension, model.units)):
                yield Doubt(dotted((*path, name)), *doubt)


def _has_si_weights(model: ModelTables, written: dict[str, Any]) -> bool:
    """Return whether a US model gives every soil's weight in kN/m³. No section is lightweight fill and nothing else."""
    soils = written.get("soils")
    all_valid = isinstance(soils, dict) and len(soils) == len(model.soils)
    all_light = all(soil.unit_weight < _SI_WEIGHTS_AS_PCF[1] for soil in model.soils.values())
    return model.units == "US" and all_valid and all_light


def impossible_values(model: ModelTables, written: dict[str, Any]) -> Iterator[Problem]:
    """Yield the values of an unlikely size that are refused."""
    return (Problem(key, cause) for key, cause, refused in doubts(model, written) if refused)


def _scaled_tables(model: ModelTables) -> Iterator[tuple[Path, Table, dict[str, Scale]]]:
    """Yield each table whose values have usual sizes, with its path and those sizes by key."""
    for name, soil in model.soils.items():
        yield ("soils", name), soil, _soil_scales(soil)
    for name, product in model.reinforcement.items():
        strip = {} if isinstance(product, Geosynthetic) else {"width": _STRIP_WIDTH}
        yield ("reinforcement", name), product, _PRODUCTS | strip
    if model.wall:
        block = {"height": _BLOCK_HEIGHT} if model.wall.facing.type == "block" else {}
        yield ("wall", "facing"), model.wall.facing, _FACING | block
    for path, scales in _SINGLE.items():
        if table := _held_at(model, path):
            yield path, table, scales
    for path, scales in _LISTED.items():
        for i, table in enumerate(_held_at(model, path) or ()):
            yield (*path, i), table, scales
    for i, tier in enumerate(model.wall.tiers if model.wall else ()):
        for j, group in enumerate(tier.levels):
            yield ("wall", "tiers", i, "levels", j), group, _LEVELS
    for i, load in enumerate(model.surcharges):
        yield ("surcharges", i), load, {"pressure": _STRIP_LOAD}


def _held_at(table: Any, path: tuple[str, ...]) -> Any:
    """Return the table or the list at a path, or None if the model leaves out a table on the way."""
    for name in path:
        table = None if table is None else getattr(table, name)
    return table


def _soil_scales(soil: Soil) -> dict[str, Scale]:
    if soil.elastic:
        return _SOLIDS
    if soil.phi == 0:
        return _SOILS | {"c": _CLAY}
    if soil.phi >= _LEAST_GRANULAR_PHI:
        return _SOILS | {"E": _GRANULAR_MODULUS}
    return _SOILS


def _as_if_in(unit: str, number: str, dimension: Dimension) -> float:
    """Return the inside value of a number in some unit, or NaN if that makes no quantity of the dimension."""
    try:
        return float(number) * _AS_WEIGHT[unit] if unit in _AS_WEIGHT else dimension.read(f"{number} {unit}", "SI")
    except ValueError:
        return math.nan


def _doubt(given: Any, value: float, scale: Scale, dimension: Dimension, system: System) -> tuple[str, bool] | None:
    """Return the cause, and whether the value is refused."""
    if scale.usual[0] * (1 - 1e-9) <= value <= scale.usual[1] * (1 + 1e-9):
        return None
    impossible = not scale.possible[0] <= value <= scale.possible[1]
    size = f"{'far too' if impossible else 'unusually'} {'low' if value < scale.usual[0] else 'high'} for {scale.what}"
    if carries_unit(given):
        return (f"{given} is {size}", False) if impossible else None
    number, own = f"{float(given):.10g}", "deg" if dimension is ANGLE else dimension.label(system)
    meant = f'if it is meant, write "{number} {own}"'
    cause = f"{dimension.show(value, system, 10)} is {size}"
    other: System = "US" if system == "SI" else "SI"
    for unit in (dimension.label(other), *scale.units):
        inside = _as_if_in(unit, number, dimension)
        if scale.usual[0] <= inside <= scale.usual[1]:
            remedy = dimension.show(inside, system) if unit in _AS_WEIGHT else f"{number} {unit}"
            switch = f' or set units = "{other}"' if unit == dimension.label(other) else ""
            return f'{cause}, and looks like {_NAMES.get(unit, unit)}; write "{remedy}"{switch} ({meant})', impossible
    return f"{cause}; check its unit ({meant})", impossible
