"""The results of a run, as data. `msefe.api.runs` adds saving and showing them."""

import copy
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from msefe.analysis.outcome import Frame
from msefe.errors import InputError
from msefe.model.reading.text import read_text
from msefe.model.schema import FORMAT, Model
from msefe.records import View


class RunResults(View):
    """The contents of results.json, in the model's units, by key or by attribute.

    The report also needs the model and the finite element frames. Those are not public, and saved results have no
    frames.
    """

    def __init__(self, data: Mapping[str, Any], model: Model, frames: tuple[Frame, ...] = ()) -> None:
        super().__init__(data)
        self._model, self._frames = model, frames

    def to_dict(self) -> dict[str, Any]:
        """Return the results as plain dicts and lists."""
        return copy.deepcopy(dict(self._data))

    def to_json(self) -> str:
        """Return the text of results.json."""
        return json.dumps(self._data, allow_nan=False, indent=1)


def read_results(path: str | os.PathLike[str]) -> RunResults:
    """Open saved results: results.json, or the folder that holds it."""
    file = Path(path) / "results.json" if Path(path).is_dir() else Path(path)
    try:
        data = json.loads(read_text(file))
        version, written = data["format"], data["model"]
        newer = version > FORMAT
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError([("", "is not a results file of msefe")], str(file)) from None
    if newer:
        cause = f"format {version} is from a newer msefe; this one reads format {FORMAT}"
        raise InputError([("format", cause)], str(file))
    return RunResults(data, Model.from_dict(written, str(file)))
