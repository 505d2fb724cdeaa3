"""What every part of the report works from."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msefe.model.schema import Model
from msefe.model.units import LENGTH, LINE_FORCE, STRESS, Dimension
from msefe.report.blocks import Data
from msefe.report.text import rounded
from msefe.results import RunResults

if TYPE_CHECKING:
    from msefe.analysis.outcome import Frame
    from msefe.geometry.section import Section


@dataclass(frozen=True)
class Report:
    """A model with its results. `data` is in the model's units; `section` and `frames` are in kN and m."""

    model: Model
    data: Data
    frames: tuple["Frame", ...] = ()
    stage: str | None = None  # at whose end the section stands; by default it is finished

    @classmethod
    def of(cls, results: RunResults) -> "Report":
        return cls(results._model, dict(results._data), results._frames)

    @cached_property
    def section(self) -> "Section":
        from msefe.geometry.build import build_section

        section = build_section(self.model)
        stage = next((stage for stage in section.stages if stage.name == self.stage), None)
        if stage is None:
            return section
        section, last = section.at(stage), section.stages.index(stage)

        def standing(lines: tuple[Any, ...]) -> tuple[Any, ...]:
            placed = (line for line in lines if line.stage <= last)
            return tuple(line for line in placed if line.end[1] <= section.columns.ground(line.end[0]) + 1e-6)

        return replace(section, layers=standing(section.layers), joints=standing(section.joints))

    def during(self, stage: str | None) -> "Report":
        return replace(self, stage=stage)

    @property
    def title(self) -> str:
        return self.model.title or Path(self.model.file or "Untitled model").stem

    def part(self, key: str) -> Data:
        """Return one analysis's results, which are empty if it was not run."""
        return self.data.get(key) or {}

    def last_frame(self, analysis: str) -> "Frame | None":
        return next((frame for frame in reversed(self.frames) if frame.analysis == analysis), None)

    def unit(self, dimension: Dimension) -> str:
        return dimension.label(self.model.units)

    def size(self, dimension: Dimension) -> float:
        """Return what divides a value in kN and m to bring it to the model's units."""
        return dimension.size(self.model.units)

    @property
    def length(self) -> str:
        return self.unit(LENGTH)

    @property
    def force(self) -> str:
        return self.unit(LINE_FORCE)

    @property
    def stress(self) -> str:
        return self.unit(STRESS)

    @property
    def small(self) -> str:
        """The unit of movements."""
        return "in" if self.model.units == "US" else "mm"

    def in_small(self, length: Any) -> Any:
        """Return a length or an array of them, in m or ft, in mm or in. None stays None."""
        return None if length is None else length * (12.0 if self.model.units == "US" else 1000.0)

    def movement(self, length: float | None) -> str:
        return f"{rounded(self.in_small(length))} {self.small}"
