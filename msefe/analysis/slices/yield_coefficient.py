"""The yield coefficient by slices: the kh at which the least factor is 1."""

from dataclasses import dataclass

from msefe.analysis.slices.factors import slice_factors
from msefe.analysis.slices.records import MethodResult, Surface
from msefe.geometry.section import Section
from msefe.model.slices import Slices

# A section that stands under this is said never to yield.
LARGEST_KH = 2.0
# The factor at the coefficient returned is within this of 1, or the coefficient is bracketed as closely.
TOLERANCE = 5e-4
# The first kh that is tried, for each unit by which the static 1/F is under 1. The secants correct it.
FIRST_GUESS = 0.5
# Enough to bisect all the way, should the secants fail.
MOST_SEARCHES = 25


@dataclass(frozen=True)
class YieldCoefficient:
    """`status` is "converged"; "unstable" (under 1 with no inertia, so kh is 0); "never_yields"; or a solver's."""

    status: str
    kh: float | None
    surface: Surface | None = None
    kind: str | None = None  # of a wall's surface


def yield_coefficient(section: Section, settings: Slices, method: str, kv_ratio: float = 0.0) -> YieldCoefficient:
    """Return the kh that brings a method's deep factor to 1, with kv = `kv_ratio` kh. Each trial is a new search.

    1/F is nearly linear in kh, so secants on it, kept within a bracket, need four or five searches.
    """
    one = settings.model_copy(update={"methods": (method,)})

    def at(kh: float) -> MethodResult:
        return slice_factors(section, one, kh, kv_ratio * kh).methods[method]

    static = at(0.0)
    if static.status == "no_solution":
        return YieldCoefficient(static.status, None)
    if static.fs and static.fs <= 1:
        return YieldCoefficient("unstable", 0.0, static.surface, static.kind)
    low, high = 0.0, LARGEST_KH
    last_kh, last_excess = 0.0, (1 / static.fs - 1 if static.fs else -1.0)  # the excess is 1/F − 1
    kh = -FIRST_GUESS * last_excess
    for _ in range(MOST_SEARCHES):
        result = at(kh)
        if result.fs is None:
            return YieldCoefficient(result.status, None)
        excess = 1 / result.fs - 1
        low, high = (kh, high) if excess < 0 else (low, kh)
        if abs(excess) < TOLERANCE or (high - low < TOLERANCE and high < LARGEST_KH):
            return YieldCoefficient("converged", kh, result.surface, result.kind)
        if high - low < TOLERANCE:
            return YieldCoefficient("never_yields", None)
        secant = kh - excess * (kh - last_kh) / (excess - last_excess) if excess != last_excess else low
        last_kh, last_excess = kh, excess
        kh = secant if low < secant < high else (low + high) / 2
    return YieldCoefficient("no_solution", None)
