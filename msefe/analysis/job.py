"""What the analyses of one run share."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from msefe.analysis.declaration import Analysis, Method
from msefe.analysis.outcome import Outcome, Progress, no_progress
from msefe.model.schema import Model

if TYPE_CHECKING:
    from msefe.geometry.section import Section

T = TypeVar("T")


class Job:
    """One model on its way through the `analyses`, with their `outcomes` so far, by name.

    A job that is `for_study` is one of thousands, of which only a few figures are kept.
    """

    def __init__(self, model: Model, analyses: Sequence[Analysis] = (), for_study: bool = False) -> None:
        self.model, self.analyses, self.for_study = model, tuple(analyses), for_study
        self.outcomes: dict[str, Outcome] = {}
        self._shared: dict[object, Any] = {}

    @cached_property
    def section(self) -> "Section":
        """The model's geometry. Raises `InputError` for an impossible one."""
        from msefe.geometry.build import build_section  # shapely is slow to import, and the hand checks do without

        return build_section(self.model)

    @property
    def methods(self) -> dict[str, Method]:
        """The methods of its analyses, by key."""
        return {method.key: method for analysis in self.analyses for method in analysis.methods}

    def shared(self, work: Callable[["Job", Progress], T], progress: Progress = no_progress) -> T:
        """Return `work(job, progress)`, which several analyses need. Only the first to ask waits for it."""
        if work not in self._shared:
            self._shared[work] = work(self, progress)
        return self._shared[work]
