"""Keep the workers fed with the cases that have no answer yet, and save each answer as it arrives.

Cases are made as they are needed and only a few are held at a time, so memory does not grow with the study.
"""

import queue
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from msefe.study.cases import CONVERGED, Case, Missing
from msefe.study.definition import Study
from msefe.study.execution.pools import Pool
from msefe.study.execution.store import Store
from msefe.study.plan import Search, Trail, steps


@dataclass
class Standing:
    """How far a run has come. `total` is an estimate until every search has ended."""

    total: int
    ran: int = 0
    reused: int = 0
    failed: int = 0  # of those that ran
    workers: int | None = None
    first_ended: float | None = None

    @property
    def done(self) -> int:
        return self.ran + self.reused

    @property
    def seconds_left(self) -> float | None:
        """From this run's own pace, once the workers have started."""
        if self.first_ended is None or self.ran <= (self.workers or 1):
            return None
        return max(0, self.total - self.done) * (time.monotonic() - self.first_ended) / (self.ran - 1)


@dataclass
class _Searching:
    search: Search
    trail: Trail
    awaited: set[str] = field(default_factory=set)
    asked: int = 0  # cases that it waited for


class Engine:
    def __init__(self, study: Study, store: Store, pool: Pool, progress: Callable[[Standing], object]) -> None:
        self._study, self._store, self._pool, self._progress = study, store, pool, progress
        self._steps = (step for point in study.each_point() for step in steps(study, point))
        self._ready: deque[tuple[str, Case]] = deque()
        self._waiting: dict[str, list[_Searching]] = {}  # each case that is ready or running, and who waits for it
        self._running: dict[str, Any] = {}
        self._ended: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.standing = Standing(study.size)

    def run(self) -> None:
        while self._feed():
            self.standing.workers = self._pool.workers()
            self._progress(self.standing)
            try:
                self._save(self._ended.get(timeout=0.25))
            except queue.Empty:
                continue
        self._progress(self.standing)

    def _feed(self) -> bool:
        """Submit cases while there is room. Return whether any is running."""
        while len(self._running) < self._pool.room():
            if self._ready:
                key, case = self._ready.popleft()
                self._running[key] = self._pool.submit(self._study.order(case))
                self._running[key].add_done_callback(partial(self._note_end, key))
            elif (step := next(self._steps, None)) is None:
                break
            elif not isinstance(step, Case):
                self._advance(_Searching(step, Trail(self._store)))
            elif self._store.has(key := self._store.key(step)) or not self._want(key, step):
                self.standing.reused += 1
        return bool(self._running)

    def _note_end(self, key: str, future: Any) -> None:
        self._ended.put(key)

    def _want(self, key: str, case: Case) -> bool:
        """Queue a case, unless it is queued already. Return whether it is new."""
        if new := key not in self._waiting:
            self._waiting[key] = []
            self._ready.append((key, case))
        return new

    def _advance(self, searching: _Searching) -> None:
        """Take a search as far as the saved answers allow."""
        expected = max(self._study.searched_cases, searching.asked)
        try:
            searching.search(searching.trail)
        except Missing as missing:
            for key, case in {self._store.key(case): case for case in missing.cases}.items():
                searching.asked += self._want(key, case)
                searching.awaited.add(key)
                self._waiting[key].append(searching)
            self.standing.total += max(expected, searching.asked) - expected
        else:
            self.standing.reused += len(searching.trail.runs) - searching.asked
            self.standing.total += len(searching.trail.runs) - expected

    def _save(self, key: str) -> None:
        answer = self._pool.answer(self._running.pop(key))
        self._store.put(key, answer)
        self.standing.ran += 1
        self.standing.failed += answer.status != CONVERGED
        self.standing.first_ended = self.standing.first_ended or time.monotonic()
        for searching in self._waiting.pop(key):
            searching.awaited.remove(key)
            if not searching.awaited:
                self._advance(searching)
