"""Steady seepage against closed forms and a published slope."""

import math
from collections.abc import Iterator
from typing import Any

from scipy.special import ellipk

from msefe.api.runs import run
from msefe.model.schema import Model
from msefe.verify.rows import Row, near, shipped
from msefe.verify.slices import SLIDE, factors

K = 1e-5  # m/s
SAND = {"unit_weight": 20, "phi": 35, "permeability": K}


def box(left: float, bottom: float, right: float, top: float) -> list[tuple[float, float]]:
    """Return the corners of a rectangle."""
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def dam(length: float, left: float, right: float, **soil: float) -> Model:
    """Return a rectangular dam, 12 m high, on a tight base."""
    regions = [{"soil": "sand", "polygon": box(0, 0, length, 12)}]
    return Model(soils={"sand": SAND | soil}, regions=regions, seepage={"left": left, "right": right})


def sheet_pile(depth: float, head: float = 3.0, **soil: float) -> Model:
    """Return a pile, 2 cm thick, that is driven into a stratum of 10 m, with a `head` of water on its right."""
    t = 0.01
    ground = [(-60, -10), (60, -10), (60, 0), (t, 0), (t, -depth), (-t, -depth), (-t, 0), (-60, 0)]
    return Model(
        soils={"sand": SAND | soil, "steel": {"unit_weight": 78, "elastic": True}},
        regions=[{"soil": "sand", "polygon": ground}, {"soil": "steel", "polygon": box(-t, -depth, t, 6)}],
        seepage={"left": 0, "right": head},
    )


def _seepage(model: Model) -> Any:
    return run(model, only="seepage").seepage


def rectangular_dams() -> Iterator[Row]:
    """Dupuit's flow is exact for this dam, seepage face and all, and depends on the horizontal permeability alone."""
    source = "Charny, k (h1² − h2²)/(2L)"
    for name, L, h1, h2, soil in (
        ("Rectangular dam", 10, 10, 2, {}),
        ("Narrow dam, no tailwater", 5, 10, 0, {}),
        ("Rectangular dam, kh = 9 kv", 20, 10, 2, {"vertical_permeability": K / 9}),
    ):
        yield near(
            name, "Flow over k, m", source, (h1**2 - h2**2) / (2 * L), _seepage(dam(L, h1, h2, **soil)).flow / K, 0.01
        )


def sheet_piles() -> Iterator[Row]:
    """By conformal mapping, with the modulus m = sin(π s/2T), for a pile of depth s in a stratum of thickness T."""
    h, T = 3.0, 10.0
    for s in (2.5, 5.0, 7.5):
        name, found, m = f"Sheet pile, s/T = {s / T:g}", _seepage(sheet_pile(s, h)), math.sin(math.pi * s / (2 * T))
        flow, gradient = ellipk(1 - m**2) / (2 * ellipk(m**2)), math.pi * h / (4 * ellipk(m**2) * T * m)
        yield near(name, "Flow over k h", "Closed form, K′/(2K)", float(flow), found.flow / (K * h), 0.02)
        yield near(name, "Exit gradient", "Closed form, π h/(4 K T m)", float(gradient), found.exit_gradient, 0.02)


def published_slope() -> Iterator[Row]:
    name = "duncan-wright-seepage"
    found = factors(shipped(f"cases/{name}"), "spencer", search="circular")["spencer"]
    yield near(name, "Spencer, search of circles", f"{SLIDE}, problem 71", 1.14, found.fs, 0.02)


CASES = (rectangular_dams, sheet_piles, published_slope)
