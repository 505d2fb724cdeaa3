"""The arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from msefe.model.schema import Model

ModelFile = Annotated[Path, typer.Argument(help="The model file.", metavar="MODEL", readable=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one value, as in soils.select.phi=36. May be repeated."),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print the results as JSON, and write files only if --out is given.")
]


def changed_model(file: Path, settings: list[str] | None) -> "Model":
    """Return a file's model, with the values of --set."""
    from msefe.model.reading.files import load
    from msefe.model.reading.keys import parse_setting

    model = load(file)
    return model.changed(dict(map(parse_setting, settings))) if settings else model


def listed_names(text: str) -> list[str]:
    """Return the names in an option's value, which has commas between them."""
    return [name.strip().lower() for name in text.split(",")]


def output_folder(out: Path | None, default: str, as_json: bool) -> Path | None:
    """Return the folder for a command's files, once it is known to be writable. With --json there is no default."""
    from msefe.folder import check_writable

    folder = out or (None if as_json else Path(default))
    if folder:
        check_writable(folder)
    return folder
