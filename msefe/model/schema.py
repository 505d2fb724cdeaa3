"""The model: everything that a file says, checked and frozen."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Self

from pydantic import PrivateAttr, ValidationError, model_serializer, model_validator

from msefe.errors import InputError, Problem, refuse
from msefe.model import size_limits as limits
from msefe.model.base import folded
from msefe.model.checks.across_tables import geometry_problems, problems_across, valid_part
from msefe.model.reading.annotations import is_key, keys_of, types_of
from msefe.model.reading.keys import dotted, key_parts, plain_data, value_at, with_values
from msefe.model.reading.messages import findings, in_file_order, shortened, unknown_name
from msefe.model.tables import ModelTables
from msefe.model.units import READING_IN

FORMAT = 1


class Model(ModelTables):
    """A wall or a free-form section, with the settings of its analyses.

    `Model(**tables)` takes the keys of a model file as plain dicts, lists, numbers and text, and raises `InputError`.
    Its attributes are in kN, m and radians. Two models are equal if they are written alike.
    """

    _written: dict[str, Any] = PrivateAttr(default={})
    _file: str | None = PrivateAttr(default=None)

    if TYPE_CHECKING:

        def __init__(self, **tables: Any) -> None: ...

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], file: str | None = None) -> Self:
        """Build a model from the contents of a file. Errors will name `file`."""
        try:
            model = cls.model_validate(data.to_dict() if isinstance(data, Model) else data)
        except InputError as error:
            raise error.in_file(file) from None
        model._file = file
        return model

    @property
    def file(self) -> str | None:
        """The file that it was read from, if any."""
        return self._file

    @model_serializer
    def to_dict(self) -> dict[str, Any]:
        """Return the model as it was written: its own units, and no defaults."""
        return dict(plain_data(self._written))

    def changed(self, values: Mapping[str, Any]) -> Self:
        """Return a model with new values at the dotted keys, as `--set` does: `{"soils.select.phi": 36}`.

        The values are in the model's units. None removes a key, and so brings back its default.
        """
        try:
            model = self.from_dict(with_values(self._written, values), self._file)
            problems = []
        except InputError as error:
            problems = list(error.problems)
        if problems or any(value is None for value in values.values()):
            problems = [*_stray_keys(self, values, problems), *problems]
        if problems:
            raise InputError(shortened(problems), self._file)
        return model

    # pydantic's own ways to a model would skip the checks and the units, or lose what was written.

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Return `changed(update)`."""
        return self.changed(update or {})

    def copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:  # type: ignore[override]
        """Return `changed(update)`."""
        return self.changed(update or {})

    @classmethod
    def model_construct(cls, _fields_set: set[str] | None = None, **values: Any) -> Self:
        """Return `Model(**values)`."""
        return cls.from_dict(values)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_dict, (self._written, self._file)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._written == other._written

    def __hash__(self) -> int:
        return hash((self.title, self.units, frozenset(self.soils)))

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, validate: Any) -> Self:
        """Check each table and then the tables against each other, and raise all their mistakes together."""
        if isinstance(data, cls):
            return data
        written = plain_data(data)
        _check_kind_and_size(written)
        tables = _with_plain_types(written)
        problems: list[Problem] = []
        incomplete: set[str] = set()
        previous_system = READING_IN.set("US" if folded(str(written.get("units"))) == "us" else "SI")
        try:
            model = validate(tables)
        except ValidationError as error:
            found = findings(error, tables, cls)
            problems = [finding.problem for finding in found]
            model, incomplete = valid_part(tables)
            incomplete |= {str(finding.path[0]) for finding in found if finding.path}  # also missing or misspelt keys
        finally:
            READING_IN.reset(previous_system)
        problems += problems_across(model, written, incomplete)
        if problems:
            problems += geometry_problems(model, incomplete)
            raise InputError(in_file_order(shortened(problems), written))
        model._written = written
        return model


def _stray_keys(model: Model, values: Mapping[str, Any], problems: list[Problem]) -> Iterator[Problem]:
    """Yield the mistakes in dotted keys that the changed model cannot show.

    Removing a misspelt key changes nothing, and setting a key of a misspelt soil or reinforcement makes a new one.
    """
    for key, value in values.items():
        try:
            parts = key_parts(key)
        except InputError:
            continue
        table, name = [*parts, ""][:2]
        is_new_name = table in ("soils", "reinforcement") and name and name not in getattr(model, table)
        was_refused = any(parts[2:3]) and any(problem.key.startswith(dotted((table, name))) for problem in problems)
        if is_new_name and (value is None or was_refused):
            yield Problem(key, unknown_name(table.removesuffix("s"), name, getattr(model, table)))
        elif value is None and not is_key(Model, parts) and not parts[-1].isdecimal():
            yield Problem(key, "this key is not known")


def _check_kind_and_size(written: Any) -> None:
    """Refuse at once what is no model of this format, or is too large."""
    if not isinstance(written, dict):
        raise refuse("", "a model is a table of keys and values")
    if isinstance(version := written.get("format"), int | float) and version > FORMAT:
        raise refuse("format", f"format {version} is from a newer msefe; this one reads format {FORMAT}")
    if "model" in written and "soils" not in written:
        raise refuse("", "is a study, not a model; run it with `msefe study`")
    if problems := list(_size_problems(written)):
        raise InputError(problems)


def _size_problems(written: dict[str, Any]) -> Iterator[Problem]:
    def count(value: Any) -> int:
        return len(value) if isinstance(value, list | dict) else 0

    for key, most in limits.ENTRIES.items():
        if (entries := count(value_at(written, key.split(".")))) > most:
            yield Problem(key, f"has {entries:,} entries; the limit is {most:,}")
    polygons = (value_at(written, ("regions", i, "polygon")) for i in range(count(written.get("regions"))))
    if (vertices := sum(map(count, polygons))) > limits.VERTICES:
        yield Problem("regions", f"has {vertices:,} vertices in all; the limit is {limits.VERTICES:,}")


@cache
def _product_types() -> dict[str, str]:
    return {folded(name): name for kind in keys_of(Model)["reinforcement"].kinds for name in types_of(kind)}


def _with_plain_types(written: dict[str, Any]) -> dict[str, Any]:
    """Let a product's type be in any letter case; pydantic reads it before any validator runs."""
    products = written.get("reinforcement")
    if not isinstance(products, dict):
        return written
    types = _product_types()
    plain = dict(products)
    for name, product in products.items():
        if isinstance(given := value_at(product, ["type"]), str):
            plain[name] = {**product, "type": types.get(folded(given), given)}
    return {**written, "reinforcement": plain}
