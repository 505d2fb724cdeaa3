"""The summary, in the terminal."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from msefe.report.blocks import FAILS, Block, Bullets, Paragraph, Table, Verdict
from msefe.report.run.context import Report
from msefe.report.text import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

COLOURS = {"passes": "bold green", "fails": "bold red", "open": "bold yellow"}


def say(text: str, error: bool = False) -> None:
    """Print a line of plain text, whatever letters the stream can take."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(printable(text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def print_summary(report: Report) -> None:
    """Print the report's first chapter. No text is read as markup."""
    from rich.console import Console
    from rich.text import Text

    from msefe.report.run.document import chapter

    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, 120) if console.is_terminal else 100
    console.print(Text(printable(report.title), "bold"), soft_wrap=True)
    for block in chapter(report, "summary").blocks:
        if parts := list(_parts(block)):
            console.print()
            for part in parts:
                console.print(part)


def _parts(block: Block) -> Iterator["RenderableType"]:
    from rich.text import Text

    if isinstance(block, Verdict):
        yield Text(block.headline, COLOURS[block.state])
        yield _bullets(block.reasons)
    elif isinstance(block, Bullets):
        yield Text(block.title, "bold yellow" if block.alert else "bold")
        yield _bullets(block.items)
    elif isinstance(block, Paragraph):
        yield Text(printable(block.text))
    elif isinstance(block, Table) and block.page:
        yield Text(block.title, "bold")
        yield _table(block)
        if block.note:
            yield Text(printable(block.note), "dim")


def _bullets(items: Iterable[str]) -> Any:
    from rich.table import Table as Grid

    grid = Grid.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for item in items:
        grid.add_row(" -", printable(item))
    return grid


def _table(table: Table) -> Any:
    from rich import box
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, header_style="", collapse_padding=True)
    for title, numeric in zip(table.header("\n"), table.numeric(), strict=True):
        grid.add_column(title, justify="right" if numeric else "left", overflow="fold")
    for row in table.shown():
        grid.add_row(*(Text(cell, COLOURS["fails"] if cell == FAILS else "") for cell in row))
    return grid
