"""The cases of a study, in their one order, whatever the order in which they end."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from msefe.study.cases import Answer, Ask, Case, MissingCases
from msefe.study.definition import Study
from msefe.study.execution.store import Store
from msefe.study.sensitivity import swung_cases
from msefe.study.solve import goal_of, solve

# See `Ask` for how a search is run.
Search = Callable[[Ask], Any]


def steps(study: Study, point: Case) -> Iterator[Case | Search]:
    """Yield a point's cases, and last its search, if it has one."""
    tables = study.tables
    if tables.solve:
        yield partial(solve, goal_of(study), point)
    elif not (tables.sensitivity or tables.reliability):
        yield point
    if tables.sensitivity:
        yield from swung_cases(study, point)
    if tables.reliability:
        from msefe.study.reliability.assessment import ReliabilityProblem  # it needs scipy, which is slow to import

        problem = ReliabilityProblem(study, point)
        for method in tables.reliability.samplers:
            yield from problem.samples(method)
        if "form" in tables.reliability.methods:
            yield problem.by_form


class AnswerCache:
    """One search's `Ask`. It keeps in `runs` the answers that it has read from the store, in the order of asking."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.runs: dict[str, tuple[Case, Answer]] = {}

    def __call__(self, cases: list[Case]) -> list[Answer]:
        keys = [self._store.key(case) for case in cases]
        for key, case in zip(keys, cases, strict=True):
            if key not in self.runs and (answer := self._store.get(key)):
                self.runs[key] = case, answer
        if missing := [case for key, case in zip(keys, cases, strict=True) if key not in self.runs]:
            raise MissingCases(missing)
        return [self.runs[key][1] for key in keys]


def replay(study: Study, point: Case, store: Store, found: list[Any]) -> Iterator[tuple[Case, Answer | None]]:
    """Yield a point's cases with their saved answers, and add to `found` what its search finds.

    Raises `MissingCases` at a search that has not ended, since the cases from there on have no numbers yet.
    """
    for step in steps(study, point):
        if isinstance(step, Case):
            yield step, store.get(store.key(step))
        else:
            cache = AnswerCache(store)
            found.append(step(cache))
            yield from cache.runs.values()


def numbered(study: Study, store: Store) -> Iterator[tuple[int, Case, Answer | None]]:
    """Yield every case with its number, from 1, as far as the numbers are known."""
    runs = (run for point in study.each_point() for run in replay(study, point, store, []))
    try:
        for number, (case, answer) in enumerate(runs, 1):
            yield number, case, answer
    except MissingCases:
        return
