"""Steady seepage: its flow and its pore pressure against closed forms, and how a wall's drains change them."""

import math
from functools import cache

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.special import ellipk

import msefe
from msefe.geometry.build import build_section
from msefe.geometry.seepage.solve import seepage_of, solved
from msefe.verify.seepage import K, box, dam, sheet_pile
from msefe_solvers.fem.conduction import conductances, twins_of, without_negatives
from msefe_solvers.fem.seepage import CLOSELY, stream_function
from msefe_solvers.triangle import areas
from water.walls import seeping_wall, slope


def solution(model):
    return seepage_of(model, build_section(model))


def head(model, x, y):
    """Return the pressure head that every method is given."""
    water = build_section(model).site.water
    return water.pressure(x, y) / water.unit_weight


def soil(k, anisotropy=1):
    return {"unit_weight": 20, "phi": 33, "permeability": k, "vertical_permeability": k / anisotropy}


def drawn(parts, left, right):
    return msefe.Model(
        soils={f"s{i}": given for i, (given, _) in enumerate(parts)},
        regions=[{"soil": f"s{i}", "polygon": polygon} for i, (_, polygon) in enumerate(parts)],
        seepage={"left": left, "right": right},
    )


@pytest.mark.parametrize(("left", "right"), [(10, 2), (0, 10)])
def test_a_rectangular_dam_passes_charnys_flow_either_way(left, right):
    found = msefe.run(dam(10, left, right), "seepage").seepage
    assert found.flow == approx(K * abs(left**2 - right**2) / 20, rel=0.01)


def by_baiocchi(L, h1, h2, step):
    """Return x, y and the pressure head in a rectangular dam, by finite differences on Baiocchi's transform.

    w = ∫ p dy, from y to the top, has ∇²w = 1 where it is positive, and known values on all four sides.
    """
    x, y = np.meshgrid(np.arange(0, L + step / 2, step), np.arange(0, h1 + step / 2, step))
    w = (1 - x / L) * (h1 - y) ** 2 / 2 + x / L * np.maximum(h2 - y, 0) ** 2 / 2
    red = np.add(*np.indices(w[1:-1, 1:-1].shape)) % 2 == 0
    for colour in [red, ~red] * 400:  # over-relaxation, with w kept from falling below 0
        mean = (w[2:, 1:-1] + w[:-2, 1:-1] + w[1:-1, 2:] + w[1:-1, :-2] - step**2) / 4
        w[1:-1, 1:-1] = np.maximum(w[1:-1, 1:-1] + 1.9 * colour * (mean - w[1:-1, 1:-1]), 0)
    return x[1:], y[1:] - step / 2, -np.diff(w, axis=0) / step


def test_the_pressure_in_a_dam_with_a_seepage_face_is_baiocchis():
    model, (x, y, expected) = dam(10, 10, 2), by_baiocchi(10, 10, 2, 0.125)
    assert head(model, x, y) == approx(expected, abs=0.05)  # half of one per cent of the head
    surface = np.where(expected > 0, y + expected, 0)[(expected > 0).sum(axis=0) - 1, np.arange(x.shape[1])]
    ours = shapely.LineString(solution(model).line.points)
    assert shapely.distance(shapely.points(x[0, :-1], surface[:-1]), ours).max() < 0.125  # one step of the grid


def test_a_core_a_million_times_tighter_than_its_shells():
    """Charny's proof holds where k varies along x alone, whatever the anisotropy: 2q Σ L/k = h1² − h2²."""
    soils = soil(1e-3), soil(1e-9, 50), soil(1e-4, 0.5)
    model = drawn([(one, box(8 * i, 0, 8 * i + 8, 12)) for i, one in enumerate(soils)], 10, 1)
    assert solution(model).discharge == approx(99 / 2 / (8e3 + 8e9 + 8e4), rel=0.01)
    # What leaves the core trickles down the shell, which stays dry above the tailwater.
    assert head(model, [4, 17, 17], [5, 0.5, 4]) == approx([5, 0.5, 0], abs=0.02)


def test_the_still_water_of_a_gravel_adds_nothing_to_the_flow_of_a_clay():
    soils = {f"soils__{name}__permeability": k for name, k in (("fill", 1e-2), ("back", 1e-9), ("stiff", 1e-9))}
    seepage = solution(seeping_wall(2, 2.3, wall__drainage="face", wall__batter=10, **soils))
    from_nowhere = np.maximum(seepage.flow.inflow[np.isnan(seepage.mesh.held)], 0).sum()
    assert from_nowhere < 1e-3 * seepage.discharge


def test_water_perches_on_a_clay_over_a_gravel():
    """For level layers q L = ∫ k (h1 − y) dy − ∫ k (h2 − y) dy, which is Girinsky's potential."""
    layers = (1e-3, 0, 3), (1e-8, 3, 6), (1e-3, 6, 12)
    model = drawn([(soil(k), box(0, low, 30, high)) for k, low, high in layers], 11, 1)

    def potential(h):
        return sum(k * (max(h - low, 0) ** 2 - max(h - high, 0) ** 2) / 2 for k, low, high in layers)

    assert solution(model).discharge == approx((potential(11) - potential(1)) / 30, rel=0.01)
    perched, beneath = head(model, 28, [6, 2.95])
    assert perched == approx(5 * math.sqrt(2 / 30), rel=0.3)  # Dupuit's parabola, which a seepage face lies above
    assert beneath == approx(0, abs=0.01)


@pytest.mark.parametrize(("depth", "anisotropy"), [(5, 1), (2.5, 4)])
def test_the_flow_under_a_sheet_pile(depth, anisotropy):
    model = sheet_pile(depth, 3, vertical_permeability=K / anisotropy)
    found, m = msefe.run(model, "seepage").seepage, math.sin(math.pi * depth / 20)
    assert found.flow == approx(3 * K / math.sqrt(anisotropy) * ellipk(1 - m**2) / (2 * ellipk(m**2)), rel=0.02)
    assert found.exit_gradient == approx(math.pi * 3 / (4 * ellipk(m**2) * 10 * m), rel=0.02)
    assert head(model, 0, -8) == approx(8 + 3 / 2, rel=0.002)  # by symmetry, half of the head is lost at the pile


def test_the_flow_lines_of_a_confined_stratum_share_it_evenly():
    lid = {"unit_weight": 24, "elastic": True}
    seepage = solution(drawn([(soil(K, 5), box(0, 0, 20, 4)), (lid, box(0, 4, 20, 10))], 9, 5))
    mesh, q = seepage.mesh, K * 4 * (9 - 5) / 20
    triangles = mesh.triangles[mesh.pervious]
    psi = stream_function(mesh.xy, triangles, mesh.k[mesh.pervious], seepage.flow, mesh.on_drain)
    assert seepage.discharge == approx(q, rel=1e-9)
    assert psi / q == approx(1 - mesh.xy[triangles, 1] / 4, abs=1e-6)


def test_a_mesh_loses_its_negative_conductances_and_keeps_its_zones():
    x, y = np.meshgrid(np.arange(9.0), np.arange(9.0))
    xy = np.column_stack([(x + 0.5 * y).ravel(), y.ravel()])
    corner = (9 * np.arange(8)[:, None] + np.arange(8)).ravel()
    triangles = np.vstack([corner[:, None] + (0, 1, 10), corner[:, None] + (0, 10, 9)])
    zone, k = (xy[triangles, 1].mean(axis=1) > 4).astype(int), np.array([(1.0, 1.0), (9.0, 1.0)])

    def links(xy, triangles, zone):
        T = conductances(xy[triangles], k[zone]).ravel()
        return T + T[twins_of(triangles)]

    assert links(xy, triangles, zone).min() == approx(-0.5)
    xy, triangles, zone = without_negatives(xy, triangles, zone, k)
    assert links(xy, triangles, zone).min() > -1e-4
    assert areas(xy[triangles]).min() > 0
    assert np.bincount(zone, areas(xy[triangles])) == approx([32, 32])


@cache
def on_rock(drainage, left=0.0, **values):
    rock = {"unit_weight": 24, "elastic": True}
    return seeping_wall(left, 5, wall__drainage=drainage, soils__stiff=rock, **values)


def test_a_tight_facing_on_rock_holds_the_water_at_its_full_height():
    model = on_rock("none")
    assert solution(model).discharge == 0
    assert head(model, [0.31, 3, 15], 1) == approx(4)
    # The joints of the facing lose that head from back to front.
    assert head(model, [0.15, 0.001], 2.5) == approx([1.25, 0], abs=0.03)


@pytest.mark.parametrize("left", [0, 2])
@pytest.mark.parametrize(("drainage", "x"), [("face", 0.3), ("chimney", 6.3)])
def test_a_drain_on_rock_is_the_face_of_a_rectangular_dam(drainage, x, left):
    """Under the outer water, the drain has that level for its tailwater."""
    seepage = solution(on_rock(drainage, left))
    length = seepage.problem.ground.x[-1] - x
    assert seepage.discharge == approx(K * (5**2 - left**2) / (2 * length), rel=0.01)
    assert seepage.drained == approx(seepage.discharge, rel=2 * CLOSELY)  # the balance to which it is solved


@pytest.mark.parametrize("left", [0, 2])
def test_a_chimney_keeps_the_fill_at_the_outer_level(left):
    y = np.linspace(0.01, 5, 9)
    for x in (0.4, 3, 6.2):
        assert head(on_rock("chimney", left), x, y) == approx(np.maximum(left - y, 0), abs=0.002)
    assert solution(on_rock("chimney", left)).line.at([0.4, 3, 6]) == approx(left, abs=0.02)


def test_a_flooded_drain_feeds_the_ground_behind():
    model = on_rock("face", 4.0, seepage__right=1)
    length = solution(model).problem.ground.x[-1] - 0.3
    assert solution(model).discharge == approx(K * (4**2 - 1) / (2 * length), rel=0.01)


def test_walls_back_to_back_each_drain_to_their_own_side():
    model = on_rock("face", 4.0, seepage__right=1, wall__back_to_back=16)
    assert solution(model).discharge == approx(K * (4**2 - 1) / (2 * 15.4), rel=0.01)
    assert head(model, [0.31, 15.69], 0.5) == approx([3.5, 0.5], abs=0.02)


def test_a_chimney_follows_the_steps_of_a_tiered_wall():
    levels = [{"reinforcement": "grid", "length": 4, "spacing": 0.6}]
    tiers = [{"height": 3, "levels": levels}, {"height": 3, "offset": 2, "levels": levels}]
    model = seeping_wall(0, 6, wall__drainage="chimney", wall__height=None, wall__levels=None, wall__tiers=tiers)
    assert head(model, [2, 4.2, 3, 6.2], [0.05, 1, 3.1, 3.1]) == approx(0, abs=1e-6)
    assert head(model, 9, 0.5) > 1


def test_a_soil_with_its_own_line_keeps_it():
    model = seeping_wall(0, 5, soils__back__water_line=[[0, 2], [1, 2]], soils__fill__dry=True)
    assert build_section(model).profile.pore_pressure([3, 12], [0.5, 0.5]) == approx([0, 1.5 * 9.81])
    assert any("pressure head in fill" in text for text in msefe.run(model, "seepage").warnings)


def test_the_flow_and_the_heads_go_smoothly_with_the_level_in_front():
    """It passes the levelling pad, and then the ground, where a pond begins."""
    models = [seeping_wall(left, 5, wall__drainage="face") for left in (-0.05, 0.05, 0.55, 0.65)]
    flows, heads = np.array([(solution(one).discharge, head(one, 3, -1)) for one in models]).T
    assert flows[1::2] == approx(flows[::2], rel=0.03)
    assert flows[0] > flows[3]
    assert all(0 < rise < 0.1 for rise in np.diff(heads)[::2])


def test_a_finer_mesh_changes_little():
    coarse = solution(slope({"permeability": K}, seepage={"left": 4, "right": 9}))
    fine = solved(coarse.problem, (300, 5000))
    assert coarse.discharge == approx(fine.discharge, rel=0.005)
    x = np.linspace(1, 35, 18)
    assert coarse.line.at(x) == approx(fine.line.at(x), abs=0.05)
