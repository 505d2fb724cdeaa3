"""Scenes of soils, of walls and of their products."""

from audit.scenes.common import (
    CURVE,
    GRID,
    LADDER,
    LEVEL,
    LINE,
    LOAD,
    MAT,
    POLYMER_STRIP,
    REDUCED,
    SLOPE,
    SOIL,
    SPACED,
    STEEL,
    STRIP,
    TIERS,
    WALL,
)
from audit.walk import Scene


def product(base, keys, setting=SPACED, to=None):
    """Return a wall of one product, of which these keys are walked."""
    given = {f"reinforcement.layer.{key}": value for key, value in keys.items()}
    to = {f"reinforcement.layer.{key}": value for key, value in (to or {}).items()}
    return Scene(WALL, given, {"reinforcement.layer": base, **setting}, to)


def becomes(other, **changes):
    return {"type": {"reinforcement.layer": other, **changes}}


def bonds(name, base, setting=SPACED):
    return {
        f"{name} with {key}": product(base, {key: value}, setting)
        for key, value in (("interaction", 0.7), ("development_length", 1.5))
    }


SOILS = {
    **{
        f"the soil {name} a wall": Scene(WALL, {f"soils.{soil}": SOIL}, {"water.line": LINE})
        for name, soil in (("in", "fill"), ("behind", "behind"), ("under", "below"))
    },
    "a fill that stiffens": Scene(WALL, {"soils.fill.stiffness_exponent": 0.5}, only=("design",)),
    "a stratum": Scene(
        WALL,
        {"wall.strata": [{"soil": "deep", "depth": 1}], "soils.deep": {"unit_weight": 18, "phi": 20, "c": 5}},
        to={"wall.strata.0.soil": "behind"},
    ),
    "an unused soil and product": Scene(
        WALL, {"soils.spare": {"unit_weight": 18, "phi": 20, "E": 4e5}, "reinforcement.spare.strength": 30},
        {"reinforcement.spare": GRID},
    ),
    "a wall on rock": Scene(
        WALL,
        {"soils.below": {"unit_weight": 24, "phi": 20, "c": 50, "E": 1e6, "elastic": True}, "wall.embedment": 0.5},
    ),
    "the soil of a slope": Scene(SLOPE, {"soils.ground": SOIL}),
    "stiffness that grows with stress": Scene(SLOPE, {"soils.bank.stiffness_exponent": 0.5, "soils.bank.k0": 0.6}),
}  # fmt: skip

WALLS = {
    "a wall": Scene(
        WALL,
        {
            "wall": WALL["wall"] | {"batter": 5, "backslope": 15, "backslope_height": 0.5, "traffic": 12},
            "wall.surcharge": 5,
            "wall.abutment": True,
            "wall.barrier": "concrete",
            "wall.lift": 0.51,
            "wall.compaction": 6,
            "wall.facing": {"type": "block", "height": 1, "thickness": 0.3, "unit_weight": 22, "E": 5e5, "width": 1},
            "wall.facing.joint_phi": 35,
            "wall.facing.joint_c": 10,
            "wall.facing.interface": 0.7,
            "wall.facing.toe_interface": 0.9,
            f"{LEVEL}.connection": 10,
        },
        {"reinforcement.other": {"type": "geogrid", "strength": 30}},
        {
            "wall.fill": "behind",
            "wall.retained": "fill",
            "wall.foundation": "fill",
            "wall.facing.type": "panel",
            f"{LEVEL}.reinforcement": "other",
        },
    ),
    "panels": Scene(
        WALL,
        {"wall.facing": {"type": "panel", "height": 1, "width": 1.5, "pad_stiffness": 3e4}, f"{LEVEL}.count": 2},
        {"reinforcement.layer": STRIP, f"{LEVEL}.depths": [0.5, 1.5]},
        {"wall.facing.type": {"wall.facing": {"type": "block", "height": 1}}},
    ),
    "a plate": Scene(
        WALL,
        {"wall.facing.EA": 4e6, "wall.facing.EI": 8e3, "wall.facing.weight": 4},
        {"wall.facing": {"type": "plate"}},
    ),
    "a plate of a given thickness": Scene(
        WALL,
        {"wall.facing.EA": 4e6, "wall.facing.EI": 8e3},
        {"wall.facing": {"type": "plate", "thickness": 0.2}},
    ),
    "a wrapped face": Scene(
        WALL,
        {"wall.facing.thickness": 0.3, "wall.facing.interface": 0.8, "wall.facing.toe_interface": 0.9},
        {"wall.facing": {"type": "wrapped"}},
    ),
    "even spacings": Scene(
        WALL, {f"{LEVEL}.spacing": 1, **SPACED}, {f"{LEVEL}.depths": None, "reinforcement.layer": STRIP}
    ),
    "tiers": Scene(
        WALL,
        {f"wall.tiers.1.{key}": TIERS[1][key] for key in ("height", "offset", "embedment")},
        {"wall.height": None, "wall.levels": None, "wall.tiers": TIERS},
    ),
    "a wall before rock": Scene(WALL, {"soils.behind": {"unit_weight": 24, "phi": 40, "E": 1e6, "elastic": True}}),
    "walls back to back": Scene(WALL, {"wall.back_to_back": 5}),
    "walls that are tied": Scene(
        WALL,
        {"wall.tied": True, "soils.behind.phi": 30, "design.resistance_factors.pullout": 0.8},
        {"wall.back_to_back": 4.6},
    ),
    "a footing": Scene(WALL, {"surcharges": [LOAD]}),
    "loads that help": Scene(WALL, {"surcharges": [{"x": [-2, -1], "pressure": 9}, LOAD | {"shear": -2}]}),
}

PRODUCTS = {
    "a geogrid": product(
        GRID, GRID | {"stiffness": 500, "coverage": 0.8}, {}, to={"type": "geotextile"}
    ),
    "a reduced geogrid": product({"type": "geogrid"}, REDUCED | {"connection_ratio": 0.3, "width": 0.5}),
    "a geogrid's connection": Scene(
        WALL,
        {"reinforcement.layer.connection_curve": CURVE, "wall.facing.unit_weight": 22},
        {"reinforcement.layer": {"type": "geogrid", **REDUCED}},
    ),
    "a connection that the level gives": product(
        {"type": "geogrid", **REDUCED}, {"connection_ratio": 0.3}, {f"{LEVEL}.connection": 10}
    ),
    "a polymer strip": product(POLYMER_STRIP, POLYMER_STRIP | {"stiffness": 400}, to=becomes(STRIP)),
    "a reduced polymer strip": product({"type": "polymer_strip", "width": 0.09}, REDUCED | {"connection_ratio": 0.3}),
    "a polymer strip's connection": product(
        {"type": "polymer_strip", "width": 0.09, **REDUCED}, {"connection_curve": CURVE}
    ),
    "a steel strip": product(
        STRIP,
        STRIP | STEEL | {"ribbed": True}
        | {"corrosion": {"zinc_first": 15e-6, "zinc_later": 4e-6, "steel": 12e-6, "edges": True}},
        to=becomes(LADDER),
    ),
    "a ribbed strip's soil and life": Scene(
        WALL,
        {"soils.fill.uniformity": 4, "design.life": 75, "design.transition_depth": 6},
        {"reinforcement.layer": STRIP, **SPACED},
    ),
    "a geogrid's life": Scene(WALL, {"design.life": 75, "design.transition_depth": 6}),
    "bare steel": product(STRIP | {"zinc": 0}, {"corrosion": {"zinc_first": 15e-6, "zinc_later": 4e-6}}),
    "a bar mat": product(MAT, MAT | STEEL, to=becomes(LADDER)),
    "a ladder": product(LADDER, LADDER | STEEL, to=becomes(MAT)),
    "a mat's welds": product(MAT, {"weld_strength": 0.1}),
    "a ladder's welds": product(LADDER, {"weld_strength": 0.1}),
    "wires that a length anchors": product(LADDER | {"development_length": 1}, {"transverse_spacing": 0.3}),
    **bonds("a geogrid", GRID, {}),
    **bonds("a polymer strip", POLYMER_STRIP),
    **bonds("a steel strip", STRIP),
    **bonds("a bar mat", MAT),
    **bonds("a ladder", LADDER),
    "one F*": product(STRIP, {"pullout": {"f_star": 1.2, "alpha": 0.9, "resistance_factor": 0.8}, "ribbed": True}),
    "a line of F*": product(STRIP, {"pullout": {"f_star_top": 1.5, "f_star_deep": 0.7}}),
    "a published model": product(
        LADDER,
        {"pullout": {"model": "taylor_re1", "configuration": "MW71-50x300"}},
        to={"pullout.model": "taylor_re2", "pullout.configuration": "MW71-50x150"},
    ),
    "a fitted model": product(
        LADDER | {"pullout": {"model": "re1"}},
        {"pullout.coefficients": {"a": 2, "b_per_m": 0.2}, "pullout.unit_weight": 19}
        | {"pullout.tested_stress": [30, 100], "pullout.tested_length": 0.5},
    ),
}  # fmt: skip
