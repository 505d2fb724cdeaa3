"""`msefe view`: a run's finite element stages, in a window or as a picture."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", readable=False, help="The folder that `msefe run` wrote.")],
    stage: Annotated[
        str | None,
        typer.Option(help="Its number from 1, its name, or its analysis. Default: the end of construction."),
    ] = None,
    field: Annotated[
        str | None, typer.Option(help="Such as displacement, sigma_yy, plastic_shear or plastic_points.")
    ] = None,
    warp: Annotated[
        float | None, typer.Option(help="Factor on the displacements; 0 for none. Default: enough to see them.")
    ] = None,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="Save a .png or .jpg. It needs no screen.")
    ] = None,
    animation: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", readable=False, help="Save construction and collapse as a .gif. It needs no screen."
        ),
    ] = None,
) -> None:
    """Explore a run's stages and fields, or save a picture or an animation of them."""
    from msefe.report.render.terminal import print_line
    from msefe.report.view.launch import view

    view(folder, stage, field, warp, screenshot, animation)
    for name, file in (("Screenshot", screenshot), ("Animation", animation)):
        if file:
            print_line(f"{name}: {file}")
