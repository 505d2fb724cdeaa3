"""The reference page of the model file, made from the same tables that read it."""

import json
from collections.abc import Iterator
from inspect import cleandoc
from typing import Any

from msefe.model.base import Table
from msefe.model.reading.annotations import Key, all_tables, header, in_units, keys_of, types_of
from msefe.model.reference.json_schema import json_schema, unit_labels, written_default
from msefe.model.schema import Model

_INTRODUCTION = """\
# Reference of the model file

Every key of a model file. [The model file](model-file.md) is the guide. `msefe schema --markdown` writes this page.

A quantity is a bare number in the model's units (SI or US, as listed), or text with its own unit, such as `"15 MPa"`.
`NAME` is a name of your choice. A table in double brackets may be repeated. A key with no default may be left out,
unless it is marked as required or its meaning says otherwise."""
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_TYPES = {"string": "text", "number": "number", "integer": "whole number", "boolean": "true or false"}


def reference() -> str:
    """Return the page, in Markdown."""
    schema = json_schema()
    homes: dict[type[Table], list[tuple[str, ...]]] = {}
    for path, table in all_tables(Model):
        homes.setdefault(table, []).append(path)
    sections = [_INTRODUCTION]
    for table, paths in homes.items():
        described = schema if table is Model else schema["definitions"][table.__name__]
        sections.append("\n".join(_section(table, list(dict.fromkeys(paths)), described)))
    return "\n\n".join(sections) + "\n"


def _section(table: type[Table], paths: list[tuple[str, ...]], schema: dict[str, Any]) -> Iterator[str]:
    title = " and ".join(f"`{header(path)}`" for path in paths) if paths[0] else "Top level"
    if paths[0][-1:] == ("NAME",) and types_of(table):
        title += f" of type {' or '.join(types_of(table))}"
    yield f"## {title}\n"
    if table is not Model and table.__doc__:
        yield cleandoc(table.__doc__) + "\n"
    yield "| Key | Value | Default | Meaning |\n|---|---|---|---|"
    for name, key in keys_of(table).items():
        meaning = " ".join((key.field.description or "").partition("Default: ")[0].split())
        cells = (f"`{name}`", _value(key, schema["properties"][name]), _default(key), meaning)
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _value(key: Key, schema: dict[str, Any]) -> str:
    """Return what a key takes, in words."""
    if key.kinds and len(schema.get("anyOf", ())) > 1:
        return "text or table"
    if key.kinds:
        return {dict: "tables by name", tuple: "list of tables", None: "table"}[key.container]
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in schema.get("enum") or [schema["const"]])
    if "anyOf" in schema:
        return " or ".join(_value(key, option) for option in schema["anyOf"])
    if isinstance(items := schema.get("items"), list):
        return "pair: " + " and ".join(dict.fromkeys(_value(key, item) for item in items))
    if items:
        return f"list, each {_value(key, items)}"
    if schema.get("type") == "object":
        return "table of numbers"
    kind = unit_labels(key) if "x-units" in schema else _TYPES.get(schema.get("type", ""), "value")
    implied = "minimum" if "exclusiveMinimum" in schema else None
    bounds = [f"{sign} {schema[word]:g}" for word, sign in _BOUNDS.items() if word in schema and word != implied]
    return ", ".join(["degrees" if kind == "°" else kind, *bounds])


def _default(key: Key) -> str:
    default = written_default(key)
    if key.field.is_required():
        return "**required**"
    if default is None:
        return key.default_rule or ""
    if key.dimension and isinstance(default, str):
        us = float(f"{in_units(key.field.default, key.annotation, 'US'):.4g}")
        return default if us < 0.01 else f"{default} ({us:,.10g} {key.dimension.us})"
    return f"{default:.4g}" if type(default) in (int, float) else f"`{json.dumps(default)}`"
