"""An output folder that is replaced as a whole or not at all, and in which a user's own files are left alone.

A run writes into a hidden folder inside the target, and then moves each file into place by a rename. The list of what
it wrote stays there as `.msefe-files`, so that the next run can remove what it no longer writes, and nothing else.
"""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from msefe.errors import InputError

MANIFEST = ".msefe-files"
STAGING = ".msefe-writing-"
# In seconds. A staging folder this old was left by a run that was killed, since no run writes for so long.
ABANDONED_AFTER = 3600.0


def check_writable(folder: Path) -> None:
    """Raise `InputError` unless files can be written in `folder`. It is not created."""
    with _as_input_error(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if _is_there(path))
        os.rmdir(tempfile.mkdtemp(prefix=STAGING, dir=nearest))


def check_picture(file: Path, kinds: tuple[str, ...]) -> str:
    """Return the kind of file that a name asks for. Raise `InputError` unless it is among `kinds`, and writable."""
    kind = file.suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise InputError([("", f"the name must end in {' or '.join(f'.{kind}' for kind in kinds)}")], str(file))
    check_writable(file.parent)
    return kind


def write_whole(file: Path, content: bytes) -> None:
    """Write one file, so that it holds either what it held before or all of `content`."""
    with _as_input_error(file):
        file.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=STAGING, dir=file.parent) as staging:
            Path(staging, "new").write_bytes(content)
            os.replace(Path(staging, "new"), file)


def _is_there(path: Path) -> bool:
    try:
        path.lstat()
    except FileNotFoundError:
        return False
    return True


@contextmanager
def replacing(folder: Path, manifest: str = MANIFEST) -> Iterator[Path]:
    """Yield an empty folder to write in. If the block ends well, its files take the place of the last run's."""
    with _as_input_error(folder):
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=STAGING, dir=folder))
        try:
            yield staging
            with _locked(folder), _uninterrupted():
                _publish(staging, folder, folder / manifest)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _as_input_error(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError([("", f"cannot be written: {error.strerror or error}")], str(folder)) from None


def _publish(staging: Path, folder: Path, manifest: Path) -> None:
    """Move the staged files into the folder, and remove the last run's other files."""
    new = sorted(path.relative_to(staging).as_posix() for path in staging.rglob("*") if path.is_file())
    old = _listed(manifest)
    for name in new:
        _check_replaceable(folder, name)
    # Listed before they move, so that a run killed among the renames leaves no file that the next one misses.
    _write_list(sorted({*old, *new}), staging, manifest)
    for name in new:
        os.replace(staging / name, folder / name)
    for name in set(old) - set(new):
        with suppress(OSError):
            (folder / name).unlink()
            if "/" in name:
                (folder / name).parent.rmdir()
    _write_list(new, staging, manifest)
    _remove_abandoned(folder)


def _remove_abandoned(folder: Path) -> None:
    for staging in folder.glob(f"{STAGING}*"):
        with suppress(OSError):
            if time.time() - staging.stat().st_mtime > ABANDONED_AFTER:
                shutil.rmtree(staging)


def _check_replaceable(folder: Path, name: str) -> None:
    """Raise OSError for a file that cannot be replaced, such as a workbook that is open on Windows."""
    target = folder / name
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            target.open("ab").close()
    except OSError as error:
        raise OSError(error.errno, f"{name} cannot be replaced ({error.strerror})") from None


def _listed(manifest: Path) -> list[str]:
    """Return the last run's files. A line that leads out of the folder is ignored."""
    if not manifest.is_file():
        return []
    inside = manifest.parent.resolve()
    names = manifest.read_text("utf-8", "replace").replace("\0", "").splitlines()
    return [name for name in names if name and (inside / name).parent.resolve().is_relative_to(inside)]


def _write_list(names: list[str], staging: Path, manifest: Path) -> None:
    (staging / manifest.name).write_text("".join(f"{name}\n" for name in names), "utf-8")
    os.replace(staging / manifest.name, manifest)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of the folder. The system lets go of the lock when its holder dies."""
    if sys.platform == "win32":
        import msvcrt

        with open(folder / ".msefe-lock", "ab") as file:
            msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
            yield
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
            yield
        finally:
            os.close(handle)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    stops = [stop for stop in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(stop) is not None]
    handlers = {stop: signal.signal(stop, lambda number, frame: caught.append(number)) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in caught:
            signal.raise_signal(number)
