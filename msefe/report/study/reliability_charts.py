"""Charts of sensitivity and reliability."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from msefe.report.figures.style import BLUE, INK, ORANGE, SKY, VERMILION, new_figure, png, series
from msefe.report.study.grid import MOST_PANELS, Chart, panelled, shortened
from msefe.report.study.tables import METHODS, with_unit, written
from msefe.study.columns import DEMANDS
from msefe.study.definition import Study
from msefe.study.findings import Findings, Row


def tornado(study: Study, point: int, effects: list[Row]) -> Iterator[Chart]:
    """Yield a tornado for each result that some input changes, with the widest swing on top."""
    moved = [row["result"] for row in effects if row["swing"] != 0 and row["base"] is not None]
    names = list(dict.fromkeys(moved))[: 2 * MOST_PANELS]
    if not names:
        return
    columns = min(2, len(names))
    rows, inputs = math.ceil(len(names) / columns), len(study.tables.sensitivity or ())
    figure = new_figure(min(40.0, 0.5 + rows * (0.7 + 0.3 * inputs)), layout="constrained")
    for n, name in enumerate(names, 1):
        panel = figure.add_subplot(rows, columns, n)
        bars = sorted((row for row in effects if row["result"] == name), key=lambda row: row["swing"] or 0)
        base = bars[0]["base"]
        for side, colour, offset in (("low", ORANGE, 0.17), ("high", BLUE, -0.17)):
            ends = np.array([row[f"at_{side}"] for row in bars], float)
            known, y = np.isfinite(ends) & math.isfinite(base), np.arange(len(bars)) + offset
            if known.any():
                panel.barh(y[known], ends[known] - base, 0.34, base, color=colour, label=f"input {side}")
            for place in y[~known]:
                panel.text(
                    0.5, place, "no value", transform=panel.get_yaxis_transform(), ha="center", va="center", size=7
                )
        labels = [f"{shortened(written(r['input']), 30)}\n{written(r['low'])} to {written(r['high'])}" for r in bars]
        panel.set_yticks(range(len(bars)), labels, fontsize=7)
        panel.axvline(base if math.isfinite(base) else 0, color=INK, linewidth=0.8)
        panel.use_sticky_edges = False
        panel.set_title(with_unit(study, name))
        panel.locator_params(axis="x", nbins=4)
        panel.grid(True, axis="x")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    where = ", ".join(f"{key} = {written(effects[0][key])}" for key in ("name", *study.axes) if key in effects[0])
    caption = f"One input at a time{f', at {where}' if where else ''}. Results that no input changes are left out."
    yield Chart(f"tornado-{point}", caption, png(figure))


def indices(chances: list[Row]) -> Iterator[Chart]:
    """Yield every result's β by every method, with its interval."""
    shown = [row for row in chances if any(row[key] is not None for key in ("beta", "beta_low", "beta_high"))]
    names = list(dict.fromkeys(row["result"] for row in shown))
    methods = [method for method in METHODS if any(row["method"] == method for row in shown)]
    if not shown:
        return
    figure = new_figure(1.1 + 0.36 * len(names), layout="constrained")
    panel = figure.add_subplot()
    for n, method in enumerate(methods):
        style: dict[str, Any] = series(n) | {"linestyle": "none"}
        panel.plot([], [], label=METHODS[method], **style)
        for row in (row for row in shown if row["method"] == method):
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
    caption = (
        "Reliability indices with their confidence intervals. An open arrow is a bound: no sample failed, or all did."
    )
    yield Chart("reliability", caption, png(figure))


def histograms(found: Findings) -> Iterator[Chart]:
    """Yield the spread of each result over the samples."""
    limits = {row["result"]: row["limit"] for row in found.reliability}
    sampled = {name: np.array(v) for name, v in found.samples.values.items() if name in limits} if found.samples else {}
    spread = {name: v[np.isfinite(v)] for name, v in sampled.items()}
    spread = dict([(name, v) for name, v in spread.items() if v.size and np.ptp(v) > 1e-9 * abs(v).max()][:MOST_PANELS])
    if not spread:
        return
    figure, panels = panelled(len(spread), height=1.7)
    for panel, (name, values) in zip(panels, spread.items(), strict=True):
        limit = limits[name]
        low, q1, q3, high = np.percentile(values, [0, 25, 75, 100])
        high = min(high, q3 + 4 * (q3 - q1)) if q3 > q1 else high
        width = (high - low) / min(40, max(8, math.sqrt(len(values))))
        edges = limit + width * np.arange(math.floor((low - limit) / width), math.floor((high - limit) / width) + 2)
        counts, _ = np.histogram(np.minimum(values, high), edges)
        fails = (edges[:-1] + width / 2 > limit) == (name in DEMANDS)
        panel.bar(edges[:-1], counts, width, align="edge", color=np.where(fails, VERMILION, SKY).tolist())
        panel.axvline(limit, color=INK, linewidth=0.8)
        panel.set_title(with_unit(found.study, name))
    figure.supylabel("Samples", fontsize=8.5)
    caption = "The samples of each result, with its limit. Those that fail are red. The last bar holds any long tail."
    yield Chart("histograms", caption, png(figure))


def importances(study: Study, chances: list[Row]) -> Iterator[Chart]:
    """Yield each input's share in each result's uncertainty, by FORM."""
    rows = [row for row in chances if row["method"] == "form" and row["beta"] is not None]
    if not (rows and study.tables.reliability):
        return
    keys = list(study.tables.reliability.inputs)
    figure = new_figure(0.9 + 0.28 * len(rows) + 0.2 * math.ceil(len(keys) / 3), layout="constrained")
    panel = figure.add_subplot()
    left = np.zeros(len(rows))
    for n, key in enumerate(keys):
        share = np.array([row[f"importance.{key}"] ** 2 for row in rows])
        look = {"color": series(n)["color"], "hatch": ("", "///", "...")[n // 7 % 3], "edgecolor": "white"}
        panel.barh([row["result"] for row in rows], share, 0.7, left, label=shortened(written(key), 36), **look)
        left += share
    panel.set(xlim=(0, 1), ylim=(len(rows) - 0.5, -0.5), xlabel="Share of the variance at the design point")
    figure.legend(loc="outside lower center", ncols=3)
    yield Chart("importance", "Which inputs drive each failure: the squares of FORM's importance factors.", png(figure))
