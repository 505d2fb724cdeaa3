"""The strict bounds: each closed form must lie between them, and the bracket must be narrow."""

import math
from collections.abc import Iterator
from typing import Any

from msefe.api.runs import run
from msefe.model.schema import Model
from msefe.verify.rows import Row, shipped

CLAY = {"unit_weight": 20, "phi": 0, "c": 50}


def _one_soil(outline: list[tuple[float, float]], **tables: Any) -> Model:
    return Model(soils={"clay": CLAY}, regions=[{"soil": "clay", "polygon": outline}], **tables)


def strip_load() -> tuple[Model, float]:
    """Return Prandtl's problem, and its factor."""
    model = _one_soil([(0, 0), (20, 0), (20, 6), (0, 6)], surcharges=[{"x": (9, 11), "pressure": 200}])
    return model, (2 + math.pi) * 50 / 200


def vertical_cut() -> tuple[Model, float]:
    """Return a cut in clay, and its factor by γH/c = 3.776 (Martin 2011)."""
    return _one_soil([(0, 0), (30, 0), (30, 15), (10, 15), (10, 5), (0, 5)]), 3.776 * 50 / (20 * 10)


def bank_on_a_sheet() -> tuple[Model, float]:
    """Return a loaded bank that slides on a smooth sheet, and the factor of that slide by statics."""
    soil, share, shear = {"unit_weight": 20, "phi": 30, "c": 40}, 0.2, 30
    model = Model(
        soils={"soil": soil},
        regions=[
            {"soil": "soil", "polygon": [(0, 0), (20, 0), (20, 3), (0, 3)]},
            {"soil": "soil", "polygon": [(6, 3), (14, 3), (13, 4), (7, 4)]},
        ],
        reinforcement={"sheet": {"type": "geotextile", "strength": 50, "interaction": share}},
        layers=[{"reinforcement": "sheet", "start": (6, 3), "end": (14, 3)}],
        surcharges=[{"x": (7, 13), "pressure": 20, "shear": shear}],
        min_depth=0,
    )
    return model, share * (40 * 8 + (20 * 7 + 20 * 6) * math.tan(math.radians(30))) / (shear * 6)


def tied_block() -> tuple[Model, float]:
    """Return a block on a sloping joint, tied back by a level layer, and its factor by statics."""
    model = Model(
        soils={"rock": {"unit_weight": 24, "elastic": True, "E": "1 GPa"}},
        regions=[
            {"soil": "rock", "polygon": [(0, 0), (12, 0), (12, 7), (0, 1)]},
            {"soil": "rock", "polygon": [(3, 2.5), (9, 5.5), (9, 6.5), (3, 3.5)]},
        ],
        joints=[{"start": (3, 2.5), "end": (9, 5.5), "phi": 20, "c": 8}],
        reinforcement={"tie": {"type": "geogrid", "strength": 20, "development_length": 0.5}},
        layers=[{"reinforcement": "tie", "start": (5.2, 4.5), "end": (11, 4.5)}],
        min_depth=0,
    )
    # Along the joint: F² W sinβ = F (c l + W cosβ tanφ + T cosβ) + T sinβ tanφ.
    W, T, length, beta, mu = 24 * 6, 20, math.hypot(6, 3), math.atan(0.5), math.tan(math.radians(20))
    a, b, c = W * math.sin(beta), 8 * length + (W * mu + T) * math.cos(beta), T * math.sin(beta) * mu
    return model, (b + math.sqrt(b**2 + 4 * a * c)) / (2 * a)


CLOSED_FORMS = {
    "Strip load on clay": (strip_load, "Prandtl, q = (2 + π) c"),
    "Vertical cut in clay": (vertical_cut, "γH/c = 3.776"),
    "Bank on a smooth sheet": (bank_on_a_sheet, "Statics of the slide"),
    "Block tied across a joint": (tied_block, "Statics of the block"),
}


def closed_forms() -> Iterator[Row]:
    """A bound may lie 3 % to its own side of the exact factor, and not at all to the other."""
    for case, (problem, source) in CLOSED_FORMS.items():
        model, exact = problem()
        bounds = run(model, "bounds").bounds
        yield Row(case, "Lower bound", source, exact, bounds.lower, 0.97 * exact, exact)
        yield Row(case, "Upper bound", source, exact, bounds.upper, exact, 1.03 * exact)


def widths() -> Iterator[Row]:
    slopes = ("griffiths-lane-1", "acads-1a", "acads-3-weak-layer", "fredlund-krahn-ru", "sysala-2021-steep-slope")
    walls = ("geogrid-wall", "steel-strip-wall", "tiered-wall")
    for name, widest in (*((f"cases/{slope}", 0.02) for slope in slopes), *((wall, 0.05) for wall in walls)):
        bounds = run(shipped(name), "bounds").bounds
        ratio = bounds.width and 1 + bounds.width
        yield Row(
            name.removeprefix("cases/"), "Upper bound over lower", "The limit theorems", 1.0, ratio, 1.0, 1 + widest
        )


CASES = (closed_forms, widths)
