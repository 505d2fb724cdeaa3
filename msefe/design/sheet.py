"""A calculation sheet. The formula that is printed is the one that is evaluated, so the two cannot differ.

Formulas are text from this package's source, never from a model. They use + - * / ^, the functions of
`FUNCTIONS`, and angles such as 45°. Each must hold in any consistent units.
"""

import math
import re
from functools import lru_cache
from types import CodeType
from typing import Any

from msefe.model.units import ANGLE, Dimension, System

FUNCTIONS: dict[str, Any] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "atan", "sqrt", "exp")},
    **{"ln": math.log, "min": min, "max": max, "π": math.pi},
}
_NAMES = {**FUNCTIONS, "__builtins__": {}}
_SYMBOL = re.compile(r"(?<![\w.])[^\W\d]\w*")


@lru_cache(maxsize=4096)
def _compiled(formula: str) -> CodeType:
    python = re.sub(r"([\d.]+)°", r"(\1 * π / 180)", formula).replace("^", "**")
    return compile(python, "<formula>", "eval")


@lru_cache(maxsize=4096)
def _template(formula: str) -> str:
    """Return a formula with braces round each symbol, for `str.format_map`."""
    return _SYMBOL.sub(lambda name: name[0] if name[0] in FUNCTIONS else f"{{{name[0]}}}", formula)


@lru_cache
def _units(system: System) -> dict[int, tuple[float, str]]:
    """Return the cache of `unit_of`. Its keys are identities, which are quicker to look up than dimensions."""
    return {id(None): (1.0, "")}


def unit_of(dimension: Dimension | None, system: System) -> tuple[float, str]:
    """Return the size and the label of a dimension's unit; a pure number has 1 and no label."""
    known = _units(system)
    if dimension and id(dimension) not in known:
        known[id(dimension)] = dimension.size(system), dimension.label(system)
    return known[id(dimension)]


# One line of working: symbol, formula and meaning. A value that was found elsewhere has no formula.
Step = tuple[str, str | None, str]


class Sheet:
    """Named values in kN, m and radians, and the steps that found them. A sheet knows its parent's values.

    A symbol is set once on a sheet, and a parent is complete before its children start.
    """

    __slots__ = ("_dimensions", "_parent", "_texts", "steps", "values")

    def __init__(self, parent: "Sheet | None" = None) -> None:
        self.values: dict[str, float] = parent.values.copy() if parent else {}
        self.steps: list[Step] = []
        self._parent = parent
        self._dimensions: dict[str, Dimension | None] = {}
        self._texts: dict[System, dict[str, str]] = {}

    def __getitem__(self, symbol: str) -> float:
        return self.values[symbol]

    def give(self, dimension: Dimension | None, /, **values: float) -> None:
        """Set inputs, which take no line of their own."""
        self.values.update(values)
        for symbol in values:
            self._dimensions[symbol] = dimension

    def state(self, symbol: str, value: float, dimension: Dimension | None, meaning: str) -> float:
        """Set a value that was found elsewhere, on a line of its own."""
        self.values[symbol], self._dimensions[symbol] = value, dimension
        self.steps.append((symbol, None, meaning))
        return value

    def let(self, symbol: str, formula: str, dimension: Dimension | None, meaning: str) -> float:
        """Set a symbol to the value of a formula, and return that value."""
        value = self.values[symbol] = eval(_compiled(formula), _NAMES, self.values)
        self._dimensions[symbol] = dimension
        self.steps.append((symbol, formula, meaning))
        return value

    def show_parent(self) -> None:
        """Start this sheet's working with that of its parent, which is printed nowhere else."""
        if self._parent:
            self.steps[:0] = self._parent.steps
            self._dimensions = self._parent._dimensions | self._dimensions

    def evaluate(self, formula: str) -> float:
        """Return the value of a formula, and leave the sheet as it is."""
        return float(eval(_compiled(formula), _NAMES, self.values))

    def substituted(self, formula: str, system: System) -> str:
        """Return a formula with each symbol replaced by its value in `system`, to six digits."""
        return _template(formula).format_map(self._shown(system))

    def export(self, system: System) -> list[dict[str, Any]]:
        """Return this sheet's own steps as JSON data."""
        shown, rows = self._shown(system), []
        for symbol, formula, meaning in self.steps:
            size, label = unit_of(self._dimensions[symbol], system)
            rows.append(
                {
                    "symbol": symbol,
                    "meaning": meaning,
                    "formula": formula,
                    "substituted": _template(formula).format_map(shown) if formula else None,
                    "value": self.values[symbol] / size,
                    "unit": label,
                }
            )
        return rows

    def _shown(self, system: System) -> dict[str, str]:
        """Return each symbol's value as a substituted formula prints it."""
        if system not in self._texts:
            texts = self._texts[system] = self._parent._shown(system).copy() if self._parent else {}
            for symbol, dimension in self._dimensions.items():
                value = self.values[symbol] / unit_of(dimension, system)[0]
                text = f"{value:.6g}°" if dimension is ANGLE else f"{value:.6g}"
                texts[symbol] = f"({text})" if value < 0 else text
        return self._texts[system]
