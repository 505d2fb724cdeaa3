"""Charts of sensitivity and reliability. The rows are those of sensitivity.csv and reliability.csv."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from msefe.report.blocks import Picture
from msefe.report.figures.style import BLUE, COLOURS, INK, ORANGE, SKY, VERMILION, new_figure, series
from msefe.report.study.grid import MOST_PANELS, panelled, shortened
from msefe.report.study.tables import METHODS, input_text, with_unit
from msefe.study.columns import is_demand
from msefe.study.definition import Study
from msefe.study.findings import Findings, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TALLEST = 40.0  # inches
FEWEST_BARS, MOST_BARS = 8, 40  # of a histogram; between these, there are √samples
LONGEST_TAIL = 4  # interquartile ranges above the upper quartile; a longer tail would squeeze the other bars together
HATCHES = ("", "///", "...")  # for more inputs than there are colours


def tornado(study: Study, point: int, effects: list[Row]) -> Iterator[Picture]:
    """Yield a tornado for each result that some input changes, with the widest swing on top."""
    changed = [row["result"] for row in effects if row["swing"] != 0 and row["base"] is not None]
    names = list(dict.fromkeys(changed))[: 2 * MOST_PANELS]
    if names:
        values = [f"{key} = {input_text(effects[0][key])}" for key in ("name", *study.axes) if key in effects[0]]
        where = f", at {', '.join(values)}" if values else ""
        caption = f"One input at a time{where}. Results that no input changes are left out."
        yield Picture(f"tornado-{point}", caption, partial(_draw_tornadoes, study, names, effects))


def _draw_tornadoes(study: Study, names: list[str], effects: list[Row]) -> "Figure":
    columns = min(2, len(names))
    rows, inputs = math.ceil(len(names) / columns), len(study.tables.sensitivity or ())
    figure = new_figure(min(TALLEST, 0.5 + rows * (0.7 + 0.3 * inputs)), layout="constrained")
    for n, name in enumerate(names, 1):
        panel = figure.add_subplot(rows, columns, n)
        _draw_swings(panel, sorted((row for row in effects if row["result"] == name), key=lambda r: r["swing"] or 0))
        panel.set_title(with_unit(study, name))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _draw_swings(panel: "Axes", effects: list[Row]) -> None:
    """Draw two bars for each input, from the base value of one result to its value with the input low and high."""
    base = effects[0]["base"]
    for side, colour, offset in (("low", ORANGE, 0.17), ("high", BLUE, -0.17)):
        ends = np.array([row[f"at_{side}"] for row in effects], float)
        known, y = np.isfinite(ends) & math.isfinite(base), np.arange(len(effects)) + offset
        if known.any():
            panel.barh(y[known], ends[known] - base, 0.34, base, color=colour, label=f"input {side}")
        for place in y[~known]:
            panel.text(0.5, place, "no value", transform=panel.get_yaxis_transform(), ha="center", va="center", size=7)
    labels = [
        f"{shortened(input_text(row['input']), 30)}\n{input_text(row['low'])} to {input_text(row['high'])}"
        for row in effects
    ]
    panel.set_yticks(range(len(effects)), labels, fontsize=7)
    panel.axvline(base if math.isfinite(base) else 0, color=INK, linewidth=0.8)
    panel.use_sticky_edges = False
    panel.locator_params(axis="x", nbins=4)
    panel.grid(True, axis="x")


def indices(reliability: list[Row]) -> Iterator[Picture]:
    """Yield every result's β by every method, with its interval."""
    rows = [row for row in reliability if any(row[key] is not None for key in ("beta", "beta_low", "beta_high"))]
    caption = (
        "Reliability indices with their confidence intervals. An open arrow is a bound: no sample failed, or all did."
    )
    if rows:
        yield Picture("reliability", caption, partial(_draw_indices, rows))


def _draw_indices(rows: list[Row]) -> "Figure":
    names = list(dict.fromkeys(row["result"] for row in rows))
    methods = [method for method in METHODS if any(row["method"] == method for row in rows)]
    figure = new_figure(1.1 + 0.36 * len(names), layout="constrained")
    panel = figure.add_subplot()
    for n, method in enumerate(methods):
        style: dict[str, Any] = series(n) | {"linestyle": "none"}
        panel.plot([], [], label=METHODS[method], **style)
        for row in (row for row in rows if row["method"] == method):
            y = names.index(row["result"]) + 0.2 * (n - (len(methods) - 1) / 2)
            low, beta, high = row["beta_low"], row["beta"], row["beta_high"]
            panel.plot(np.array([low, beta, high], float), [y] * 3, color=style["color"], linewidth=1)
            if beta is not None:
                panel.plot(beta, y, **style)
            else:
                bound: dict[str, Any] = {"marker": "<" if low is None else ">", "fillstyle": "none"}
                panel.plot(high if low is None else low, y, **style | bound)
    panel.set_yticks(range(len(names)), names)
    panel.set(ylim=(len(names) - 0.5, -0.5), xlabel="Reliability index β")
    panel.grid(True, axis="x")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def histograms(found: Findings) -> Iterator[Picture]:
    """Yield the spread of each result that varies over the samples."""
    limits = {row["result"]: row["limit"] for row in found.reliability}
    varying: dict[str, np.ndarray] = {}
    for name, sampled in found.samples.values.items() if found.samples else ():
        values = np.array(sampled)[np.isfinite(sampled)]
        if name in limits and values.size and np.ptp(values) > 1e-9 * abs(values).max() and len(varying) < MOST_PANELS:
            varying[name] = values
    caption = "The samples of each result, with its limit. Those that fail are red. The last bar holds any long tail."
    if varying:
        yield Picture("histograms", caption, partial(_draw_histograms, found.study, varying, limits))


def _draw_histograms(study: Study, samples: dict[str, np.ndarray], limits: dict[str, float]) -> "Figure":
    figure, panels = panelled(len(samples), height=1.7)
    for panel, (name, values) in zip(panels, samples.items(), strict=True):
        limit = limits[name]
        low, q1, q3, high = np.percentile(values, [0, 25, 75, 100])
        high = min(high, q3 + LONGEST_TAIL * (q3 - q1)) if q3 > q1 else high
        width = (high - low) / min(MOST_BARS, max(FEWEST_BARS, math.sqrt(len(values))))
        # The limit is an edge, so that each bar passes or fails as a whole.
        edges = limit + width * np.arange(math.floor((low - limit) / width), math.floor((high - limit) / width) + 2)
        counts, _ = np.histogram(np.minimum(values, high), edges)
        above = edges[:-1] + width / 2 > limit
        fails = above if is_demand(name) else ~above
        panel.bar(edges[:-1], counts, width, align="edge", color=np.where(fails, VERMILION, SKY).tolist())
        panel.axvline(limit, color=INK, linewidth=0.8)
        panel.set_title(with_unit(study, name))
    figure.supylabel("Samples", fontsize=8.5)
    return figure


def importances(study: Study, reliability: list[Row]) -> Iterator[Picture]:
    """Yield each input's share in each result's uncertainty, by FORM."""
    rows = [row for row in reliability if row["method"] == "form" and row["beta"] is not None]
    if rows and study.tables.reliability:
        caption = "Which inputs drive each failure: the squares of FORM's importance factors."
        yield Picture("importance", caption, partial(_draw_importances, list(study.tables.reliability.inputs), rows))


def _draw_importances(keys: list[str], rows: list[Row]) -> "Figure":
    figure = new_figure(0.9 + 0.28 * len(rows) + 0.2 * math.ceil(len(keys) / 3), layout="constrained")
    panel = figure.add_subplot()
    left = np.zeros(len(rows))
    for n, key in enumerate(keys):
        share = np.array([row[f"importance.{key}"] ** 2 for row in rows])
        look = {"color": series(n)["color"], "hatch": HATCHES[n // len(COLOURS) % len(HATCHES)], "edgecolor": "white"}
        panel.barh([row["result"] for row in rows], share, 0.7, left, label=shortened(input_text(key), 36), **look)
        left += share
    panel.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5), xlabel="Share of the variance at the design point")
    figure.legend(loc="outside lower center", ncols=3)
    return figure
