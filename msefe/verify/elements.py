"""The elasto-plastic solver against closed forms and published slopes."""

import math
from collections.abc import Iterator
from typing import Any

from msefe.analysis.construction.stages import force_scale
from msefe.analysis.fe.discretise import Discretisation
from msefe.api.runs import run
from msefe.geometry.build import build_section
from msefe.geometry.linework import linework
from msefe.geometry.mesh import graded_sizes, triangulate
from msefe.model.schema import Model
from msefe.verify.rows import Row, near, shipped
from msefe_solvers.fem.body import State
from msefe_solvers.fem.newton import Newton
from msefe_solvers.fem.reduction import reduce_strength

CLOSED_FORM = "closed form"
RIGID = {"elastic": True, "unit_weight": 0, "E": 1e12, "nu": 0}


def box(soil: str, x0: float, y0: float, x1: float, y1: float, name: str | None = None) -> dict[str, Any]:
    return {"soil": soil, "name": name, "polygon": [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]}


def constrained_modulus(E: float, nu: float) -> float:
    return E * (1 - nu) / ((1 + nu) * (1 - 2 * nu))


def patch_test() -> Iterator[Row]:
    """A uniform load on a confined block strains it uniformly, on any mesh."""
    soil = {"unit_weight": 0, "phi": 30, "c": 500, "E": 20_000, "nu": 0.3}
    load = {"x": [0, 3], "pressure": 100}
    model = Model(soils={"soil": soil}, regions=[box("soil", 0, 0, 3, 2)], surcharges=[load], fe={"elements": 60})
    ours = run(model, "construction").construction.settlement
    yield near("Patch test", "settlement, m", CLOSED_FORM, 100 * 2 / constrained_modulus(20_000, 0.3), ours, 1e-9)


def column_in_lifts() -> Iterator[Row]:
    """A point at height y, on top of a lift h thick, settles by γ [y (H − y) + h (y − h/2)] / M: most near H/2."""
    H, lifts, gamma = 9.0, 9, 20.0
    model = Model(
        soils={"rock": RIGID, "soil": {"elastic": True, "unit_weight": gamma, "E": 20_000, "nu": 0.3}},
        regions=[box("rock", 0, -1, 2, 0), box("soil", 0, 0, 2, H, "column")],
        stages=[{"name": "lift", "place": ["column"], "lifts": lifts}],
        fe={"elements": 100},
    )
    h = H / lifts
    y = (H + h) / 2
    expected = gamma * (y * (H - y) + h * (y - h / 2)) / constrained_modulus(20_000, 0.3)
    ours = run(model, "construction").construction.settlement
    yield near("Elastic column in lifts", "largest settlement, m", CLOSED_FORM, expected, ours, 1e-5)


def cantilever() -> Iterator[Row]:
    """A plate with a load at its tip bends by PL³/3EI. Shear adds 0.2 % at this slenderness."""
    E, t, L, P = 2e7, 0.2, 4.0, 1.0
    model = Model(
        soils={"rock": RIGID, "plate": {"elastic": True, "unit_weight": 0, "E": E, "nu": 0}},
        regions=[box("rock", -1, -0.5, 1, 0), box("plate", 0, 0, t, L)],
        surcharges=[{"x": [0, t], "pressure": 0, "shear": P / t}],
        fe={"elements": 200},
    )
    ours = run(model, "construction").construction.face_displacement
    yield near("Plate as a cantilever", "deflection, m", "beam theory", P * L**3 / (3 * E * t**3 / 12), ours, 0.005)


def block_on_slope(beta: float, delta: float) -> Model:
    """Return a solid block that rests on a joint of friction δ, inclined at β; in degrees."""
    rise = math.tan(math.radians(beta))
    low, high = [2, 2 * rise], [6, 6 * rise]
    return Model(
        min_depth=0,
        soils={"rock": {"elastic": True, "unit_weight": 24, "E": 1e6}},
        regions=[
            {"soil": "rock", "polygon": [[0, -1], [8, -1], [8, 8 * rise], high, low, [0, 0]]},
            {"soil": "rock", "name": "block", "polygon": [low, high, [6, high[1] + 0.8], [2, low[1] + 0.8]]},
        ],
        joints=[{"start": low, "end": high, "phi": delta}],
        stages=[{"name": "block", "place": ["block"]}],
        fe={"elements": 150, "adapt": False},
    )


def unaided_phi_c(model: Model) -> float | None:
    """Return the factor by phi-c reduction with no help from the limit analysis: on a graded mesh, from F = 0.5."""
    section = build_section(model)
    lines = linework(section)
    mesh = triangulate(lines, graded_sizes(section, lines), model.fe.elements or 2000)
    structure = Discretisation(section, mesh).finished().structure
    newton = Newton(structure, force_scale(section, section.works_height / 2))
    path = reduce_strength(newton, State.at_rest(structure), structure.load, 0.5)
    return path.F if path.status == "collapse" else None


def sliding_block() -> Iterator[Row]:
    expected = math.tan(math.radians(30)) / math.tan(math.radians(20))
    ours = unaided_phi_c(block_on_slope(20, 30))
    yield near("Block on a slope", "phi-c, tanδ/tanβ", CLOSED_FORM, expected, ours, 0.005)


def pulled_layer(strength: float, connection: float) -> Model:
    """Return a block on a smooth floor, pushed by 20 kN/m, and held by 3 m of layer under 0.5 m of cover."""
    return Model(
        min_depth=0,
        soils={"solid": {"elastic": True, "unit_weight": 20, "phi": 30}},
        reinforcement={"grid": {"type": "geogrid", "strength": strength, "stiffness": 2000, "interaction": 0.8}},
        regions=[box("solid", -6, -1, 4, 0), box("solid", -4, 0, 0, 1), box("solid", 0, 0, 4, 1)],
        joints=[{"start": [-4, 0], "end": [0, 0], "phi": 0}, {"start": [0, 0], "end": [0, 1], "phi": 0}],
        layers=[{"reinforcement": "grid", "start": [0, 0.5], "end": [3, 0.5], "connection": connection}],
        surcharges=[{"x": [-4, 0], "pressure": 0, "shear": 5}],
        fe={"elements": 300, "adapt": False},
    )


def layer_capacity() -> Iterator[Row]:
    """The layer gives way at the least of its bond, 2 Ci tanφ σv L, its strength and its connection."""
    bond = 2 * 0.8 * math.tan(math.radians(30)) * 20 * 0.5 * 3
    for name, strength, connection in (("pullout", 100, 100), ("rupture", 22, 100), ("connection", 100, 24)):
        ours = unaided_phi_c(pulled_layer(strength, connection))
        yield near("Pulled layer", f"phi-c, {name}", CLOSED_FORM, min(bond, strength, connection) / 20, ours, 0.005)


def prandtl() -> Iterator[Row]:
    """A strip load on weightless clay fails at (2 + π) c."""
    model = Model(
        soils={"clay": {"unit_weight": 0, "phi": 0, "c": 20}},
        regions=[box("clay", -6, -4, 6, 0)],
        surcharges=[{"x": [-1, 1], "pressure": 80}],
    )
    fs = unaided_phi_c(model)
    yield near("Footing on clay", "phi-c, q/c at collapse", "Prandtl (1921)", 2 + math.pi, fs and fs * 80 / 20, 0.03)


def griffiths_and_lane() -> Iterator[Row]:
    """Theirs is a coarse mesh. With ψ = 0 the factor falls as the mesh is refined, so ours lies below."""
    for number, published, low, high in ((1, 1.4, 1.32, 1.40), (5, 1.3, 1.24, 1.33)):
        ours = run(shipped(f"cases/griffiths-lane-{number}"), "phi_c").phi_c.fs
        yield Row(f"griffiths-lane-{number}", "phi-c", "Griffiths and Lane (1999)", published, ours, low, high)


def associated_flow() -> Iterator[Row]:
    """With ψ = φ, following the path and solving for the limit state must give one factor on one mesh."""
    associated = {"soils.select.psi": 34, "soils.ground.psi": 30}
    for name, values in (("cases/griffiths-lane-1", {"soils.soil.psi": 20}), ("geogrid-wall", associated)):
        results = run(shipped(name).changed({**values, "fe.elements": 1000}), ["phi_c", "limit"])
        case = name.removeprefix("cases/")
        yield near(case, "phi-c with ψ = φ", "our limit analysis", results.limit.fs, results.phi_c.fs, 0.01)


CASES = [
    patch_test,
    column_in_lifts,
    cantilever,
    sliding_block,
    layer_capacity,
    prandtl,
    griffiths_and_lane,
    associated_flow,
]
