"""Reading model files."""

import os
from typing import Any

from msefe.errors import InputError
from msefe.model import size_limits as limits
from msefe.model.reading.syntax import parse_toml
from msefe.model.reading.text import read_text
from msefe.model.schema import Model


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return a TOML file's contents. Raises `InputError`."""
    try:
        return parse_toml(read_text(path, limits.MODEL_BYTES))
    except InputError as error:
        raise error.in_file(str(path)) from None


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file. Raises `InputError`, which lists the file's mistakes."""
    return Model.from_dict(read_toml(path), str(path))
