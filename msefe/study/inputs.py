"""The keys of a model as a study uses them: with wildcards, and with their units."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel

from msefe.errors import refuse
from msefe.model.reading.keys import dotted, key_parts, with_values
from msefe.model.schema import Model
from msefe.model.units import Dimension, System


def tidy(value: float) -> float:
    """Return 4.2 for 4.199999999999999, which is the rounding error of a step or of a change of units."""
    return float(f"{value:.12g}")


def matching_keys(data: Any, key: str) -> list[str]:
    """Return the keys that `key` stands for: `*` is every item of a list, or every name in a table."""
    parts = key_parts(key)
    if "*" not in parts:
        return [key]
    if not (keys := [dotted(path) for path in _paths(data, parts)]):
        raise refuse(key, "the model has nothing for * to stand for")
    return keys


def _paths(data: Any, parts: list[str]) -> Iterator[list[str]]:
    if "*" not in parts:
        yield parts
        return
    if not isinstance(data, dict | list):
        return
    for name, item in data.items() if isinstance(data, dict) else enumerate(data):
        if parts[0] in ("*", str(name)):
            yield from ([str(name), *rest] for rest in _paths(item, parts[1:]))


def without_wildcards(data: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """Return the same changes to a model's data, as `--set` would take them."""
    if not any("*" in key for key in values):
        return values
    plain: dict[str, Any] = {}
    for key, value in values.items():
        for one in matching_keys(with_values(data, plain), key):
            plain.pop(one, None)  # so that it is set last
            plain[one] = value
    return plain


def overwrites(later: str, earlier: str) -> bool:
    """Return whether setting `later` leaves nothing of what was set at `earlier`."""
    over, under = key_parts(later), key_parts(earlier)
    return len(over) <= len(under) and all(a in ("*", b) for a, b in zip(over, under, strict=False))


@dataclass(frozen=True)
class Scale:
    """The unit of one key or result. Without a dimension it is a pure number."""

    dimension: Dimension | None
    system: System

    @property
    def unit(self) -> str:
        """Its label, such as "kPa"."""
        return self.dimension.label(self.system) if self.dimension else ""

    def number(self, amount: float | str, where: str) -> float:
        """Return an amount as a bare number in the model's units. `where` is its key in the study."""
        if not isinstance(amount, str):
            return amount
        if self.dimension is None:
            raise refuse(where, f"must be a bare number, not {amount!r}")
        try:
            return tidy(self.dimension.read(amount, self.system) / self.dimension.size(self.system))
        except ValueError as error:
            raise refuse(where, str(error)) from None


def scale_of(model: Model, key: str) -> Scale:
    """Return the unit of a key. It has none if the model lacks the table that would hold it."""
    return Scale(_reach(model, key)[1], model.units)


def number_at(model: Model, key: str, where: str) -> float:
    """Return the model's number at a key, written or default, in the model's units."""
    found = [_reach(model, one) for one in matching_keys(model.to_dict(), key)]
    if not all(isinstance(value, int | float) and not isinstance(value, bool) for value, _ in found):
        raise refuse(where, f"the model has no number at {key} to start from; check the key, or give it a value")
    values = {tidy(value / dimension.size(model.units)) if dimension else value for value, dimension in found}
    if len(values) > 1:
        raise refuse(where, f"the model has more than one value at {key}, so there is none to start from")
    return values.pop()


def _reach(model: Model, key: str) -> tuple[Any, Dimension | None]:
    """Return the value at a key in kN, m and radians, or None, and its dimension. A * stands for the first item."""
    value: Any = model
    dimension = None
    for part in key_parts(key):
        if isinstance(value, BaseModel) and (field := type(value).model_fields.get(part)):
            value, dimension = getattr(value, part), _dimension_in([field.annotation, *field.metadata])
        elif isinstance(value, dict | tuple):
            items = value if isinstance(value, dict) else {str(i): item for i, item in enumerate(value)}
            value = next(iter(items.values()), None) if part == "*" else items.get(part)
        else:
            return None, None
    return value, dimension


def _dimension_in(hints: Any) -> Dimension | None:
    for hint in hints:
        if isinstance(hint, Dimension):
            return hint
        if found := _dimension_in(get_args(hint)):
            return found
    return None
