"""What can still be made of a model with mistakes in it, so that its other mistakes are found in the same pass.

A salvaged table lacks the attributes whose values were refused. A check that needs one meets an `AttributeError`, and
so is undecided; every other check gives the answer that it will give once the file is mended.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from msefe.errors import InputError, Problem
from msefe.model.annotations import Key, keys_of
from msefe.model.base import Table
from msefe.model.reading.keys import Path
from msefe.model.reading.messages import rule_problem

T = TypeVar("T", bound=Table)


def salvaged(table: type[T], written: dict[str, Any], spoilt: set[Path]) -> tuple[T, list[Problem]]:
    """Return the table without the values at the `spoilt` paths, and the rules that what is left of it breaks."""
    problems: list[Problem] = []
    touched = {path[:i] for path in spoilt for i in range(len(path) + 1)}

    def build(table: Any, written: Any, path: Path) -> Any:
        values, unknown = {}, set()
        for name, key in keys_of(table).items():
            given = isinstance(written, dict) and name in written
            if given and key.kinds and (held := tables_in(key, written[name], (*path, name))) is not None:
                values[name] = held
            elif (*path, name) in touched or not isinstance(written, dict):
                unknown.add(name)
            elif given:
                unknown.add(name)
                with suppress(ValidationError):
                    values[name] = _reader(table, name).validate_python(written[name])
        instance = super(Table, table).model_construct({*values, *unknown}, **values)
        for name in unknown - set(values):
            vars(instance).pop(name, None)
        if path in touched and isinstance(written, dict):
            problems.extend(rule_problem(path, table, cause) for cause in broken_rules(instance))
        return instance

    def tables_in(key: Key, written: Any, path: Path) -> Any:
        def one(written: Any, path: Path) -> Any:
            kind = key.kind(written)
            return build(kind, written, path) if kind else build(key.kinds[0], None, path)

        if key.many is tuple:
            return tuple(one(item, (*path, i)) for i, item in enumerate(written)) if isinstance(written, list) else None
        if not isinstance(written, dict):
            return None
        return {name: one(item, (*path, name)) for name, item in written.items()} if key.many else one(written, path)

    return build(table, written, ()), problems


@cache
def _reader(table: type[Table], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(keys_of(table)[name].annotation)


def broken_rules(instance: Table) -> Iterable[str]:
    """Yield the cause of each rule between its keys that a table breaks."""
    for name, validator in type(instance).__pydantic_decorators__.model_validators.items():
        if validator.info.mode == "after":
            try:
                getattr(instance, name)()
            except AttributeError:
                continue
            except ValueError as error:
                yield str(error)


def decidable(check: Callable[[T], Iterable[Problem]], model: T) -> list[Problem]:
    """Return what a check finds in a salvaged model, up to the first value that it needs and that is not there."""
    problems: list[Problem] = []
    try:
        for problem in check(model):
            problems.append(problem)
    except InputError as error:
        problems += error.problems
    except AttributeError:
        pass
    return problems
