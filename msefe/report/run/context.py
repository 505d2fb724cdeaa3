"""What every part of the report works from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msefe.analysis.variant import Variant
from msefe.errors import UnsettledSeepage
from msefe.model.reading.keys import value_at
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
    """A model with its results. `data` is in the model's units; `section` and `frames` are in kN and m.

    Each of its `cases` is a report too, with that `variant`'s model, results and frames.
    """

    model: Model
    data: Data
    frames: tuple["Frame", ...] = ()
    stage: str | None = None  # at whose end the section stands; by default it is finished
    variant: Variant = field(default_factory=Variant)
    case_frames: tuple["Frame", ...] = ()

    @classmethod
    def of(cls, results: RunResults) -> "Report":
        """Return the report of a run."""
        own = tuple(frame for frame in results._frames if not frame.variant)
        of_cases = tuple(frame for frame in results._frames if frame.variant)
        return cls(results._model, dict(results._data), own, case_frames=of_cases)

    @cached_property
    def cases(self) -> tuple["Report", ...]:
        """The cases that were analysed besides the normal one."""
        waters = (None, *self.part("water_cases"))
        variants = (Variant(name, undrained) for name in waters for undrained in (False, True))
        return tuple(self._case(variant) for variant in variants if variant and value_at(self.data, variant.path))

    def _case(self, variant: Variant) -> "Report":
        model = self.model
        if variant.water_case is not None and (written := self.data["water_cases"][variant.water_case]["model"]):
            model = Model.from_dict(written, self.model.file)
        data = {key: found for key, found in value_at(self.data, variant.path).items() if key != "undrained"}
        compared = (case for case in self.part("comparison").get("cases", ()) if case["case"] == variant.key)
        frames = tuple(frame for frame in self.case_frames if frame.variant == variant)
        return Report(model, data | {"comparison": next(compared, None)}, frames, variant=variant)

    @cached_property
    def section(self) -> "Section":
        """The model's geometry, with only what has been built by the end of `stage`."""
        from msefe.geometry.build import build_section

        try:
            section = build_section(self.model, self.variant.undrained)
        except UnsettledSeepage:  # no analysis has a result then, and the drawing does without the water
            section = build_section(self.model.model_copy(update={"seepage": None}), self.variant.undrained)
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
        """The model's title, or else its file's name; and the case, unless that is the normal one."""
        title = self.model.title or Path(self.model.file or "Untitled model").stem
        return f"{title}: {self.variant.spoken}" if self.variant else title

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
