"""`msefe size`: the least reinforcement that passes."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from msefe.cli.run import ModelFile, Settings, changed_model, progress_bar
from msefe.cli.status import CHECK_FAILED


def command(
    model: ModelFile,
    vary: Annotated[
        str, typer.Option(metavar="NAMES", help="Some of length, spacing, grade, count, with commas between.")
    ] = "length,spacing,grade,count",
    checks: Annotated[
        str, typer.Option(metavar="SET", help="all; hand, without global and compound stability; or internal.")
    ] = "all",
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", readable=False, help="A .toml file, or a folder. Default: MODEL-sized.toml."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the results as JSON, and write the model only if --out is given.")
    ] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if the sized wall fails.")] = False,
) -> None:
    """Find the least reinforcement that passes, and write it as a model file."""
    import tomli_w

    from msefe.design.seismic.record import with_record_seen_from
    from msefe.errors import InputError
    from msefe.folder import check_writable, write_whole
    from msefe.model.schema import FORMAT
    from msefe.records import export
    from msefe.report.render.terminal import say
    from msefe.sizing.search import size

    loaded, name = changed_model(model, settings), f"{model.stem}-sized.toml"
    file = (out if out.suffix.lower() == ".toml" else out / name) if out else None if as_json else Path(name)
    if file:
        check_writable(file.parent)
        if file.exists() and file.samefile(model):
            raise InputError([("--out", "is the model itself, which sizing never overwrites")], str(model))
    with progress_bar() as bar:
        names = [part.strip().lower() for part in vary.split(",")]
        sizing = size(loaded, names, checks.strip().lower(), lambda doing: bar("size", 0.0, doing) if bar else None)
    sized = (with_record_seen_from(sizing.model, file.parent) if file else sizing.model).to_dict()
    data = {"format": FORMAT, "units": loaded.units, **export(sizing, loaded.units), "model": sized}
    if as_json:
        print(json.dumps(data, allow_nan=False, indent=1), flush=True)
    else:
        for line in _summary(data):
            say(line)
    if file:
        write_whole(file, tomli_w.dumps(data["model"]).encode())
        say(f"Sized model: {file}", error=as_json)
    if strict and not sizing.passes:
        sys.exit(CHECK_FAILED)


def _summary(data: dict[str, Any]) -> Iterator[str]:
    from msefe.report.text import factor, fixed, rounded

    m, levels = "ft" if data["units"] == "US" else "m", data["levels"]
    yield "The sized wall passes every check." if data["passes"] else "The sized wall does not pass every check."
    yield from (f"  - {finding}" for finding in data["findings"])
    yield ""
    rows = [["Level", f"Depth, {m}", "Reinforcement", f"Length, {m}", "Count", "Needed", "Ratio", "Set by"]]
    for a in levels:
        counts = [f"{a['count']:.3g}" if a["count"] else "", fixed(a["count_needed"], 2) if a["count"] else ""]
        place = [str(a["level"]), fixed(a["depth"], 2), a["reinforcement"], fixed(a["length"], 2)]
        rows.append([*place, *counts, factor(a["cdr"]), a["governs"]])
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    for row in zip(*([cell.ljust(max(map(len, column))) for cell in column] for column in columns), strict=True):
        yield "  ".join(row).rstrip()
    yield ""
    for name, reason in data["governs"].items():
        value = f" of {data['spacing']:.3g} {m}" if name == "spacing" else ""
        yield f"The {name}{value} is set by {reason}."
    for found in data["stability"]:
        fs, method = factor(found["fs"], found["required"]), found["method"].replace("_", "-").title()
        name = "seismic " * found["seismic"] + found["id"]
        yield f"The {name} factor is {fs} by {method}; {found['required']:g} is required."
    yield ""
    yield f"For each {m} of wall:"
    for a in data["quantities"]:
        amount = f"{rounded(a['element_length'])} {m}" if a["element_length"] else f"{rounded(a['area'])} {m}²"
        yield f"  {amount} of {a['reinforcement']}, in {a['levels']} level{'s' * (a['levels'] > 1)}"
    yield f"  {rounded(data['fill'])} {m}³ of reinforced fill"
    yield from (f"Warning: {warning}" for warning in data["warnings"])
