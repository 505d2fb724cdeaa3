"""Factors of safety of slopes, circles, facings and ties, against closed forms, a second method and symmetry."""

from math import acos, atan, radians, tan

import pytest
from pytest import approx
from scipy.optimize import brentq

import msefe
from design.walls import GRID, plain
from limit.sections import LEVEL, one_soil
from msefe.verify.elements import RIGID, box


@pytest.mark.parametrize(
    "changes",
    [
        {"water.line": [[10, 5], [30, 13], [50, 14]]},
        {"soils.soil.ru": 0.3},
        {"seismic": {"kh": 0.1, "kv": 0.2, "find_yield": False}},
    ],
    ids=["sloping water table", "ru", "vertical inertia"],
)
def test_the_limit_analysis_agrees_with_bishop_on_a_uniform_slope(changes):
    """The slices take pore pressure on each base, and the elements take its gradient as a body force.

    In one soil the critical surface is close to a circle. 3 % covers Bishop's simplification and the coarse mesh.
    """
    model = one_soil(phi=25, c=15).changed(changes | {"slices.methods": ["bishop"]})
    results = msefe.run(model, only=["slices", "limit"])
    results = results.seismic if "seismic" in changes else results
    assert results.limit.fs == approx(results.slices.bishop.fs, rel=0.03)


@pytest.mark.parametrize("method", ["swedish", "bishop", "spencer"])
def test_a_strip_load_and_its_shear_turn_a_circle_in_clay(method):
    """The circle has R = 5 m, its centre is 3 m above level ground, and so its chord is 8 m long.

    The clay's weight has no moment about the centre. The load on one half of the chord weighs 200 kN/m at an arm of
    2 m, and pushes with 40 at an arm of 3 m. The clay resists with c R² 2θ, where cosθ = 3/5. The 200 chords that
    stand for the arc lose under 0.01 % of that.
    """
    slices = {"methods": [method], "circle": {"centre": [10, 9], "radius": 5}, "count": 200}
    load = {"x": [10, 14], "pressure": 50, "shear": 10}
    model = one_soil(LEVEL, phi=0, c=20, tables={"slices": slices, "surcharges": [load]})
    expected = 20 * 5**2 * 2 * acos(3 / 5) / (200 * 2 + 40 * 3)
    assert msefe.run(model, only="slices").slices[method].fs == approx(expected, rel=1e-4)


def test_the_toe_of_a_facing_has_its_share_of_the_foundations_strength():
    """A wedge of fill, 6 m high and 4 m wide, pushes on smooth blocks that weigh 22 × 0.3 × 6 kN/m.

    It needs a level force of W tan(α − φ_F). Five anchored layers give 15/F each, and the toe gives half of the
    foundation's c and tanφ, over F. Janbu's method solves this very balance, so only the root's tolerance is left.
    """
    facing = {"type": "block", "interface": 1e-9, "toe_interface": 0.5}
    wall = {"wall.facing": facing, "wall.embedment": 0, "wall.levels.0.spacing": 1.2, "soils.under.c": 20}
    surface = {"methods": ["janbu"], "polyline": [[0, 0], [0.3, 0], [4.3, 6]]}
    model = plain(wall | {"slices": surface, "reinforcement.layer": GRID | {"strength": 15, "development_length": 0}})
    toe = 0.5 * (20 * 0.3 + 22 * 0.3 * 6 * tan(radians(30)))

    def unbalanced(F):
        return 20 * 6 * 4 / 2 * tan(atan(6 / 4) - atan(tan(radians(34)) / F)) - (5 * 15 + toe) / F

    assert msefe.run(model, only="slices").slices.janbu.fs == approx(brentq(unbalanced, 0.5, 3), rel=1e-5)


def test_connections_hold_alike_in_two_walls_back_to_back():
    """A surface close behind the face, and its mirror image in the far wall, have one factor, to rounding.

    The layers have little bond in front of it, so their connections decide the force in them.
    """
    walls = plain({"wall.back_to_back": 14, "wall.facing": {"type": "block"}, "wall.levels.0.connection": 10})
    near = [[0, 3.6], [0.3, 3.6], [1.1, 6]]
    far = [[14 - x, y] for x, y in near]
    one, other = (
        msefe.run(walls.changed({"slices": {"methods": ["janbu"], "polyline": surface}}), only="slices").slices.janbu
        for surface in (near, far)
    )
    assert {crossing.limit for crossing in one.crossings} == {"connection"}
    assert other.fs == approx(one.fs, rel=1e-5)


@pytest.mark.parametrize(("pull", "status"), [(9, "converged"), (11, "no_equilibrium")])
def test_a_tie_of_clay_parts_at_its_tensile_strength(pull, status):
    """A block on a smooth floor is held by weightless clay 0.5 m thick, which takes 20 kPa of tension: 10 kN/m.

    No factor divides a tension cut-off. So a tenth less than that has a factor of safety, and a tenth more has none.
    """
    model = msefe.Model(
        min_depth=0,
        soils={
            "rock": {"elastic": True, "unit_weight": 24},
            "clay": {"unit_weight": 0, "phi": 0, "c": 50, "tensile_strength": 20},
        },
        regions=[
            box("rock", -5, -1, 3, 0),
            box("rock", -4, 0, 0, 0.5),
            box("clay", 0, 0, 2, 0.5),
            box("rock", 2, 0, 3, 0.5),
        ],
        joints=[{"start": [-4, 0], "end": [2, 0], "phi": 0}],
        surcharges=[{"x": [-4, 0], "pressure": 0, "shear": pull / 4}],
        fe={"elements": 200, "adapt": False},
    )
    assert msefe.run(model, only="limit").limit.status == status


@pytest.mark.parametrize("analysis", ["limit", "construction"])
@pytest.mark.parametrize(("push", "stands"), [(11, True), (13, False)])
def test_a_block_topples_since_its_joint_takes_no_tension(analysis, push, stands):
    """A block 1 m wide and 2 m high weighs 48 kN/m. A push on its top tips it about its edge at 48 × 0.5/2 = 12.

    The joint's adhesion resists sliding only.
    """
    model = msefe.Model(
        min_depth=0,
        soils={"soil": {"unit_weight": 20, "phi": 30, "c": 2000, "E": 1e6}, "block": RIGID | {"unit_weight": 24}},
        regions=[box("soil", -3, -1, 2, 0), box("block", 0, 0, 1, 2)],
        joints=[{"start": [0, 0], "end": [1, 0], "phi": 35, "c": 50}],
        surcharges=[{"x": [0, 1], "pressure": 0, "shear": push}],
        fe={"elements": 200, "adapt": False},
    )
    assert (msefe.run(model, only=analysis)[analysis].status == "converged") == stands


def test_traffic_on_a_wall_adds_nothing_to_the_bond_and_a_dead_surcharge_does():
    """The top layer lies 0.3 m deep, and runs 2.15 m past the surface. Its bond is 2 F* α σv, with F* = ⅔ tanφ.

    0.01 % allows the crossing to be placed 0.2 mm off.
    """
    surface = {"methods": ["janbu"], "polyline": [[0, 0], [0.14, 0], [3.14, 6]]}
    model = plain({"slices": surface, "wall.embedment": 0, "wall.surcharge": 5, "wall.traffic": 12})
    top = max(msefe.run(model, only="slices").slices.janbu.crossings, key=lambda crossing: crossing.at[1])
    assert top.available == approx(2 * 0.8 * 2 / 3 * tan(radians(34)) * (20 * 0.3 + 5) * 2.15, rel=1e-4)
