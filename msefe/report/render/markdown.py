"""Text and tables as Markdown."""

from collections.abc import Iterable

from msefe.report.blocks import Lines, Table


def markdown(title: str, blocks: Iterable[Lines | Table]) -> str:
    """Return a page on which each table is a section."""
    parts = [_table(block) if isinstance(block, Table) else "\n".join(block.lines) for block in blocks]
    return "\n\n".join([f"# {title}", *parts]) + "\n"


def _table(table: Table) -> str:
    rows = [table.header(), ["---"] * len(table.columns), *table.shown()]
    return "\n".join([f"## {table.title}", "", *map(_row, rows)])


def _row(cells: list[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
