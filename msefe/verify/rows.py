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
        return self.ours is not None and self.low <= self.ours <= self.high and not self.differs_as_listed

    @property
    def differs_as_listed(self) -> bool:
        """Whether the figure lies in the range of its disagreement. If that overlaps the tolerance, it counts first."""
        listed = self.disagreement
        return self.ours is not None and listed is not None and listed.low <= self.ours <= listed.high

    @property
    def misses(self) -> bool:
        """Whether the figure neither agrees nor lies in the range of a listed disagreement."""
        return not (self.agrees or self.differs_as_listed)


def near(case: str, quantity: str, source: str, reference: float, ours: float | None, within: float) -> Row:
    """Return the row for a figure that must be `within` that share of the reference."""
    margin = abs(reference) * within
    return Row(case, quantity, source, reference, ours, reference - margin, reference + margin)
