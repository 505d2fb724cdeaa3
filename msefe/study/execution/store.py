"""Each answer, saved as it arrives, in one SQLite file.

An answer's key is a hash of all that it came from: the program, the model, the analyses and the case's values. So a
change to any of them finds nothing, and never something old.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from msefe.errors import InputError
from msefe.folder import check_writable
from msefe.study.cases import CRASHED, ERROR, TIMED_OUT, Answer, Case
from msefe.study.definition import Study
from msefe.version import VERSION

FILE = "cases.sqlite"
# An edit in these folders leaves the saved answers valid.
NO_BEARING_ON_ANSWERS = {"api", "cli", "report", "verify", "__pycache__"}


def _digest(data: Any) -> str:
    return hashlib.blake2b(json.dumps(data).encode(), digest_size=16).hexdigest()


@cache
def source_digest() -> str:
    """Return a hash of the code, which can change while the version's number does not."""
    digest = hashlib.blake2b(digest_size=16)
    for package in ("msefe", "msefe_solvers"):
        root = Path(str(files(package)))
        for path in sorted(root.rglob("*.py")):
            if NO_BEARING_ON_ANSWERS.isdisjoint(path.relative_to(root).parts) and path.is_file():
                digest.update(path.read_bytes())
    return digest.hexdigest()


class Store:
    """The saved answers of one study, in an open database."""

    def __init__(self, database: sqlite3.Connection, study: Study) -> None:
        self._database = database
        self._origin = {
            "version of msefe": _digest([VERSION, source_digest()]),
            "model": _digest([study.model.to_dict(), study.tables.set]),
            "list of analyses": _digest(study.analyses),
        }
        self._prefix = _digest(self._origin)

    def key(self, case: Case) -> str:
        """Return the key of a case's answer."""
        return _digest([self._prefix, case.values, case.only])

    def has(self, key: str) -> bool:
        """Return whether an answer is saved."""
        return self._database.execute("SELECT 1 FROM answers WHERE key = ?", (key,)).fetchone() is not None

    def get(self, key: str) -> Answer | None:
        """Return a saved answer, or None."""
        row = self._database.execute("SELECT status, seconds, rest FROM answers WHERE key = ?", (key,)).fetchone()
        return Answer(row[0], row[1], *json.loads(row[2])) if row else None

    def put(self, key: str, answer: Answer) -> None:
        """Save an answer at once."""
        rest = json.dumps([answer.results, answer.note, answer.warnings])
        self._database.execute("REPLACE INTO answers VALUES (?, ?, ?, ?)", (key, answer.status, answer.seconds, rest))

    def begin(self, time_limit: float) -> list[str]:
        """Forget the failures that another try could mend. Return what has changed since the last run."""
        self._database.execute(
            "DELETE FROM answers WHERE status IN (?, ?) OR (status = ? AND seconds < ?)",
            (CRASHED, ERROR, TIMED_OUT, time_limit),
        )
        last = dict(self._database.execute("SELECT part, digest FROM origin"))
        self._database.executemany("REPLACE INTO origin VALUES (?, ?)", self._origin.items())
        return [part for part, digest in self._origin.items() if last.get(part, digest) != digest]


@contextmanager
def opened(folder: Path, study: Study) -> Iterator[Store]:
    """Yield a folder's store, which no other study can open meanwhile. The lock goes with a killed process."""
    check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / FILE
    try:
        with closing(sqlite3.connect(path, timeout=1.0, isolation_level=None)) as database:
            # An exclusive write-ahead log needs no shared memory, and so works on a network disk too.
            database.executescript(
                """PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
                CREATE TABLE IF NOT EXISTS answers (key TEXT PRIMARY KEY, status TEXT, seconds REAL, rest TEXT);
                CREATE TABLE IF NOT EXISTS origin (part TEXT PRIMARY KEY, digest TEXT);"""
            )
            yield Store(database, study)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            cause = "is in use by a study that is still running"
        elif isinstance(error, sqlite3.OperationalError):
            cause = f"cannot be written: {error}"
        else:
            cause = f"is damaged ({error}); delete it, and every case will run again"
        raise InputError([("", cause)], str(path)) from None
