"""The water of a site: one pore pressure for every method, from piezometric lines or from seepage."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from msefe.model.schema import Model
from msefe.site.columns import Floats
from msefe.site.head_field import HeadField
from msefe.site.polyline import Polyline

# Stands for the material where none is meant, or one that has no water of its own, such as a facing.
ANY_SOIL = -1


class PressureCells(NamedTuple):
    """Triangles (k, 3, 2), in each of which a pressure is linear between its values at the corners, (k, 3).

    It is 0 outside them, and wherever it would be negative.
    """

    corners: Floats
    pressure: Floats

    @classmethod
    def of_trapezia(cls, x: Floats, bottom: Floats, top: Floats, at_bottom: Floats, at_top: Floats) -> "PressureCells":
        """Return trapezia with plumb sides as two triangles each. All arrays are (n, 2), at the left and the right."""
        around = np.stack([np.tile(x, 2), np.hstack([bottom, top]), np.hstack([at_bottom, at_top])], axis=-1)
        triangles = around[:, [[0, 1, 3], [0, 3, 2]]].reshape(-1, 3, 3)
        return cls(np.ascontiguousarray(triangles[..., :2]), np.ascontiguousarray(triangles[..., 2]))


@dataclass(frozen=True)
class Groundwater:
    """The water in the ground and on it, apart from ru. With none it is false.

    line : the piezometric line; with `seepage`, the phreatic surface. Soil is saturated below it.
    pond : the surface of free water, which presses on the ground wherever it lies above that
    own_lines : by material, for those that do not follow `line` or `seepage`. A dry soil's has no points.
    slope_correction : under a line that slopes at α, the pressure is cos²α of the hydrostatic one
    """

    line: Polyline = field(default_factory=Polyline)
    pond: Polyline = field(default_factory=Polyline)
    own_lines: Mapping[int, Polyline] = field(default_factory=dict)
    unit_weight: float = 9.81
    slope_correction: bool = False
    seepage: HeadField | None = None

    @classmethod
    def of(cls, model: Model) -> "Groundwater":
        """Return the water of a model's finished section, as its lines give it."""
        soils = enumerate(model.soils.values())
        water = cls(own_lines={i: Polyline.of(soil.water_line) for i, soil in soils if soil.water_line or soil.dry})
        if model.water:
            water = replace(water, unit_weight=model.water.unit_weight, slope_correction=model.water.slope_correction)
        staged = [stage.water_line for stage in model.stages if stage.water_line]
        return water.with_line(Polyline.of(staged[-1] if staged else model.water.line if model.water else None))

    def __bool__(self) -> bool:
        return bool(self.line) or any(self.own_lines.values())

    def with_line(self, line: Polyline) -> "Groundwater":
        """Return the water under another piezometric line. Soils with their own keep it."""
        return replace(self, line=line, pond=line, seepage=None)

    def line_in(self, material: int) -> Polyline:
        """Return the line below which one material is saturated."""
        return self.own_lines.get(material, self.line)

    def level(self, x: ArrayLike, material: ArrayLike = ANY_SOIL) -> Floats:
        """Return the height below which the material at each x is saturated; -inf if it is dry."""
        level = self.line.at(x)
        for own, line in self.own_lines.items():
            level = np.where(np.equal(material, own), line.at(x), level)
        return level

    def pressure(self, x: ArrayLike, y: ArrayLike, material: ArrayLike = ANY_SOIL) -> Floats:
        """Return the pore pressure in the material at each point, kPa. There is no suction."""
        return np.maximum(self.signed_pressure(x, y, material), 0)

    def signed_pressure(self, x: ArrayLike, y: ArrayLike, material: ArrayLike = ANY_SOIL) -> Floats:
        """Return the pore pressure, carried on below 0 above the water so that it can be interpolated; or -inf."""
        u = self.unit_weight * (self.seepage.at(x, y) - np.asarray(y)) if self.seepage else self._under(self.line, x, y)
        for own, line in self.own_lines.items():
            u = np.where(np.equal(material, own), self._under(line, x, y), u)
        return u

    def pond_pressure(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return the pressure of free water at points on the ground or on a face, kPa."""
        return self.unit_weight * np.maximum(self.pond.at(x) - np.asarray(y), 0)

    def cells(self, material: int, left: float, right: float, bottom: float) -> PressureCells:
        """Return the pore pressure in one material, exactly, within these limits of the section."""
        if self.seepage and material not in self.own_lines:
            corners = self.seepage.corners
            return PressureCells(corners, self.unit_weight * (self.seepage.head - corners[..., 1]))
        return self.hydrostatic(self.line_in(material), left, right, bottom, self.slope_correction)

    def hydrostatic(
        self, line: Polyline, left: float, right: float, bottom: float, corrected: bool = False
    ) -> PressureCells:
        """Return the pressure under a line, within these limits of the section."""
        if not line:
            return PressureCells(np.zeros((0, 3, 2)), np.zeros((0, 3)))
        x = line.breaks(left, right)
        top = line.ends(x)
        floor = np.full(top.shape, min(bottom, top.min()) - 1.0)
        gradient = self._gradient(line, x[:-1])[:, None] if corrected else self.unit_weight
        return PressureCells.of_trapezia(
            np.column_stack([x[:-1], x[1:]]), floor, top, gradient * (top - floor), 0 * top
        )

    def _under(self, line: Polyline, x: ArrayLike, y: ArrayLike) -> Floats:
        return (self._gradient(line, x) if self.slope_correction else self.unit_weight) * (line.at(x) - np.asarray(y))

    def _gradient(self, line: Polyline, x: ArrayLike) -> Floats:
        """Return γw cos²α: where water flows along a line, its equipotentials are normal to that, and not plumb."""
        return self.unit_weight / (1 + line.slope(x) ** 2)
