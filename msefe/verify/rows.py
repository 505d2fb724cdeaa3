"""One figure of ours beside a reference."""

from dataclasses import dataclass
from importlib.resources import files

from msefe.model.reading.files import load
from msefe.model.schema import Model


def shipped(name: str) -> Model:
    """Return a model that ships with the package, by its path under models/ without the ending."""
    return load(f"{files('msefe.models')}/{name}.toml")


@dataclass(frozen=True)
class Row:
    """`ours` must lie from `low` to `high`. A `disagreement` gives the reason for a known miss, which stays listed."""

    case: str
    quantity: str
    source: str
    reference: float
    ours: float | None
    low: float
    high: float
    disagreement: str = ""

    @property
    def agrees(self) -> bool:
        return self.ours is not None and self.low <= self.ours <= self.high


def near(case: str, quantity: str, source: str, reference: float, ours: float | None, within: float) -> Row:
    """Return the row for a figure that must be `within` that share of the reference."""
    margin = abs(reference) * within
    return Row(case, quantity, source, reference, ours, reference - margin, reference + margin)
