"""Movements from the elasto-plastic elements, against closed forms for bars, pads, columns and beams."""

from math import radians, tan

import pytest
from pytest import approx

import msefe
from design.walls import plain
from msefe.verify.elements import RIGID, box

# E (1 − ν) / ((1 + ν)(1 − 2ν)), the modulus of a soil that cannot spread sideways, for E = 20 MPa and ν = 0.25.
SOIL, CONSTRAINED_MODULUS = {"unit_weight": 20, "phi": 35, "c": 100, "E": 20_000, "nu": 0.25}, 24_000


def column(**tables):
    """Return 4 m of that soil between the model's rollers."""
    return msefe.Model(soils={"soil": SOIL}, regions=[box("soil", 0, 0, 2, 4)], fe={"elements": 100}, **tables)


@pytest.mark.parametrize("coverage", [1, 0.5])
def test_a_layer_stretches_by_its_force_over_its_stiffness(coverage):
    """A block on a smooth floor pulls with P = 10 kN/m on a layer in rock. J is 2,000 kN/m times the coverage.

    The first 3 m lie in weightless ground, have no bond, and stretch by P L/J. Then the layer slips against a bond of
    τ = 2 Ci tanφ σv Rc, so that its force falls evenly to nothing over P/τ, which stretches by P²/(2 τ J). 2 % covers
    the elasticity of the rock, the bond and the connection, and the node that the two lengths share.
    """
    rock = {"elastic": True, "unit_weight": 20, "phi": 30, "E": 1e6}
    grid = {"type": "geogrid", "strength": 100, "stiffness": 2000, "interaction": 0.8, "coverage": coverage}
    model = msefe.Model(
        soils={"rock": rock, "weightless": rock | {"unit_weight": 0}},
        reinforcement={"grid": grid},
        regions=[
            box("rock", -3, -0.5, 7, 0),
            box("rock", -2, 0, 0, 1),
            box("weightless", 0, 0, 3, 1),
            box("rock", 3, 0, 7, 1),
        ],
        joints=[{"start": [-2, 0], "end": [0, 0], "phi": 0}, {"start": [0, 0], "end": [0, 1], "phi": 0}],
        layers=[{"reinforcement": "grid", "start": [0, 0.5], "end": [6.5, 0.5], "connection": 100}],
        surcharges=[{"x": [-2, 0], "pressure": 0, "shear": 10 / 2}],
        fe={"elements": 500},
    )
    J, bond = 2000 * coverage, 2 * 0.8 * tan(radians(30)) * 20 * 0.5 * coverage
    built = msefe.run(model, only="construction").construction
    assert built.face_displacement == approx(10 * 3 / J + 10**2 / (2 * bond * J), rel=0.02)
    assert built.levels[0].t_max == approx(10, rel=0.02)


def test_a_layer_takes_no_compression():
    """A stiff layer that stands upright in a loaded column goes slack, so the column settles by q H/M as without it.

    The strain is uniform, which any mesh represents. 0.1 % covers the residual that a stage may leave.
    """
    grid = {"type": "geogrid", "strength": 500, "stiffness": 50_000, "development_length": 0}
    model = column(
        reinforcement={"grid": grid},
        layers=[{"reinforcement": "grid", "start": [1, 3.5], "end": [1, 0.5]}],
        surcharges=[{"x": [0, 2], "pressure": 100}],
    )
    built = msefe.run(model, only="construction").construction
    assert built.settlement == approx(100 * 4 / CONSTRAINED_MODULUS, rel=1e-3)


def test_a_bearing_pad_closes_under_the_panel_above_it():
    """The upper of two smooth panels weighs 24 × 0.14 × 1.5 kN/m, and the pad under it has a stiffness of 1,000 kPa.

    The soils are so stiff that all else settles by under 1 % of that.
    """
    facing = {"type": "panel", "unit_weight": 24, "pad_stiffness": 1000, "interface": 1e-6}
    wall = {"height": 3, "embedment": 0, "compaction": 0, "foundation_depth": 1, "facing": facing}
    levels = [{"reinforcement": "layer", "length": 2.5, "depths": [0.3, 1.2, 1.8, 2.7]}]
    stiff = {name: SOIL | {"E": 1e7} for name in ("fill", "behind", "under")}
    changes = {f"wall.{key}": value for key, value in (wall | {"levels": levels, "lift": 1.5}).items()}
    built = msefe.run(plain(changes | {"soils": stiff, "fe.elements": 300}), only="construction").construction
    assert built.settlement == approx(24 * 0.14 * 1.5 / 1000, rel=0.01)


def test_downward_inertia_compresses_a_column():
    """kv = −0.2 adds a fifth to the weight, and so 0.2 γ H²/(2 M) to the settlement.

    The displacement is quadratic, which six-node elements represent exactly.
    """
    shaken = msefe.run(column(seismic={"kh": 0, "kv": -0.2}), only="construction").seismic.construction
    assert shaken.settlement == approx(0.2 * 20 * 4**2 / (2 * CONSTRAINED_MODULUS))


def test_level_inertia_bends_a_cantilever():
    """A plate 4 m high and 0.2 m thick, under w = kh γ t, bends by w L⁴/(8 EI). Shear adds 0.2 % to beam theory."""
    model = msefe.Model(
        soils={"rock": RIGID, "plate": {"elastic": True, "unit_weight": 24, "E": 2e7, "nu": 0}},
        regions=[box("rock", -1, -0.5, 1, 0), box("plate", 0, 0, 0.2, 4)],
        seismic={"kh": 0.3},
        fe={"elements": 200},
    )
    shaken = msefe.run(model, only="construction").seismic.construction
    assert shaken.face_displacement == approx(0.3 * 24 * 0.2 * 4**4 / (8 * 2e7 * 0.2**3 / 12), rel=0.005)


def test_compaction_locks_in_the_active_pressure_of_its_load():
    """Sand with ν = 0 yields under the plant, so that σh = Ka (γ z + q). It unloads elastically, and σh stays.

    That holds far from the edges of the load, and below the crust where it would exceed the passive pressure.
    1 % covers the residual that is left under the plant.
    """
    model = msefe.Model(
        soils={"rock": RIGID, "sand": {"unit_weight": 20, "phi": 30, "E": 20_000, "nu": 0}},
        regions=[box("rock", 0, -0.5, 16, 0), box("sand", 0, 0, 16, 1, "lift")],
        stages=[{"name": "fill", "place": ["lift"], "compaction": 20}],
        fe={"elements": 300},
    )
    frame = msefe.run(model, only="construction")._frames[-1]  # the stresses are kept only for the pictures
    x, y = frame.xy[frame.triangles[:, :3]].mean(axis=1).T
    inside = (abs(x - 8) < 2) & (y > 0) & (y < 0.5)
    assert inside.any()
    assert frame.cells["sigma_xx"][inside] == approx((20 * (1 - y[inside]) + 20) / 3, rel=0.01)
