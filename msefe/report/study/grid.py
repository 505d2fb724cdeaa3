"""Curves and contours of results over the points of a study."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from msefe.errors import InputError
from msefe.report.blocks import Picture
from msefe.report.figures.style import GREY, INK, VERMILION, new_figure, series
from msefe.report.study.tables import input_text, with_unit
from msefe.study.definition import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The most of each that are drawn, so that the figures stay few and legible.
MOST_AXES, MOST_PAIRS, MOST_LINES, MOST_LABELS, MOST_PANELS = 4, 3, 5, 16, 12
MOST_MARKERS, MOST_DOTS = 15, 400  # on one curve, and on one panel of contours
LONGEST_LABEL, LONGEST_TICK = 44, 18  # letters
# The critical value is drawn only if a result comes within this many times it. Otherwise it would flatten the curves.
NEAR_CRITICAL = 1.3


@dataclass(frozen=True)
class GridAxis:
    """One direction of the grid of points. `x` is None unless its values are numbers."""

    label: str
    ticks: list[str]
    x: np.ndarray | None

    @property
    def order(self) -> np.ndarray:
        """The values' indices as they are drawn: rising if they are numbers, and otherwise as given."""
        return np.arange(len(self.ticks)) if self.x is None else np.argsort(self.x)

    @property
    def places(self) -> np.ndarray:
        """Where the values are drawn, in `order`."""
        return self.order + 1 if self.x is None else np.sort(self.x)

    @property
    def held_at(self) -> int:
        """The index of the value that stays fixed while other directions vary: the middle number, or the first."""
        return 0 if self.x is None else int(self.order[len(self.ticks) // 2])

    def label_x(self, panel: "Axes") -> None:
        """Label a panel's horizontal axis as this direction."""
        panel.set_xlabel(shortened(self.label, LONGEST_LABEL))
        if self.x is None and len(self.ticks) <= MOST_LABELS:
            ticks = [shortened(tick, LONGEST_TICK) for tick in self.ticks]
            panel.set_xticks(self.places, ticks, rotation=35, ha="right", rotation_mode="anchor")
            panel.set_xlim(0.5, len(ticks) + 0.5)


@dataclass(frozen=True)
class ResultGroup:
    """Results that share a figure, each with one value for each point. `critical` is the value to mark."""

    name: str
    title: str
    values: Mapping[str, np.ndarray]
    critical: float | None = None
    one_scale: bool = False  # all its panels of curves have the same vertical axis

    def first(self, most: int) -> "ResultGroup":
        """Return the group with at most so many results, and only those that have a value somewhere."""
        known = ((name, values) for name, values in self.values.items() if np.isfinite(values).any())
        return replace(self, values=dict(islice(known, most)))


def shortened(text: str, most: int) -> str:
    """Return text on one line of at most so many letters."""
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


class PointGrid:
    """The grid of a study's points. A direction with one value is left out."""

    def __init__(self, study: Study) -> None:
        axes = [GridAxis("case", [input_text(name) for name in study.named], None)]
        for key, values in study.axes.items():
            axes.append(GridAxis(with_unit(study, key), list(map(input_text, values)), numbers_of(study, key, values)))
        self.axes = [axis for axis in axes if len(axis.ticks) > 1]

    def along(self, values: np.ndarray, *free: int) -> np.ndarray:
        """Return values along the `free` directions, each in its order, with the other directions held."""
        grid = np.where(np.isfinite(values), values, np.nan).reshape([len(axis.ticks) for axis in self.axes])
        picks = [axis.order if i in free else [axis.held_at] for i, axis in enumerate(self.axes)]
        return np.moveaxis(grid[np.ix_(*picks)], free, range(len(free))).reshape([len(picks[i]) for i in free])

    def held(self, *free: int, opening: str = "Held") -> str:
        """Return a sentence that says where the other directions are held."""
        others = [f"{axis.label} = {axis.ticks[axis.held_at]}" for i, axis in enumerate(self.axes) if i not in free]
        return f" {opening}: {', '.join(others)}." if others else ""

    def charts(self, group: ResultGroup) -> Iterator[Picture]:
        """Yield curves along each direction, and contours over each pair of them."""
        group = group.first(MOST_PANELS)
        if not group.values:
            return
        for i, axis in enumerate(self.axes[:MOST_AXES]):
            # Each curve along direction i is for one value of the first other direction.
            free = (i, 1 if i == 0 else 0) if len(self.axes) > 1 else (i,)
            caption = f"{group.title} against {axis.label}.{self.held(*free)}"
            yield Picture(f"{group.name}-curves-{i + 1}", caption, partial(self._curves, group, free))
        numeric = [i for i, axis in enumerate(self.axes) if axis.x is not None and len(set(axis.x)) == len(axis.x)]
        bold = "" if group.critical is None else f" A bold line is {group.critical:g}."
        for i, j in islice(combinations(numeric, 2), MOST_PAIRS):
            caption = f"{group.title}, interpolated between the cases. A cross has no value.{bold}{self.held(i, j)}"
            yield Picture(f"{group.name}-contours-{i + 1}-{j + 1}", caption, partial(self._contours, group, i, j))

    def _curves(self, group: ResultGroup, free: tuple[int, ...]) -> "Figure":
        axis, other = self.axes[free[0]], self.axes[free[1]] if len(free) > 1 else None
        figure, panels = panelled(len(group.values), share_y=group.one_scale)
        for panel, (name, values) in zip(panels, group.values.items(), strict=True):
            lines = self.along(values, *free).reshape(len(axis.ticks), -1)
            chosen = np.unique(np.linspace(0, lines.shape[1] - 1, MOST_LINES).round().astype(int))
            for n, k in enumerate(chosen):
                label = shortened(other.ticks[other.order[k]], LONGEST_TICK) if other else None
                panel.plot(axis.places, lines[:, k], label=label, **line_style(n, axis))
            mark_critical(panel, group.critical, lines[:, chosen])
            panel.set_title(name)
            axis.label_x(panel)
        if other:
            legend = panels[0].get_legend_handles_labels()
            figure.legend(*legend, loc="outside lower center", ncols=MOST_LINES, title=other.label)
        return figure

    def _contours(self, group: ResultGroup, i: int, j: int) -> "Figure":
        across, up = self.axes[i], self.axes[j]
        figure, panels = panelled(len(group.values), share_y=True)
        for panel, (name, values) in zip(panels, group.values.items(), strict=True):
            _contour(panel, across.places, up.places, self.along(values, i, j).T, group.critical)
            panel.set_title(name)
            panel.set_xlabel(shortened(across.label, LONGEST_LABEL))
            if panel.get_subplotspec().is_first_col():  # type: ignore[union-attr]
                panel.set_ylabel(shortened(up.label, LONGEST_LABEL))
        return figure


def line_style(n: int, axis: GridAxis) -> dict[str, Any]:
    """Return the `n`-th line's style. Values that are no numbers are not joined."""
    if axis.x is None:
        return series(n) | {"linestyle": "none"}
    return series(n) | {"markevery": math.ceil(len(axis.ticks) / MOST_MARKERS)}


def mark_critical(panel: "Axes", critical: float | None, values: np.ndarray) -> None:
    """Draw a line at the critical value, if the results come near it."""
    known = values[np.isfinite(values)]
    if critical is not None and known.size and known.min() < NEAR_CRITICAL * critical:
        panel.axhline(critical, color=INK, linewidth=0.8, zorder=1.8)


def panelled(count: int, share_y: bool = False, height: float = 2.3) -> tuple["Figure", list["Axes"]]:
    """Return a figure with `count` panels, up to three in a row. `height` is that of a row, in inches."""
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
    known, few = np.isfinite(z), z.size <= MOST_DOTS
    if few:
        panel.plot(X[known], Y[known], ".", color=GREY, markersize=2.5, clip_on=False, in_layout=False)
    panel.plot(X[~known], Y[~known], "x", color=INK, markersize=4 if few else 1, clip_on=False, in_layout=False)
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
