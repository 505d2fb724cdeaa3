"""What the seepage analysis reports."""

from dataclasses import dataclass

from msefe.analysis.uplift.prisms import Prism
from msefe.model.units import Flow, Length


@dataclass(frozen=True)
class SeepageResult:
    """Unless the `status` is "converged", there are no figures.

    flow : all that passes, for each unit of length;  drain_flow : the part that a wall's drains take
    line : the phreatic surface, from left to right
    exit_gradient : the steepest where water leaves the ground, at `exit_point`, as a mean over `exit_length`
    heave_factor : that of `heave`, the prism with the least buoyant weight for its uplift. None if nothing is lifted.
    heave_with_cohesion : the worst prism once the cohesion on its sides helps
    """

    status: str
    flow: Flow | None = None
    drain_flow: Flow | None = None
    line: tuple[tuple[Length, Length], ...] = ()
    exit_gradient: float | None = None
    exit_point: tuple[Length, Length] | None = None
    exit_length: Length | None = None
    heave_factor: float | None = None
    heave: Prism | None = None
    heave_with_cohesion: Prism | None = None
    elements: int | None = None
    iterations: int | None = None
