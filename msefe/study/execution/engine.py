"""Keep the workers busy with the cases that have no answer yet, and save each answer as it arrives.

Cases are made as they are needed and only a few are held at a time, so memory does not grow with the study.
"""

import queue
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from msefe.study.cases import CONVERGED, Case, MissingCases
from msefe.study.definition import Study
from msefe.study.execution.executors import Executor
from msefe.study.execution.store import Store
from msefe.study.plan import AnswerCache, Search, steps

# Progress is reported at least this often, in seconds, even while no case ends.
REPORT_EVERY = 0.25


@dataclass
class StudyProgress:
    """How far a run has come, in cases. `total` is an estimate until every search has ended."""

    total: int
    ran: int = 0
    reused: int = 0  # saved already, or the same as another case
    failed: int = 0  # of those that ran
    workers: int | None = None
    first_ended: float | None = None  # by the monotonic clock

    @property
    def done(self) -> int:
        """How many cases have an answer."""
        return self.ran + self.reused

    @property
    def seconds_left(self) -> float | None:
        """From this run's own pace, once the workers have started."""
        if self.first_ended is None or self.ran <= (self.workers or 1):
            return None
        return max(0, self.total - self.done) * (time.monotonic() - self.first_ended) / (self.ran - 1)


@dataclass
class _OpenSearch:
    """A search that has not ended."""

    search: Search
    cache: AnswerCache
    awaited: set[str] = field(default_factory=set)  # the keys of the cases that it needs next
    queued: int = 0  # how many cases have been queued for it so far


class Engine:
    """One run of a study. It calls `report` with its `progress` as it goes. Cases are known by their store's keys."""

    def __init__(
        self, study: Study, store: Store, executor: Executor, report: Callable[[StudyProgress], object]
    ) -> None:
        self._study, self._store, self._executor, self._report = study, store, executor, report
        self._steps = (step for point in study.each_point() for step in steps(study, point))
        self._queued: deque[tuple[str, Case]] = deque()
        self._waiting: dict[str, list[_OpenSearch]] = {}  # each case that is queued or running, and who waits for it
        self._running: dict[str, Any] = {}  # the future of each case that is submitted
        self._ended: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.progress = StudyProgress(study.size)

    def run(self) -> None:
        """Return once every case has an answer in the store."""
        while self._submit():
            self.progress.workers = self._executor.workers()
            self._report(self.progress)
            try:
                self._save(self._ended.get(timeout=REPORT_EVERY))
            except queue.Empty:
                continue
        self._report(self.progress)

    def _submit(self) -> bool:
        """Submit cases while there is room. Return whether any is running."""
        while len(self._running) < self._executor.room():
            if self._queued:
                key, case = self._queued.popleft()
                self._running[key] = self._executor.submit(self._study.task(case))
                self._running[key].add_done_callback(partial(self._note_end, key))
            elif (step := next(self._steps, None)) is None:
                break
            elif isinstance(step, Case):
                key = self._store.key(step)
                if self._store.has(key) or key in self._waiting:
                    self.progress.reused += 1
                else:
                    self._queue(key, step)
            else:
                self._advance(_OpenSearch(step, AnswerCache(self._store)))
        return bool(self._running)

    def _note_end(self, key: str, future: Any) -> None:
        self._ended.put(key)

    def _queue(self, key: str, case: Case) -> None:
        self._waiting[key] = []
        self._queued.append((key, case))

    def _advance(self, pending: _OpenSearch) -> None:
        """Take a search as far as the saved answers allow, and correct the estimate of the total."""
        in_total = max(self._study.searched_cases, pending.queued)
        try:
            pending.search(pending.cache)
        except MissingCases as missing:
            for key, case in {self._store.key(case): case for case in missing.cases}.items():
                if key not in self._waiting:
                    self._queue(key, case)
                    pending.queued += 1
                pending.awaited.add(key)
                self._waiting[key].append(pending)
            self.progress.total += max(0, pending.queued - in_total)
        else:
            used = len(pending.cache.runs)
            self.progress.reused += used - pending.queued
            self.progress.total += used - in_total

    def _save(self, key: str) -> None:
        """Save a case that has ended, and go on with each search that waited only for it."""
        answer = self._executor.answer(self._running.pop(key))
        self._store.put(key, answer)
        self.progress.ran += 1
        if answer.status != CONVERGED:
            self.progress.failed += 1
        if self.progress.first_ended is None:
            self.progress.first_ended = time.monotonic()
        for pending in self._waiting.pop(key):
            pending.awaited.remove(key)
            if not pending.awaited:
                self._advance(pending)
