"""Seeded random walls from across practice, some of which must fail."""

import math
import random
from typing import Any

FACINGS = ("block", "panel", "plate", "wrapped")
PRODUCTS = ("geogrid", "geotextile", "polymer_strip", "steel_strip", "bar_mat", "two_wire")


def random_wall(seed: int) -> dict[str, Any]:
    """Return the tables of one model. Its reinforcement is sized roughly, from well under to well over the need."""
    rng = random.Random(seed)

    def between(low: float, high: float, digits: int = 2) -> float:
        return round(rng.uniform(low, high), digits)

    H = round(2 * 10 ** rng.random(), 1)
    kind = PRODUCTS[seed % len(PRODUCTS)]
    sheet = kind in ("geogrid", "geotextile")
    facing = _facing(rng.choice(FACINGS if sheet else FACINGS[:3]), H, rng)
    spacing = rng.choice((0.4, 0.6) if H < 10 else (0.6, 0.8)) if facing["type"] in ("block", "wrapped") else 0.75
    doomed = rng.random() < 0.12
    soils = {
        "fill": {"unit_weight": between(18, 22), "phi": between(32, 40, 0), "E": between(30e3, 100e3, -3)},
        "retained": {"unit_weight": between(17, 21), "phi": between(28, 34, 0), "c": rng.choice((0, 0, 2, 5))},
        "ground": {"unit_weight": between(17, 21), "phi": between(27, 38, 0), "c": rng.choice((0, 5, 10, 20))},
    }
    wall: dict[str, Any] = {"fill": "fill", "retained": "retained", "foundation": "ground", "facing": facing}
    wall["embedment"] = rng.choice((0, round(max(0.4, H / 20), 1), round(max(0.4, H / 10), 1), 0.5))
    wall["batter"] = rng.choice((0, 0, 0, 3, 7, 12))
    if rng.random() < 0.3:
        wall["backslope"] = between(8, 24, 0)
        if rng.random() < 0.6:
            wall["backslope_height"] = between(0.15 * H, 0.5 * H, 1)
    if rng.random() < 0.6 and ("backslope" not in wall or "backslope_height" in wall):
        wall["traffic"] = rng.choice((10, 12, 20))
    if rng.random() < 0.15:
        cu = between(4, 9, 1) * H * (0.6 if doomed else 1)
        soils["clay"] = {"unit_weight": 17, "phi": 0, "c": round(cu), "E": round(400 * cu, -2), "nu": 0.45}
        wall["strata"] = [{"soil": "clay", "depth": between(0.1 * H, 0.5 * H, 1)}]
        wall["foundation_depth"] = round(1.2 * H, 1)

    need = 0.3 * (20 * H + 15) * spacing * (between(0.3, 0.7) if doomed else between(1.3, 2.6))
    length = max(2.0, round(H * (between(0.45, 0.7) if doomed else between(0.7, 1.1)), 1))
    product, level = _product(kind, need, rng)
    levels = [{"reinforcement": "layer", "length": length, "spacing": spacing, **level}]
    if H > 6 and rng.random() < 0.3:
        count = 3 if H > 12 and rng.random() < 0.5 else 2
        offsets = [0, *(between(0.08 * H, 0.3 * H, 1) for _ in range(count - 1))]
        wall["tiers"] = [{"height": round(H / count, 1), "offset": offset, "levels": levels} for offset in offsets]
    else:
        wall |= {"height": H, "levels": levels}
    model = {"title": f"Random wall {seed}", "soils": soils, "reinforcement": {"layer": product}, "wall": wall}
    if rng.random() < 0.2:
        front = between(-0.3 * H, wall["embedment"] + 0.1 * H, 1)
        model["water"] = {"line": [[0, front], [round(2 * H, 1), round(front + between(0, 0.3 * H), 1)]]}
    if rng.random() < 0.15:
        model["seismic"] = {"kh": between(0.05, 0.25)}
    if rng.random() < 0.2 and "tiers" not in wall and "backslope" not in wall:
        setback = H * math.tan(math.radians(wall["batter"]))
        wall["back_to_back"] = round(2 * (length + setback + 0.6) + between(0, H), 1)
    return model


def _facing(kind: str, H: float, rng: random.Random) -> dict[str, Any]:
    if kind == "block":
        return {"type": kind, "thickness": rng.choice((0.3, 0.4, 0.5)), "height": 0.2 if H < 12 else 0.4}
    if kind == "plate":
        t = rng.choice((0.15, 0.25, 0.4))
        return {"type": kind, "EA": 25e6 * t, "EI": round(25e6 * t**3 / 12)}
    return {"type": kind}


def _product(kind: str, need: float, rng: random.Random) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a product that gives about `need` kN/m, and the keys that its levels take."""
    if kind in ("geogrid", "geotextile"):
        return {"type": kind, "strength": round(need, 1), "stiffness": round(need * rng.uniform(15, 40))}, {}
    # Narrow elements are spaced for pullout, and then sized for strength.
    spacing = rng.choice((0.4, 0.5, 0.75))
    force, level = need * spacing, {"horizontal_spacing": spacing}
    if kind == "polymer_strip":
        return {"type": kind, "width": 0.09, "strength": round(force, 1), "stiffness": round(40 * force)}, level
    steel = {"type": kind, "yield_strength": 450_000}
    if kind == "steel_strip":
        return {**steel, "width": 0.05, "thickness": round(0.0015 + force / (450_000 * 0.05), 4)}, level
    wires = 4 if kind == "bar_mat" else 2
    if kind == "bar_mat":
        force, level = need * 1.5, {"horizontal_spacing": 1.5}
    wire = round(0.0015 + math.sqrt(4 * force / (wires * math.pi * 450_000)), 4)
    shape = {"wires": 4, "wire_spacing": 0.15} if kind == "bar_mat" else {"width": 0.1}
    return {**steel, "wire": wire, "transverse_wire": 0.0095, "transverse_spacing": 0.2, **shape}, level
