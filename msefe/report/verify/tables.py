"""Our figures beside their references. Each row is a `Row` of `msefe.verify.rows`, as plain data."""

from collections.abc import Mapping

from msefe.report.blocks import Column, Data, Lines, Table

TITLE = "Verification"
INTRODUCTION = (
    "This page is the output of `msefe verify --markdown`, which reruns every case from the installed package.",
    "Figures are in their source's units. The cases, and the reasons for their tolerances, are in `msefe/verify/`.",
)
COLUMNS = (
    *(Column(title) for title in ("Case", "Quantity", "Source")),
    *(Column(title, formatted=True) for title in ("Reference", "msefe", "Difference", "Tolerance")),
    Column("Result"),
)
ROUND_OFF = 1e-6  # a range whose two sides differ by no more than this share is shown as ±

# The heading of each area -> its rows.
Areas = Mapping[str, list[Data]]


def page_blocks(areas: Areas) -> list[Lines | Table]:
    """Return the manual's page, which opens with the count."""
    return [Lines(INTRODUCTION), _count(areas), *_tables(areas)]


def terminal_blocks(areas: Areas) -> list[Lines | Table]:
    """Return the tables, with the count last so that it stays on the screen."""
    return [*_tables(areas), _count(areas)]


def _count(areas: Areas) -> Lines:
    rows = [row for rows in areas.values() for row in rows]
    agree, missed = sum(row["agrees"] for row in rows), sum(row["misses"] for row in rows)
    differ = len(rows) - agree - missed
    return Lines([f"{len(rows)} figures: {agree} agree, {differ} differ for a stated reason, {missed} missed."])


def _tables(areas: Areas) -> list[Table]:
    return [
        Table(heading, COLUMNS, list(map(_cells, rows)), failed_rows={i for i, row in enumerate(rows) if row["misses"]})
        for heading, rows in areas.items()
    ]


def _cells(row: Data) -> list[str]:
    ours = "none" if row["ours"] is None else f"{row['ours']:.5g}"
    figures = [f"{row['reference']:.5g}", ours, _difference(row), _tolerance(row)]
    return [row["case"], row["quantity"], row["source"], *figures, _result(row)]


def _difference(row: Data) -> str:
    ours, reference = row["ours"], row["reference"]
    if ours is None:
        return ""
    return f"{ours / reference - 1:+.2%}" if reference else f"{ours:+.2g}"


def _tolerance(row: Data) -> str:
    reference = row["reference"]
    above, below = row["high"] - reference, reference - row["low"]
    if reference and abs(above - below) <= ROUND_OFF * abs(above):
        return f"±{100 * above / abs(reference):.2g}%"
    return f"{row['low']:.4g} to {row['high']:.4g}"


def _result(row: Data) -> str:
    if row["agrees"]:
        return "agrees"
    listed = row["disagreement"]
    if listed is None:
        return "MISS"
    allowed = f"{listed['low']:.5g} to {listed['high']:.5g}"
    if row["misses"]:
        return f"MISS: outside {allowed}, the range of its listed disagreement"
    return f"differs, within {allowed}: {listed['reason']}"
