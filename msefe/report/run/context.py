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
        """Return the report of a run."""
        return cls(results._model, dict(results._data), results._frames)

    @cached_property
    def section(self) -> "Section":
        """The model's geometry, with only what has been built by the end of `stage`."""
        from msefe.geometry.build import build_section

        section = build_section(self.model)
        stage = next((stage for stage in section.stages if stage.name == self.stage), None)
        if stage is None:
            return section
        section, last = section.at(stage), section.stages.index(stage)

        def in_place(lines: tuple[Any, ...]) -> tuple[Any, ...]:
            placed = (line for line in lines if line.stage <= last)
            return tuple(line for line in placed if line.end[1] <= section.columns.ground(line.end[0]) + 1e-6)

        return replace(section, layers=in_place(section.layers), joints=in_place(section.joints))

    def during(self, stage: str | None) -> "Report":
        """Return the report with its section as it is at the end of a stage."""
        return replace(self, stage=stage)

    @property
    def title(self) -> str:
        """The model's title, or else its file's name."""
        return self.model.title or Path(self.model.file or "Untitled model").stem

    def part(self, key: str) -> Data:
        """Return one analysis's results, which are empty if it was not run."""
        return self.data.get(key) or {}

    def last_frame(self, analysis: str) -> "Frame | None":
        """Return the last frame of an analysis, if it has any."""
        return next((frame for frame in reversed(self.frames) if frame.analysis == analysis), None)

    def unit(self, dimension: Dimension) -> str:
        """Return the name of a dimension's unit in the model's system."""
        return dimension.label(self.model.units)

    def size(self, dimension: Dimension) -> float:
        """Return what divides a value in kN and m to bring it to the model's units."""
        return dimension.size(self.model.units)

    @property
    def length(self) -> str:
        """The unit of length."""
        return self.unit(LENGTH)

    @property
    def force(self) -> str:
        """The unit of force for each unit of the wall's length."""
        return self.unit(LINE_FORCE)

    @property
    def stress(self) -> str:
        """The unit of stress."""
        return self.unit(STRESS)

    @property
    def small(self) -> str:
        """The unit of movements."""
        return "in" if self.model.units == "US" else "mm"

    def in_small(self, length: Any) -> Any:
        """Return a length or an array of them, in m or ft, in mm or in. None stays None."""
        return None if length is None else length * (12.0 if self.model.units == "US" else 1000.0)

    def movement(self, length: float | None) -> str:
        """Return a length in m or ft as text in mm or in, such as "12.5 mm"."""
        return f"{rounded(self.in_small(length))} {self.small}"
