"""What a chapter is made of. The terminal, the page, the workbook and the CSV files each set these in their own way."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from msefe.report.text import MISSING, decimals_for, factor, fixed, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from msefe.report.figures.sketch import Sketch

PASSES, FAILS = "OK", "FAILS"
DEFAULT = " (default)"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    alert: bool = False


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]
    alert: bool = False


@dataclass(frozen=True)
class Verdict:
    """The answer in a few words, and the sentences that it rests on."""

    state: Literal["passes", "fails", "open"]
    headline: str
    reasons: Sequence[str]


@dataclass(frozen=True)
class Column:
    """A table's column. Its cells are text, None, numbers, or True and False for a check that passes or fails.

    decimals : by default, enough for three figures of the largest number; of each number, if the column is `mixed`
    ratio : a factor or a ratio, which is never rounded up to 1
    formula : for the workbook, with other columns of the row named in braces: "{Resistance}/{Demand}"
    """

    title: str
    unit: str = ""
    decimals: int | None = None
    ratio: bool = False
    mixed: bool = False
    formula: str = ""


@dataclass(frozen=True)
class Table:
    """A table for the `page`, and, where they are named, for the workbook's `sheet` and the file `csv`.csv."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    sheet: str = ""
    csv: str = ""
    page: bool = True

    def trimmed(self) -> "Table":
        """Return the table without its empty columns."""
        kept = [i for i in range(len(self.columns)) if any(row[i] not in (None, "") for row in self.rows)]
        return replace(self, columns=[self.columns[i] for i in kept], rows=[[r[i] for i in kept] for r in self.rows])

    def header(self, between: str = " ") -> list[str]:
        return [printable(c.title) + (f"{between}({c.unit})" if c.unit else "") for c in self.columns]

    def numeric(self) -> list[bool]:
        """Return, for each column, whether it holds numbers."""
        return [any(is_number(row[i]) for row in self.rows) for i in range(len(self.columns))]

    def decimals(self) -> list[list[int]]:
        """Return the decimals with which each cell is shown."""
        columns = [_decimals(column, [row[i] for row in self.rows]) for i, column in enumerate(self.columns)]
        return [list(row) for row in zip(*columns, strict=True)]

    def shown(self) -> list[list[str]]:
        """Return every cell as text."""
        rows = zip(self.rows, self.decimals(), strict=True)
        return [[_shown(*cell) for cell in zip(self.columns, row, decimals, strict=True)] for row, decimals in rows]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _decimals(column: Column, cells: list[Any]) -> list[int]:
    if column.ratio:
        return [0 if is_number(cell) and cell >= 100 else column.decimals or 2 for cell in cells]
    if column.mixed:
        return [min(decimals_for(cell), 6) if isinstance(cell, float) else 0 for cell in cells]
    largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0.0)
    common = min(decimals_for(round(largest, 9)), 4) if column.decimals is None else column.decimals
    return [common] * len(cells)


def _shown(column: Column, cell: Any, decimals: int) -> str:
    if isinstance(cell, bool):
        return PASSES if cell else FAILS
    if is_number(cell):
        return factor(cell, decimals=decimals) if column.ratio else fixed(cell, decimals)
    return MISSING if cell is None else printable(cell)


def tabulate(title: str, records: Iterable[Any], columns: Sequence[tuple[Column, Any]], **options: Any) -> Table:
    """Return a table with a row for each record. Each column comes with its key in a record, or a function of one."""
    rows = [[get(record) if callable(get) else record[get] for _, get in columns] for record in records]
    return Table(title, [column for column, _ in columns], rows, **options).trimmed()


@dataclass(frozen=True)
class Picture:
    """A figure, saved as figures/`name`. A `vector` one is a sketch saved as SVG, which needs no matplotlib."""

    name: str
    caption: str
    draw: Callable[[], "Sketch | Figure"]
    vector: bool = False


@dataclass(frozen=True)
class Working:
    """Steps of a calculation, as the hand checks export them, and the checks that they lead to, by name."""

    title: str
    steps: Sequence[dict[str, Any]]
    checks: dict[str, dict[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Viewer:
    """The field viewer, with the data that its script draws."""

    data: dict[str, Any] = field(repr=False)


Block = Heading | Paragraph | Bullets | Verdict | Table | Picture | Working | Viewer


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    blocks: Sequence[Block]
