"""Sparse LU for unsymmetric matrices with a symmetric pattern, by the multifrontal method (Duff and Reid 1983).

Non-associated flow makes the tangent unsymmetric. The general LU codes choose their pivots anew each time, and take
five times as long as a Cholesky factorisation. Here all but the arithmetic is done once for a pattern: pivots are
sought only inside each front's diagonal block, which is enough for the regularised tangents of Newton's method.

A front eliminates k unknowns that couple to m later ones. Of its matrix [[A, B], [C, D]] it keeps A⁻¹, −A⁻¹B and C,
and hands D − C A⁻¹ B on to its parent.
"""

import copy

import numpy as np
from cvxopt import amd, matrix, spmatrix

from msefe_solvers.compiling import compiled
from msefe_solvers.sparse.fronts import Fronts, plan_fronts
from msefe_solvers.sparse.pattern import Pattern
from msefe_solvers.structure import Floats, Ints

Span = tuple[int, int, int]


def elimination_rank(pattern: Pattern) -> Ints:
    """Return each unknown's turn in a minimum degree ordering. It also serves any pattern that is part of this one."""
    columns = pattern.columns
    # Neighbours with the same rows, as ux and uy of a node are, are ordered as one.
    signature = np.add.reduceat(pattern.rows**2, pattern.starts[:-1])
    leads = np.r_[True, signature[1:] != signature[:-1]]
    node = np.cumsum(leads) - 1
    kept = leads[pattern.rows] & leads[columns] & (pattern.rows >= columns)
    graph = spmatrix(1.0, matrix(node[pattern.rows[kept]]), matrix(node[columns[kept]]))
    rank = np.zeros(len(pattern.free), np.int64)
    rank[pattern.free] = np.argsort(np.asarray(amd.order(graph)).ravel())[node]
    return rank


class FrontalLU:
    """Factorises matrices that share one full `Pattern`. It counts its `factorisations`."""

    def __init__(self, pattern: Pattern, rank: Ints | None = None) -> None:
        rank = elimination_rank(pattern) if rank is None else rank
        self._fronts = plan_fronts(pattern.starts, pattern.rows, np.argsort(rank[pattern.free], kind="stable"))
        self._factor = np.empty(self._fronts.stored[-1])
        self._stack = np.empty(self._fronts.stack_size)
        self.factorisations = 0

    def factorise(self, values: Floats) -> bool:
        """Factorise the matrix with these stored values. Return False if a pivot is zero or not finite."""
        regular = _factorise(self._fronts, values, self._factor, self._stack)
        self.factorisations += 1
        return bool(regular)

    def twin(self) -> "FrontalLU":
        """Return one that can hold another matrix of the same pattern."""
        other = copy.copy(self)
        other._factor, other.factorisations = np.empty_like(self._factor), 0
        return other

    def solve(self, b: Floats) -> Floats:
        """Return x of A x = b."""
        return _solve(self._fronts, self._factor, b)


@compiled(inline="always")
def _blocks(fronts: Fronts, factor: Floats, f: int) -> tuple[Floats, Floats, Floats]:
    """Return views of a front's A (k, k), B (k, m) and C (m, k)."""
    k, m = fronts.first[f + 1] - fronts.first[f], fronts.reach[f + 1] - fronts.reach[f]
    a = fronts.stored[f]
    b = a + k * k
    c = b + k * m
    return factor[a:b].reshape(k, k), factor[b:c].reshape(k, m), factor[c : c + k * m].reshape(m, k)


@compiled(fastmath={"contract", "reassoc"}, nogil=True)
def _factorise(fronts: Fronts, values: Floats, factor: Floats, stack: Floats) -> bool:
    factor[:] = 0.0
    for i in range(len(values)):
        factor[fronts.places[i]] = values[i]
    swaps, scratch = np.empty(len(fronts.order), np.int64), np.empty(fronts.widest)
    for f in range(len(fronts.first) - 1):
        A, B, C = _blocks(fronts, factor, f)
        k, m = B.shape
        child = fronts.child[f]
        while child >= 0:
            update, at, split = _update(fronts, stack, child, k)
            _extend_add(A, update, at, (0, split, 0), (0, split, 0))
            _extend_add(B, update, at, (0, split, 0), (split, len(at), k))
            _extend_add(C, update, at, (split, len(at), k), (0, split, 0))
            child = fronts.sibling[child]
        if not _invert(A, swaps, scratch):
            return False
        if m == 0:
            continue
        negated = scratch[: k * m].reshape(k, m)
        for i in range(k):
            for j in range(m):
                negated[i, j] = -B[i, j]
        np.dot(A, negated, B)
        D = stack[fronts.handed[f] : fronts.handed[f] + m * m].reshape(m, m)
        np.dot(C, B, D)
        child = fronts.child[f]
        while child >= 0:
            update, at, split = _update(fronts, stack, child, k)
            _extend_add(D, update, at, (split, len(at), k), (split, len(at), k))
            child = fronts.sibling[child]
    return True


@compiled(inline="always")
def _update(fronts: Fronts, stack: Floats, child: int, k: int) -> tuple[Floats, Ints, int]:
    """Return what a child hands on, its rows' places in the parent, and how many of them the parent eliminates."""
    at = fronts.in_parent[fronts.reach[child] : fronts.reach[child + 1]]
    m, split = len(at), 0
    while split < m and at[split] < k:
        split += 1
    return stack[fronts.handed[child] : fronts.handed[child] + m * m].reshape(m, m), at, split


@compiled()
def _extend_add(target: Floats, update: Floats, at: Ints, rows: Span, columns: Span) -> None:
    """Add a block of an update. A span is its start, its stop, and the shift from `at` to the target's index."""
    # Unsigned indices spare numba its test for negative ones.
    for i in range(np.uint64(rows[0]), np.uint64(rows[1])):
        row = np.uint64(at[i] - rows[2])
        for j in range(np.uint64(columns[0]), np.uint64(columns[1])):
            target[row, np.uint64(at[j] - columns[2])] += update[i, j]


@compiled(fastmath={"contract", "reassoc"})
def _invert(A: Floats, swaps: Ints, row: Floats) -> bool:
    """Invert in place, by Gauss-Jordan elimination with row exchanges."""
    k = len(A)
    for p in range(k):
        best = p
        for i in range(p + 1, k):
            if abs(A[i, p]) > 10 * abs(A[best, p]):
                best = i
        swaps[p], pivot = best, A[best, p]
        if not 0 < abs(pivot) < np.inf:
            return False
        if best != p:
            for j in range(k):
                A[p, j], A[best, j] = A[best, j], A[p, j]
        A[p, p] = 1.0
        reciprocal = 1 / pivot
        for j in range(k):
            row[j] = A[p, j] * reciprocal
        for i in range(k):
            multiple, A[i, p] = A[i, p], 0.0
            for j in range(k):
                A[i, j] -= multiple * row[j]
        for j in range(k):
            A[p, j] = row[j]
    for p in range(k - 1, -1, -1):
        if swaps[p] != p:
            for i in range(k):
                A[i, p], A[i, swaps[p]] = A[i, swaps[p]], A[i, p]
    return True


@compiled(fastmath={"contract", "reassoc"})
def _row_times(factor: Floats, row: int, x: Floats, start: int, length: int) -> float:
    total = 0.0
    for j in range(np.uint64(length)):
        total += factor[np.uint64(row) + j] * x[np.uint64(start) + j]
    return total


@compiled(nogil=True)
def _solve(fronts: Fronts, factor: Floats, b: Floats) -> Floats:
    order, first, reach, later, stored = fronts.order, fronts.first, fronts.reach, fronts.later, fronts.stored
    x, y = np.empty(len(b)), np.empty(len(b))
    for i in range(len(b)):
        x[i] = b[order[i]]
    for f in range(len(first) - 1):
        k, m = first[f + 1] - first[f], reach[f + 1] - reach[f]
        for i in range(k):
            y[first[f] + i] = _row_times(factor, stored[f] + i * k, x, first[f], k)
        for i in range(m):
            x[later[reach[f] + i]] -= _row_times(factor, stored[f] + (k + m + i) * k, y, first[f], k)
    for f in range(len(first) - 2, -1, -1):
        k, m = first[f + 1] - first[f], reach[f + 1] - reach[f]
        for j in range(m):
            x[j] = y[later[reach[f] + j]]
        for i in range(k):
            y[first[f] + i] += _row_times(factor, stored[f] + k * k + i * m, x, 0, m)
    for i in range(len(b)):
        x[order[i]] = y[i]
    return x
