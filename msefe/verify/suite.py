"""All the cases, and their rows as a table."""

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module

from msefe.errors import refuse
from msefe.model.reading.messages import unknown_name
from msefe.verify.rows import Row

# Module -> heading, in the order of the page.
AREAS = {
    "design": "Hand checks",
    "pullout": "Pullout",
    "slices": "Slices",
    "elements": "Elasto-plastic finite elements",
    "walls": "Walls built in stages",
    "limit": "Limit analysis",
    "seismic": "Earthquakes",
    "reliability": "Reliability",
}
COLUMNS = ("Case", "Quantity", "Source", "Reference", "msefe", "Difference", "Tolerance", "Result")


def cases(areas: Iterable[str]) -> Iterator[tuple[str, Callable[[], Iterable[Row]]]]:
    """Yield each case of the areas named, with its area."""
    for area in areas:
        if area not in AREAS:
            raise refuse("--only", unknown_name("area", area, AREAS))
    for area in areas:
        yield from ((area, case) for case in import_module(f"msefe.verify.{area}").CASES)


def _result(row: Row) -> str:
    if row.agrees:
        return "agrees"
    listed = row.disagreement
    if listed is None:
        return "MISS"
    allowed = f"{listed.low:.5g} to {listed.high:.5g}"
    if row.misses:
        return f"MISS: outside {allowed}, the range of its listed disagreement"
    return f"differs, within {allowed}: {listed.reason}"


def cells(row: Row) -> tuple[str, ...]:
    """Return a row's text under `COLUMNS`."""
    difference = ""
    if row.ours is not None:
        difference = f"{row.ours / row.reference - 1:+.2%}" if row.reference else f"{row.ours:+.2g}"
    above, below = row.high - row.reference, row.reference - row.low
    if row.reference and abs(above - below) <= 1e-6 * abs(above):
        tolerance = f"±{100 * above / abs(row.reference):.2g}%"
    else:
        tolerance = f"{row.low:.4g} to {row.high:.4g}"
    ours = "none" if row.ours is None else f"{row.ours:.5g}"
    return row.case, row.quantity, row.source, f"{row.reference:.5g}", ours, difference, tolerance, _result(row)


def summary(rows: list[Row]) -> str:
    agree, missed = sum(row.agrees for row in rows), sum(row.misses for row in rows)
    return (
        f"{len(rows)} figures: {agree} agree, {len(rows) - agree - missed} differ for a stated reason, {missed} missed."
    )


def markdown(found: dict[str, list[Row]]) -> str:
    """Return the verification page."""
    lines = [
        "# Verification",
        "",
        "This page is the output of `msefe verify --markdown`, which reruns every case from the installed package.",
        "Figures are in their source's units. The cases, and the reasons for their tolerances, are in `msefe/verify/`.",
        "",
        summary([row for rows in found.values() for row in rows]),
    ]
    for area, rows in found.items():
        table = [COLUMNS, ("---",) * len(COLUMNS), *map(cells, rows)]
        lines += ["", f"## {AREAS[area]}", ""]
        lines += ["| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in table]
    return "\n".join(lines)
