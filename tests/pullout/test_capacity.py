import math
import pickle

import numpy as np
import pytest

from msefe.api.runs import run
from msefe.errors import InputError
from msefe.geometry.build import build_section
from msefe.model.layout import wall_layout
from msefe.model.pullout import ModelName
from msefe.model.units import FT, LB
from msefe.site.reinforcement import taylor
from msefe.site.reinforcement.capacity import capacity, level_capacity
from msefe.verify.rows import shipped

STRIP = dict(type="steel_strip", width="50 mm", thickness="4 mm", yield_strength="355 MPa")
LADDER = dict(type="two_wire", wire="MW71", width="50 mm", transverse_spacing="300 mm", yield_strength="450 MPa")
MESH = dict(type="welded_wire", wire="W11", wire_spacing="6 in", transverse_spacing="6 in", yield_strength="65 ksi")
MAT = MESH | dict(type="bar_mat", wires=4)
GRID = dict(type="geogrid", ultimate_strength=100, rf_installation=1.25, rf_creep=2, rf_durability=1.6)
BAND = dict(type="polymer_strip", width="90 mm", strength=20)
PHI = math.radians(34)
WALL = shipped("geogrid-wall")


def made(product, spacing=None, life=75):
    model = WALL.changed({"reinforcement.other": product, "design.life": life})
    return capacity(model.reinforcement["other"], spacing, None, model.design, "here")


@pytest.mark.parametrize(("life", "loss"), [(16, 0), (75, 1.416e-3), (100, 2.016e-3)])
def test_galvanized_steel_loses_what_fhwa_gives(life, loss):
    assert made(STRIP, 0.5, life).element_strength == pytest.approx(355e3 * 0.05 * (4e-3 - loss))


def test_bare_steel_loses_28_microns_and_warns_past_three_years():
    bare = STRIP | {"zinc": 0}
    assert made(bare, 0.5, 3).working.loss == pytest.approx(168e-6)
    assert not made(bare, 0.5, 3).notes
    assert "without zinc" in made(bare, 0.5, 20).notes[0]


def test_edge_corrosion_narrows_the_strip_to_tabaks_width():
    whole, corroded = made(STRIP, 0.5), made(STRIP | {"corrosion": {"edges": True}}, 0.5)
    assert corroded.element_width == pytest.approx(0.0482)
    assert corroded.bond(1, 20, PHI, 4) / whole.bond(1, 20, PHI, 4) == pytest.approx(0.964)
    assert corroded.strength / whole.strength == pytest.approx(0.964)


@pytest.mark.parametrize("product", [STRIP, LADDER, MAT])
def test_steel_that_corrodes_away_has_no_strength_and_says_so(product):
    gone = made(product, 1.5, 1000)
    assert gone.strength == gone.connection == 0
    assert "corrodes away" in gone.notes[0]


def test_bar_mat_is_the_top_level_of_fhwa_example_e4():
    mat = made(MAT, 5 * FT)
    assert mat.strength / (LB / FT) == pytest.approx(4136, rel=2e-3)  # the manual rounds W11 to 0.374 in
    assert mat.pullout_factor(1.87 * FT, 10, PHI, 4) == pytest.approx(1.188, rel=2e-3)
    assert mat.coverage == pytest.approx(0.3)


def test_continuous_mesh_has_a_wire_in_each_spacing():
    mesh = made(MESH)
    assert (mesh.coverage, mesh.element_width, mesh.family) == (1, None, "bar_mat")
    assert mesh.strength == pytest.approx(made(MAT, 2 * FT).strength)


def test_reduction_factors_coverage_and_connection():
    grid = made(GRID | {"coverage": 0.5, "connection_ratio": 0.2})
    assert (grid.strength, grid.connection, grid.sliding) == pytest.approx((12.5, 6.25, 5 / 6))
    assert grid.bond(1, 30, PHI, 4) == pytest.approx(2 / 3 * math.tan(PHI) * 0.8 * 30)
    assert made(GRID | {"width": 1.0}, 2.0).strength == pytest.approx(12.5)
    assert made(BAND, 0.5).strength == pytest.approx(40)
    assert made(STRIP | {"connection_strength": 30}, 0.5).connection == pytest.approx(60)


def test_ultimate_strength_alone_is_preliminary():
    grid = made(dict(type="geotextile", ultimate_strength=70))
    assert grid.strength == pytest.approx(10)
    assert "preliminary" in grid.notes[0]


@pytest.mark.parametrize(("batter", "height"), [(0, 5.8), ("1H:4V", 1.2)])
def test_connection_curve_is_read_at_the_facing_above_up_to_the_hinge_height(batter, height):
    curve = GRID | {"connection_curve": [[0, 0.1], [50, 0.6]]}
    model = WALL.changed({"reinforcement.grid": curve, "wall.batter": batter})
    layout = wall_layout(model)
    expected = 100 * (0.1 + 22 * 0.3 * height / 100) / 1.6
    assert level_capacity(layout, layout.levels[-1], model.design).connection == pytest.approx(expected)
    assert build_section(model).layers[-1].capacity.connection == pytest.approx(expected)


@pytest.mark.parametrize("name", [name for name in ModelName.__args__ if name not in taylor.FORMS])
def test_every_model_gives_a_finite_bond_that_starts_from_zero(name):
    ladder = pickle.loads(pickle.dumps(made(LADDER | {"pullout": name}, 0.75)))
    with np.errstate(all="raise", under="ignore"):
        bond = ladder.bond([0, 1, 50], [0, 20, 1000], PHI, 4)
    assert bond[0] == 0
    assert np.isfinite(bond).all()
    assert bond[1] > 0


def test_yu_and_bathurst_is_46_where_the_wires_times_the_stress_make_one_atmosphere():
    ladder = made(LADDER | {"pullout": "yu_bathurst", "wire": "10 mm"}, 1.0)
    sigma_v, n = 101.325 / 4, 4
    assert ladder.bond(1, sigma_v, PHI, 4, 1.2) * 1.2 == pytest.approx(46 * sigma_v * n * 0.01 * 0.05)


def test_a_fit_follows_the_stress_and_not_the_depth():
    own = {"model": "re2", "coefficients": {"F0": 2, "A": 4.5, "b_per_m": 0.38}}
    for pullout in ("taylor_re2", own):
        F = made(LADDER | {"pullout": pullout}, 1.0).pullout_factor([0.1, 9], 19.636 * 1.143, PHI, 4)
        assert pytest.approx([4.91, 4.91], abs=0.006) == F


def test_welds_and_steel_cap_the_resistance():
    ladder = made(LADDER | {"pullout": "taylor_re2", "weld_strength": 1.5}, 1.0)
    assert ladder.bond(5, 100, PHI, 4) == pytest.approx(2 * 1.5 / 0.3)
    assert (ladder.cap(0.9), ladder.cap(9)) == pytest.approx((9, ladder.strength))
    assert made(STRIP, 0.5).cap(9) == math.inf


def test_warns_only_outside_the_tested_range():
    ladder = made(LADDER | {"pullout": "taylor_re2"}, 1.0)
    assert ladder.warnings([6, 119], 4, 1.2) == ladder.notes
    assert "not a lower bound" in ladder.notes[0]
    assert len(ladder.warnings([3, 150], 4, 5.0)) == len(ladder.notes) + 3


@pytest.mark.parametrize("pullout", ["taylor_re2", "yu_bathurst"])
def test_the_section_takes_the_bond_and_the_warnings_of_the_model(pullout):
    model = shipped("two-wire-wall").changed({"reinforcement.ladder.pullout": pullout})
    section = build_section(model)
    layer = section.layers[1]
    expected = layer.capacity.bond(1.143, 19.636 * 1.143, PHI, 4, 6.401)
    assert section.bond(layer, 3.0) == pytest.approx(expected, rel=1e-4)
    assert any("mean fit" in warning for warning in section.warnings)


def test_the_check_takes_the_capped_resistance_and_the_calibrated_factor():
    pullout = {"model": "taylor_re2", "resistance_factor": 0.5}
    design = run(shipped("two-wire-wall").changed({"reinforcement.ladder.pullout": pullout}), ["design"])["design"]
    check = next(c for c in design["checks"] if c["id"] == "pullout" and c["level"] == 12)
    wires = 14 * 450e3 * math.pi / 4 * (9.5e-3 - 1.416e-3) ** 2
    assert check["resistance"] == pytest.approx(0.5 * wires / 3.048)


@pytest.mark.parametrize(
    ("product", "spacing", "words"),
    [
        (GRID, 1.0, "takes no count"),
        (MESH, 1.0, "takes no count"),
        (BAND, None, "needs a count"),
        (MAT, 0.3, "overlap"),
        (GRID | {"strength": 20}, None, "either strength"),
        (dict(type="geogrid", strength=20, rf_creep=2), None, "must go with ultimate_strength"),
        (STRIP | {"zinc": 86}, 0.5, "86 um"),
        (STRIP | {"yield_strength": 450}, 0.5, "450 MPa"),
        (STRIP | {"pullout": "jewell"}, 0.5, "transverse wires"),
        (STRIP | {"pullout": "aashto", "interaction": 1}, 0.5, "only one of"),
        (LADDER | {"pullout": "taylor_re2", "width": "75 mm"}, 0.5, "no element of its size"),
        (LADDER | {"pullout": "re2"}, 0.5, "needs the coefficients F0, A, b_per_m"),
        (LADDER | {"pullout": {"model": "jewell", "f_star": 1}}, 0.5, "takes no f_star"),
    ],
)
def test_refuses(product, spacing, words):
    with pytest.raises(InputError, match=words):
        made(product, spacing)
