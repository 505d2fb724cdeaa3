"""`msefe pullout`: from a laboratory's table to a calibrated model."""

import math
from pathlib import Path
from typing import Annotated

import typer

from msefe.cli.options import AsJson, output_folder
from msefe.errors import InputError

FORMS = ("re1", "re2", "re3", "yu", "power")
# The least and the most that each option may be.
RANGES = {
    "--phi": (10, 60),
    "--beta": (0, 6),
    "--load-factor": (0.5, 5),
    "--load-bias": (0.1, 10),
    "--load-cov": (0, 2),
}


def command(
    tests: Annotated[Path, typer.Argument(help="A table of tests: CSV or xlsx.", metavar="TESTS", readable=False)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", readable=False, help="Folder for the files. Default: TESTS-pullout.")
    ] = None,
    as_json: AsJson = False,
    phi: Annotated[float | None, typer.Option(help="The soil's friction angle in degrees. Default: 44.")] = None,
    form: Annotated[
        str | None, typer.Option(help=f"The fit to write for a wall: {', '.join(FORMS)}. Default: the best ranked.")
    ] = None,
    beta: Annotated[float, typer.Option(help="Target reliability index.")] = 2.33,
    load_factor: Annotated[float, typer.Option(help="Load factor on Tmax.")] = 1.35,
    load_bias: Annotated[float, typer.Option(help="Mean of measured over calculated Tmax.")] = 0.973,
    load_cov: Annotated[float, typer.Option(help="Its coefficient of variation.")] = 0.462,
    load_column: Annotated[
        str | None, typer.Option(metavar="TITLE", help="The column of the measured load, such as P_peak_kN.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")] = None,
    units: Annotated[str, typer.Option(help="Of the results: SI or US.")] = "SI",
) -> None:
    """Fit and rank pullout models against tests, and write the best fit for a wall."""
    from msefe.calibration.measurements import read_measurements

    form, units = form and form.lower(), units.upper()
    numbers = {
        "--phi": phi,
        "--beta": beta,
        "--load-factor": load_factor,
        "--load-bias": load_bias,
        "--load-cov": load_cov,
    }
    _check_options(numbers, form, units)
    table = read_measurements(tests, sheet, load_column)
    folder = output_folder(out, f"{tests.stem}-pullout", as_json)

    # These are slow to import, so bad input is refused first.
    from msefe.calibration.bias import ReliabilityTarget
    from msefe.calibration.calibrate import calibrate
    from msefe.report.pullout.document import terminal_blocks
    from msefe.report.pullout.output import FRAGMENT, PAGE, exported, results_json, write_output
    from msefe.report.render.terminal import print_blocks, print_line

    try:
        reliability = ReliabilityTarget(beta, load_factor, load_bias, load_cov)
        calibration = calibrate(table, reliability, phi and math.radians(phi), form)
    except InputError as error:
        raise error.in_file(str(tests)) from None
    data = exported(calibration, "US" if units == "US" else "SI")
    if as_json:
        print(results_json(data), flush=True)
    else:
        print_blocks(terminal_blocks(data))
    if folder:
        write_output(data, tests.name, folder)
        print_line(f"Report: {folder / PAGE}\nFor a wall: {folder / FRAGMENT}", error=as_json)


def _check_options(numbers: dict[str, float | None], form: str | None, units: str) -> None:
    """Raise `InputError` with every option that is out of its range or not among its choices."""
    problems = []
    for option, value in numbers.items():
        least, most = RANGES[option]
        if value is not None and not least <= value <= most:
            problems.append((option, f"must be from {least} to {most}"))
    if form not in (None, *FORMS):
        problems.append(("--form", f"must be one of {', '.join(FORMS)}"))
    if units not in ("SI", "US"):
        problems.append(("--units", "must be SI or US"))
    if problems:
        raise InputError(problems)
