"""Where surfaces are sought, and the even samples from which a search starts.

A surface is a search family and a few parameters u from 0 to 1. u[0] places its exit and u[1] its entry, and the rest
give its shape between them.
"""

from dataclasses import dataclass

import numpy as np

from msefe_solvers.slices.evolution import spread_points
from msefe_solvers.slices.ground import NO_LINE

# Samples of the unguided family, which must cover the whole section; of each other one with a free exit; and of each
# with an exit path, which leaves one parameter fewer to cover. Found by trial, as are those below.
UNGUIDED_SAMPLES, FREE_EXIT_SAMPLES, EXIT_PATH_SAMPLES = 1500, 400, 48
# With more families of a free exit than this, each gets fewer samples, so that the total grows only as their root.
FULLY_SAMPLED_FAMILIES = 4
# A shape's parameters are sampled over this length, from this far under 0, and then clipped. So some lie exactly at
# a limit, where the best often do: a plane, or a circle that touches the firm base.
SAMPLED_LENGTH, SAMPLED_UNDER_ZERO = 1.15, 0.05


@dataclass(frozen=True)
class EndRange:
    """The ground on which an end of a surface may lie: points (n, 2) at rising parameters u (n,) from 0 to 1."""

    u: np.ndarray
    points: np.ndarray

    def at(self, u: np.ndarray) -> np.ndarray:
        """Return the points (n, 2) at these parameters."""
        return np.stack([np.interp(u, self.u, self.points[:, 0]), np.interp(u, self.u, self.points[:, 1])], axis=-1)


@dataclass(frozen=True)
class SearchSpace:
    """The surfaces that one search may try.

    The first of the `families` is the unguided one, with neither exit path nor weak plane. On a wall, the upper bound
    with the highest number keeps a surface out of the reinforced fill.
    """

    exits: EndRange
    entries: EndRange
    families: np.ndarray
    line_ends: np.ndarray  # (lines, 2) the last point of each guide line; a shape starts at that of its exit path
    kinds: tuple[int, ...]  # those that the section can have
    shortest_chord: float

    def samples(self, dimensions: int, density: float) -> tuple[np.ndarray, np.ndarray]:
        """Return parameters (n, dimensions) that cover every family evenly, and the family of each."""
        free_exit = self.families["exit_path"] == NO_LINE
        thinning = min(1, np.sqrt(FULLY_SAMPLED_FAMILIES / free_exit.sum()))
        counts = np.where(free_exit, FREE_EXIT_SAMPLES * thinning, EXIT_PATH_SAMPLES)
        counts[0] = UNGUIDED_SAMPLES
        counts = np.ceil(counts * density).astype(int)
        free = spread_points(counts.max(), dimensions)
        fixed = np.column_stack([np.full(len(free), 0.5), spread_points(len(free), dimensions - 1)])
        u = np.concatenate([(free if is_free else fixed)[:n] for is_free, n in zip(free_exit, counts, strict=True)])
        u[:, 2:] = np.clip(SAMPLED_LENGTH * u[:, 2:] - SAMPLED_UNDER_ZERO, 0, 1)
        return u, np.repeat(self.families, counts)

    def ends(self, u: np.ndarray, families: np.ndarray) -> np.ndarray:
        """Return where each shape starts and ends, (n, 2, 2); NaN where those are the wrong way round or too close."""
        exit_path = families["exit_path"]
        start = np.where(exit_path[:, None] == NO_LINE, self.exits.at(u[:, 0]), self.line_ends[exit_path])
        ends = np.stack([start, self.entries.at(u[:, 1])], axis=1)
        dx, dy = (ends[:, 1] - start).T
        ends[(dx <= 0) | (np.hypot(dx, dy) < self.shortest_chord)] = np.nan
        return ends

    def exits_at_bottom(self, u: np.ndarray) -> np.ndarray:
        """Return which of these parameters put a free exit on the lowest ground."""
        return self.exits.at(u[:, 0])[:, 1] < self.exits.points[:, 1].min() + self.shortest_chord
