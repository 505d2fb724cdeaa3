"""Quantities with units, and values that look like another unit."""

import math
import subprocess
import sys

import pint
import pytest

from model.samples import refusal, shipped
from msefe.model import units
from msefe.model.checks.cautions import cautions
from msefe.model.reading.unit_names import FACTOR_OF_PREFIX, listed_units, read_unit


def test_every_listed_unit_and_every_prefix_is_as_pint_defines_it():
    registry = pint.UnitRegistry()
    for name, definition in [("psf", "lbf/ft**2"), ("pcf", "lbf/ft**3"), ("plf", "lbf/ft")]:
        registry.define(f"{name} = {definition}")
        registry.define(f"k{name[1:]} = 1000 * {definition}")
    registry.define("tsf = short_ton_force/ft**2")
    in_pints_words = {"lb": "lbf", "mil": "thou"}
    prefixed = [f"{prefix}{name}" for prefix in FACTOR_OF_PREFIX for name in ("newton", "pascals")]
    assert len(listed_units()) == 396  # a model file may use any of them, so none may go
    for name in [*listed_units(), *prefixed]:
        size, force, length = read_unit(name)
        theirs = registry.Quantity(1, registry.UnitsContainer({registry.get_name(in_pints_words.get(name, name)): 1}))
        # The measured constants of physics are revised in their ninth digit.
        assert size == pytest.approx(theirs.m_as(registry.kN**force * registry.m**length), rel=1e-8, abs=0), name


def test_a_model_with_written_units_loads_without_numpy():
    code = """
import sys, msefe
from importlib.resources import files
msefe.load(files("msefe.models") / "steel-strip-wall.toml").changed({"soils.select.E": "500 kgf/cm2"})
print({"pint", "numpy"} & set(sys.modules))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


# By definition, in m and kN: the international foot, and the weights of a kilogram and a pound under standard gravity.
FOOT, KGF = 0.3048, 9.80665e-3
POUND = 0.45359237 * KGF


@pytest.mark.parametrize(
    ("dimension", "spellings", "size"),
    [
        (units.LENGTH, ["furlong", "furlongs"], 660 * 1200 / 3937),  # of US survey feet
        (units.LENGTH, ["in", "IN", "inch", "inches"], FOOT / 12),
        (units.LENGTH, ["mil", "thou"], FOOT / 12_000),
        (units.LENGTH, ["um", "\N{MICRO SIGN}m", "\N{GREEK SMALL LETTER MU}m", "micron", "micrometre"], 1e-6),
        (units.LENGTH, ["survey_foot"], 1200 / 3937),
        (units.LENGTH, ["km", "kilometer", "hectare/dam"], 1000),
        (units.FORCE, ["lb", "LBS", "lbf", "pound_force", "lb-ft/ft", "psi*in2"], POUND),
        (units.FORCE, ["daN"], 0.01),
        (units.FORCE, ["tf", "metric_ton_force"], 1000 * KGF),
        (units.LINE_FORCE, ["klf", "kip/ft", "Kips / foot", "ksf ft"], 1000 * POUND / FOOT),
        (units.LINE_FORCE, ["N/mm", "kN.m-1", "/m*kN", "kPa·m"], 1),
        (units.STRESS, ["kgf/cm**2", "kgf/cm²", "at"], KGF * 1e4),
        (units.STRESS, ["ksi", "KSI", "kip/in^2", "kip/inch/inch"], 144_000 * POUND / FOOT**2),
        (units.STRESS, ["tsf", "ton_force/ft2"], 2000 * POUND / FOOT**2),
        (units.STRESS, ["long_ton_force/ft^2"], 2240 * POUND / FOOT**2),
        (units.STRESS, ["atm"], 101.325),
        (units.STRESS, ["MPA", "mpa", "megapascal", "MN/m2", "N mm^-2"], 1000),
        (units.UNIT_WEIGHT, ["pcf", "lb/ft³", "lbf/cubic_foot", "psf/ft"], POUND / FOOT**3),
        (units.UNIT_WEIGHT, ["kilonewton/meter**3", "N/liter", "kN/m/m2"], 1),
        (units.BENDING_STIFFNESS, ["lb·ft²/ft", "lb ft", "ft-lb", "lb*ft2/ft*m0"], POUND * FOOT),
    ],
)
def test_units_have_the_sizes_that_define_them(dimension, spellings, size):
    for spelling in spellings:
        assert dimension.read(f"2.5 {spelling}", "SI") == pytest.approx(2.5 * size, rel=1e-14, abs=0), spelling


@pytest.mark.parametrize(
    ("dimension", "text", "inside"),
    [
        (units.STRESS, "15 Mpa", 15_000),
        (units.STRESS, "2 KN/M2", 2),
        (units.STRESS, "3 N/mm²", 3000),
        (units.STRESS, "1 kgf/cm2", 98.0665),
        (units.STRESS, "1 bar", 100),
        (units.UNIT_WEIGHT, "2 tf/m3", 19.6133),
        (units.UNIT_WEIGHT, "20 kN m-3", 20),
        (units.LINE_FORCE, "1000 lbs/ft", 14.593903),
        (units.BENDING_STIFFNESS, "5 kN·m²/m", 5),
        (units.LENGTH, "−2 feet", -0.6096),
        (units.LENGTH, "10", 3.048),
        (units.ANGLE, "2H:1V", math.atan(0.5)),
        (units.BATTER, "8V:1H", math.atan(1 / 8)),
    ],
)
def test_quantities(dimension, text, inside):
    assert dimension.read(text, "US") == pytest.approx(inside, rel=1e-7)


@pytest.mark.parametrize(
    ("dimension", "value", "cause"),
    [
        (units.STRESS, "15 mPa", "MPa"),
        (units.STRESS, "15 m", "no unit of stress"),
        (units.STRESS, "1,5 MPa", "decimal comma"),
        (units.STRESS, "1 degC", "not known as a force"),
        (units.STRESS, "1 blob2x", "not known|mass"),
        (units.STRESS, "9**9**9 kPa", "cannot be read"),
        (units.STRESS, "1 __import__('os')", "cannot be read"),
        (units.STRESS, "1 kPa*pi", "not known as a force"),
        (units.STRESS, "1 kPa0", "no unit of stress"),
        (units.STRESS, "1 dimensionless", "not known"),
        (units.STRESS, "1 kN/(m*m)", "cannot be read"),
        (units.LENGTH, "5 ft 6 in", "cannot be read"),
        (units.LENGTH, "5 min", "not known"),
        (units.LENGTH, "5 ms", "not known"),
        (units.LENGTH, "5 mmm", "not known"),
        (units.UNIT_WEIGHT, "2 t/m3", "is a mass"),
        (units.FORCE, "2 tons", "is a mass"),
        (units.LENGTH, "5 Mm", "did you mean 'mm'"),
        (units.STRESS, "1 " + "m/m*" * 20, "60 characters"),
        (units.STRESS, math.nan, "finite"),
        (units.STRESS, "1e999", "finite"),
        (units.STRESS, True, "must be a number"),
        (units.UNIT_WEIGHT, "2000 kg/m3", "is a mass"),
        (units.LENGTH, 1e200, "beyond the limit"),
        (units.LENGTH, 1e-200, "too small"),
        (units.ANGLE, "2:1", "which side"),
        (units.ANGLE, "0H:0V", "no slope"),
    ],
)
def test_bad_quantities(dimension, value, cause):
    with pytest.raises(ValueError, match=cause):
        dimension.read(value, "SI")


@pytest.mark.parametrize(
    ("name", "key", "value", "unit"),
    [
        ("geogrid-wall", "soils.select.unit_weight", 125, "pcf"),
        ("geogrid-wall", "soils.select.unit_weight", 2000, "kg/m³"),
        ("geogrid-wall", "soils.select.phi", 0.59, "radians"),
        ("geogrid-wall", "soils.select.E", 50, "MPa"),
        ("geogrid-wall", "wall.height", 6000, "mm"),
        ("geogrid-wall", "wall.facing.unit_weight", 140, "pcf"),
        ("section", "water.unit_weight", 62.4, "pcf"),
        ("steel-strip-wall", "reinforcement.strip.width", 2, "in"),
        ("steel-strip-wall", "reinforcement.strip.thickness", 0.157, "in"),
    ],
)
def test_an_impossible_bare_number_is_refused_with_its_likely_unit(name, key, value, unit):
    assert f"looks like {unit};" in refusal(shipped(name).changed, {key: value})[key]


@pytest.mark.parametrize(
    ("name", "key", "value", "unit"),
    [
        ("geogrid-wall", "soils.select.E", 1e6, "psf"),
        ("geogrid-wall", "soils.ground.c", 200, "psf"),
        ("geogrid-wall", "soils.ground.c_gradient", 20, "psf/ft"),
        ("steel-strip-wall", "soils.ground.c_gradient", 0.01, "ksf/ft"),
        ("geogrid-wall", "soils.ground.permeability", 8, "m/day"),
        ("geogrid-wall", "wall.traffic", 250, "psf"),
        ("geogrid-wall", "reinforcement.grid.strength", 2400, "lb/ft"),
        ("geogrid-wall", "reinforcement.grid.stiffness", 60_000, "lb/ft"),
        ("steel-strip-wall", "wall.backslope", 0.46, "radians"),
        ("steel-strip-wall", "soils.select.unit_weight", 20, "kN/m³"),
        ("steel-strip-wall", "soils.select.E", 50_000, "kPa"),
        ("steel-strip-wall", "design.bearing_resistance.strength", 500, "kPa"),
    ],
)
def test_an_unusual_number_gets_one_warning_with_its_likely_unit(name, key, value, unit):
    (warning,) = cautions(shipped(name).changed({key: value}))
    assert warning.startswith(key) and f"looks like {unit};" in warning


def test_a_water_case_in_millimetres_gets_a_warning():
    flood = {"outside": 1, "scour": 300, "differential": 900}
    found = cautions(shipped("geogrid-wall").changed({"water_cases.flood": flood}))
    assert [warning.partition(":")[0] for warning in found if "looks like mm;" in warning] == [
        "water_cases.flood.differential",
        "water_cases.flood.scour",
    ]


def test_a_whole_file_in_the_other_system_is_refused():
    assert 'units = "SI"' in refusal(shipped("geogrid-wall").changed, {"units": "US"})["soils.ground.unit_weight"]
    assert 'units = "US"' in refusal(shipped("steel-strip-wall").changed, {"units": None})["soils.ground.unit_weight"]


def test_a_number_with_its_own_unit_is_taken_at_its_word():
    wall = shipped("geogrid-wall")
    for weight in ("20 pcf", 0):
        assert cautions(wall.changed({"soils.select.unit_weight": weight})) == []
    centrifuge = wall.changed({"soils.select.unit_weight": "800 kN/m3"})
    assert centrifuge.soils["select"].unit_weight == 800
    assert "far too high" in cautions(centrifuge)[0]


@pytest.mark.parametrize("name", ["geogrid-wall", "steel-strip-wall", "tiered-wall", "section"])
def test_ordinary_models_get_no_warning(name):
    assert cautions(shipped(name)) == []
