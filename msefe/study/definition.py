"""A study, read from its file or its tables, and checked."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from msefe.design.seismic.record import with_record_inline
from msefe.errors import InputError, refuse
from msefe.model.reading.files import load, read_toml
from msefe.model.reading.keys import plain_data
from msefe.model.reading.messages import problems_of
from msefe.model.schema import Model
from msefe.study.case_table import read_cases
from msefe.study.checking import check
from msefe.study.resolved import ResolvedStudy
from msefe.study.schema import FORMAT, RandomInput, StudyFile, Swing, dotted_items


class Study(ResolvedStudy):
    """`Study(**tables)` takes the keys of a study file, checks them all, and raises `InputError`.

    `model` is a `Model`, or the path of its file. A study's points are every combination of its cases and [vary].
    """

    def __init__(self, **tables: Any) -> None:
        self._read(tables, None)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], file: str | None = None) -> Self:
        """Build a study from the contents of a file. Errors will name `file`, and paths start from its folder."""
        study = cls.__new__(cls)
        try:
            study._read(dict(data), file)
        except InputError as error:
            raise error.in_file(file) from None
        return study

    def _read(self, data: dict[str, Any], file: str | None) -> None:
        folder = Path(file).parent if file else Path()
        if isinstance(version := data.get("format"), int) and version > FORMAT:
            raise refuse("format", f"format {version} is from a newer msefe; this one reads format {FORMAT}")
        source = data.pop("model", None)
        if isinstance(data.get("table"), os.PathLike):
            data["table"] = os.fspath(data["table"])
        self.file = file
        tables = _tables(data)
        model = with_record_inline(_model(source, folder))
        named = read_cases(folder / tables.table) if tables.table else tables.cases or {}
        super().__init__(tables, model, named)
        check(self)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read a study file and its model, and check the whole study. Raises `InputError`."""
    return Study.from_dict(read_toml(path), str(path))


def _model(source: Any, folder: Path) -> Model:
    if isinstance(source, Model):
        return source
    if not isinstance(source, str | os.PathLike):
        raise refuse("model", "is missing" if source is None else "must be the path of a model file")
    return load(folder / source)


def _tables(data: dict[str, Any]) -> StudyFile:
    written = plain_data(data)
    _join_keys(written, "set")
    _join_keys(written, "vary", "values", "start", "step")
    _join_keys(written, "sensitivity", *Swing.model_fields)
    _join_keys(written.get("reliability"), "inputs", *RandomInput.model_fields)
    _join_keys(written.get("reliability"), "limits")
    for name in written["cases"] if isinstance(written.get("cases"), dict) else ():
        _join_keys(written["cases"], name)
    try:
        return StudyFile.model_validate(written)
    except ValidationError as error:
        raise InputError(problems_of(error, written, StudyFile)) from None


def _join_keys(holder: Any, name: str, *own: str) -> None:
    """Flatten the table `holder[name]` to dotted keys. An inner table that has any of the `own` keys is one value."""
    if isinstance(holder, dict) and isinstance(holder.get(name), dict):
        items = list(dotted_items(holder[name], frozenset(own)))
        holder[name] = {}
        for key, value in items:
            if key in holder[name]:
                raise refuse(f"{name}.{key}", "is given twice")
            holder[name][key] = value
