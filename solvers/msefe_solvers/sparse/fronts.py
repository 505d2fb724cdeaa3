"""The symbolic half of the multifrontal LU: which unknowns each front eliminates, and where its numbers are kept.

The elimination tree and its row subtrees are as in Liu (1990), SIAM J. Matrix Anal. Appl. 11, 134-172.
"""

from typing import NamedTuple

import numpy as np

from msefe_solvers.compiling import compiled
from msefe_solvers.structure import Ints

# A subtree of at most this many unknowns is one dense front, and a chain is joined while it adds few zeros.
SMALL_SUBTREE = 16
ZEROS_ALLOWED = 0.1
# Inverting a larger diagonal block would cost more than one further front.
MOST_PIVOTS = 64


class Fronts(NamedTuple):
    """Fronts with children before parents. Unknowns are counted in the order of their elimination."""

    order: Ints  # the row of the matrix that each stands for
    first: Ints  # front f eliminates first[f] to first[f + 1] - 1
    reach: Ints  # and couples to later[reach[f] : reach[f + 1]]
    later: Ints
    in_parent: Ints  # each of those as a row of the parent's front
    child: Ints  # a front's last child, or -1
    sibling: Ints  # the child before it, or -1
    stored: Ints  # where its blocks start in the factor
    handed: Ints  # where its update starts on the stack
    places: Ints  # where each value of the matrix goes in the factor
    stack_size: int
    widest: int  # the largest k (m + 1)


def plan_fronts(starts: Ints, rows: Ints, order: Ints) -> Fronts:
    """Return the fronts of a full symmetric pattern in compressed columns, eliminated much as in `order`."""
    order = order[_postorder(_elimination_tree(starts, rows, order, np.argsort(order)))]
    turn = np.argsort(order)
    parent = _elimination_tree(starts, rows, order, turn)
    first = _group(parent, _column_counts(starts, rows, order, turn, parent))
    reach, later, child, sibling = _couplings(starts, rows, order, turn, first)
    k, m = np.diff(first), np.diff(reach)
    later[:] = np.sort(later + np.repeat(np.arange(len(m)), m) * len(order)) % len(order)
    stored = np.r_[0, np.cumsum(k * k + 2 * k * m)]
    in_parent, places = _addresses(starts, rows, order, turn, first, reach, later, child, sibling, stored)
    handed, stack_size = _stack_places(child, sibling, m * m)
    widest = int((k * (m + 1)).max())
    return Fronts(order, first, reach, later, in_parent, child, sibling, stored, handed, places, stack_size, widest)


@compiled()
def _elimination_tree(starts: Ints, rows: Ints, order: Ints, turn: Ints) -> Ints:
    parent, ancestor = np.full(len(order), -1), np.full(len(order), -1)
    for j in range(len(order)):
        for p in range(starts[order[j]], starts[order[j] + 1]):
            i = turn[rows[p]]
            while 0 <= i < j:
                above, ancestor[i] = ancestor[i], j
                if above < 0:
                    parent[i] = j
                i = above
    return parent


@compiled()
def _postorder(parent: Ints) -> Ints:
    """Return the unknowns so that each subtree's stand together, and end with its root."""
    n = len(parent)
    size, end, order = np.full(n, 1), np.full(n, 0), np.full(n, 0)
    for j in range(n):
        if parent[j] >= 0:
            size[parent[j]] += size[j]
    roots_end = n
    for j in range(n - 1, -1, -1):
        if parent[j] < 0:
            end[j], roots_end = roots_end - 1, roots_end - size[j]
        else:
            end[j] = end[parent[j]] - 1
            end[parent[j]] -= size[j]
        order[end[j]] = j
    return order


@compiled()
def _column_counts(starts: Ints, rows: Ints, order: Ints, turn: Ints, parent: Ints) -> Ints:
    """Return the number of entries of the factor under each diagonal."""
    count, seen = np.full(len(order), 0), np.full(len(order), -1)
    for j in range(len(order)):
        for p in range(starts[order[j]], starts[order[j] + 1]):
            i = turn[rows[p]]
            while i < j and seen[i] != j:
                count[i] += 1
                seen[i] = j
                i = parent[i]
    return count


@compiled()
def _group(parent: Ints, count: Ints) -> Ints:
    """Return the first unknown of each front, and then their number."""
    n = len(parent)
    size, root = np.full(n, 1), np.full(n, -1)
    for j in range(n):
        if parent[j] >= 0:
            size[parent[j]] += size[j]
    for j in range(n - 1, -1, -1):
        if size[j] <= SMALL_SUBTREE:
            root[j] = root[parent[j]] if parent[j] >= 0 and root[parent[j]] >= 0 else j
    first, fronts, entries = np.full(n + 1, 0), 0, count[0]
    for j in range(1, n):
        k = j - first[fronts] + 1
        dense = k * count[j] + k * (k - 1) // 2
        in_chain = k <= MOST_PIVOTS and parent[j - 1] == j and entries + count[j] >= (1 - ZEROS_ALLOWED) * dense
        if not (in_chain or (root[j] >= 0 and root[j] == root[j - 1])):
            fronts += 1
            first[fronts], entries = j, 0
        entries += count[j]
    first[fronts + 1] = n
    return first[: fronts + 2]


@compiled()
def _couplings(starts: Ints, rows: Ints, order: Ints, turn: Ints, first: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Return reach, later (not yet sorted), child and sibling."""
    fronts = len(first) - 1
    front_of, seen = np.full(len(order), 0), np.full(len(order), -1)
    for f in range(fronts):
        for j in range(first[f], first[f + 1]):
            front_of[j] = f
    reach, child, sibling = np.full(fronts + 1, 0), np.full(fronts, -1), np.full(fronts, -1)
    later = [np.int64(0) for _ in range(0)]
    for f in range(fronts):
        for j in range(first[f], first[f + 1]):
            for p in range(starts[order[j]], starts[order[j] + 1]):
                i = turn[rows[p]]
                if i >= first[f + 1] and seen[i] != f:
                    seen[i] = f
                    later.append(i)
        c = child[f]
        while c >= 0:
            for p in range(reach[c], reach[c + 1]):
                i = later[p]
                if i >= first[f + 1] and seen[i] != f:
                    seen[i] = f
                    later.append(i)
            c = sibling[c]
        reach[f + 1] = len(later)
        above = fronts
        for p in range(reach[f], reach[f + 1]):
            above = min(above, front_of[later[p]])
        if above < fronts:
            sibling[f], child[above] = child[above], f
    return reach, np.array(later), child, sibling


@compiled()
def _addresses(
    starts: Ints,
    rows: Ints,
    order: Ints,
    turn: Ints,
    first: Ints,
    reach: Ints,
    later: Ints,
    child: Ints,
    sibling: Ints,
    stored: Ints,
) -> tuple[Ints, Ints]:
    """Return in_parent and places."""
    local, in_parent, places = np.full(len(order), 0), np.full(len(later), 0), np.full(len(rows), 0)
    # The pattern is symmetric and sorted, so one sweep pairs each entry with its transpose.
    transpose, filled = np.full(len(rows), 0), starts.copy()
    for p in range(len(rows)):
        transpose[p] = filled[rows[p]]
        filled[rows[p]] += 1
    for f in range(len(first) - 1):
        k, m = first[f + 1] - first[f], reach[f + 1] - reach[f]
        for j in range(k):
            local[first[f] + j] = j
        for j in range(m):
            local[later[reach[f] + j]] = k + j
        c = child[f]
        while c >= 0:
            for p in range(reach[c], reach[c + 1]):
                in_parent[p] = local[later[p]]
            c = sibling[c]
        for j in range(k):
            for p in range(starts[order[first[f] + j]], starts[order[first[f] + j] + 1]):
                i = turn[rows[p]]
                if i >= first[f + 1]:
                    places[p] = stored[f] + k * k + k * m + (local[i] - k) * k + j
                    places[transpose[p]] = stored[f] + k * k + j * m + local[i] - k
                elif i >= first[f]:
                    places[p] = stored[f] + local[i] * k + j
    return in_parent, places


@compiled()
def _stack_places(child: Ints, sibling: Ints, sizes: Ints) -> tuple[Ints, int]:
    """Return where each update lies, and the room for all. A parent and its children use opposite stacks."""
    fronts = len(child)
    side, handed, top, most = np.full(fronts, 0), np.full(fronts, 0), np.full(2, 0), np.full(2, 0)
    for f in range(fronts - 1, -1, -1):
        c = child[f]
        while c >= 0:
            side[c], c = 1 - side[f], sibling[c]
    for f in range(fronts):
        handed[f] = top[side[f]]
        top[side[f]] += sizes[f]
        most[side[f]] = max(most[side[f]], top[side[f]])
        c = child[f]
        while c >= 0:
            top[side[c]] -= sizes[c]
            c = sibling[c]
    for f in range(fronts):
        handed[f] += side[f] * most[0]
    return handed, most[0] + most[1]
