"""One case, its answer, and how a search asks for more."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict, TypeVar

T = TypeVar("T")

# How a case ended. All but the first are faults of the input, the solver or the machine, and never of the wall.
CONVERGED = "converged"
UNFINISHED = "unfinished"  # one of its analyses did not converge; the others' results stand
REFUSED = "refused"  # its values make no model
ERROR = "error"
TIMED_OUT = "timed_out"
CRASHED = "crashed"


@dataclass(frozen=True)
class Case:
    """The model with new `values`. `name` is a named case's, and `role` says what a procedure wants it for."""

    values: dict[str, Any] = field(default_factory=dict)
    name: str | None = None
    role: str | None = None
    only: tuple[str, ...] = ()  # the analyses to run, where the study's others would be wasted

    def moved(self, values: dict[str, Any], role: str) -> "Case":
        """Return this case with further values, which are set last."""
        kept = {key: old for key, old in self.values.items() if key not in values}
        return Case(kept | values, self.name, role)


class Task(TypedDict):
    """All that a worker needs to run one case. It travels as JSON."""

    model: dict[str, Any]  # as it was written
    values: dict[str, Any]  # to set in it, by dotted key
    analyses: Sequence[str]
    time_limit: float  # s


@dataclass(frozen=True)
class Answer:
    """How one case ended. `results` are by their columns in results.csv, and `note` says what went wrong."""

    status: str
    seconds: float
    results: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    warnings: Sequence[str] = ()


class MissingCases(Exception):
    """A search needs cases that have not run."""

    def __init__(self, cases: list[Case]) -> None:
        super().__init__()
        self.cases = cases


# A search is a plain function of an `Ask`, which returns the saved answers or raises `MissingCases`. Once those
# have run, the search is called again from its start. It keeps no state, so a resumed one takes the same path.
Ask = Callable[[list[Case]], list[Answer]]


def side_by_side(searches: Iterable[Callable[[], T]]) -> list[T]:
    """Return what each search finds, or raise `MissingCases` for all that they need, to run at once."""
    found, needed = [], []
    for search in searches:
        try:
            found.append(search())
        except MissingCases as missing:
            needed += missing.cases
    if needed:
        raise MissingCases(needed)
    return found
