"""The process that runs cases, one at a time.

It reads each task as a line of JSON, and writes two lines: an empty one once its libraries are loaded, when the
case's clock starts, and then the answer.
"""

import ctypes
import json
import os
import queue
import signal
import sys
import threading
import time
from typing import Any

from msefe import runner
from msefe.analysis.registry import ANALYSES
from msefe.errors import InputError, SetupError
from msefe.model.reading.keys import with_values
from msefe.model.schema import Model
from msefe.study.cases import CONVERGED, ERROR, REFUSED, UNFINISHED, Answer, Task
from msefe.study.columns import columns_of

# Linux's request for a signal when the parent process dies.
PR_SET_PDEATHSIG = 1


def answer(task: Task) -> Answer:
    """Run one case. Only a `SetupError` gets out, since it would spoil every other case too."""
    started = time.perf_counter()
    try:
        model = Model.from_dict(with_values(task["model"], task["values"]))
        results = runner.run_analyses(model, task["analyses"], for_study=True)._data  # plain, and not copied
        row = columns_of(results)
    except SetupError:
        raise
    except InputError as error:
        return Answer(REFUSED, time.perf_counter() - started, note="; ".join(str(error).splitlines()))
    except Exception as error:
        return Answer(ERROR, time.perf_counter() - started, note=f"{type(error).__name__}: {error}")
    note = "; ".join(f"{name} did not finish{_why(results.get(name))}" for name in results["unfinished"])
    return Answer(UNFINISHED if note else CONVERGED, time.perf_counter() - started, row, note, results["warnings"])


def _why(record: Any) -> str:
    return f" ({record['status']})" if isinstance(record, dict) and "status" in record else ""


def serve() -> None:
    """Answer tasks until the parent goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # ends even a loop in compiled code, which would starve the thread below
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    replies = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)  # what a library prints is no reply
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()
    loaded: set[str] = set()
    while True:
        task = json.loads(tasks.get())
        try:
            for name in set(task["analyses"]) - loaded:
                ANALYSES[name].load_kernels()
                loaded.add(name)
            print(file=replies, flush=True)
            print(json.dumps(vars(answer(task))), file=replies, flush=True)
        except SetupError as error:
            print(json.dumps({"setup": str(error)}), file=replies, flush=True)


def _listen(tasks: queue.SimpleQueue[bytes]) -> None:
    """Pass on each line of the standard input. Once that closes the parent has gone, so end even in mid-case."""
    with os.fdopen(os.dup(0), "rb") as lines:
        for line in lines:
            tasks.put(line)
    os._exit(0)
