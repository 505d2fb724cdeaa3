"""What must not change a factor of safety, on seeded random sections."""

import random
from functools import cache
from itertools import cycle

import pytest
import shapely

import msefe
from msefe.model.units import FT, LB
from msefe.runner import run_analyses
from msefe.verify.rows import shipped

SEEDS = [1, 2]
# Slices see the same section, and differ by their search alone. Finite elements get another mesh of 700 elements.
WITHIN = {"bishop": 0.003, "spencer": 0.003, "limit": 0.015}


def section(seed):
    """Return a reinforced embankment on wet ground, with a load on its crest."""
    between = random.Random(seed).uniform
    H, run, wet = between(4, 7), between(5, 8), between(-2, 0)
    layers = [
        {"reinforcement": "grid", "start": [run * share, H * share], "end": [run * share + H, H * share]}
        for share in (0.15, 0.5)
    ]
    return {
        "soils": {
            "sand": {"unit_weight": 19, "phi": between(30, 36), "c": between(3, 6), "E": 40_000},
            "clay": {"unit_weight": 18, "phi": between(18, 26), "c": between(6, 14), "E": 15_000},
        },
        "reinforcement": {"grid": {"type": "geogrid", "strength": between(15, 30), "stiffness": 900}},
        "regions": [
            {"soil": "clay", "polygon": [[-14, -8], [26, -8], [26, 0], [-14, 0]]},
            {"soil": "sand", "polygon": [[0, 0], [26, 0], [26, H], [run, H]]},
        ],
        "layers": layers,
        "water": {"line": [[-14, wet], [26, wet + 1]], "unit_weight": 9.81},
        "surcharges": [{"x": [run + 1, run + 9], "pressure": between(5, 20)}],
        "slices": {"methods": ["bishop", "spencer"], "search": "circular"},
        "fe": {"elements": 700},
    }


def factors(data):
    results = run_analyses(msefe.Model(**data), ["slices", "limit"], for_study=True)
    return {"limit": results.limit.fs, **{name: method.fs for name, method in results.slices.items()}}


@cache
def reference(seed):
    return factors(section(seed))


def moved(data, move):
    for region in data["regions"]:
        region["polygon"] = [move(*point) for point in region["polygon"]]
    for layer in data["layers"]:
        layer["start"], layer["end"] = move(*layer["start"]), move(*layer["end"])
    data["water"]["line"] = [move(*point) for point in data["water"]["line"]]
    for load in data["surcharges"]:
        load["x"] = [move(x, 0)[0] for x in load["x"]]
    return data


def scaled(data, length, stress):
    """Multiply lengths and stresses, and with them unit weights and forces per length."""
    for soil in data["soils"].values():
        soil.update(unit_weight=soil["unit_weight"] * stress / length, c=soil["c"] * stress, E=soil["E"] * stress)
    for key in ("strength", "stiffness"):
        data["reinforcement"]["grid"][key] *= stress * length
    data["water"]["unit_weight"] *= stress / length
    data["surcharges"][0]["pressure"] *= stress
    return moved(data, lambda x, y: [x * length, y * length])


def reordered(data):
    for region in data["regions"]:
        region["polygon"] = region["polygon"][:1] + region["polygon"][:0:-1]
    layers = [{**layer, "start": layer["end"], "end": layer["start"]} for layer in data["layers"]]
    return {**data, "regions": data["regions"][::-1], "layers": layers[::-1]}


def split(data):
    halves = (
        shapely.Polygon([(-50, -50), (2, -50), (5, 50), (-50, 50)]),
        shapely.Polygon([(2, -50), (50, -50), (50, 50), (5, 50)]),
    )
    data["regions"] = [
        {**region, "polygon": shapely.get_coordinates(shapely.Polygon(region["polygon"]) & half)}
        for region in data["regions"]
        for half in halves
    ]
    return data


CHANGES = {
    "mirror image": lambda data: moved(data, lambda x, y: [-x, y]),
    "survey coordinates": lambda data: moved(data, lambda x, y: [x + 4_512_345.678, y + 1_203_456.789]),
    "US units": lambda data: {**scaled(data, 1 / FT, FT**2 / LB), "units": "US"},
    "winding and order": reordered,
    "regions split in two": split,
    "lengths and strengths doubled": lambda data: scaled(data, 2, 2),
}


@pytest.mark.parametrize(("change", "seed"), list(zip(CHANGES, cycle(SEEDS))))
def test_the_factors_do_not_change(change, seed):
    changed = factors(CHANGES[change](section(seed)))
    assert changed == {name: pytest.approx(fs, rel=WITHIN[name]) for name, fs in reference(seed).items()}


@pytest.mark.parametrize("key", ["soils.sand.phi", "soils.clay.phi", "soils.clay.c", "reinforcement.grid.strength"])
def test_more_strength_never_lowers_a_factor(key):
    data = section(SEEDS[0])
    table, name, last = key.split(".")
    data[table][name][last] *= 1.25
    for method, fs in factors(data).items():
        assert fs >= reference(SEEDS[0])[method] * (1 - WITHIN[method] / 3)


@cache
def staged(change):
    data = CHANGES[change](section(1)) if change else section(1)
    results = run_analyses(msefe.Model(**data), ["construction", "phi_c"], for_study=True)
    return results.phi_c.fs, results.construction.settlement * (FT if results.units == "US" else 1)


@pytest.mark.parametrize("change", ["mirror image", "survey coordinates", "US units"])
def test_settlement_and_phi_c_do_not_change(change):
    assert staged(change) == pytest.approx(staged(None), rel=0.02)


def test_a_wall_in_us_units_has_the_same_answers():
    wall = shipped("geogrid-wall").changed({"wall.height": 2.4, "wall.levels.0.length": 2.4, "fe.elements": 500})
    with_units = {
        "units": "US",
        "soils": {
            "select": {"unit_weight": "20 kN/m3", "phi": 34},
            "ground": {"unit_weight": "19 kN/m3", "phi": 30, "c": "5 kPa"},
        },
        "reinforcement.grid": {"type": "geogrid", "strength": "35 kN/m", "stiffness": "900 kN/m"},
        "wall.height": "2.4 m",
        "wall.embedment": "0.6 m",
        "wall.traffic": "12 kPa",
        "wall.facing": {"type": "block", "thickness": "300 mm", "height": "200 mm"},
        "wall.levels": [{"reinforcement": "grid", "length": "2.4 m", "spacing": "0.6 m"}],
    }
    si, us = (msefe.run(model, ["design", "construction"]) for model in (wall, wall.changed(with_units)))
    assert [check.cdr for check in us.design.checks] == pytest.approx([check.cdr for check in si.design.checks])
    assert us.construction.face_displacement * FT == pytest.approx(si.construction.face_displacement, rel=0.01)
    assert us.construction.toe.vertical * LB / FT == pytest.approx(si.construction.toe.vertical, rel=0.01)
