"""The total head that seepage gives, at any point."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from msefe.site.columns import Floats


@dataclass(frozen=True, eq=False)
class HeadField:
    """Triangles with `corners` (k, 3, 2), in each of which the head is linear between its values there, (k, 3).

    Above the phreatic surface the head is less than the height, which means that there is no pore pressure.
    """

    corners: Floats
    head: Floats

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return the head at each point. Outside the triangles it is that of the nearest one, close by."""
        import shapely  # a model without seepage starts faster without it

        points = np.stack(np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float)), axis=-1)
        flat = points.reshape(-1, 2)
        shapes, nearest = np.asarray(shapely.points(flat)), np.full(len(flat), -1)
        found, holder = self._tree.query(shapes, "intersects")
        nearest[found] = holder
        if len(outside := np.flatnonzero(nearest < 0)):
            nearest[outside] = self._tree.nearest(shapes[outside])
        # The area coordinate of each corner is the area that the point spans with the other two.
        to_corners = self.corners[nearest] - flat[:, None]
        a, b = np.roll(to_corners, -1, axis=1), np.roll(to_corners, -2, axis=1)
        areas = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
        shares = np.maximum(areas / areas.sum(axis=1, keepdims=True), 0)
        return ((shares * self.head[nearest]).sum(axis=1) / shares.sum(axis=1)).reshape(points.shape[:-1])

    @cached_property
    def _tree(self) -> Any:
        import shapely

        return shapely.STRtree(shapely.polygons(self.corners))
