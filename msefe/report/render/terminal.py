"""Blocks in the terminal. No text is read as markup, and control characters are spelled out."""

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from msefe.report.blocks import FAILS, Block, Bullets, Lines, Paragraph, Table, Verdict
from msefe.report.text import printable

if TYPE_CHECKING:
    import rich.table
    from rich.console import RenderableType

COLOURS = {"passes": "bold green", "fails": "bold red", "open": "bold yellow"}
# Widths in letters. Output that is redirected has no width of its own, so a table's row can nearly always be one line.
WIDEST_PROSE, REDIRECTED_PROSE, REDIRECTED_TABLE = 120, 100, 200


def print_line(text: str, error: bool = False) -> None:
    """Print a line of plain text, on standard output or on standard `error`."""
    print(printable(text), file=sys.stderr if error else sys.stdout, flush=True)


def print_file(text: str) -> None:
    """Print text that is meant to be redirected to a file. It is UTF-8, whatever the terminal's encoding."""
    sys.stdout.buffer.write(text.encode())


def print_blocks(blocks: Iterable[Block], title: str = "") -> None:
    """Print the blocks that are text or tables, with a blank line between each and the next."""
    from rich.console import Console
    from rich.text import Text

    console = Console(markup=False, emoji=False, highlight=False)
    prose_width = min(console.width, WIDEST_PROSE) if console.is_terminal else REDIRECTED_PROSE
    table_width = console.width if console.is_terminal else REDIRECTED_TABLE
    if title:
        console.print(Text(printable(title), "bold"), soft_wrap=True)
    started = bool(title)
    for block in blocks:
        parts = list(_parts(block))
        if parts and started:
            console.print()
        for part in parts:
            console.width = table_width if isinstance(block, Table) and not isinstance(part, Text) else prose_width
            console.print(part, soft_wrap=isinstance(block, Lines), crop=False)
            started = True


def _parts(block: Block) -> Iterator["RenderableType"]:
    from rich.text import Text

    if isinstance(block, Verdict):
        yield Text(block.headline, COLOURS[block.state])
        yield _bullets(block.reasons)
    elif isinstance(block, Bullets) and block.items:
        yield Text(block.title, "bold yellow" if block.alert else "bold")
        yield _bullets(block.items)
    elif isinstance(block, Paragraph):
        yield Text(printable(block.text))
    elif isinstance(block, Lines):
        yield from (Text(printable(line)) for line in block.lines)
    elif isinstance(block, Table) and block.page:
        yield Text(printable(block.title), "bold")
        yield _table(block)
        if block.note:
            yield Text(printable(block.note), "dim")
        if block.excerpt and block.excerpt.rows_left_out:
            yield Text(f"and {block.excerpt.rows_left_out:,} more rows in {block.excerpt.file}")


def _bullets(items: Iterable[str]) -> "rich.table.Table":
    import rich.table

    printed = rich.table.Table.grid(padding=(0, 1))
    printed.add_column()
    printed.add_column(overflow="fold")
    for item in items:
        printed.add_row(" -", printable(item))
    return printed


def _table(table: Table) -> "rich.table.Table":
    import rich.table
    from rich import box
    from rich.text import Text

    printed = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="", collapse_padding=True)
    rows = table.shown()
    for i, (title, numeric) in enumerate(zip(table.header("\n"), table.numeric(), strict=True)):
        # A number that is split over two lines would be misread, so the table rather overflows a narrow terminal.
        least = max((len(row[i]) for row in rows), default=None) if numeric else None
        printed.add_column(title, justify="right" if numeric else "left", overflow="fold", min_width=least)
    for i, row in enumerate(rows):
        cells = (Text(cell, COLOURS["fails"] if cell == FAILS else "") for cell in row)
        printed.add_row(*cells, style=COLOURS["fails"] if i in table.failed_rows else None)
    return printed
