"""Where cases run: on this machine's cores, or on a dask cluster. Both hand each task to a `WorkerPool`."""

import logging
import math
import os
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from msefe.errors import SetupError, refuse
from msefe.study.cases import CRASHED, Answer, Task
from msefe.study.execution.worker_pool import WorkerPool
from msefe.version import VERSION

# The seconds that a scheduler is given to answer, and those between two counts of its workers.
CONNECTING, RECOUNT_EVERY = 10.0, 2.0
# This many tasks are kept submitted for each worker, so that none is idle while the engine saves an answer.
TASKS_PER_WORKER = 4


class Executor(Protocol):
    """What the engine needs of a place where cases run."""

    def room(self) -> int:
        """Return how many cases to keep submitted."""

    def workers(self) -> int:
        """Return how many cases can run at once."""

    def submit(self, task: Task) -> Any:
        """Start a case, and return a future that has `add_done_callback`."""

    def answer(self, future: Any) -> Answer:
        """Return the answer of a future that is done. Raises `SetupError` if the study cannot go on."""

    def close(self) -> None:
        """Give up the cases that are still running."""


def usable_cores() -> int:
    """Return the cores that this process may use, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores


class LocalExecutor:
    """Runs cases on this machine. Each of its threads only waits for one worker process."""

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs or usable_cores()
        self._pool = WorkerPool()
        self._threads = ThreadPoolExecutor(self._jobs, "msefe-study")

    def room(self) -> int:
        return TASKS_PER_WORKER * self._jobs

    def workers(self) -> int:
        return self._jobs

    def submit(self, task: Task) -> Any:
        return self._threads.submit(self._pool.run, task)

    def answer(self, future: Any) -> Answer:
        return future.result()

    def close(self) -> None:
        self._pool.stop()
        self._threads.shutdown(cancel_futures=True)


class ClusterExecutor:
    """Runs cases on a dask cluster. Each task carries its model and returns its answer, so no disk is shared."""

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise SetupError("A scheduler needs dask.distributed: pip install distributed") from None
        try:
            self._client = Client(address, timeout=CONNECTING, set_as_default=False)
        except (ValueError, TypeError, RuntimeError) as error:
            raise refuse("scheduler", f"{address!r} cannot be used ({error}); write it as tcp://HOST:8786") from None
        except OSError:
            raise SetupError(f"No dask scheduler answers at {address}. Start one, or leave it out.") from None
        self._jobs, self._threads, self._counted = jobs, 0, -math.inf

    def room(self) -> int:
        return self._jobs or TASKS_PER_WORKER * max(1, self.workers())

    def workers(self) -> int:
        """Workers may join and leave, so they are counted every few seconds."""
        if time.monotonic() - self._counted > RECOUNT_EVERY:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise _cluster_failed(error) from None
            self._counted = time.monotonic()
        return min(self._threads, self._jobs or self._threads)

    def submit(self, task: Task) -> Any:
        try:
            return self._client.submit(run_on_cluster, VERSION, _OpaqueTask(task), pure=False)
        except Exception as error:
            raise _cluster_failed(error) from None

    def answer(self, future: Any) -> Answer:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return Answer(CRASHED, 0.0, note="every dask worker that took this case died")
        except SetupError:
            raise
        except Exception as error:
            raise _cluster_failed(error) from None
        finally:
            future.release()

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.run(close_idle_workers, on_error="ignore", callback_timeout=CONNECTING)
        log = logging.getLogger("distributed.client")  # it would print a traceback for a scheduler that has gone
        was, log.disabled = log.disabled, True
        with suppress(Exception):
            self._client.close()
        log.disabled = was


class _OpaqueTask:
    """A task that dask passes on whole. It would search a plain dict for calls and keys of its own."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _cluster_failed(error: Exception) -> SetupError:
    return SetupError(
        f"The cluster failed ({type(error).__name__}: {error}). The scheduler must be running, and it and every worker "
        "need this version of msefe. Finished cases are saved, and the same command goes on from them."
    )


# The processes of one dask worker. They outlive a task, so that each loads its kernels only once.
_CLUSTER_POOL = WorkerPool()


def run_on_cluster(version: str, opaque: _OpaqueTask) -> Answer:
    """Run one case from a dask worker, in a process of its own that can be timed and can die alone."""
    if version != VERSION:
        host = socket.gethostname()
        raise SetupError(f"A worker on {host} has msefe {VERSION}, and this is {version}. Make them the same.")
    return _CLUSTER_POOL.run(opaque.task)


def close_idle_workers() -> None:
    """End the idle processes of the dask worker that this is called on."""
    _CLUSTER_POOL.close_idle()
