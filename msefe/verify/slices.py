"""The slice methods against published cases and closed forms."""

import math
from collections.abc import Iterator
from typing import Any

from msefe.analysis.slices.factors import slice_factors
from msefe.analysis.slices.records import MethodResult
from msefe.analysis.slices.tension import tension_map
from msefe.analysis.slices.warnings import TITLES
from msefe.analysis.slices.yield_coefficient import yield_coefficient
from msefe.geometry.build import build_section
from msefe.model.schema import Model
from msefe.verify.rows import Disagreement, Row, near, shipped

SLIDE = "Slide2, as quoted in the XSLOPE 1.1.1 documentation"
ACADS = "Donald and Giam (1989), ACADS"


def factors(model: Model, *methods: str, **settings: Any) -> dict[str, MethodResult]:
    """Return a model's results by these methods, with these keys of its [slices] table changed."""
    model = model.changed({f"slices.{key}": value for key, value in {"methods": list(methods), **settings}.items()})
    return slice_factors(build_section(model), model.slices).methods


def slope(run: float, height: float, depth: float = 0.0, **soil: float) -> Model:
    """Return a slope of one soil with its toe at the origin, over a firm base at that depth."""
    front = [[-3 * height, 0], [-3 * height, -depth]] if depth else []
    outline = [*front, [run + 3 * height, -depth], [run + 3 * height, height], [run, height], [0, 0]]
    return Model.from_dict({"soils": {"soil": soil}, "regions": [{"soil": "soil", "polygon": outline}]})


def fredlund_krahn() -> Iterator[Row]:
    methods = ("swedish", "bishop", "spencer", "morgenstern_price")
    for case, published in (("dry", (1.928, 2.080, 2.073, 2.076)), ("ru", (1.607, 1.766, 1.761, 1.764))):
        name = f"fredlund-krahn-{case}"
        ours = factors(shipped(f"cases/{name}"), *methods, circle={"centre": [120, 90], "radius": 80})
        for method, fs in zip(methods, published, strict=True):
            yield near(name, f"{TITLES[method]}, given circle", "Fredlund and Krahn (1977)", fs, ours[method].fs, 0.005)


def acads_circles() -> Iterator[Row]:
    for name, published in (("acads-1a", (0.987, 0.987)), ("acads-1c", (1.405, 1.375))):
        ours = factors(shipped(f"cases/{name}"), "bishop", "spencer", search="circular")
        for (method, result), fs in zip(ours.items(), published, strict=True):
            yield near(name, f"{TITLES[method]}, search of circles", SLIDE, fs, result.fs, 0.01)


def acads_weak_layer() -> Iterator[Row]:
    name = "acads-3-weak-layer"
    model, surface = shipped(f"cases/{name}"), [[41.85, 27.75], [44, 26.5], [63.5, 27], [73.31, 40]]
    given = factors(model, "spencer", "morgenstern_price", "janbu", polyline=surface)
    yield near(name, "Spencer, given polyline", SLIDE, 1.277, given["spencer"].fs, 0.01)
    yield near(name, "Morgenstern-Price, given polyline", SLIDE, 1.262, given["morgenstern_price"].fs, 0.01)
    yield near(name, "Janbu corrected, given polyline", SLIDE, 1.294, given["janbu"].fs_corrected, 0.01)
    found = factors(model, "spencer")["spencer"]
    yield Row(name, "Spencer, search of wedges", ACADS, 1.26, found.wedge_fs, 1.24, 1.28)
    why = (
        "The optimised polyline climbs through the weak layer before its curved back scarp. The mass can move on it, "
        "but Spencer's method mobilises less shear between the slices there (λ = 0.17) than on the published surface "
        "(0.20). That is the method's own error, on the safe side."
    )
    yield Row(name, "Spencer, search of all shapes", ACADS, 1.26, found.fs, 1.24, 1.28, Disagreement(why, 1.215, 1.23))


def reinforced_slope() -> Iterator[Row]:
    name = "duncan-wright-geogrid-slope"
    ours = factors(shipped(f"cases/{name}"), "bishop", "spencer")
    yield near(name, "Bishop, search of circles", SLIDE, 1.629, ours["bishop"].fs, 0.02)
    yield near(name, "Spencer, search of circles", "Duncan and Wright (2005)", 1.61, ours["spencer"].fs, 0.02)


def embankment_on_clay() -> Iterator[Row]:
    name, source = "tandjiria-2002-sand-fill", "Tandjiria, Low and Teh (2002)"
    model = shipped(f"cases/{name}")
    bare = factors(model.changed({"layers": []}), "spencer")["spencer"]
    yield near(name, "Spencer, no layer, search of circles", source, 1.219, bare.fs, 0.02)
    held = factors(model, "spencer", circle={"centre": [15.08, 9.339], "radius": 9.339})["spencer"]
    yield near(name, "Spencer, 44 kN/m on the critical circle", SLIDE, 1.35, held.fs, 0.02)


def tiered_wall() -> Iterator[Row]:
    for name, path in (("leshchinsky-han-baseline", "cases/leshchinsky-han-baseline"), ("tiered-wall", "tiered-wall")):
        fs = factors(shipped(path), "bishop")["bishop"].fs
        yield Row(name, "Bishop, search of circles", "Leshchinsky and Han (2004)", 1.0, fs, 0.97, 1.05)


def yield_coefficients() -> Iterator[Row]:
    name = "loukidis-2003-dry"
    model = shipped(f"cases/{name}")
    for method, published in (("bishop", 0.426), ("spencer", 0.431)):
        kh = yield_coefficient(build_section(model), model.slices, method).kh
        quantity = f"{TITLES[method]}, yield coefficient"
        yield Row(name, quantity, "Loukidis, Bandini and Salgado (2003)", published, kh, 0.420, 0.435)


def closed_forms() -> Iterator[Row]:
    phi, alpha = math.radians(25), math.atan(10 / 20)
    W, length = 20 * 10 * (20 - 8) / 2, math.hypot(20, 10)
    wedge = (12 * length + W * math.cos(alpha) * math.tan(phi)) / (W * math.sin(alpha))
    for method, result in factors(
        slope(8, 10, unit_weight=20, phi=25, c=12), *TITLES, polyline=[[0, 0], [20, 10]]
    ).items():
        yield near("plane", f"{TITLES[method]}, given plane", "The wedge's closed form", wedge, result.fs, 1e-5)
    cut = factors(slope(0, 10, 5, unit_weight=20, phi=0, c=50), "bishop")["bishop"]
    yield near("vertical cut in clay", "Bishop, F γH/c", "Taylor (1937)", 3.83, cut.fs and cut.fs * 4, 0.003)
    sand = factors(slope(20, 10, 5, unit_weight=20, phi=35), "bishop")["bishop"]
    yield near(
        "slope of sand", "Bishop, local factor", "tanφ/tanβ", 2 * math.tan(math.radians(35)), sand.local_fs, 1e-3
    )


def rankine() -> Iterator[Row]:
    """A wall with 30 layers. With fewer, the upper ones take more, and curved surfaces add a little to the sum."""
    levels = [{"reinforcement": "grid", "length": 12, "depths": [0.1 + 0.2 * i for i in range(30)]}]
    model = shipped("geogrid-wall").changed({"wall.traffic": 0, "wall.levels": levels})
    thrust = math.tan(math.radians(45 - 34 / 2)) ** 2 * 20 * 6**2 / 2
    total = tension_map(build_section(model), model.slices).total
    yield near("vertical wall, long layers", "Tension map, ΣTmax in kN/m", "Rankine's thrust", thrust, total, 0.02)


CASES = (
    fredlund_krahn,
    acads_circles,
    acads_weak_layer,
    reinforced_slope,
    embankment_on_clay,
    tiered_wall,
    yield_coefficients,
    closed_forms,
    rankine,
)
