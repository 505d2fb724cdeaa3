"""Plain model data, and the dotted keys that reach into it."""

import datetime
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from msefe.errors import InputError, Problem, refuse
from msefe.model import size_limits as limits
from msefe.model.reading.syntax import parse_toml

Path = tuple[str | int, ...]

# One part of a dotted key, in double quotes, in single quotes or bare, with the dot after it.
_PART = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^."'][^.]*))\s*(?:\.(?=.)|\Z)""")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def dotted(path: Iterable[str | int]) -> str:
    """Return the dotted key of a path. A name with a dot in it is quoted, as in TOML."""
    return ".".join(f'"{part}"' if "." in str(part) else str(part) for part in path)


def key_parts(key: str) -> list[str]:
    """Return the parts of a dotted key."""
    if not isinstance(key, str) or len(key) > limits.TEXT_LENGTH:
        raise refuse("", f"a dotted key is text of at most {limits.TEXT_LENGTH:,} characters")
    parts, at = [], 0
    while at < len(key) and (found := _PART.match(key, at)):
        parts.append(found[3].strip() if found[3] else found[1] or found[2] or "")
        at = found.end()
    if not parts or at < len(key) or len(parts) > limits.NESTING:
        raise refuse(key, "is no dotted key, as soils.select.phi and wall.levels.0.length are")
    return parts


def plain_data(value: Any, key: str = "") -> Any:
    """Return a copy made of dicts, lists, text and numbers alone. A key whose value is None is left out."""
    left = limits.VALUES

    def plain(value: Any, path: Path) -> Any:
        nonlocal left
        left -= 1
        if left < 0:
            raise refuse(dotted(path[:1]), f"takes the input past the limit of {limits.VALUES:,} values")
        if type(value) in (float, bool):
            return value
        if isinstance(value, str):
            return _checked_text(value, path)
        if isinstance(value, int):
            if value.bit_length() > 63:
                raise refuse(dotted(path), "is too large a number")
            return value
        if len(path) > limits.NESTING:
            raise refuse(dotted(path), f"is nested more than {limits.NESTING} deep")
        if isinstance(value, list | tuple | range):
            return [plain(item, (*path, i)) for i, item in enumerate(value)]
        if isinstance(value, dict | Mapping):
            return {_checked_text(k, path): plain(item, (*path, k)) for k, item in value.items() if item is not None}
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        # A numpy value is taken, but not a quantity of another library, whose unit would be lost.
        if hasattr(value, "__array_interface__") and hasattr(value, "tolist") and not hasattr(value, "units"):
            return plain(value.tolist(), path)
        if isinstance(value, Real | Decimal):
            return float(value)
        raise refuse(dotted(path), f"must be a number, text, a list or a dict, not {type(value).__name__}")

    return plain(value, (key,) if key else ())


def _checked_text(text: Any, path: Path) -> str:
    if not isinstance(text, str):
        raise refuse(dotted(path), f"its keys must be text, not {type(text).__name__}")
    if len(text) > limits.TEXT_LENGTH:
        raise refuse(dotted(path), f"holds text of more than {limits.TEXT_LENGTH:,} characters")
    if not text.isprintable() and _CONTROL.search(text):
        raise refuse(dotted(path), f"{text!r} holds a control character; a backslash is written \\\\")
    return text


def value_at(data: Any, path: Iterable[str | int]) -> Any:
    """Return what is written at a path, or None."""
    try:
        for part in path:
            data = None if isinstance(data, str) else data[part]
    except (KeyError, IndexError, TypeError):
        return None
    return data


def with_values(data: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of `data` with each dotted key set. Lists count from 0, and None removes a key."""
    changed = plain_data(data)
    problems: list[Problem] = []
    for key, value in values.items():
        try:
            _set(changed, key, value)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return dict(changed)


def _set(holder: Any, key: str, value: Any) -> None:
    *path, last = key_parts(key)
    for part, following in zip(path, [*path, last][1:], strict=True):
        place = _place(holder, part, key)
        if isinstance(holder, dict) and place not in holder:
            if value is None:
                return
            if following.isdecimal() and part not in ("soils", "reinforcement"):
                raise refuse(key, f"the model has no list {part!r}; give the whole list")
            holder[place] = {}
        holder = holder[place]
    place = _place(holder, last, key)
    if value is not None:
        holder[place] = _plain_value(key, value)
    elif isinstance(holder, list) or place in holder:
        del holder[place]


def _plain_value(key: str, value: Any) -> Any:
    """Return a value as plain data, with any mistake in it named under `key`."""
    try:
        return plain_data(value)
    except InputError as error:
        raise InputError((f"{key}.{inner}".rstrip("."), cause) for inner, cause in error.problems) from None


def _place(holder: Any, part: str, key: str) -> Any:
    """Return the key in a dict, or the index in a list, that one part of a dotted key names."""
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise refuse(key, f"{part!r} follows a single value, which has no keys")
    if not (part.isdecimal() and len(part) < 10 and int(part) < len(holder)):
        raise refuse(key, f"{part!r} is no place in a list of {len(holder)}; places count from 0")
    return int(part)


def parse_setting(text: str) -> tuple[str, Any]:
    """Read KEY=VALUE, whose value is TOML. What is not TOML is text, since a shell strips the quotes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise refuse(f"--set {text[:60]}", "write it as KEY=VALUE, such as soils.select.phi=36")
    if len(value) > limits.MODEL_BYTES:
        raise refuse(f"--set {key[:60]}", f"is longer than the limit of {limits.MODEL_BYTES:,} characters")
    try:
        parsed = parse_toml(f"value = {value}")
        if len(parsed) == 1:
            return key, parsed["value"]
    except InputError as error:
        # What opens with a bracket or a curly quote was meant as TOML, except in a title.
        if value[0] in "[{“”„‘’" and key != "title":
            raise InputError((f"--set {key}", cause.replace("value = ", "")) for _, cause in error.problems) from None
    return key, {"true": True, "false": False}.get(value.lower(), value)
