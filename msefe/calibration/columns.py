"""Which column of a table holds what, and in which unit."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from msefe.calibration.table import Cell, CellTable, TableRow
from msefe.errors import InputError, refuse
from msefe.model.reading.unit_names import read_unit
from msefe.model.units import FT, GRAVITY, INCH, LB

ROWS_ABOVE_HEADER = 100  # how far down a table its header is looked for


def _sizes(names: str, **others: float) -> dict[str, float]:
    return {name.lower(): read_unit(name).size for name in names.split()} | others


# Units as `squeezed` leaves them.
_LENGTHS = _sizes("m cm mm ft in", inch=INCH, inches=INCH, feet=FT)
_FORCES = _sizes("kN N lb lbf kip", lbs=LB, kips=1e3 * LB, kgf=GRAVITY / 1e3)
_PSF, _PSI = LB / FT**2, LB / INCH**2
_STRESSES = _sizes("kPa Pa MPa psf ksf tsf psi ksi", knm2=1, bar=100, lbft2=_PSF, lbfft2=_PSF, lbin2=_PSI, lbfin2=_PSI)
_DEGREES = dict.fromkeys(("", "deg", "degrees"), math.pi / 180)
_NONE = {"": 1.0}


class ColumnKind(NamedTuple):
    """What a column may hold. Its `names` stand in order of preference."""

    meaning: str
    example: str
    units: Mapping[str, float]
    names: str


COLUMN_KINDS = {
    "load": ColumnKind(
        "the pullout load", "load_kN", _FORCES,
        "p19mm p19 p075in p34in load19mm loadat19mm pulloutload19mm pulloutloadat19mm loadat075in "
        "pulloutload pulloutresistance pulloutforce measuredload load force p",
    ),
    "sigma_v": ColumnKind(
        "the vertical stress", "sigma_v_kPa", _STRESSES,
        "sigmav σv verticalstress normalstress sigman σn overburden overburdenstress overburdenpressure stress",
    ),
    "width": ColumnKind("the element's width", "width_mm", _LENGTHS, "width elementwidth specimenwidth w"),
    "embedment": ColumnKind(
        "the embedded length", "embedment_m", _LENGTHS, "embedment embedmentlength embeddedlength le length"
    ),
    "diameter": ColumnKind(
        "the transverse wires' diameter", "wire_diameter_mm", _LENGTHS,
        "transversewirediameter wirediameter bardiameter diameter d",
    ),
    "spacing": ColumnKind(
        "the transverse wires' spacing", "transverse_spacing_mm", _LENGTHS,
        "transversespacing transversewirespacing st spacing",
    ),
    "count": ColumnKind("the number of transverse wires", "n_transverse", _NONE, "ntransverse transversewires"),
    "depth": ColumnKind("the depth", "depth_m", _LENGTHS, "depth equivalentdepth z"),
    "phi": ColumnKind("the friction angle", "phi_deg", _DEGREES, "phi φ frictionangle"),
    "configuration": ColumnKind("the configuration", "configuration", _NONE, "configuration config"),
    "test": ColumnKind("the test's name", "test", _NONE, "testid test testno testnumber id"),
}  # fmt: skip
NEEDED = ("load", "sigma_v", "width", "embedment", "diameter", "spacing")
_ALL_UNITS = {*_LENGTHS, *_FORCES, *_STRESSES, *_DEGREES}


class FoundColumn(NamedTuple):
    """A column whose title names a quantity."""

    place: int
    title: str
    size: float | None  # of its unit; None where the header names none
    rank: int  # of its name among the quantity's names, from 0 for the most preferred


class Header(NamedTuple):
    """A header, with the row of units beneath it if there is one. `body` is the index of the table's next row."""

    row: TableRow
    body: int
    titles: tuple[str, ...]
    found: dict[str, list[FoundColumn]]


def squeezed(text: Cell) -> str:
    """Return a title's letters and digits alone, so that "σv (kPa)" and "ΣV_KPA" read alike."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(text)).casefold())


def find_header(table: CellTable) -> Header | None:
    """Return the first row that names the most quantities."""
    best = None
    for i, row in enumerate(table.rows[:ROWS_ABOVE_HEADER]):
        titles, body = [" ".join(str(cell).split()) for cell in row.cells], i + 1
        if body < len(table.rows) and _holds_units(table.rows[body]):
            units = [*table.rows[body].cells, *[""] * len(titles)]
            titles = [_with_unit(title, unit, table.rows[body]) for title, unit in zip(titles, units, strict=False)]
            body += 1
        found = {key: columns for key, kind in COLUMN_KINDS.items() if (columns := _matches(titles, kind))}
        to_beat = len(best.found) if best else 1  # a title may name one quantity by chance
        if len(found) > to_beat:
            best = Header(row, body, tuple(titles), found)
        if best and set(NEEDED) <= set(best.found):
            break
    return best


def _holds_units(row: TableRow) -> bool:
    """Return whether a row has two filled cells or more, of which most are units."""
    cells = [squeezed(cell) for cell in row.cells if squeezed(cell)]
    return 2 * sum(cell in _ALL_UNITS for cell in cells) > len(cells) > 1


def _with_unit(title: str, unit: Cell, row: TableRow) -> str:
    """Return a title with the unit that stands beneath it, unless it names that unit already."""
    for kind in COLUMN_KINDS.values():
        for column in _matches([title], kind):
            if column.size and kind.units.get(squeezed(unit), column.size) != column.size:
                raise refuse(f"row {row.number}, column {title}", f"gives the unit {unit!r}, and the title another")
            if column.size:
                return title
    return f"{title} {unit}" if squeezed(unit) else title


def _matches(titles: list[str], kind: ColumnKind) -> list[FoundColumn]:
    """Return the columns that could hold a quantity, the likeliest first."""
    found = []
    for place, title in enumerate(titles):
        plain = squeezed(title)
        for rank, name in enumerate(kind.names.split()):
            unit = plain.removeprefix(name)
            size = kind.units.get(unit) or kind.units.get(unit.removeprefix("in"))  # "width mm" or "width in mm"
            if plain.startswith(name) and (size or not unit):
                found.append(FoundColumn(place, title, size, rank))
                break
    return sorted(found, key=lambda column: (column.size is None, column.rank))


def chosen_columns(header: Header, load: str | None) -> dict[str, FoundColumn]:
    """Return the column of each quantity that the table has. `load` names the load's column."""
    found, where = dict(header.found), f"row {header.row.number}"
    if load is not None:
        found["load"] = [_named_load(header, load)]
    problems = []
    for key in NEEDED:
        if key not in found and not (key == "spacing" and "count" in found):
            kind = COLUMN_KINDS[key]
            meaning, advice = kind.meaning, f"name it {kind.example}, or with another unit in the same way"
            if key == "load":
                meaning += " (P_19mm_kN in Taylor's tests)"
                advice += ", or choose one with --load-column"
            problems.append((where, f"the column for {meaning} is missing; {advice}"))
    for key, (first, *rest) in found.items():
        kind = COLUMN_KINDS[key]
        if first.size is None:
            problems.append((f"{where}, column {first.title}", f"names no unit; write it as {kind.example}"))
        elif rest and rest[0].size and rest[0].rank == first.rank:
            cause = f"{kind.meaning} stands here and in column {rest[0].title}; rename one of them"
            problems.append((f"{where}, column {first.title}", cause))
    if problems:
        raise InputError(problems)
    return {key: columns[0] for key, columns in found.items()}


def _named_load(header: Header, name: str) -> FoundColumn:
    for place, title in enumerate(header.titles):
        if squeezed(title) == squeezed(name):
            unit = squeezed(re.split(r"[\W_]+", title.strip(" )]"))[-1])
            return FoundColumn(place, title, _FORCES.get(unit), 0)
    raise refuse("--load-column", f"row {header.row.number} has no column {name!r}")
