"""Worker processes, seen from outside: started when needed, timed, and replaced when they die.

They are plain subprocesses, so that a script needs no `__main__` guard, a notebook works, and so does a dask worker,
which may have no children through multiprocessing.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress

from msefe.errors import SetupError
from msefe.study.cases import CRASHED, TIMED_OUT, Answer, Task

# There is a worker on every core, so the libraries in each must keep to one thread.
_THREADED = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA")
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in _THREADED} | {"VECLIB_MAXIMUM_THREADS": "1"}
START = "import sys; sys.path[:] = sys.argv[1:]; from msefe.study.execution.worker import serve; serve()"
ATTEMPTS = 3  # a worker may be killed from outside, through no fault of its case
LONGEST_START = 1800.0  # s, for the first compiling of the kernels on a slow machine
LONGEST_EXIT = 5.0  # s, for a failing worker to end by itself and so give its own exit status
LOG_TAIL = 1000  # bytes of a dead worker's log that are searched for its last line


class Worker:
    """One worker process. `msefe.study.execution.worker` describes what passes through its pipes."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        command = [sys.executable, "-c", START, *map(os.path.abspath, sys.path)]
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=self._log, env=os.environ | ONE_THREAD)
        self.started = False

    def run(self, task: Task) -> Answer:
        """Return the case's answer, or how the process ended. `started` then tells whether the case had begun."""
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.write(json.dumps(task).encode() + b"\n")
            self.process.stdin.flush()
        line, late = self._read(LONGEST_START)
        self.started, begun = line.isspace(), time.monotonic()
        if self.started:
            line, late = self._read(task["time_limit"])
        if line.endswith(b"\n"):
            reply = json.loads(line)
            if "setup" in reply:
                raise SetupError(reply["setup"])
            return Answer(**reply)
        if late and self.started:
            return Answer(TIMED_OUT, task["time_limit"], note=f"stopped at the time limit, {task['time_limit']:g} s")
        return Answer(CRASHED, time.monotonic() - begun, note=self._cause_of_exit())

    def _read(self, seconds: float) -> tuple[bytes, bool]:
        """Return the next line, which is cut short if the process dies, and whether the time ran out."""
        assert self.process.stdout
        late = threading.Event()

        def stop() -> None:
            late.set()
            self.process.kill()

        timer = threading.Timer(seconds, stop)
        timer.daemon = True
        timer.start()
        line = self.process.stdout.readline()
        timer.cancel()
        return line, late.is_set()

    def _cause_of_exit(self) -> str:
        """Return how the process ended, with the last line that it printed."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(LONGEST_EXIT)
        self.process.kill()
        code = self.process.wait()
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - LOG_TAIL))
        last_line = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        ending = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return ": ".join([f"the worker {ending}", *last_line])

    def close(self) -> None:
        """End the process."""
        self.process.kill()
        self.process.wait()
        for file in (self.process.stdin, self.process.stdout, self._log):
            with suppress(OSError):
                file.close()  # type: ignore[union-attr]


class WorkerPool:
    """One worker for each thread that calls `run` at the same time."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._lock = threading.Lock()
        self._stopped = False

    def run(self, task: Task) -> Answer:
        """Return one case's answer. Raises `SetupError` if no worker can start."""
        for _ in range(ATTEMPTS):
            worker, reusable = self._take(), False
            try:
                answer = worker.run(task)
                reusable = answer.status not in (CRASHED, TIMED_OUT)
            finally:
                self._give_back(worker, reusable)
            if answer.status != CRASHED:
                return answer
        if not worker.started:
            raise SetupError(f"No worker process could start: {answer.note}")
        return answer

    def _take(self) -> Worker:
        with self._lock:
            if self._stopped:
                raise SetupError("The study was stopped.")
            while self._idle and self._idle[-1].process.poll() is not None:
                self._idle.pop().close()
            try:
                worker = self._idle.pop() if self._idle else Worker()
            except OSError as error:
                raise SetupError(f"No worker process could start: {error.strerror}. Ask for fewer jobs.") from None
            self._busy.add(worker)
            return worker

    def _give_back(self, worker: Worker, reusable: bool) -> None:
        with self._lock:
            self._busy.remove(worker)
            if reusable and not self._stopped:
                self._idle.append(worker)
                return
        worker.close()

    def close_idle(self) -> None:
        """End the workers that have no task."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def stop(self) -> None:
        """End every worker, and start no more."""
        with self._lock:
            self._stopped = True
            for worker in self._busy:
                worker.process.kill()
        self.close_idle()
