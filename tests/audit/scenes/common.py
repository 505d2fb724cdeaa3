"""The wall and the slope that the scenes start from, and the parts that they add."""

QUICK = {"slices": {"methods": ["bishop"], "count": 10, "density": 0.25}, "fe": {"elements": 50, "adapt": False}}
GRID = {"type": "geogrid", "strength": 20}
WALL = {
    "soils": {
        "fill": {"unit_weight": 20, "phi": 34},
        "behind": {"unit_weight": 19, "phi": 30},
        "below": {"unit_weight": 18, "phi": 28},
    },
    "reinforcement": {"layer": GRID},
    "wall": {
        "height": 2,
        "embedment": 0.5,
        "foundation_depth": 2,
        "fill": "fill",
        "retained": "behind",
        "foundation": "below",
        "facing": {"type": "block", "height": 1},
        "levels": [{"reinforcement": "layer", "length": 2, "depths": [1]}],
    },
    **QUICK,
}
BANK, GROUND = [[4, 2], [12, 2], [12, 4], [6, 4]], [[0, 0], [12, 0], [12, 2], [0, 2]]
SLOPE = {
    "soils": {"bank": {"unit_weight": 19, "phi": 25, "c": 5}, "ground": {"unit_weight": 18, "phi": 20, "c": 8}},
    "regions": [{"soil": "ground", "polygon": GROUND}, {"soil": "bank", "polygon": BANK, "name": "bank"}],
    **QUICK,
}

SOIL = {"unit_weight": 19, "phi": 31, "c": 4, "c_gradient": 1, "psi": 5, "E": 3e4, "nu": 0.3, "uniformity": 5}
SOIL |= {"tensile_strength": 1, "k0": 0.6, "ru": 0.1, "saturated_unit_weight": 21}
LEVEL = "wall.levels.0"
SPACED = {f"{LEVEL}.horizontal_spacing": 0.75}
STEEL = {"yield_strength": 4.5e5, "zinc": 8e-5, "connection_strength": 20}
STRIP = {"type": "steel_strip", "width": 0.05, "thickness": 0.004, "yield_strength": 4.5e5}
WIRES = {"wire": 0.0095, "transverse_wire": 0.009, "transverse_spacing": 0.3}
MAT = {"type": "bar_mat", "yield_strength": 4.5e5, "wire_spacing": 0.15, "wires": 3, **WIRES}
LADDER = {"type": "two_wire", "yield_strength": 4.5e5, "width": 0.05, **WIRES}
POLYMER_STRIP = {"type": "polymer_strip", "width": 0.09, "strength": 15}
REDUCED = {"ultimate_strength": 60, "rf_installation": 1.2, "rf_creep": 1.6, "rf_durability": 1.2}
CURVE = [[1, 0.2], [30, 0.5]]
TIERS = [
    {"height": 2, "levels": [{"reinforcement": "layer", "length": 3, "depths": [1]}]},
    {"height": 1, "offset": 1, "embedment": 0.2, "levels": [{"reinforcement": "layer", "length": 2, "depths": [0.5]}]},
]
LOAD = {"x": [1, 2], "pressure": 20, "shear": 2, "kind": "live"}
PULSE = {"accelerations": [0, 0.9, 0.9, -0.5, 0], "unit": "g"}
LINE = [[-5, 0.3], [0.3, 0.3], [0.3, 1.5], [9, 1.6]]
SEEPAGE = {"seepage": {"left": 0.6, "right": 1.8}, **{f"soils.{name}.permeability": 1e-5 for name in WALL["soils"]}}
LAYER = {"start": [5, 3], "end": [9, 3], "reinforcement": "layer"}
