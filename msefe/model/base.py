"""What all tables of a model file share."""

import ast
import inspect
import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, NoReturn, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from pydantic_core import core_schema


class Table(BaseModel):
    """A frozen table that refuses unknown keys. Its attributes, and so its defaults, are in kN, m and radians.

    The docstring under a field is its entry in the reference and in the JSON Schema. Where the default is a rule
    rather than a value, that docstring ends with "Default: ...".
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        # pydantic's `use_attribute_docstrings` does the same, but takes a quarter of the time of loading a model.
        for name, docstring in _field_docstrings(cls.__module__).get(cls.__name__, {}).items():
            if name in cls.model_fields:
                cls.model_fields[name].description = docstring


@cache
def _field_docstrings(module: str) -> dict[str, dict[str, str]]:
    """Return the text under each field of each class in a module, by class and field. It needs the module's source."""
    try:
        tree = ast.parse(inspect.getsource(sys.modules[module]))
    except (KeyError, OSError, TypeError):
        return {}
    docstrings: dict[str, dict[str, str]] = {}
    for table in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        for statements in pairwise(table.body):
            match statements:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    docstrings.setdefault(table.name, {})[name] = inspect.cleandoc(text)
    return docstrings


class _FrozenDict(dict[str, Any]):
    """Tables by name, as frozen as the tables themselves."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a model is frozen; model.changed({key: value}) returns a new one")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def frozen_dict(tables: dict[str, Any] | None = None) -> dict[str, Any]:
    """Return tables by name, in a dict that cannot be changed."""
    return _FrozenDict(tables or {})


@dataclass(frozen=True)
class Range:
    """A rule for a number, with the JSON Schema keywords that say the same of a bare one."""

    holds: Callable[[float], bool]
    cause: str
    keywords: tuple[tuple[str, float], ...]

    def _check(self, value: float) -> float:
        if not self.holds(value):
            raise ValueError(self.cause)
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {**handler(schema), **dict(self.keywords)}


def degrees_up_to(most: float) -> Range:
    """Return the rule for an angle from 0° to `most` degrees."""
    return Range(
        lambda angle: 0 <= math.degrees(angle) <= most + 1e-9,
        f"must be from 0° to {most:g}°",
        (("minimum", 0), ("maximum", most)),
    )


def folded(name: str) -> str:
    """Return a name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\u2010-\u2014]", "", name).casefold()


def plain_choice(value: Any) -> Any:
    """Let "Morgenstern Price" stand for "morgenstern_price"."""
    return value.strip().lower().replace(" ", "_") if isinstance(value, str) else value


def choices_of(annotation: Any) -> list[str]:
    """Return the texts that the `Literal`s in an annotation allow."""
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in choices_of(part)]


class _AnyCase:
    """Marks a choice that may be written in any letter case, with a space, a hyphen or an underscore."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        choices = {folded(choice): choice for choice in choices_of(source)}

        def chosen(value: Any) -> Any:
            return choices.get(folded(value), plain_choice(value)) if isinstance(value, str) else value

        return core_schema.no_info_before_validator_function(chosen, handler(source))


POSITIVE = Range(lambda value: value > 0, "must be greater than 0", (("exclusiveMinimum", 0),))
NOT_NEGATIVE = Range(lambda value: value >= 0, "must not be negative", (("minimum", 0),))
ANY_CASE = _AnyCase()
FROZEN = AfterValidator(frozen_dict)

Number = Annotated[float, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]
