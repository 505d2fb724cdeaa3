"""Scenes of water and of clay."""

from audit.scenes.common import LINE, SLOPE, WALL
from audit.walk import Scene

WATER = {
    "a line": Scene(WALL, {"water": {"line": LINE, "unit_weight": 10, "slope_correction": True}}),
    "a soil's own water": Scene(
        WALL,
        {"soils.fill.dry": True, "soils.fill.saturated_unit_weight": 21, "soils.below.water_line": [[-5, 1], [9, 1]]},
        {"water.line": LINE},
    ),
    "water by stages": Scene(
        SLOPE,
        {
            "water.line": [[0, 1], [12, 1]],
            "stages": [
                {"name": "rain", "water_line": [[0, 2], [12, 3]]},
                {"name": "pumping", "water_line": [[0, 1.5], [12, 1.5]]},
            ],
        },
    ),
    "no water": Scene(
        WALL,
        {"soils.fill.dry": True, "soils.below.saturated_unit_weight": 21, "wall.drainage": "chimney"}
        | {"soils.below.permeability": 1e-5, "soils.below.vertical_permeability": 1e-6},
    ),
    "a flood": Scene(
        WALL,
        {"water_cases.flood": {"outside": 0.8, "differential": 0.5, "scour": 0.2, "extreme": True}}
        | {"water.unit_weight": 10, "soils.fill.saturated_unit_weight": 21},
    ),
    "scour down to rock": Scene(
        WALL,
        {"wall.embedment": 0.5},
        {"soils.below": {"unit_weight": 24, "elastic": True}, "water_cases.flood": {"outside": 1, "scour": 0.48}},
        only=("design",),
    ),
    "a drawdown": Scene(SLOPE, {"water_cases.low": {"outside": 2.2, "inside": 3.8, "extreme": True}}),
    "the front of a drawdown": Scene(
        SLOPE, {"water_cases.low.front": "left"}, {"water_cases.low": {"outside": 2.2, "inside": 3.8}}
    ),
    "a wall's drawdown": Scene(WALL, {"water_cases.low.inside": 1.8}, {"water_cases.low.outside": 0.5}),
    "clay under a wall": Scene(WALL, {"soils.below.undrained_strength": 30, "soils.below.undrained_gradient": 2}),
    "clay behind a wall": Scene(WALL, {"soils.behind.undrained_strength": 30}),
}
