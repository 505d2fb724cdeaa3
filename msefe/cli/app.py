"""The commands, and how their errors become exit statuses."""

import atexit
import gc
import io
import sys
from importlib import import_module

import typer

from msefe.cli.status import BAD_INPUT, UNFINISHED
from msefe.errors import InputError, SetupError, UnsettledSeepage

COMMANDS = ("run", "draw", "new", "view", "study", "size", "pullout", "schema", "verify")

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback()
def about() -> None:
    """Mechanically stabilized earth walls: code checks, slices and finite elements from one file."""


for name in COMMANDS:
    app.command(name)(import_module(f"msefe.cli.{name}").command)


def main() -> None:
    """Run the command on the command line, and exit with its status."""
    _tolerate_any_letter()
    # A run is short and makes few cycles; collecting them during imports and at exit costs a quarter of a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        app()
    except (InputError, SetupError, UnsettledSeepage) as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else UNFINISHED)


def _tolerate_any_letter() -> None:
    """Print a stand-in for a letter that a stream cannot encode, such as φ in redirected output on Windows."""
    for stream, errors in ((sys.stdout, "replace"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=errors)
