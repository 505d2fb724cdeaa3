"""The map of the least factor through each point: a fine grid that the search marks, cropped and made coarser."""

import math

import numpy as np

from msefe.analysis.slices.oriented import OrientedSection
from msefe.analysis.slices.records import FactorMap, Surface
from msefe_solvers.slices.trials import FactorGrid

# The grid covers the whole section, since the critical surfaces are not yet known. So it needs enough cells to each
# height of the section to show them once it is cropped, within these bounds on the cells across it.
CELLS_PER_HEIGHT, FEWEST_CELLS, MOST_CELLS = 20, 400, 1600
# The map that is reported has at most this many cells across, to keep the results small.
MAP_CELLS = 64
# It reaches past the critical surfaces by this share of their size.
MARGIN = 0.2


def blank_grid(oriented: OrientedSection) -> FactorGrid:
    """Return a grid over the section. It is the same for both directions, but for the mirroring."""
    width, height = oriented.columns.x[-1], oriented.ground.surface[:, 1].max()
    columns = int(np.clip(CELLS_PER_HEIGHT * width / oriented.section.height, FEWEST_CELLS, MOST_CELLS))
    cell = float(width / columns)
    return FactorGrid(cell, np.full((min(int(height / cell) + 1, MOST_CELLS), columns), np.inf))


def factor_map(method: str, grids: list[tuple[OrientedSection, FactorGrid]], surfaces: list[Surface]) -> FactorMap:
    """Return the least factors around these surfaces, from the grid of each direction of sliding."""
    least = np.minimum.reduce([grid.least[:, :: -oriented.axes.direction] for oriented, grid in grids])
    oriented, cell = grids[0][0], grids[0][1].cell
    corner = np.array([oriented.section.columns.x[0], oriented.axes.origin[1]])

    cells = (np.vstack([surface.points for surface in surfaces]) - corner) / cell
    margin = MARGIN * np.ptp(cells, axis=0).max()
    i0, j0 = np.maximum(cells.min(axis=0) - margin, 0).astype(int)
    i1, j1 = (cells.max(axis=0) + margin).astype(int) + 1
    least = least[j0:j1, i0:i1]

    merged = math.ceil(max(*least.shape, 1) / MAP_CELLS)
    rows, columns = (np.arange(0, size, merged) for size in least.shape)
    least = np.minimum.reduceat(np.minimum.reduceat(least, rows, axis=0), columns, axis=1)
    x, y = corner[0] + (i0 + columns + merged / 2) * cell, corner[1] + (j0 + rows + merged / 2) * cell
    return FactorMap(method, tuple(x.tolist()), tuple(y.tolist()), tuple(map(tuple, least.tolist())))
