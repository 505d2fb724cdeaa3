"""`msefe verify`: every closed form and published case, rerun."""

from typing import TYPE_CHECKING, Annotated

import typer

from msefe.cli.run import progress_bar
from msefe.cli.status import CHECK_FAILED

if TYPE_CHECKING:
    from msefe.verify.rows import Row


def command(
    only: Annotated[
        str | None,
        typer.Option(
            metavar="AREAS", help="Some of design, pullout, slices, elements, walls, limit, seismic, reliability."
        ),
    ] = None,
    as_markdown: Annotated[bool, typer.Option("--markdown", help="Print the tables in Markdown.")] = False,
) -> None:
    """Rerun the closed forms and published cases. Exit with status 1 if one is missed."""
    from msefe.verify import suite

    chosen = list(suite.cases([area.strip().lower() for area in only.split(",")] if only else list(suite.AREAS)))
    found: dict[str, list[Row]] = {}
    with progress_bar() as progress:
        for done, (area, case) in enumerate(chosen):
            if progress:
                progress("verify", done / len(chosen), f"{area}: {case.__name__.replace('_', ' ')}")
            found.setdefault(area, []).extend(case())
    rows = [row for rows in found.values() for row in rows]
    if as_markdown:
        print(suite.markdown(found))
    else:
        _print_tables(found)
        print(suite.summary(rows))
    if any(row.misses for row in rows):
        raise typer.Exit(CHECK_FAILED)


def _print_tables(found: dict[str, list["Row"]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    from msefe.verify import suite

    console = Console(markup=False, emoji=False, highlight=False)
    console.width = console.width if console.is_terminal else 200
    for area, rows in found.items():
        columns = (Column(name, overflow="fold") for name in suite.COLUMNS)
        table = Table(*columns, title=suite.AREAS[area], title_justify="left", box=box.SIMPLE_HEAD)
        for row in rows:
            table.add_row(*suite.cells(row), style="bold red" if row.misses else None)
        console.print(table)
