"""What holds for any wall: the working adds up, the units do not matter, and no ratio is senseless."""

import json
import math
import random
import re
import subprocess
import sys

import pytest

from design.walls import GRID, STRIP, plain, results
from msefe import InputError, Model
from msefe.runner import run_analyses
from msefe.verify.rows import shipped

FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "atan", "sqrt", "exp")}
FUNCTIONS |= {"ln": math.log, "π": math.pi, "rad": math.radians}
MAT = dict(type="bar_mat", wire="W11", wires=4, wire_spacing="0.15 m", transverse_spacing="0.3 m")


def random_wall(seed, units):
    """Return a wall with a little of everything. Each quantity carries its unit, so `units` sets only the results'."""
    rng = random.Random(seed)

    def some(low, high, unit, share=1.0):
        return f"{rng.uniform(low, high):.3f} {unit}" if rng.random() < share else None

    products = {
        "grid": GRID | {"strength": "40 kN/m", "stiffness": "900 kN/m"},
        "anchored": GRID | {"strength": "30 kN/m", "stiffness": None, "development_length": rng.choice(["0 m", "1 m"])},
        "strip": STRIP | {"width": "50 mm", "thickness": some(1, 5, "mm"), "yield_strength": "450 MPa"},
        "mat": MAT | {"yield_strength": "450 MPa"},
    }

    def tier():
        height, groups = rng.uniform(2, 9), []
        for shares in ((0.1, 0.3), (0.6, 0.9)):
            name = rng.choice(list(products))
            count = 2 if name in ("strip", "mat") else None
            depths = [f"{share * height} m" for share in shares]
            groups.append(dict(reinforcement=name, length=some(1, 9, "m"), depths=depths, count=count))
        return dict(height=f"{height} m", levels=groups)

    slope = some(5, 27, "deg", 0.5)
    rise = slope and some(0.2, 6, "m", 0.6)
    level = 0.0 if slope and not rise else 0.5
    wall = dict(fill="fill", retained="behind", foundation="under", backslope=slope, backslope_height=rise)
    wall |= dict(batter=some(0, 25, "deg", 0.4), traffic=some(5, 20, "kPa", level), surcharge=some(5, 40, "kPa", level))
    wall |= dict(barrier=rng.choice(["none", "concrete", "post_and_beam"]), abutment=rng.random() < 0.3)
    wall |= dict(back_to_back=some(22, 28, "m", 0.15), facing={"type": rng.choice(["block", "panel", "wrapped"])})
    uppers = [tier() | {"offset": some(0, 6, "m")} for _ in range(rng.choice([0, 0, 1, 2]))]
    wall |= {"tiers": [tier(), *uppers]} if uppers else tier()
    soils = {name: dict(unit_weight=some(17, 22, "kN/m3"), phi=rng.uniform(28, 40)) for name in ("fill", "behind")}
    under = [
        dict(phi=32, c="5 kPa"),
        dict(phi=0, c="60 kPa"),
        dict(phi=25, undrained_strength="80 kPa"),
        dict(elastic=True),
    ]
    soils["under"] = dict(unit_weight="19 kN/m3") | rng.choice(under)
    strips = [
        dict(
            x=[some(0, 4, "m"), some(4.1, 11, "m")],
            pressure=some(10, 200, "kPa"),
            shear=some(0, 20, "kPa", 0.5),
            kind=kind,
        )
        for kind in rng.sample(["dead", "live"], rng.choice([0, 1, 2]))
    ]
    water = {"line": [["0 m", some(-4, 3, "m")], ["8 m", some(-4, 9, "m")]]} if rng.random() < 0.3 else None
    design = dict(code=rng.choice(["fhwa-2009", "aashto-2020", "fhwa-2001"]), traffic_in_pullout=rng.random() < 0.5)
    design |= dict(method=rng.choice([None, None, "coherent_gravity", "structure_stiffness", "stiffness"]))
    tables = dict(soils=soils, reinforcement=products, wall=wall, surcharges=strips, water=water, design=design)
    return Model(units=units, **tables)


def evaluated(printed):
    python = re.sub(r"(-?[\d.]+(?:e-?\d+)?)°", r"rad(\1)", printed).replace("^", "**")
    return eval(python, FUNCTIONS)


def printed_lines(found):
    for check in found["checks"] + found["detailing"]:
        yield check["substituted"], check["cdr"]
    for record in found["checks"] + found["detailing"] + found["levels"] + found["tiers"]:
        for line in record["working"]:
            if line["formula"]:
                yield line["substituted"], math.radians(line["value"]) if line["unit"] == "°" else line["value"]


@pytest.mark.parametrize("seed", range(24))
def test_any_wall_adds_up_in_either_system_of_units(seed):
    try:
        runs = [json.loads(results(random_wall(seed, units)).to_json())["design"] for units in ("SI", "US")]
    except InputError as error:
        assert "back_to_back" in str(error)
        return
    for found in runs:
        for printed, value in printed_lines(found):
            # Six digits are printed, and a difference of near values keeps fewer.
            assert evaluated(printed) == pytest.approx(value, rel=1e-3, abs=2e-4), printed
        for check in found["checks"] + found["detailing"]:
            assert 0 <= check["cdr"] <= 999
            assert min(check["demand"], check["resistance"]) >= 0
            assert check["clause"] and check["combination"]
    si, us = ([check["cdr"] for check in found["checks"] + found["detailing"]] for found in runs)
    assert si == pytest.approx(us, rel=1e-9)


def test_bare_numbers_in_us_units_give_the_same_ratios():
    ft, pcf, plf = 0.3048, 0.15708746, 0.0145939029
    us = {"units": "US", "wall.height": 6 / ft, "wall.embedment": 0.6 / ft, "design.code": "aashto-2020"}
    us |= {"wall.levels.0.length": 5 / ft, "wall.levels.0.spacing": 0.6 / ft}
    us |= {f"soils.{name}.unit_weight": 20 / pcf for name in ("fill", "behind", "under")}
    us |= {"reinforcement.layer.strength": 40 / plf, "reinforcement.layer.stiffness": 900 / plf}
    ours, theirs = (results(plain(changes)).design.checks for changes in ({"design.code": "aashto-2020"}, us))
    assert [c.cdr for c in theirs] == pytest.approx([c.cdr for c in ours], rel=1e-6)


def test_a_study_gets_the_same_ratios_without_the_working():
    brief = run_analyses(shipped("tiered-wall"), "design", for_study=True)
    assert "levels" not in brief.design
    full = results("tiered-wall")
    assert [c.cdr for c in brief.design.checks] == [c.cdr for c in full.design.checks]
    assert brief.warnings == full.warnings


def test_the_hand_checks_load_no_heavy_library():
    script = (
        "import sys, msefe; from msefe.verify.rows import shipped; msefe.run(shipped('steel-strip-wall'), 'design');"
        "print(*{'shapely', 'numba', 'scipy', 'matplotlib', 'pint'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
