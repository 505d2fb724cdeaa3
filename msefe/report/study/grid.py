"""Curves and contours of results over the points of a study."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from msefe.errors import InputError
from msefe.report.figures.style import GREY, INK, VERMILION, new_figure, png, series
from msefe.report.study.tables import with_unit, written
from msefe.study.definition import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_AXES, MOST_PAIRS, MOST_LINES, MOST_LABELS, MOST_PANELS = 4, 3, 5, 16, 12


class Chart(NamedTuple):
    name: str
    caption: str
    png: bytes


@dataclass(frozen=True)
class Axis:
    """One direction of the grid of points. `x` is None unless its values are numbers."""

    label: str
    ticks: list[str]
    x: np.ndarray | None

    @property
    def order(self) -> np.ndarray:
        return np.arange(len(self.ticks)) if self.x is None else np.argsort(self.x)

    @property
    def places(self) -> np.ndarray:
        """Where the values are drawn, in `order`."""
        return self.order + 1 if self.x is None else np.sort(self.x)

    def mark(self, axes: "Axes") -> None:
        axes.set_xlabel(shortened(self.label, 44))
        if self.x is None and len(self.ticks) <= MOST_LABELS:
            ticks = [shortened(tick, 18) for tick in self.ticks]
            axes.set_xticks(self.places, ticks, rotation=35, ha="right", rotation_mode="anchor")
            axes.set_xlim(0.5, len(ticks) + 0.5)


@dataclass(frozen=True)
class Family:
    """Results that share a figure, each with one value for each point. `critical` is the value to mark."""

    name: str
    title: str
    values: Mapping[str, np.ndarray]
    critical: float | None = None


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def numbers_of(study: Study, key: str, values: list[Any]) -> np.ndarray | None:
    """Return values as numbers in the model's units, or None if they are not all numbers."""
    if any(isinstance(value, bool) or not isinstance(value, int | float | str) for value in values):
        return None
    scale = study.scale(key, values[0])
    try:
        return np.array([scale.number(value, key) for value in values], float)
    except InputError:
        return None


class Points:
    """The grid of a study's points. A direction with one value is left out."""

    def __init__(self, study: Study) -> None:
        axes = [Axis("case", [written(name) for name in study.named], None)]
        for key, values in study.axes.items():
            axes.append(Axis(with_unit(study, key), list(map(written, values)), numbers_of(study, key, values)))
        self.axes = [axis for axis in axes if len(axis.ticks) > 1]

    def cut(self, values: np.ndarray, *free: int) -> np.ndarray:
        """Return values along the `free` directions, each in its order, with the others held at their middles."""
        grid = np.where(np.isfinite(values), values, np.nan).reshape([len(axis.ticks) for axis in self.axes])
        picks = [axis.order if i in free else [self._middle(axis)] for i, axis in enumerate(self.axes)]
        return np.moveaxis(grid[np.ix_(*picks)], free, range(len(free))).reshape([len(picks[i]) for i in free])

    def held(self, *free: int) -> str:
        """Return a sentence that says where the other directions are held."""
        others = [f"{a.label} = {a.ticks[self._middle(a)]}" for i, a in enumerate(self.axes) if i not in free]
        return f" Held: {', '.join(others)}." if others else ""

    def _middle(self, axis: Axis) -> int:
        return 0 if axis.x is None else int(axis.order[len(axis.ticks) // 2])

    def charts(self, family: Family) -> Iterator[Chart]:
        """Yield curves along each direction, and contours over each pair of them."""
        values = {name: v for name, v in family.values.items() if np.isfinite(v).any()}
        family = Family(family.name, family.title, dict(islice(values.items(), MOST_PANELS)), family.critical)
        if not values:
            return
        for i in range(min(len(self.axes), MOST_AXES)):
            yield self._curves(family, i)
        numeric = [i for i, axis in enumerate(self.axes) if axis.x is not None and len(set(axis.x)) == len(axis.x)]
        for i, j in islice(combinations(numeric, 2), MOST_PAIRS):
            yield self._contours(family, i, j)

    def _curves(self, family: Family, i: int) -> Chart:
        axis, j = self.axes[i], 1 if i == 0 else 0
        free = (i, j) if len(self.axes) > 1 else (i,)
        figure, panels = panelled(len(family.values), share_y=family.name in ("factors", "ratios"))
        for panel, (name, values) in zip(panels, family.values.items(), strict=True):
            lines = self.cut(values, *free).reshape(len(axis.ticks), -1)
            chosen = np.unique(np.linspace(0, lines.shape[1] - 1, MOST_LINES).round().astype(int))
            for n, k in enumerate(chosen):
                label = shortened(self.axes[j].ticks[self.axes[j].order[k]], 18) if len(free) > 1 else None
                panel.plot(axis.places, lines[:, k], label=label, **line_style(n, axis))
            mark_level(panel, family.critical, lines[:, chosen])
            panel.set_title(name)
            axis.mark(panel)
        if len(free) > 1:
            legend = panels[0].get_legend_handles_labels()
            figure.legend(*legend, loc="outside lower center", ncols=MOST_LINES, title=self.axes[j].label)
        caption = f"{family.title} against {axis.label}.{self.held(*free)}"
        return Chart(f"{family.name}-curves-{i + 1}", caption, png(figure))

    def _contours(self, family: Family, i: int, j: int) -> Chart:
        across, up = self.axes[i], self.axes[j]
        figure, panels = panelled(len(family.values), share_y=True)
        for panel, (name, values) in zip(panels, family.values.items(), strict=True):
            _contour(panel, across.places, up.places, self.cut(values, i, j).T, family.critical)
            panel.set_title(name)
            panel.set_xlabel(shortened(across.label, 44))
            if panel.get_subplotspec().is_first_col():  # type: ignore[union-attr]
                panel.set_ylabel(shortened(up.label, 44))
        bold = "" if family.critical is None else f" A bold line is {family.critical:g}."
        caption = f"{family.title}, interpolated between the cases. A cross has no value.{bold}{self.held(i, j)}"
        return Chart(f"{family.name}-contours-{i + 1}-{j + 1}", caption, png(figure))


def line_style(n: int, axis: Axis) -> dict[str, Any]:
    """Return the `n`-th line's style. Values that are no numbers are not joined."""
    if axis.x is None:
        return series(n) | {"linestyle": "none"}
    return series(n) | {"markevery": math.ceil(len(axis.ticks) / 15)}


def mark_level(panel: "Axes", level: float | None, values: np.ndarray) -> None:
    """Draw the critical level, unless it is so far away that it would flatten the curves."""
    known = values[np.isfinite(values)]
    if level is not None and known.size and known.min() < 1.3 * level:
        panel.axhline(level, color=INK, linewidth=0.8, zorder=1.8)


def panelled(count: int, share_y: bool = False, height: float = 2.3) -> tuple["Figure", list["Axes"]]:
    """Return a figure with `count` panels, up to three in a row."""
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = new_figure(rows * height + (1.3 if count == 1 else 0.45), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, sharey=share_y).flat)
    for panel in panels:
        panel.grid(True)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def _contour(panel: "Axes", x: np.ndarray, y: np.ndarray, z: np.ndarray, critical: float | None) -> None:
    panel.grid(False)
    X, Y = np.meshgrid(x, y)
    known = np.isfinite(z)
    if z.size <= 400:
        panel.plot(X[known], Y[known], ".", color=GREY, markersize=2.5, clip_on=False, in_layout=False)
    panel.plot(
        X[~known], Y[~known], "x", color=INK, markersize=4 if z.size <= 400 else 1, clip_on=False, in_layout=False
    )
    panel.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    if not known.any():
        return
    least, most = z[known].min(), z[known].max()
    if most - least <= 1e-9 * abs(most):
        panel.text(0.5, 0.5, f"{most:.3g} throughout", transform=panel.transAxes, ha="center")
        return
    filled = panel.contourf(X, Y, z, levels=7, cmap="Blues", alpha=0.55)
    lines = panel.contour(X, Y, z, levels=filled.levels, colors=GREY, linewidths=0.5, linestyles="solid")
    for label in panel.clabel(lines, fmt="%g", fontsize=7, colors=INK):
        label.set(clip_on=False, in_layout=False)  # a clipped 0.6 would read as 0
    if critical is not None and least < critical < most:
        panel.contour(X, Y, z, levels=[critical], colors=VERMILION, linewidths=1.8)
