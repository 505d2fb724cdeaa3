"""Reading model files."""

import os
from typing import Any

from msefe.errors import InputError
from msefe.model import size_limits as limits
from msefe.model.reading.messages import shortened
from msefe.model.reading.syntax import parse_toml
from msefe.model.reading.text import read_text
from msefe.model.schema import Model

__all__ = ["load", "read_text", "read_toml"]


def read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Return a TOML file's contents. Raises `InputError`."""
    data, slips = parse_toml(read_text(path, limits.MODEL_BYTES))
    if data is None or slips:
        raise InputError(shortened(slips), str(path))
    return data


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file. Raises `InputError`, which lists all of the file's mistakes."""
    data, problems = parse_toml(read_text(path, limits.MODEL_BYTES))
    if data is not None:
        try:
            model = Model.from_dict(data, str(path))
            if not problems:
                return model
            problems += model._geometry_problems()
        except InputError as error:
            problems += error.problems
    raise InputError(shortened(problems), str(path))
