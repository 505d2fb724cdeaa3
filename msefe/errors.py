"""The errors that a user can cause, and can correct."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """One mistake in the input: its dotted key (empty for the whole file) and the cause, as a phrase."""

    key: str
    cause: str


class InputError(Exception):
    """Bad input. Its text has one line for each problem: the file, the key and the cause."""

    def __init__(self, problems: Iterable[tuple[str, str]], file: str | None = None) -> None:
        self.problems = tuple(Problem(*problem) for problem in problems)
        self.file = file
        super().__init__(self.problems, file)

    def __str__(self) -> str:
        return "\n".join(": ".join(filter(None, (self.file, key, cause))) for key, cause in self.problems)

    def in_file(self, file: str | None) -> "InputError":
        """Return the same error, naming `file` unless it already names one."""
        return InputError(self.problems, self.file or file)


def refuse(key: str, cause: str) -> InputError:
    """Return the error for one problem."""
    return InputError([(key, cause)])


class SetupError(Exception):
    """The machine lacks something that msefe needs. The text gives the remedy."""


class UnsettledSeepage(RuntimeError):
    """The seepage has no solution, so the pore pressure is unknown. It is the solver's failure, and not the wall's."""

    def __init__(self, status: str, cause: str) -> None:
        super().__init__(status, cause)
        self.status, self.cause = status, cause

    def __str__(self) -> str:
        return f"The seepage did not settle: {self.cause}. With the pore pressure unknown, there is no factor."
