"""Walls: the facing's joints, the kinds of surface, the checks and the tension map."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import msefe
from msefe.analysis.slices.factors import slice_factors
from msefe.analysis.slices.tension import tension_map
from msefe.geometry.build import build_section
from msefe.verify.rows import shipped
from msefe.verify.slices import factors

TAN_PHI = math.tan(math.radians(34))


def wall(**changes):
    return shipped("geogrid-wall").changed({f"wall.{key}": value for key, value in changes.items()})


@cache
def results():
    return msefe.run(wall(), only="slices")


def needed(model, **settings):
    model = model.changed({f"slices.{key}": value for key, value in settings.items()})
    return tension_map(build_section(model), model.slices)


def test_a_wedge_and_the_blocks_before_it_balance_as_two_bodies():
    """The top 3 m slide on a joint. The soil thrusts on the blocks at δ, and each layer cut gives its strength."""
    levels = [{"reinforcement": "grid", "length": 12, "depths": [1.2, 2.4, 4]}]
    model = wall(traffic=0, levels=levels).changed({"reinforcement.grid.strength": 15})
    alpha, W, blocks = math.atan(3 / 2), 20 * 3 * 2 / 2, 22 * 0.3 * 3

    def unbalanced(F):
        joint, drag = math.tan(math.radians(35)) / F, 2 / 3 * TAN_PHI / F
        E = joint * blocks / (1 - joint * drag)
        return (W - drag * E) * math.tan(alpha - math.atan(TAN_PHI / F)) - E - 2 * 15 / F

    found = factors(model, "swedish", "janbu", "spencer", polyline=[[0, 3], [0.3, 3], [2.3, 6]])
    for method in ("janbu", "spencer"):
        assert found[method].fs == pytest.approx(brentq(unbalanced, 0.8, 3), rel=1e-5)
    assert found["swedish"].fs == pytest.approx(found["janbu"].fs, rel=0.05)
    assert (found["janbu"].kind, found["janbu"].table[0].base) == ("internal", "joint")


def test_each_kind_lies_where_its_name_says():
    for method in results().slices.values():
        assert method.fs == min(least.fs for least in method.kinds.values()) == method.kinds[method.kind].fs
        (x, y), (behind, under) = (np.transpose(method.kinds[kind].surface.points) for kind in ("internal", "global"))
        assert x.max() < 5.1 + 1e-4
        assert y.min() > -1e-4
        assert np.interp([0, 5.1], behind, under).max() < 1e-4


def test_the_checks_take_the_least_sound_method():
    found = results()
    assert [check.id for check in found.stability_checks] == ["compound", "global"]
    for check in found.stability_checks:
        assert check.fs == min(found.slices[name].kinds[check.id].fs for name in ("bishop", "spencer"))
        assert (check.required, check.passes) == (1.3, True)


def test_the_methods_agree_on_a_wall():
    """A false root of Spencer's equations would lie a third lower."""
    found = results().slices
    assert found.spencer.fs == pytest.approx(found.bishop.fs, rel=0.02)
    assert found.spencer.residual < 1e-8


def test_the_wall_that_passes_by_hand_fails_its_overall_checks():
    found = msefe.run(shipped("steel-strip-wall").changed({"slices.methods": ["bishop"]}), only="slices")
    assert [check.passes for check in found.stability_checks] == [False, False]
    assert found.slices.bishop.fs < 1.16
    assert "tension_map" not in found


def test_slides_in_the_backslope_do_not_hide_the_wedge_under_the_wall():
    """A wedge under the toe and the heel, as a given surface, bounds what the search must reach."""
    model = shipped("cases/fhwa-e1")
    given = factors(model, "janbu", polyline=[[-13, 2], [0, -6], [19, -0.01], [36, 29]])["janbu"]
    assert factors(model, "janbu")["janbu"].kinds["global"].fs < given.fs < 1.15


def test_a_plate_lets_surfaces_out_only_at_its_toe():
    blocks = factors(wall(), "bishop")["bishop"]
    plate = factors(wall(facing={"type": "plate", "EA": 5e6, "EI": 2e4}), "bishop")["bishop"]
    assert blocks.local_fs < blocks.fs
    assert plate.local_fs is None
    assert min(y for _, y in plate.surface.points) < 1e-4


@pytest.mark.parametrize(
    "changes",
    [
        {"batter": 8, "embedment": 0},
        {"facing": {"type": "wrapped"}, "batter": 20},
        {"facing": {"type": "panel"}},
        {"back_to_back": 13},
    ],
)
def test_every_facing_has_all_three_kinds(changes):
    found = factors(wall(**changes), "bishop")["bishop"]
    assert set(found.kinds) == {"internal", "compound", "global"}
    assert 1.2 < found.fs < 2.2


def test_stronger_joints_raise_the_local_factor():
    weak, strong = (factors(wall(**{"facing.joint_c": c}), "bishop")["bishop"] for c in (0, 2))
    assert strong.local_fs > weak.local_fs * 1.1


def test_a_given_surface_through_the_blocks_leaves_along_a_joint():
    given = {"methods": ["bishop"], "polyline": [[0, 1], [3, 6]]}
    found = msefe.run(wall().changed({"slices": given}), only="slices")
    assert np.array(found.slices.bishop.surface.points) == pytest.approx(np.array([[0, 1.5], [0.3, 1.5], [3, 6]]))
    assert any("cuts the facing" in text for text in found.warnings)
    with pytest.raises(msefe.InputError, match="cuts a facing"):
        msefe.run(wall(facing={"type": "plate", "EA": 5e6, "EI": 2e4}).changed({"slices": given}), only="slices")


@pytest.mark.parametrize("sharing", ["by_depth", "equal"])
def test_layers_with_the_maps_forces_give_its_target_factor(sharing):
    """The search, with a facing that gives no help, is a second way to the same factor."""
    facing = {"type": "block", "joint_phi": 0, "interface": 1e-6, "toe_interface": 1e-6}
    model = wall(embedment=0, facing=facing).changed({"soils.ground.c": 100, "soils.ground.phi": 34, "min_depth": 1})
    found = needed(model, target_fs=1.2, load_sharing=sharing)
    products = {f"g{n.level}": {"type": "geogrid", "strength": 1.2 * n.t_max + 1e-6} for n in found.levels}
    levels = [{"reinforcement": f"g{n.level}", "length": 4.8, "depths": [n.depth]} for n in found.levels]
    built = model.changed({"reinforcement": products, "wall.levels": levels})
    assert factors(built, "bishop")["bishop"].kinds["internal"].fs == pytest.approx(1.2, rel=0.01)


def test_the_map_stays_within_the_pullout_and_sets_the_connection():
    for level in results().tension_map.levels:
        force = np.array(level.along)[:, 1]
        assert (force[0], force.max(), force[-1]) == (level.connection, level.t_max, 0)
    loads = [level.connection / level.t_max for level in results().tension_map.levels]
    assert loads[0] > 0.8 > 0.2 > loads[-2]


def test_equal_sharing_loads_long_layers_alike():
    levels = [{"reinforcement": "grid", "length": 12, "spacing": 0.6}]
    t_max = [level.t_max for level in needed(wall(levels=levels), load_sharing="equal").levels]
    assert t_max[:-1] == pytest.approx([t_max[0]] * 9, rel=0.01)


def test_layers_too_short_to_anchor_are_said_to_be():
    assert needed(wall(levels=[{"reinforcement": "grid", "length": 1, "spacing": 0.6}])).status == "too_short"


def test_the_facing_hands_the_lower_half_of_its_span_to_the_layer_below():
    """The top layer can anchor Rankine's thrust down to mid-span, but not down to the next layer."""
    Ka, bond_per_length = math.tan(math.radians(45 - 34 / 2)) ** 2, 2 * 0.1 * TAN_PHI * 20 * 0.3

    def top_two(length):
        model = wall(traffic=0, levels=[{"reinforcement": "grid", "length": 12, "depths": [1.2, 2, 3, 4, 5]}])
        top = {"reinforcement": "smooth", "length": length, "depths": [0.3]}
        smooth = {"type": "geogrid", "strength": 30, "interaction": 0.1}
        levels = [top, *model.to_dict()["wall"]["levels"]]
        return needed(model.changed({"reinforcement.smooth": smooth, "wall.levels": levels})).levels[:2]

    to_mid_span, to_next = (Ka * 20 * depth**2 / 2 for depth in (0.75, 1.2))
    assert to_mid_span < 3.5 * bond_per_length < 4 * bond_per_length < to_next
    top, second = top_two(4)
    assert top.anchored and top.t_max + second.connection >= 0.98 * to_next
    assert not top_two(1.8)[0].anchored


def test_the_search_finds_the_plane_from_a_joint_of_an_upper_tier():
    """In this earthquake Spencer has no root on the surfaces that lie near that plane."""
    model = shipped("yazdandoust/strip-offset-3").changed({"slices.methods": ["spencer"]})
    plane = model.changed({"slices.polyline": [[3, 5.7], [3.14, 5.7], [7.47, 9]]})
    found, given = (slice_factors(build_section(one), one.slices, 0.35).methods["spencer"] for one in (model, plane))
    assert found.fs == pytest.approx(given.fs, rel=3e-3)


def test_a_negative_lambda_does_not_free_a_base_that_wedges_the_mass():
    model = shipped("yazdandoust/strip-offset-3")
    surface = [[2.62, 4.5], [2.87, 4.05], [3.005, 4.05], [3.14, 4.1999], [5.21, 6.875], [5.256, 7.09], [5.43, 9]]
    model = model.changed({"slices.methods": ["spencer"], "slices.polyline": surface})
    found = slice_factors(build_section(model), model.slices, 0.2).methods["spencer"]
    assert found.interslice_ratio < 0 and "small_m_alpha" in found.flags


def test_a_surface_that_leaves_between_two_wraps_cuts_the_layer_there():
    """The layer holds the wrap above it, as in the finite elements; a block above a layer slides off it."""

    def levels_cut(facing):
        surface = {"polyline": [[0, 2.0], [0.3, 2.0], [3.3, 6]], "methods": ["janbu"]}
        level = {"reinforcement": "grid", "length": 4.8, "depths": [1, 2, 3, 4, 5]}
        wall = shipped("geogrid-wall").changed({"wall.facing": facing, "wall.levels": [level], "slices": surface})
        return [crossing.level for crossing in msefe.run(wall, "slices").slices.janbu.crossings]

    assert levels_cut({"type": "block"}) == [1, 2, 3]
    assert levels_cut({"type": "wrapped"}) == [1, 2, 3, 4]
