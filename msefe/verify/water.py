"""Ponds, water in one soil alone, and clay whose strength rises with depth."""

from collections.abc import Iterator

from msefe.api.runs import run
from msefe.verify.rows import Row, near, shipped

SLIDE2 = "Slide2, problem 84"


def rising_strength() -> Iterator[Row]:
    model = shipped("cases/duncan-wright-rising-strength")
    for gradient, bishop, spencer in ((0, 0.761, 0.756), (10, 1.045, 1.032), (15, 1.154, 1.134)):
        slices = run(model.changed({"soils.clay.c_gradient": gradient}), "slices").slices
        case = f"fill on clay that gains {gradient} psf/ft"
        yield near(case, "Bishop, search of circles", SLIDE2, bishop, slices.bishop.fs, 0.01)
        yield near(case, "Spencer, search of circles", SLIDE2, spencer, slices.spencer.fs, 0.01)


def pond_against_tiers() -> Iterator[Row]:
    """Water stands 3 m deep against the three-tier wall. The dry wall's rows allow as much for its facing."""
    source, weaker = "Leshchinsky and Han (2004)", {"reinforcement.sheet.strength": 9.25}
    model = shipped("cases/leshchinsky-han-baseline").changed({**weaker, "water.line": [[0, 9], [24, 9]]})
    results = run(model, ["slices", "limit"])
    case = "three tiers in a pond"
    yield Row(case, "Bishop, search of circles", source, 1.00, results.slices.bishop.fs, 0.97, 1.05)
    yield Row(case, "limit analysis", f"{source}, FLAC", 1.01, results.limit.fs, 0.92, 1.10)
    dry_fill = shipped("tiered-wall").changed({**weaker, "water.line": [[0, 3], [1, 3]], "soils.fill.dry": True})
    yield Row(f"{case}, with a dry fill", "phi-c", "xslope", 1.01, run(dry_fill, "phi_c").phi_c.fs, 0.90, 1.10)


CASES = (rising_strength, pond_against_tiers)
