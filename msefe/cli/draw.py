"""`msefe draw`: a picture of a model, without solving it."""

from pathlib import Path
from typing import Annotated

import typer

from msefe.cli.options import ModelFile, Settings, changed_model


def command(
    model: ModelFile,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", readable=False, help="A .png, .svg or .pdf file. Default: MODEL-drawing.png."),
    ] = None,
) -> None:
    """Draw a model to scale, with its dimensions, without solving it."""
    from msefe.folder import check_picture, write_whole
    from msefe.report.figures.drawing import drawing
    from msefe.report.figures.paint import picture_bytes
    from msefe.report.render.terminal import print_line
    from msefe.report.run.context import Report

    file = out or Path(f"{model.stem}-drawing.png")
    kind = check_picture(file, ("png", "svg", "pdf"))
    report = Report(changed_model(model, settings), {})
    write_whole(file, picture_bytes(lambda: drawing(report), kind))
    for warning in report.section.warnings:
        print_line(f"Warning: {warning}")
    print_line(f"Drawing: {file}")
