"""`msefe schema`."""

import json
from typing import Annotated

import typer


def command(
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the reference of every key instead.")] = False,
) -> None:
    """Print the JSON Schema of a model file, with which an editor completes and checks it."""
    from msefe.model.reference.json_schema import json_schema
    from msefe.model.reference.page import reference
    from msefe.report.render.terminal import print_file

    print_file(reference() if markdown else json.dumps(json_schema(), indent=2) + "\n")
