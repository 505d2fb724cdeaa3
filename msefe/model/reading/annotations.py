"""What the annotation of a key says: which tables it holds, or which dimension."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, get_args, get_origin

from pydantic.fields import FieldInfo

from msefe.model.base import Table, choices_of, folded
from msefe.model.units import Dimension, System


@dataclass(frozen=True)
class Key:
    """One key of a table.

    kinds : the types of table that it may hold, if any
    container : `tuple` or `dict` if it holds several values, and else None
    """

    field: FieldInfo
    annotation: Any
    kinds: tuple[type[Table], ...]
    container: Any
    dimension: Dimension | None

    def kind(self, written: Any) -> type[Table] | None:
        """Return the table that suits what is written. Among several, its `type` decides."""
        if len(self.kinds) == 1:
            return self.kinds[0]
        return self.types.get(folded(str(written.get("type")))) if isinstance(written, dict) else None

    @property
    def types(self) -> dict[str, type[Table]]:
        """The table for each value of `type`, folded."""
        return {folded(name): kind for kind in self.kinds for name in types_of(kind)}

    @property
    def default_rule(self) -> str | None:
        """The words of a default that is no fixed value."""
        return " ".join((self.field.description or "").partition("Default: ")[2].split()).rstrip(".") or None


@cache
def types_of(table: type[Table]) -> tuple[str, ...]:
    """Return the values that a table's `type` may take."""
    return tuple(choices_of(table.model_fields["type"].annotation)) if "type" in table.model_fields else ()


@cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    """Return a table's keys, its `type` first."""
    keys = {}
    for name, field in sorted(table.model_fields.items(), key=lambda item: item[0] != "type"):
        annotation = Annotated[(field.annotation, *field.metadata, None)]  # type: ignore[name-defined]
        parts = _parts(annotation)
        kinds = tuple(part for part in parts if isinstance(part, type) and issubclass(part, Table))
        container = next((get_origin(part) for part in parts if get_origin(part) in (tuple, dict)), None)
        dimension = next((part for part in parts if isinstance(part, Dimension)), None)
        keys[name] = Key(field, annotation, kinds, container, dimension)
    return keys


def in_units(value: Any, annotation: Any, system: System) -> Any:
    """Return a key's value in the units of `system`, without the noise of converting there and back."""
    parts = _parts(annotation)
    if isinstance(value, tuple):
        entries = next(get_args(part) for part in parts if get_origin(part) is tuple)
        return [in_units(item, entries[0 if entries[-1] is ... else i], system) for i, item in enumerate(value)]
    dimension = next((part for part in parts if isinstance(part, Dimension)), None)
    return float(f"{value / dimension.size(system):.13g}") if dimension and isinstance(value, float) else value


def _parts(annotation: Any) -> list[Any]:
    """Return an annotation and all that is nested in it."""
    return [annotation, *(part for argument in get_args(annotation) for part in _parts(argument))]


def all_tables(table: type[Table], path: tuple[str, ...] = ()) -> Iterable[tuple[tuple[str, ...], type[Table]]]:
    """Yield a table and all within it, each with its path. NAME stands for a name, and N for a place in a list."""
    yield path, table
    for name, key in keys_of(table).items():
        entry = {dict: ("NAME",), tuple: ("N",), None: ()}[key.container]
        for kind in key.kinds:
            yield from all_tables(kind, (*path, name, *entry))


def header(path: tuple[str, ...]) -> str:
    """Return the line that opens the table at one of those paths."""
    name = ".".join(part for part in path if part != "N")
    return f"[[{name}]]" if path[-1] == "N" else f"[{name}]"


def is_key(table: type[Table], parts: list[str]) -> bool:
    """Return whether a model could have a value at the dotted key with these parts."""
    key = keys_of(table).get(parts[0])
    rest = parts[2:] if key and key.container else parts[1:]
    return key is not None and (not rest or any(is_key(kind, rest) for kind in key.kinds))
