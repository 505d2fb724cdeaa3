"""Which charts a study gets, and those that are no curves or contours over its points."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby, islice
from typing import Any

import numpy as np

from msefe.design.records import MOST_CDR
from msefe.report.figures.style import GREY, INK, new_figure, png, series, styled
from msefe.report.study.grid import MOST_PANELS, Chart, Family, Points, line_style, mark_level, numbers_of, panelled
from msefe.report.study.reliability_charts import histograms, importances, indices, tornado
from msefe.report.study.tables import METHODS, with_unit
from msefe.study.columns import DEMANDS, ELEMENT_ANALYSES, is_code_ratio, is_factor
from msefe.study.findings import Findings, Row

MOST_TORNADOES = 4
FEW_CASES = 8


def charts(found: Findings) -> list[Chart]:
    with styled():
        return list(_charts(found))


def _charts(found: Findings) -> Iterator[Chart]:
    points = Points(found.study)
    swept = {name: np.array(values) for name, values in found.sweep.values.items()}
    for name in filter(lambda name: name.endswith(".local_fs"), swept):
        swept[name][swept[name] == swept[name.replace(".local_fs", ".fs")]] = np.nan
    for prefix in ("", "seismic.") if points.axes else ():
        yield from _comparison(points, swept, prefix)
    for family in _families(found, swept) if points.axes else ():
        yield from points.charts(family)
        yield from _against_inputs(found, family)
    for number, rows in islice(groupby(found.sensitivity, lambda row: row["point"]), MOST_TORNADOES):
        yield from tornado(found.study, number, list(rows))
    if found.reliability and not points.axes:
        yield from indices(found.reliability)
        yield from histograms(found)
        yield from importances(found.study, found.reliability)


def _is_any_factor(name: str) -> bool:
    return is_factor(name) or name.endswith(".local_fs")


def _families(found: Findings, swept: Mapping[str, np.ndarray]) -> Iterator[Family]:
    study = found.study

    def those(test: Callable[[str], bool]) -> dict[str, np.ndarray]:
        return {with_unit(study, name): values for name, values in swept.items() if test(name)}

    def by_point(rows: list[Row], column: str) -> np.ndarray:
        values = np.full(study.points, np.nan)
        for row in rows:
            values[row["point"] - 1] = np.nan if row[column] is None else row[column]
        return values

    yield Family("factors", "Factors of safety", those(_is_any_factor), 1.0)
    yield Family("ratios", "Factor by slices over that by finite elements", those(lambda name: "ratio." in name), 1.0)
    ratios = {name: np.where(cdr < MOST_CDR, cdr, np.nan) for name, cdr in those(is_code_ratio).items()}
    yield Family("checks", "Least capacity-to-demand ratios", ratios, 1.0)
    yield Family("movements", "Movements and forces", those(DEMANDS.__contains__))
    yield Family("yield", "Yield coefficient", those(lambda name: name.endswith(".yield_coefficient")))
    if goal := study.tables.solve:
        title = f"The value at which {goal.result} meets its target"
        yield Family("solved", title, {with_unit(study, goal.key): by_point(found.solved, goal.key)})
    for method, label in METHODS.items():
        rows = [row for row in found.reliability if row["method"] == method]
        results = dict.fromkeys(row["result"] for row in rows)
        betas = {f"β of {name}": by_point([row for row in rows if row["result"] == name], "beta") for name in results}
        yield Family(f"beta-{method}", f"Reliability index β ({label})", betas)


def _comparison(points: Points, swept: Mapping[str, np.ndarray], prefix: str) -> Iterator[Chart]:
    """Yield all the methods along the first direction, beside slices against finite elements for every case."""
    factors = {n.removeprefix(prefix): v for n, v in swept.items() if _is_any_factor(n) and n.startswith(prefix)}
    factors = {name: v for name, v in factors.items() if not name.startswith("seismic.") and np.isfinite(v).any()}
    sliced = [name for name in factors if name.startswith("slices.") and is_factor(name)]
    elements = next((f"{name}.fs" for name in ELEMENT_ANALYSES if f"{name}.fs" in factors), None)
    if not (sliced and elements):
        return
    figure = new_figure(3.8, layout="constrained")
    along, against = figure.subplots(1, 2)
    axis = points.axes[0]
    for n, (name, values) in enumerate(factors.items()):
        along.plot(axis.places, points.cut(values, 0), label=name, **line_style(n, axis))
        if name in sliced:
            against.plot(factors[elements], values, **series(n) | {"linestyle": "none", "fillstyle": "none"})
    axis.mark(along)
    along.set(title="Every method", ylabel="Factor of safety")
    limits = min(against.get_xlim()[0], against.get_ylim()[0]), max(against.get_xlim()[1], against.get_ylim()[1])
    for slope, colour, dash in ((1, INK, "-"), (0.9, GREY, ":"), (1.1, GREY, ":")):
        against.plot(limits, np.multiply(limits, slope), color=colour, linestyle=dash, linewidth=0.8)
    against.set(xlim=limits, ylim=limits, title="Every case", xlabel=f"Finite elements, {elements}", ylabel="Slices")
    along.grid(True)
    against.grid(True)
    figure.legend(loc="outside lower center", ncols=3)
    caption = (
        f"Slices against finite elements{' in the earthquake' if prefix else ''}. Above the solid line, slices give "
        f"the higher factor; the dotted lines are 10 % either side.{points.held(0).replace('Held', 'On the left')}"
    )
    yield Chart(f"{prefix.replace('.', '-')}comparison", caption, png(figure))


def _against_inputs(found: Findings, family: Family) -> Iterator[Chart]:
    """Yield results against each number of a long table of cases, which makes no grid."""
    study = found.study
    results = dict(islice(((name, v) for name, v in family.values.items() if np.isfinite(v).any()), 7))
    if len(study.named) <= FEW_CASES or not results:
        return
    keys = dict.fromkeys(key for values in study.named.values() for key in values)
    inputs = {key: numbers_of(study, key, [case.get(key, np.nan) for case in study.named.values()]) for key in keys}
    drawn = dict(islice(((key, x) for key, x in inputs.items() if x is not None), MOST_PANELS))
    if not drawn:
        return
    figure, panels = panelled(len(drawn), share_y=True)
    for panel, (key, x) in zip(panels, drawn.items(), strict=True):
        for n, (name, values) in enumerate(results.items()):
            style: dict[str, Any] = series(n) | {"linestyle": "none", "markersize": 2.5}
            panel.plot(np.repeat(x, len(values) // len(x)), values, label=name, **style)
            mark_level(panel, family.critical, values)
        panel.set_xlabel(with_unit(study, key))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    yield Chart(f"{family.name}-inputs", f"{family.title} against each input of the cases.", png(figure))
