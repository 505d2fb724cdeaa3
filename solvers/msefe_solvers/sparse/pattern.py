"""The sparsity of a structure's matrices, worked out once, and their assembly from small dense blocks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Flags, Floats, Ints, Structure


class Pattern:
    """A symmetric pattern over the free unknowns in compressed columns, with its lower triangle only if `lower`.

    Each of `groups` is a (count, width) array of unknowns that one dense block couples. `assemble` takes the blocks
    in the same order. `index` maps an unknown to its row, or to -1 where it is not free.
    """

    def __init__(self, groups: Sequence[Ints], free: Flags, lower: bool = True) -> None:
        self.free = free
        self.size = int(free.sum())
        self.index = np.where(free, np.cumsum(free) - 1, -1)
        rows = [self.index[dofs] for dofs in groups]
        members = np.concatenate([block.ravel() for block in rows])
        widths = np.concatenate([np.full(len(block), block.shape[1]) for block in rows])
        self.starts, self.rows, self._places = _compress(members, np.r_[0, np.cumsum(widths)], self.size, lower)
        self._splits = np.cumsum([0, *(block.size * block.shape[1] for block in rows)])

    @classmethod
    def of(cls, structure: Structure, lower: bool = True) -> "Pattern":
        """Return the pattern whose groups are the solids (12 wide), the links (3) and the contacts (4)."""
        return cls([structure.solids.dofs, structure.links.dofs, structure.contacts.dofs], structure.free, lower)

    @property
    def columns(self) -> Ints:
        """The column of each stored value."""
        return np.repeat(np.arange(self.size), np.diff(self.starts))

    @cached_property
    def diagonal(self) -> Ints:
        """Where the diagonal's values are stored."""
        return np.flatnonzero(self.rows == self.columns)

    def places(self, group: int) -> np.ndarray:
        """Return where each entry of a group's blocks is stored, flattened; `len(rows)` for one that is not."""
        return self._places[self._splits[group] : self._splits[group + 1]]

    def assemble(self, blocks: Sequence[Floats]) -> Floats:
        """Return the stored values of the sum of (count, width, width) blocks, one array for each group."""
        values = np.zeros(len(self.rows) + 1)
        for group, block in enumerate(blocks):
            _scatter(values, self.places(group), np.ascontiguousarray(block).ravel())
        return values[:-1]


@compiled()
def _scatter(values: Floats, places: np.ndarray, entries: Floats) -> None:
    for k in range(len(places)):
        values[places[k]] += entries[k]


@compiled()
def _compress(members: Ints, first: Ints, size: int, lower: bool) -> tuple[Ints, Ints, np.ndarray]:
    """Return column starts, sorted rows, and each block entry's place. Block b has members[first[b]:first[b + 1]]."""
    blocks = len(first) - 1
    offset, block_of = np.zeros(blocks + 1, np.int64), np.empty(len(members), np.int64)
    for b in range(blocks):
        offset[b + 1] = offset[b] + (first[b + 1] - first[b]) ** 2
        for k in range(first[b], first[b + 1]):
            block_of[k] = b
    # The uses of each unknown, as linked lists.
    head, following = np.full(size, -1), np.full(len(members), -1)
    for k in range(len(members)):
        if members[k] >= 0:
            following[k], head[members[k]] = head[members[k]], k
    # Going through the rows in order fills each column in order. The first pass counts, and the second fills.
    starts, rows, places = np.zeros(size + 1, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int32)
    for fill in range(2):
        last, end = np.full(size, -1), starts.copy()
        for row in range(size):
            k = head[row]
            while k >= 0:
                b = block_of[k]
                width = first[b + 1] - first[b]
                for j in range(width):
                    column = members[first[b] + j]
                    if column < 0 or (lower and column > row):
                        continue
                    if last[column] != row:
                        last[column] = row
                        end[column] += 1
                    if fill:
                        rows[end[column] - 1] = row
                        places[offset[b] + (k - first[b]) * width + j] = end[column] - 1
                k = following[k]
        if not fill:
            for column in range(size):
                starts[column + 1] = starts[column] + end[column]
            rows, places = np.empty(starts[size], np.int64), np.full(offset[blocks], starts[size], np.int32)
    return starts, rows, places
