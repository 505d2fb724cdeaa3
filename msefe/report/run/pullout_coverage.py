"""Tables and figures of the coverage and corrosion study, from `results["design"]["coverage"]`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from msefe.report.blocks import Block, Column, Data, Heading, Paragraph, Picture, Table, tabulate
from msefe.report.figures.style import GREY, INK, new_figure, plain_ticks, series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_CURVES = 7
SHEET = "Coverage"


def blocks(levels: Sequence[Data], length: str) -> list[Block]:
    """Return the study for a report's chapter; nothing for a wall of sheets. `length` is the unit of length."""
    if not levels:
        return []
    found: list[Block] = [
        Heading("Coverage and corrosion"),
        Paragraph(_introduction(levels)),
        _limits(levels, length),
        Picture("coverage-anchorage", _caption(levels), partial(anchorage_figure, levels, length)),
        _sweep(levels, length),
    ]
    if steel := [level for level in levels if level["years"]]:
        caption = "Ratios of resistance to load through the design life. The steel is whole while its zinc lasts."
        found += [Picture("coverage-life", caption, partial(life_figure, steel)), _life(steel)]
    return found


def _introduction(levels: Sequence[Data]) -> str:
    text = "Each level keeps the load, vertical stress and factors of its checks while its spacing and its age change."
    strips = [level for level in levels if level["edges_corroded"]]
    if strips and not all(level["edges_in_checks"] for level in strips):
        text += " Corroded edges are shown for comparison: the checks take them only with corrosion.edges = true."
    if more := [str(s["level"]) for s in strips if s["edges_corroded"]["count"] != s["edges_whole"]["count"]]:
        text += f" With corroded edges, pullout needs more strips at level {', '.join(more)}."
    return text


def _corroded(key: str) -> Callable[[Data], Any]:
    return lambda level: level["edges_corroded"] and level["edges_corroded"][key]


def _limits(levels: Sequence[Data], length: str) -> Table:
    columns = [
        (Column("Level"), "level"),
        (Column("Spacing", length), "spacing"),
        (Column("Largest that holds", length, 3), "largest_spacing"),
        (Column("Set by"), "governs"),
        (Column("For rupture", length, 3), "largest_spacing_for_rupture"),
        (Column("For pullout", length, 3), lambda level: level["edges_whole"]["largest_spacing"]),
        (Column("For pullout, edges corroded", length, 3), _corroded("largest_spacing")),
        (Column("Count for pullout", decimals=2), lambda level: level["edges_whole"]["count_needed"]),
        (Column("Count, edges corroded", decimals=2), _corroded("count_needed")),
    ]
    note = "Counts are across one panel, unrounded. A spacing less than an element's width cannot be built."
    return tabulate("Largest horizontal spacing", levels, columns, note=note, sheet=SHEET, csv="coverage-spacing")


def _rows(levels: Sequence[Data], own: tuple[str, ...], key: str) -> list[list[Any]]:
    """Return a row for each point of each level: its `own` series, then `key` with whole and with corroded edges."""
    rows = []
    for level in levels:
        whole = level["edges_whole"][key]
        corroded = _corroded(key)(level) or [None] * len(whole)
        rows += [
            [level["level"], *cells] for cells in zip(*(level[name] for name in own), whole, corroded, strict=True)
        ]
    return rows


def _sweep(levels: Sequence[Data], length: str) -> Table:
    columns = [Column("Level"), Column("Spacing", length), Column("Coverage ratio", decimals=3)]
    columns += [Column("Anchorage needed", length), Column("With edges corroded", length)]
    rows = _rows(levels, ("spacings", "coverage_ratios"), "anchorage_needed")
    return Table(
        "Anchorage against spacing", columns, rows, sheet=SHEET, csv="coverage-anchorage", page=False
    ).trimmed()


def _life(levels: Sequence[Data]) -> Table:
    columns = [Column("Level"), Column("Year", decimals=1)]
    columns += [Column(title, ratio=True) for title in ("Rupture", "Pullout", "Pullout, edges corroded")]
    rows = _rows(levels, ("years", "rupture_ratios"), "ratios")
    return Table("Ratios through the life", columns, rows, sheet=SHEET, csv="coverage-life", page=False).trimmed()


def _drawn(levels: Sequence[Data]) -> list[Data]:
    """Return the levels that a figure has room for: those nearest to their largest spacing."""
    first_to_pull_out = min(levels, key=lambda level: level["edges_whole"]["largest_spacing"] / level["spacing"])
    others = [level for level in levels if level is not first_to_pull_out]
    others.sort(key=lambda level: level["largest_spacing"] / level["spacing"])
    nearest = [first_to_pull_out, *others][:MOST_CURVES]
    return sorted(nearest, key=lambda level: level["level"])


def _caption(levels: Sequence[Data]) -> str:
    some = f" The {MOST_CURVES} levels nearest to their limit are drawn." if len(levels) > MOST_CURVES else ""
    return (
        "Anchorage needed against spacing and coverage. A mark is where it reaches the level's own anchorage. "
        f"A curve ends early where the steel's strength caps the resistance.{some}"
    )


def _pair(levels: Sequence[Data], titles: tuple[str, str]) -> tuple["Figure", Any, list[tuple[Data, Data]]]:
    """Return a figure of two panels with its legend, and each level with its line's style."""
    figure = new_figure(3.5)
    axes = figure.subplots(1, 2)
    figure.subplots_adjust(0.08, 0.14, 0.81, 0.92, wspace=0.25)
    drawn = [(level, series(i) | {"linestyle": "-"}) for i, level in enumerate(_drawn(levels))]
    for ax, title in zip(axes, titles, strict=True):
        ax.set_title(title)
        ax.grid(True)
    for level, style in drawn:
        axes[0].plot([], [], label=f"Level {level['level']}", **style)
    if any(level["edges_corroded"] for level, _ in drawn):
        axes[0].plot([], [], color=GREY, linestyle=":", label="Edges\ncorroded")
    figure.legend(loc="center right")
    return figure, axes, drawn


def _with_edges(ax: Any, x: list[float], level: Data, key: str, style: Data) -> None:
    ax.plot(x, level["edges_whole"][key], **style)
    if level["edges_corroded"]:
        ax.plot(x, level["edges_corroded"][key], color=style["color"], linestyle=":", linewidth=1)


def anchorage_figure(levels: Sequence[Data], length: str) -> "Figure":
    """Chart the anchorage that each level needs, against its spacing and against its coverage ratio."""
    from matplotlib.ticker import LogLocator

    figure, (by_spacing, by_coverage), drawn = _pair(levels, ("By spacing", "By coverage"))
    for level, style in drawn:
        line, largest = style | {"marker": "", "linewidth": 1.1}, level["edges_whole"]["largest_spacing"]
        _with_edges(by_spacing, level["spacings"], level, "anchorage_needed", line)
        _with_edges(by_coverage, level["coverage_ratios"], level, "anchorage_needed", line)
        needed = level["edges_whole"]["anchorage_needed"]
        # Where the steel caps the resistance, the curve ends before it reaches the anchorage.
        if level["width"] <= largest and any(Le and Le >= level["anchorage"] for Le in needed):
            by_spacing.plot(largest, level["anchorage"], markeredgecolor=INK, markersize=5, zorder=3, **style)
            by_coverage.plot(level["width"] / largest, level["anchorage"], markeredgecolor=INK, zorder=3, **style)
    by_spacing.set(xlabel=f"Horizontal spacing ({length})", ylabel=f"Anchorage needed ({length})", xlim=(0, None))
    by_spacing.set_ylim(bottom=0)
    by_coverage.set_xlabel("Coverage ratio")
    if any(any(level["edges_whole"]["anchorage_needed"]) for level, _ in drawn):
        by_coverage.set(xscale="log", yscale="log")
        for axis in (by_coverage.xaxis, by_coverage.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 3)))
            plain_ticks(axis)
    return figure


def life_figure(levels: Sequence[Data]) -> "Figure":
    """Chart each level's ratios for rupture and for pullout through the design life."""
    figure, (rupture, pullout), drawn = _pair(levels, ("Rupture", "Pullout"))
    for level, style in drawn:
        rupture.plot(level["years"], level["rupture_ratios"], **style)
        _with_edges(pullout, level["years"], level, "ratios", style)
    for ax in (rupture, pullout):
        ax.axhline(1, color=INK, linewidth=0.8)
        ax.set_xlabel("Years")
    rupture.set_ylabel("Resistance over load, both factored")
    return figure
