"""`msefe pullout`: from a laboratory's table to a calibrated model."""

import math
import sys
from pathlib import Path
from typing import Annotated

import typer

FORMS = ("re1", "re2", "re3", "yu", "power")


def command(
    tests: Annotated[Path, typer.Argument(help="A table of tests: CSV or xlsx.", metavar="TESTS", readable=False)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", readable=False, help="Folder for the files. Default: TESTS-pullout.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the results as JSON, and write files only if --out is given.")
    ] = False,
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
    from msefe.errors import InputError
    from msefe.folder import check_writable

    form, units = form and form.lower(), units.upper()
    ranges = {
        "--phi": (phi, 10, 60),
        "--beta": (beta, 0, 6),
        "--load-factor": (load_factor, 0.5, 5),
        "--load-bias": (load_bias, 0.1, 10),
        "--load-cov": (load_cov, 0, 2),
    }
    problems = [(k, f"must be from {a} to {b}") for k, (x, a, b) in ranges.items() if x is not None and not a <= x <= b]
    problems += [("--form", f"must be one of {', '.join(FORMS)}")] * (form not in (None, *FORMS))
    problems += [("--units", "must be SI or US")] * (units not in ("SI", "US"))
    if problems:
        raise InputError(problems)
    table = read_measurements(tests, sheet, load_column)
    folder = out or (None if as_json else Path(f"{tests.stem}-pullout"))
    if folder:
        check_writable(folder)

    from msefe.calibration.bias import Reliability
    from msefe.calibration.calibrate import calibrate
    from msefe.report.pullout import output as report

    try:
        reliability = Reliability(beta, load_factor, load_bias, load_cov)
        calibration = calibrate(table, reliability, phi and math.radians(phi), form)
    except InputError as error:
        raise error.in_file(str(tests)) from None
    data = report.exported(calibration, "US" if units == "US" else "SI")
    print(report.as_json(data) if as_json else report.summary(data), flush=True)
    if folder:
        report.write(data, tests.name, folder)
        stream = sys.stderr if as_json else sys.stdout
        print(f"Report: {folder / 'report.html'}\nFor a wall: {folder / 'reinforcement.toml'}", file=stream)
