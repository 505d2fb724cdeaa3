"""The pyvista view of a run's folder. It renders in a process of its own, since VTK crashes where OpenGL is missing."""

import math
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from msefe.errors import InputError, SetupError, refuse
from msefe.folder import check_picture, write_whole
from msefe.model.reading.messages import unknown_name
from msefe.report.figures.fields import fields, first_shown
from msefe.report.run.context import Report
from msefe.report.view.vtu import INDEX, read_stages
from msefe.results import read_results

NO_OPENGL = (
    "Nothing here can render: VTK found no working OpenGL. On Debian or Ubuntu, run\n"
    "    sudo apt-get install libegl1 libgl1 libgl1-mesa-dri\n"
    "or install libosmesa6. The field viewer in report.html and the files in figures/ need neither."
)
NO_SCREEN = "There is no screen to open a window on. Use --screenshot FILE or --animation FILE, or open report.html."
# In the renderer's folder: what it is asked for, and a file that it makes once it has found OpenGL.
REQUEST, RENDERS = "request.pickle", "renders"


@dataclass(frozen=True)
class Request:
    """What the renderer is to show. With no `files`, it opens a window."""

    report: Report
    stage: int
    field: str | None
    warp: float | None
    files: tuple[str, ...]  # "screenshot" or "animation", with an extension


def view(
    folder: Path,
    stage: str | None = None,
    field: str | None = None,
    warp: float | None = None,
    screenshot: Path | None = None,
    animation: Path | None = None,
) -> None:
    """Open a window, or write the files that are named. Raises `InputError` and `SetupError`."""
    wanted = (("screenshot", screenshot, ("png", "jpg", "jpeg")), ("animation", animation, ("gif",)))
    files = {f"{name}.{check_picture(file, kinds)}": file for name, file, kinds in wanted if file}
    if warp is not None and not (math.isfinite(warp) and warp >= 0):
        raise refuse("--warp", "must be a number that is not negative")
    report = open_run(folder)
    index = _stage_index(report, stage)
    if field and field not in (known := fields(report, report.frames[index])):
        raise refuse("--field", unknown_name("field", field, known))
    if not files and sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise SetupError(NO_SCREEN)
    with tempfile.TemporaryDirectory() as scratch:
        _render(Request(report, index, field, warp, tuple(files)), Path(scratch))
        for name, file in files.items():
            write_whole(file, Path(scratch, name).read_bytes())


def open_run(folder: Path) -> Report:
    """Return a saved run with its frames."""
    report = Report.of(read_results(folder))
    stages = (folder if folder.is_dir() else folder.parent) / "vtu"
    if not (stages / INDEX).is_file():
        cause = "holds no finite element results; run the model with construction, limit or phi_c"
        raise InputError([("", cause)], str(folder))
    try:
        return replace(report, frames=read_stages(report, stages))
    except Exception as error:  # meshio passes on whatever its parsers raise
        raise InputError([("", f"is damaged or incomplete ({error}); run the model again")], str(stages)) from None


def _stage_index(report: Report, stage: str | None) -> int:
    frames = report.frames
    if stage is None:
        return first_shown(frames)
    for i, frame in reversed(list(enumerate(frames))):
        if stage.lower() in (str(i + 1), frame.name.lower(), frame.analysis):
            return i
    listed = ", ".join(f"{i} ({frame.name})" for i, frame in enumerate(frames, 1))
    raise refuse("--stage", f"there is no stage {stage!r}; the stages are {listed}")


def _render(request: Request, scratch: Path) -> None:
    command = [sys.executable, "-P", "-m", "msefe.report.view.scene", str(scratch)]
    (scratch / REQUEST).write_bytes(pickle.dumps(request))
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode == 0:
        return
    last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    # Without OpenGL, VTK fails to load its libraries, declines, or crashes, which leaves no traceback.
    if (scratch / RENDERS).exists() or (b"Traceback" in done.stderr and ".so" not in last):
        raise SetupError(f"The view stopped with status {done.returncode}. {last}")
    raise SetupError(NO_OPENGL + ("" if request.files else "\nIf it is the screen that fails, use --screenshot FILE."))
