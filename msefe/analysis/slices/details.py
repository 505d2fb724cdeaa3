"""The details of one solved surface, from the kernels' arrays back to records in the model's axes."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from msefe.analysis.slices.oriented import OrientedSection
from msefe.analysis.slices.records import Crossing, Slice, Surface
from msefe.site.columns import Floats
from msefe_solvers.slices.cutting import depth_of
from msefe_solvers.slices.ground import JANBU, ON_JOINT, ON_LAYER, SMALL_M_ALPHA
from msefe_solvers.slices.paths import SAME_SLOPE
from msefe_solvers.slices.ranking import NOTABLE_TENSION
from msefe_solvers.slices.trials import CUT_CIRCLE, WEDGE, Batch, SolvedSurface, solve_surface

# What limits a layer's force, in the order of the kernels' numbers.
LIMITS = ("strength", "pullout", "connection")
# An interslice force is too small to have a meaningful line, or sign, under the first share of the greatest one. Under
# the second share of the mass's weight it is only rounding, as on a plane in sand, where no slice leans on another.
SMALL_THRUST, NO_THRUST = 0.02, 1e-6
# The top of a tension crack is read this share of a slice before it, so that a step in the ground there is not taken.
BEFORE_CRACK = 1e-3


@dataclass(frozen=True)
class SurfaceDetails:
    """One surface, solved by one method, with all that can be reported of it."""

    oriented: OrientedSection
    method: int
    solved: SolvedSurface

    @classmethod
    def solve(cls, oriented: OrientedSection, method: int, batch: Batch) -> "SurfaceDetails":
        """Solve a batch of one."""
        return cls(oriented, method, solve_surface(oriented.ground, oriented.conditions, method, batch))

    def surface(self) -> Surface:
        """Return its shape, with a point only where it turns."""
        oriented, batch, slices = self.oriented, self.solved.batch, self.solved.slices
        points = self.solved.points[np.r_[True, abs(np.diff(slices["sin"])) > SAME_SLOPE, True]]
        if oriented.conditions.crack:
            top = oriented.columns.ground(points[-1, 0] - BEFORE_CRACK * slices[-1]["width"])
            points = np.vstack([points, (points[-1, 0], top)])
        outline, depth = self._in_model(points), depth_of(oriented.ground.surface, slices, math.inf)
        centre, direction = batch.centres[0], oriented.axes.direction
        if np.isnan(centre[0]):
            return Surface("wedge" if batch.shape == WEDGE else "polyline", outline, depth, direction)
        shape, radius = "cut_circle" if batch.shape == CUT_CIRCLE else "circle", math.dist(centre, batch.nodes[0, -1])
        return Surface(shape, outline, depth, direction, self._in_model([centre])[0], radius)

    def table(self) -> tuple[Slice, ...]:
        """Return its slices and their forces."""
        s, section = self.solved.slices, self.oriented.section
        names = {i: section.materials[region.material].name for i, region in enumerate(section.regions)}
        names |= {ON_JOINT: "joint", ON_LAYER: "layer"}
        x, y = self.oriented.axes.outward(np.column_stack([s["x"], s["y"]])).T
        has_interslice = self.method >= JANBU and not np.isnan(self.solved.trial["interslice_ratio"])
        unknown = np.full(len(s), None)
        columns = {
            "x": x,
            "y": y,
            "alpha": np.arcsin(s["sin"]),
            "base": np.array([names[base] for base in s["base"]], object),
            "phi": np.arctan(s["tan_phi"]),
            "pore_pressure": s["u"],
            "reinforcement": s["tension"] * self._mobilised,
            "interslice_normal": s["E"] + s["water_right"] if has_interslice else unknown,
            "interslice_shear": s["X"] if has_interslice else unknown,
        }
        for name in ("width", "c", "weight", "vertical_load", "horizontal_load", "normal", "shear", "m_alpha"):
            columns[name] = s[name]
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return tuple(Slice(**dict(zip(columns, row, strict=True))) for row in rows)

    def crossings(self) -> tuple[Crossing, ...]:
        """Return the layers that it pulls on."""
        crossings = []
        layers = zip(self.oriented.section.layers, self.oriented.ground.layers, self.solved.crossings, strict=True)
        for given, layer, crossing in layers:
            if crossing["slice"] >= 0:
                s, force, limit = crossing["s"], float(crossing["available"]), LIMITS[crossing["limit"]]
                [point] = self._in_model([(layer["x"] + layer["cos"] * s, layer["y"] + layer["sin"] * s)])
                crossings.append(Crossing(given.level, point, force, force * self._mobilised, limit))
        return tuple(crossings)

    def residual(self) -> float:
        """Return the largest of the unbalanced forces over the load, and the moment over the load times the width."""
        fx, fy, moment = (float(abs(sums[-1])) for sums in self._running_sums())
        s = self.solved.slices
        return max(fx, fy, moment / float(s["width"].sum())) / float((s["weight"] + s["vertical_load"]).sum())

    def thrust_line(self) -> tuple[tuple[float, float], ...]:
        """Return where the interslice forces act, wherever they are in compression and not small."""
        E, X, moment = self._running_sums()
        (x0, y0), sides = self.solved.points[0], self.solved.points[1:, 0]
        shown = np.greater(E, self._least_thrust(abs(E).max()))
        y = y0 + ((sides[shown] - x0) * X[shown] - moment[shown]) / E[shown]
        return self._in_model(np.column_stack([sides[shown], y]))

    def flags(self) -> tuple[str, ...]:
        """Return the doubts about it. Tension between slices counts only beyond what the layers carry."""
        s, trial = self.solved.slices, self.solved.trial
        in_layers = self._mobilised * (s["tx"].sum() - np.cumsum(s["tx"]))
        in_soil = s["E"] + s["water_right"] + in_layers
        doubts = {
            "small_m_alpha": trial["status"] == SMALL_M_ALPHA,
            "negative_normal": trial["negative_normal"] > NOTABLE_TENSION,
            "interslice_tension": self.method > JANBU and in_soil.min() < -self._least_thrust(in_soil.max()),
        }
        return tuple(name for name, holds in doubts.items() if holds)

    def janbu_correction(self) -> float:
        """Return f0 = 1 + b1 (d/L − 1.4 (d/L)²), the usual fit to Janbu's (1973) chart, held at its peak beyond that.

        L is the chord and d the sag. b1 is 0.69 where φ = 0 throughout, 0.31 where c = 0, and else 0.5.
        """
        points, s = self.solved.points - self.solved.points[0], self.solved.slices
        dx, dy = points[-1]
        d_L = min(float((points @ [dy, -dx]).max() / (dx**2 + dy**2)), 1 / 2.8)
        b1 = 0.69 if not s["tan_phi"].any() else 0.5 if s["c"].any() else 0.31
        return 1 + b1 * (d_L - 1.4 * d_L**2)

    @property
    def _mobilised(self) -> float:
        """The share of the layers' available force that acts."""
        return 1.0 if self.oriented.conditions.active else 1 / self.solved.fs

    def _in_model(self, points: ArrayLike) -> tuple[tuple[float, float], ...]:
        return tuple((x, y) for x, y in self.oriented.axes.outward(points).tolist())

    def _least_thrust(self, greatest: float) -> float:
        return max(SMALL_THRUST * greatest, NO_THRUST * self.solved.slices["weight"].sum())

    def _running_sums(self) -> tuple[Floats, Floats, Floats]:
        """Return the running sums, from the exit, of the forces on the slices and of their moment about the exit."""
        s, share = self.solved.slices, self._mobilised
        fx = s["px"] + share * s["tx"] - s["normal"] * s["sin"] + s["shear"] * s["cos"]
        fy = s["py"] + share * s["ty"] + s["normal"] * s["cos"] + s["shear"] * s["sin"]
        x0, y0 = self.solved.points[0]
        moment = s["pm"] + share * s["tm"] + (s["x"] - x0) * fy - (s["y"] - y0) * fx
        # The still water on each slice's right side is part of the interslice force that is reported.
        of_water = np.r_[s["water_moment"][1:], 0.0] - s["water_right"] * y0
        return np.cumsum(fx) + s["water_right"], np.cumsum(fy), np.cumsum(moment) - of_water
