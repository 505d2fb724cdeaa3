"""A set of regions as vertical strips, in which every boundary is straight: for weights and look-ups by (x, y)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Returns a height, from x and a material.
HeightOf = Callable[[Floats, Ints], Floats]

# Abscissae closer than this, in m, are one.
SAME_X = 1e-7


@dataclass(frozen=True)
class Columns:
    """Strip i runs from x[i] to x[i + 1], and holds `rows[i]` trapezia from the top down.

    top, bottom : (strips, most rows, 2) heights at the strip's left and right edge
    material : (strips, most rows), -1 in unused rows, whose top and bottom both lie on the base
    """

    x: Floats
    top: Floats
    bottom: Floats
    material: Ints
    rows: Ints

    def _at(self, x: ArrayLike) -> tuple[Ints, Floats, Floats]:
        """Return the strip of each x, and the top and bottom of its rows there, shape (..., most rows)."""
        x = np.asarray(x, float)
        i = np.clip(np.searchsorted(self.x, x, side="right") - 1, 0, len(self.x) - 2)
        t = np.clip((x - self.x[i]) / (self.x[i + 1] - self.x[i]), 0, 1)[..., None]
        top, bottom = self.top[i], self.bottom[i]
        return i, top[..., 0] * (1 - t) + top[..., 1] * t, bottom[..., 0] * (1 - t) + bottom[..., 1] * t

    def ground(self, x: ArrayLike) -> Floats:
        """Return the height of the ground; at a vertical step, that just to its right."""
        return self._at(x)[1][..., 0]

    def base(self, x: ArrayLike) -> Floats:
        """Return the height of the underside."""
        return self._at(x)[2][..., -1]

    def material_at(self, x: ArrayLike, y: ArrayLike) -> Ints:
        """Return the material at each point, or -1 outside. On a boundary it is the upper one."""
        i, top, bottom = self._at(x)
        y = np.asarray(y, float)[..., None]
        inside = (bottom <= y) & (y <= top) & (top > bottom)
        found = inside.any(axis=-1) & (self.x[0] <= np.asarray(x)) & (np.asarray(x) <= self.x[-1])
        return np.where(found, self.material[i, inside.argmax(axis=-1)], -1)

    def weight_above(self, x: ArrayLike, y: ArrayLike, unit_weight: Floats) -> Floats:
        """Return Σ γ h above each point, given γ for each material."""
        i, top, bottom = self._at(x)
        height = np.clip(top - np.maximum(bottom, np.asarray(y, float)[..., None]), 0, None)
        return np.asarray((height * unit_weight[self.material[i]]).sum(axis=-1))

    def weight_below(self, x: ArrayLike, y: ArrayLike, unit_weight: Floats, level: HeightOf) -> Floats:
        """Return Σ γ h above each point, of only what lies below the `level` of its material."""
        i, top, bottom = self._at(x)
        top = np.minimum(top, level(np.asarray(x, float)[..., None], self.material[i]))
        height = np.clip(top - np.maximum(bottom, np.asarray(y, float)[..., None]), 0, None)
        return np.asarray((height * unit_weight[self.material[i]]).sum(axis=-1))

    @cached_property
    def surface(self) -> Floats:
        """The ground from left to right, (n, 2). A vertical step has two points at one x."""
        return _polyline(self.x, self.top[:, 0])

    @cached_property
    def underside(self) -> Floats:
        """The firm base from left to right, (n, 2)."""
        return _polyline(self.x, self.bottom[:, -1])


def _polyline(x: Floats, y: Floats) -> Floats:
    """Return the line through the heights y, (strips, 2), at the strips' edges, without its needless points."""
    import shapely  # the hand checks never ask for an outline, and start faster without it

    points = np.column_stack([np.column_stack([x[:-1], x[1:]]).ravel(), y.ravel()])
    return shapely.get_coordinates(shapely.simplify(shapely.LineString(points), 10 * SAME_X, preserve_topology=False))
