"""The size and the dimension of a written unit, such as "kN/m2". The names themselves are in unit_names.txt.

A library of units would take half a second to start, which is as long as a whole run of the hand checks.
"""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple


class Unit(NamedTuple):
    """A unit's size in kN and m, and its powers of force and of length."""

    size: float
    force: float
    length: float


# Each factor with its spellings. Where a name can be split in two ways, the earlier prefix counts.
_PREFIXES = {
    1e-30: "quecto q", 1e-27: "ronto r", 1e-24: "yocto y", 1e-21: "zepto z", 1e-18: "atto a", 1e-15: "femto f",
    1e-12: "pico p", 1e-9: "nano n", 1e-6: "micro \N{MICRO SIGN} \N{GREEK SMALL LETTER MU} u mu mc",
    1e-3: "milli m", 1e-2: "centi c", 1e-1: "deci d", 1e1: "deca deka da", 1e2: "hecto h", 1e3: "kilo k",
    1e6: "mega M", 1e9: "giga G", 1e12: "tera T", 1e15: "peta P", 1e18: "exa E", 1e21: "zetta Z", 1e24: "yotta Y",
    1e27: "ronna R", 1e30: "quetta Q",
    2**10: "kibi Ki", 2**20: "mebi Mi", 2**30: "gibi Gi", 2**40: "tebi Ti", 2**50: "pebi Pi", 2**60: "exbi Ei",
    2**70: "zebi Zi", 2**80: "yobi Yi", 0.5: "semi demi", 1.5: "sesqui",
}  # fmt: skip
FACTOR_OF_PREFIX = {"": 1.0} | {prefix: factor for factor, names in _PREFIXES.items() for prefix in names.split()}

# The everyday names may be in any letter case, except where the case tells milli from mega.
_EVERYDAY_NAMES = (
    "m cm mm um \N{MICRO SIGN}m \N{GREEK SMALL LETTER MU}m ft in mil N kN MN lb lbs lbf kip kips "
    "Pa kPa MPa GPa psf ksf tsf psi ksi pcf kcf plf klf"
)
_PROPER_CASE = {name.lower(): name for name in _EVERYDAY_NAMES.split()}
_MILLI_OR_MEGA = {"mPa": "MPa", "mN": "MN", "Mm": "mm"}
_MASSES = {"g", "kg", "mg", "t", "gram", "kilogram", "ton", "tonne", "metric_ton", "pound", "oz", "ounce", "slug"}
# These would otherwise be read as a milli-inch.
_MINUTES = {"min", "mins"}

_NAME_WITH_POWER = re.compile(r"(?P<operator>[*/]?)(?P<name>[^\W\d]+)(?:\^?(?P<power>-?\d))?")


@lru_cache(maxsize=1000)
def read_unit(text: str) -> Unit:
    """Return a product of named units, such as "kN·m²/m" or "kN m-3". Raises ValueError with the cause."""
    text = _with_plain_signs(text)
    if _NAME_WITH_POWER.sub("", text):
        raise ValueError(f"the unit {text!r} cannot be read")
    size, force, length = 1.0, 0.0, 0.0
    for term in _NAME_WITH_POWER.finditer(text):
        unit, power = _named_unit(term["name"]), int(term["power"] or 1)
        if term["operator"] == "/":
            power = -power
        size *= unit.size**power
        force += unit.force * power
        length += unit.length * power
    return Unit(size, force, length)


def _with_plain_signs(text: str) -> str:
    """Return a unit with * for every sign of a product, ^ for **, plain digits for its powers, and no spaces."""
    text = text.translate(str.maketrans("²³·.", "23**")).replace("**", "^")
    text = re.sub(r"\s*([*/^])\s*", r"\1", text)
    return re.sub(r"\s+|-(?=\D)", "*", text)  # a hyphen before a letter is a product, as in lb-ft


def _named_unit(name: str) -> Unit:
    if name in _MILLI_OR_MEGA:
        raise ValueError(f"the unit {name!r} is not used; did you mean {_MILLI_OR_MEGA[name]!r}?")
    if name not in _MINUTES and (unit := _with_prefix_or_plural(_PROPER_CASE.get(name.lower(), name))):
        return unit
    if name.lower().removesuffix("s") in _MASSES:
        raise ValueError(f"{name!r} is a mass; give a weight, in kN, lb, kgf or tf")
    raise ValueError(f"the unit {name!r} is not known as a force, a length or a stress")


def _with_prefix_or_plural(name: str) -> Unit | None:
    """Return the listed unit that a name stands for: as it is, after a prefix, or else without a plural s."""
    stems = [(name[len(prefix) :], factor) for prefix, factor in FACTOR_OF_PREFIX.items() if name.startswith(prefix)]
    # A symbol of one letter has no plural: ms is no length.
    singulars = [(stem[:-1], factor) for stem, factor in stems if stem.endswith("s") and len(stem) > 2]
    for stem, factor in stems + singulars:
        if unit := listed_units().get(stem):
            return unit._replace(size=factor * unit.size)
    return None


@cache
def listed_units() -> dict[str, Unit]:
    """Return the units of unit_names.txt by name."""
    units: dict[str, Unit] = {}
    for line in Path(__file__).with_name("unit_names.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            size, force, length, *names = line.split()
            units |= dict.fromkeys(names, Unit(float(size), float(force), float(length)))
    return units
