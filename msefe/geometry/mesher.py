"""gmsh, behind one function: silent, and safe to call from any thread."""

import ctypes
import locale
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from msefe.errors import SetupError
from msefe.site.columns import Floats, Ints

LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxft2 libxinerama1 libgomp1"

# gmsh keeps one global state.
_LOCK = threading.Lock()
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "General.AbortOnError": 2,  # raise an exception
    "Geometry.AutoCoherence": 0,  # the linework has no duplicates to look for
    "Mesh.Algorithm": 6,  # frontal Delaunay
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,  # of the sizes along a line, which need no more; gmsh's own 1e-9 is slow
}
_TRIANGLE = 2  # gmsh's number for the three-node triangle


class MeshError(Exception):
    """gmsh could not mesh the section."""


def load_gmsh() -> Any:
    """Return the gmsh module, or raise `SetupError` with the remedy."""
    try:
        import gmsh
    except OSError as error:
        raise SetupError(
            f"The mesher, gmsh, cannot start because a system library is missing ({error}).\n"
            f"On Debian or Ubuntu, install them with: sudo apt-get install {LIBRARIES}"
        ) from None
    return gmsh


@contextmanager
def _process_unchanged() -> Iterator[None]:
    """Undo what starting gmsh does to the process: it resets signal handlers, sets the locale, and extends paths.

    The handlers are kept through the C library, since Python lets only the main thread set them.
    """
    sigaction = ctypes.CDLL(None).sigaction if os.name == "posix" else lambda *_: 0
    # One buffer for each standard signal, larger than any system's `struct sigaction`.
    actions = {number: ctypes.create_string_buffer(256) for number in range(1, 32)}
    for number, action in actions.items():
        sigaction(number, None, action)
    language = locale.setlocale(locale.LC_ALL)
    try:
        yield
    finally:
        for number, action in actions.items():
            sigaction(number, action, None)
        locale.setlocale(locale.LC_ALL, language)
        for name in ("PATH", "PYTHONPATH"):
            if name in os.environ:
                os.putenv(name, os.environ[name])
            else:
                os.unsetenv(name)


@contextmanager
def _model() -> Iterator[Any]:
    """Open a model of our own. A program that uses gmsh itself gets its model and options back."""
    gmsh = load_gmsh()
    with _LOCK:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            # Only the main thread may set the signal handler that `interruptible` asks for.
            with _process_unchanged():
                gmsh.initialize(readConfigFiles=False, interruptible=False)
        their_options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        their_model = gmsh.model.getCurrent()
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("msefe")
            yield gmsh
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(their_model)
                for name, value in their_options.items():
                    gmsh.option.setNumber(name, value)
            else:
                gmsh.finalize()


def fill_with_triangles(points: Floats, outline: Ints, inner: Ints, background: Floats) -> tuple[Floats, Ints]:
    """Return the nodes (n, 2) and three-node triangles (m, 3) of a polygon, following its `inner` segments.

    outline : its points in order;  inner : (k, 2) pairs of points
    background : (t, 3, 3) triangles over all of it, as the x, the y and the element size at their three corners
    """
    with _model() as gmsh:
        geo = gmsh.model.geo
        tags = {int(i): geo.addPoint(points[i, 0], points[i, 1], 0) for i in np.union1d(outline, inner)}
        edge = [geo.addLine(tags[a], tags[b]) for a, b in zip(outline, np.roll(outline, -1), strict=True)]
        embedded = [geo.addLine(tags[a], tags[b]) for a, b in inner]
        surface = geo.addPlaneSurface([geo.addCurveLoop(edge)])
        geo.synchronize()
        if embedded:
            gmsh.model.mesh.embed(1, embedded, 2, surface)
        view = gmsh.view.add("size")
        try:
            # "ST" is a scalar on triangles, and takes x, y, z and the value at each corner.
            gmsh.view.addListData(view, "ST", len(background), np.insert(background, 2, 0.0, axis=1).ravel())
            field = gmsh.model.mesh.field.add("PostView")
            gmsh.model.mesh.field.setNumber(field, "ViewTag", view)
            gmsh.model.mesh.field.setAsBackgroundMesh(field)
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing narrower
            raise MeshError(str(error)) from None
        finally:
            gmsh.view.remove(view)
        node_tags, xyz, _ = gmsh.model.mesh.getNodes()
        corner_tags = gmsh.model.mesh.getElementsByType(_TRIANGLE)[1]
    index = np.zeros(int(node_tags.max()) + 1, np.int64)
    index[node_tags] = np.arange(len(node_tags))
    return xyz.reshape(-1, 3)[:, :2], index[corner_tags].reshape(-1, 3)
