"""One figure of ours beside a reference."""

from dataclasses import dataclass
from importlib.resources import files

from msefe.model.reading.files import load
from msefe.model.schema import Model


def shipped(name: str) -> Model:
    """Return a model that ships with the package, by its path under models/ without the ending."""
    return load(f"{files('msefe.models')}/{name}.toml")


@dataclass(frozen=True)
class Disagreement:
    """The `reason` why our figure is known to differ from its reference, and the range that it must then stay in."""

    reason: str
    low: float
    high: float


@dataclass(frozen=True)
class Row:
    """`ours` agrees with the reference if it lies from `low` to `high`. It is None if the analysis gave no figure."""

    case: str
    quantity: str
    source: str
    reference: float
    ours: float | None
    low: float
    high: float
    disagreement: Disagreement | None = None

    @property
    def agrees(self) -> bool:
        """Whether our figure lies within the tolerance."""
        return self.ours is not None and self.low <= self.ours <= self.high

    @property
    def misses(self) -> bool:
        """Whether the figure neither agrees nor lies in the range of a listed disagreement."""
        if self.ours is None:
            return True
        listed = self.disagreement
        return not self.agrees and not (listed is not None and listed.low <= self.ours <= listed.high)


def near(case: str, quantity: str, source: str, reference: float, ours: float | None, within: float) -> Row:
    """Return the row for a figure that must be `within` that share of the reference."""
    margin = abs(reference) * within
    return Row(case, quantity, source, reference, ours, reference - margin, reference + margin)
