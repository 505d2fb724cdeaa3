"""The factors of a section by slices: static or under inertia, on a given surface or by the search."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from msefe.analysis.outcome import Progress, no_progress
from msefe.analysis.slices import working
from msefe.analysis.slices.given import given_surfaces
from msefe.analysis.slices.ground import Side, side_of
from msefe.analysis.slices.records import FactorMap, Flagged, Least, MethodResult
from msefe.analysis.slices.space import directions, space_of
from msefe.analysis.slices.warnings import method_warnings
from msefe.errors import refuse
from msefe.geometry.section import Section
from msefe.model.slices import Slices
from msefe.model.units import System
from msefe_solvers.slices import ground as codes
from msefe_solvers.slices.search import ANY_DEPTH, NOTABLE_TENSION, Search, Space
from msefe_solvers.slices.trials import CIRCLE, CUT_CIRCLE, NO_CANVAS, WEDGE, Batch, Solution, solution

KINDS = ("internal", "compound", "global")
DEEP = (codes.INTERNAL, codes.COMPOUND, codes.GLOBAL)
# From the most trusted method to the least.
BY_RIGOUR = ("spencer", "morgenstern_price", "bishop", "janbu", "swedish")
# A shallow surface is reported where its factor is under this share of the deep one's.
LOWER = 0.999


@dataclass(frozen=True)
class SliceFactors:
    """Each method's result, the sentences that go with them, and the most rigorous method's map, if asked for."""

    methods: dict[str, MethodResult]
    warnings: tuple[str, ...]
    factor_map: FactorMap | None = None


def method_code(name: str, settings: Slices) -> int:
    """Return the kernels' number for a method. Morgenstern-Price with a constant function is Spencer's."""
    if name == "morgenstern_price":
        return codes.HALF_SINE if settings.interslice == "half_sine" else codes.SPENCER
    return {"swedish": codes.SWEDISH, "bishop": codes.BISHOP, "janbu": codes.JANBU, "spencer": codes.SPENCER}[name]


def slice_factors(
    section: Section,
    settings: Slices,
    kh: float = 0.0,
    kv: float = 0.0,
    *,
    units: System = "SI",
    mapped: bool = False,
    progress: Progress = no_progress,
) -> SliceFactors:
    """Return the factor by each of the settings' methods. `units` are those of the warnings. Raises `InputError`.

    The soil and the facing take an inertia kh W out of the slope, and weigh (1 − kv) W. Loads and water take none.
    """
    names: list[str] = list(dict.fromkeys(settings.methods))
    results, chart = {}, None
    if settings.given:
        placed, warnings = given_surfaces(section, settings, kh, kv, units)
        results = {name: _on_given(placed, method_code(name, settings)) for name in names}
    else:
        warnings, spaces = [], _spaces(section, settings, kh, kv)
        for i, name in enumerate(names):
            progress(i / len(names), f"searching by {name}")
            paint = mapped and name == min(names, key=BY_RIGOUR.index)
            searches = [(side, _searched(side, space, settings, name, paint)) for side, space in spaces]
            result = results[name] = _of_searches(searches)
            if paint and result.surface:
                surfaces = [result.surface, *(least.surface for least in (result.kinds or {}).values())]
                chart = working.factor_map(name, [(side, search.canvas) for side, search in searches], surfaces)
    warnings += method_warnings(section, settings, results, units)
    return SliceFactors(results, tuple(dict.fromkeys(warnings)), chart)


def _spaces(section: Section, settings: Slices, kh: float, kv: float) -> list[tuple[Side, Space]]:
    sides = [side_of(section, settings, direction, kh, kv) for direction in directions(section)]
    spaces = [(side, space) for side in sides if (space := space_of(side, settings))]
    if not spaces:
        raise refuse("slices", "the ranges given for foot and head hold no ground that could slide")
    return spaces


def _searched(side: Side, space: Space, settings: Slices, name: str, paint: bool) -> Search:
    method, canvas = method_code(name, settings), working.blank_canvas(side) if paint else NO_CANVAS
    search = Search(side.ground, side.rules, space, method, settings.density, canvas)
    any_shape = method >= codes.JANBU and settings.search == "non_circular"
    search.explore(CIRCLE)
    if any_shape or settings.cut_circles:
        search.explore(CUT_CIRCLE)
    if any_shape:
        search.explore(WEDGE)
        search.bend()
    return search


def _least(
    searches: list[tuple[Side, Search]], goals: tuple[int, ...], shapes: tuple[int, ...] | None = None
) -> tuple[Side, Solution] | None:
    """Return the best surface in either direction, solved in full. A tie goes to the main direction."""
    found = [(best, side, search) for side, search in searches if (best := search.least(goals, shapes))]
    if not found:
        return None
    best, side, search = min(found, key=lambda item: round(item[0].fs, 6))
    return side, solution(side.ground, side.rules, search.method, best.batch)


def _fs(found: tuple[Side, Solution] | None) -> float | None:
    return float(found[1].trial["fs"]) if found else None


def _of_searches(searches: list[tuple[Side, Search]]) -> MethodResult:
    counts = sum((search.counts for _, search in searches), Counter[str]())
    aside = min(search.least_set_aside for _, search in searches)
    flagged = _flagged(counts, aside)
    deep, shallow = _least(searches, DEEP), _least(searches, (ANY_DEPTH,))
    if deep:
        result = _in_full(*deep, searches[0][1].method, flagged)
    else:
        result = MethodResult(
            "no_solution" if counts["no_solution"] + counts["small_m_alpha"] else "no_surface", None, flagged
        )
    if shallow and shallow[1].trial["fs"] < LOWER * (result.fs or math.inf):
        result = replace(result, local_fs=float(shallow[1].trial["fs"]), local_surface=working.surface_of(*shallow))
    if result.kind:
        each = {name: _least(searches, (kind,)) for kind, name in enumerate(KINDS)}
        kinds = {name: Least(float(f[1].trial["fs"]), working.surface_of(*f)) for name, f in each.items() if f}
        result = replace(result, kinds=kinds)
    if any(shape != CIRCLE for _, search in searches for _, shape in search.best):
        circle, wedge = (_least(searches, DEEP, (shape,)) for shape in (CIRCLE, WEDGE))
        result = replace(result, circular_fs=_fs(circle), wedge_fs=_fs(wedge))
    return result


def _flagged(counts: Counter[str], least_set_aside: float = math.inf) -> Flagged:
    least = least_set_aside if least_set_aside < math.inf else None
    return Flagged(counts["surfaces"], counts["no_solution"], counts["small_m_alpha"], counts["negative_normal"], least)


def _on_given(placed: list[tuple[Side, Batch]], method: int) -> MethodResult:
    """Return the result on a given surface, which stands even with a small mα, since nothing is chosen."""
    tried = [(side, solution(side.ground, side.rules, method, batch)) for side, batch in placed]
    side, found = min(tried, key=lambda t: (max(t[1].trial["status"], codes.SMALL_M_ALPHA), t[1].trial["fs"]))
    status = found.trial["status"]
    counts = Counter(
        surfaces=1,
        no_solution=int(status == codes.NO_SOLUTION),
        small_m_alpha=int(status == codes.SMALL_M_ALPHA),
        negative_normal=int(found.trial["tension"] > NOTABLE_TENSION),
    )
    if status <= codes.SMALL_M_ALPHA:
        return _in_full(side, found, method, _flagged(counts))
    why = "no_solution" if status == codes.NO_SOLUTION else "not_driven"
    return MethodResult(why, None, _flagged(counts), working.surface_of(side, found))


def _in_full(side: Side, found: Solution, method: int, flagged: Flagged) -> MethodResult:
    fs, ratio = float(found.trial["fs"]), float(found.trial["ratio"])
    balanced = method > codes.JANBU and not math.isnan(ratio)
    return MethodResult(
        "converged",
        fs,
        flagged,
        working.surface_of(side, found),
        kind=KINDS[found.trial["kind"]] if side.section.layout else None,
        fs_corrected=fs * working.janbu_correction(found) if method == codes.JANBU else None,
        interslice_ratio=ratio if balanced else None,
        residual=working.residual_of(side, found) if balanced else None,
        flags=working.flags_of(side, found, method),
        table=working.table_of(side, found, method),
        crossings=working.crossings_of(side, found),
        thrust_line=working.thrust_line_of(side, found) if balanced else (),
    )
