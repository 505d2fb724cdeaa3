"""A wall to study, and a way to make chosen cases misbehave inside the real worker processes."""

import csv
import os
import shutil
import subprocess
import sys
import time
from importlib.resources import files

import pytest

# Python runs this at the start of every process that has its folder on PYTHONPATH. A case's title says how it behaves.
FAULTS = """
import os, signal, sys, time
from pathlib import Path

import msefe.runner

HERE, real = Path(__file__).parent, msefe.runner.run_analyses


def run(model, *options, **more):
    with open(HERE / "started", "a") as log:
        print(os.getpid(), os.getppid(), os.environ.get("OPENBLAS_NUM_THREADS"), model.title, file=log)
    while model.title == "hang" or (model.title.startswith("wait") and not (HERE / "go").exists()):
        time.sleep(0.02)
    if model.title == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if model.title == "raise":
        raise ZeroDivisionError("no way")
    print("a library's chatter")
    return real(model, *options, **more)


msefe.runner.run_analyses = run
if "study" in sys.orig_argv:
    import msefe.study.execution.store

    msefe.study.execution.store.source_digest = lambda: "pinned"
"""


class Bench:
    """A folder with the geogrid wall in it."""

    def __init__(self, folder):
        self.folder = folder
        self.wall = folder / "wall.toml"
        self.processes = []
        shutil.copy(f"{files('msefe.models')}/geogrid-wall.toml", self.wall)

    def study(self, text, analyses='["design"]'):
        path = self.folder / "study.toml"
        path.write_text(f'model = "wall.toml"\nanalyses = {analyses}\n{text}', "utf-8")
        return path

    def start(self, *arguments, cwd="."):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
        self.processes.append(subprocess.Popen([sys.executable, *map(str, arguments)], cwd=cwd, **options))
        return self.processes[-1]

    def table(self, path):
        with open(self.folder / path, newline="", encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    def rows(self, out):
        """Return results.csv as text, without the one column that may differ from run to run."""
        return [
            {key: cell for key, cell in row.items() if key != "seconds"} for row in self.table(f"{out}/results.csv")
        ]

    def started(self):
        """Return (pid, parent's pid, BLAS threads, title) for each case that a worker has begun."""
        log = self.folder / "faults" / "started"
        return [line.split(maxsplit=3) for line in log.read_text().splitlines()] if log.exists() else []

    def wait_for(self, condition):
        deadline = time.monotonic() + 180
        while not (found := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.02)
        return found

    def waiting(self):
        """Return the pids of the worker that holds the waiting case, and of its parent, once there is one."""
        pid, parent, *_ = self.wait_for(lambda: [line for line in self.started() if line[-1] == "wait"])[-1]
        return int(pid), int(parent)

    def release(self):
        (self.folder / "faults" / "go").touch()


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = Bench(tmp_path)
    yield made
    for process in made.processes:
        process.kill()
        process.communicate()


@pytest.fixture
def faults(bench, monkeypatch):
    (bench.folder / "faults").mkdir()
    (bench.folder / "faults" / "sitecustomize.py").write_text(FAULTS)
    monkeypatch.setenv("PYTHONPATH", str(bench.folder / "faults"), prepend=os.pathsep)
    monkeypatch.setattr(
        "msefe.study.execution.store.source_digest", lambda: "pinned"
    )  # an edit meanwhile must not count


@pytest.fixture
def no_charts(monkeypatch):
    monkeypatch.setattr("msefe.report.study.charts.charts", lambda found: [])
