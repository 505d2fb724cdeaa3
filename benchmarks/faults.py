"""Plant faults in the mechanics, one at a time, and show that the tests catch each of them.

The faults are listed in planted_faults.py. They go into a temporary copy of the source, and never into the checkout.
A fault is caught only if a test's assertion fails; a crash shows nothing of the mechanics. The exit status is 1 unless
the tests pass with no fault planted, and every chosen fault is caught.
"""

import argparse
import io
import os
import py_compile
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import cache_from_source
from pathlib import Path
from xml.etree import ElementTree

from planted_faults import GROUPS, Fault

ROOT = Path(__file__).resolve().parents[1]
COPIED = ("msefe", "solvers", "models", "tests", "docs", "benchmarks")
# The test of the list itself misses a planted fault's sound text, which says nothing of the mechanics.
WHOLE_SUITE = ("tests", "--ignore=tests/mechanics/test_fault_list.py")
# How pytest ends the traceback of an assertion that failed in a test. One that failed in msefe is a crash.
FAILED_ASSERTION = re.compile(r"^tests[/\\]\S+:\d+: AssertionError\Z", re.MULTILINE)
# msefe logs a crash in one analysis and goes on, so a test may meet that crash as a missing result.
KEEP_THE_LOG = ("--log-level=INFO", "-o", "junit_logging=log")
LOGGED_CRASH = "Traceback (most recent call last)"
CAUGHT = "caught"


@dataclass(frozen=True)
class PytestRun:
    """How a run of pytest ended: the tests that failed on an assertion, and whatever else went wrong.

    Each entry has the test's name and the first line of its message.
    """

    failed: Sequence[str] = ()
    broken: Sequence[str] = ()


class SourceCopy:
    """A copy of the source in `folder`, whose tests run on that copy, for `timeout` seconds at most."""

    def __init__(self, folder: Path, timeout: float) -> None:
        self.folder, self.timeout = folder, timeout
        # numba's cache comes along, since it saves a compilation. Python's would name the checkout's files.
        for name in COPIED:
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
        for name in ("pyproject.toml", "README.md"):
            shutil.copy(ROOT / name, folder)
        shutil.copytree(folder / "models", folder / "msefe" / "models")  # where an installed msefe has them
        self.environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(folder / "solvers")])}
        for name in ("NUMBA_CACHE_DIR", "PYTHONPYCACHEPREFIX", "PYTEST_ADDOPTS"):
            self.environment.pop(name, None)

    def _python(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True, timeout=self.timeout)

    def is_imported(self) -> bool:
        """Return whether Python finds both packages in the copy, and not where they are installed."""
        check = (
            "import msefe, msefe_solvers, pathlib, sys;"
            "sys.exit(not all(pathlib.Path(p.__file__).is_relative_to(sys.argv[1]) for p in (msefe, msefe_solvers)))"
        )
        return self._python("-c", check, str(self.folder)).returncode == 0

    def can_plant(self, fault: Fault) -> bool:
        """Return whether the fault's text stands exactly once in its file."""
        file = self.folder / fault.file
        return file.is_file() and file.read_text(encoding="utf-8").count(fault.text) == 1

    @contextmanager
    def planted(self, fault: Fault) -> Iterator[None]:
        """Put a fault into the copy, and take it out again.

        Any change to the solvers' source has all their kernels compiled anew. So a fault in their plain Python is left
        only in the file's bytecode, which is marked for Python to trust.
        """
        file = self.folder / fault.file
        sound = file.read_text(encoding="utf-8")
        _rewrite(file, sound.replace(fault.text, fault.replacement))
        if fault.file.startswith("solvers/") and not fault.in_kernel:
            py_compile.compile(str(file), invalidation_mode=py_compile.PycInvalidationMode.UNCHECKED_HASH)
            file.write_text(sound, encoding="utf-8")
        try:
            yield
        finally:
            _rewrite(file, sound)

    def pytest(self, arguments: Sequence[str]) -> PytestRun:
        """Run tests on the copy as it stands."""
        report = self.folder / "report.xml"
        report.unlink(missing_ok=True)
        try:
            done = self._python("-m", "pytest", "-q", f"--junitxml={report}", *KEEP_THE_LOG, *arguments)
        except subprocess.TimeoutExpired:
            return PytestRun(broken=[f"no end within {self.timeout:g} s"])
        run = read_report(report) if report.exists() else PytestRun()
        if done.returncode and not (run.failed or run.broken):
            said = (done.stderr or done.stdout).decode(errors="replace").strip()
            return PytestRun(broken=[f"pytest ended with status {done.returncode}: {said}"])
        return run


def read_report(report: Path) -> PytestRun:
    """Sort the failures in pytest's JUnit report. Only a test's own assertion, with no crash before it, is a catch."""
    failed, broken = [], []
    for case in ElementTree.parse(report).iter("testcase"):
        crashed = LOGGED_CRASH in case.findtext("system-out", "")
        for problem in (*case.findall("failure"), *case.findall("error")):
            message = "an analysis crashed" if crashed else problem.get("message", "").partition("\n")[0]
            entry = f"{case.attrib['name']}: {message}"
            if problem.tag == "failure" and FAILED_ASSERTION.search(problem.text or "") and not crashed:
                failed.append(entry)
            else:
                broken.append(entry)
    return PytestRun(failed, broken)


def _rewrite(file: Path, text: str) -> None:
    """Write a file and delete its bytecode, which Python would trust after a quick edit of the same size."""
    file.write_text(text, encoding="utf-8")
    Path(cache_from_source(str(file))).unlink(missing_ok=True)


def tests_for(faults: Sequence[Fault], whole_suite: bool) -> Sequence[str]:
    """Return pytest's arguments. A few named tests are quickest in one process."""
    return WHOLE_SUITE if whole_suite else ["-n0", *dict.fromkeys(fault.test for fault in faults)]


def try_fault(copy: SourceCopy, fault: Fault, whole_suite: bool) -> tuple[str, str]:
    """Return what became of a fault, and the evidence."""
    if not copy.can_plant(fault):
        return "CANNOT BE PLANTED", f"its text does not stand exactly once in {fault.file}"
    with copy.planted(fault):
        run = copy.pytest(tests_for([fault], whole_suite))
    if run.failed:
        others = f" (and {len(run.failed) - 1} more)" if len(run.failed) > 1 else ""
        return CAUGHT, run.failed[0] + others
    if run.broken:
        return "CRASHED", run.broken[0]
    return "SURVIVED", "the tests pass"


def try_faults(copy: SourceCopy, faults: Sequence[Fault], whole_suite: bool) -> int:
    """Print a row for each fault, and return how many were caught."""
    print("| Fault | Area | Result | Time | Evidence |\n" + "|---" * 5 + "|")
    caught = 0
    for fault in faults:
        started = time.monotonic()
        result, evidence = try_fault(copy, fault, whole_suite)
        caught += result == CAUGHT
        seconds = time.monotonic() - started
        print(f"| {fault.name} | {fault.area} | {result} | {seconds:.0f} s | {evidence} |", flush=True)
    return caught


def chosen_faults(words: Sequence[str]) -> list[Fault]:
    """Return the faults with these names, areas or groups, or all of them. Raises `ValueError` for an unknown word.

    Those in a kernel come last, since they leave the kernels to be compiled anew.
    """
    labels = {fault: {fault.name, fault.area, group} for group, faults in GROUPS.items() for fault in faults}
    if unknown := set(words).difference(*labels.values()):
        raise ValueError(f"no fault, area or group is called {', '.join(sorted(unknown))}; --list shows them")
    chosen = [fault for fault in labels if not words or labels[fault].intersection(words)]
    return sorted(chosen, key=lambda fault: fault.in_kernel)


def print_list(faults: Sequence[Fault]) -> None:
    """Print where each fault goes."""
    print("| Fault | Area | Group | File |\n" + "|---" * 4 + "|")
    for group, members in GROUPS.items():
        for fault in filter(faults.__contains__, members):
            print(f"| {fault.name} | {fault.area} | {group} | {fault.file} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", nargs="*", help="names, areas or groups of faults; all if none is given")
    parser.add_argument("--list", action="store_true", help="list the faults, and run nothing")
    parser.add_argument("--whole-suite", action="store_true", help="run every test, in place of a fault's own")
    parser.add_argument("--timeout", type=float, default=3600, help="seconds for one run of the tests (3600)")
    options = parser.parse_args()
    try:
        faults = chosen_faults(options.which)
    except ValueError as error:
        parser.error(str(error))
    if options.list:
        print_list(faults)
        return

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # pytest's messages have symbols that not every console can show
    started = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="msefe-faults-") as folder:
        copy = SourceCopy(Path(folder).resolve(), options.timeout)
        if not copy.is_imported():
            sys.exit("Python does not import msefe from the copy, so no fault would be seen.")
        sound = copy.pytest(tests_for(faults, options.whole_suite))
        if problems := [*sound.failed, *sound.broken]:
            sys.exit("\n  ".join(["The tests do not pass with no fault planted:", *problems]))
        caught = try_faults(copy, faults, options.whole_suite)
    print(f"\n{caught} of {len(faults)} faults were caught, in {time.monotonic() - started:.0f} s.")
    sys.exit(0 if caught == len(faults) else 1)


if __name__ == "__main__":
    main()
