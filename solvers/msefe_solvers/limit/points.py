"""The points of a structure, each with three static variables x, and the rows B that tie them to its unknowns.

A Gauss point has x = (σxx + σyy, σxx − σyy, 2τ), a link (0, q, 0) and a contact (N, S, 0). The Gauss points come
first, then the links and the contacts. Equilibrium is Bᵀx = load, on the free unknowns.
"""

from collections.abc import Sequence

import numpy as np

from msefe_solvers.limit.cones import kernel
from msefe_solvers.sparse.cholesky import Cholesky
from msefe_solvers.sparse.pattern import Pattern
from msefe_solvers.structure import Flags, Floats, Ints, Structure
from msefe_solvers.triangle import gradients

# Added to the diagonal, as shares of it, until the matrix can be factorised.
_SHIFTS = (1e-14, 1e-11, 1e-8, 1e-5)


class Points:
    """B, and the matrix K = Σ BᵀCB for any symmetric C, (points, 3, 3). `rescale` changes the unit of each x.

    B : for each kind of point, an array whose axes are (block, point, variable, unknown)
    dofs : for each kind, the (block, unknown) numbers of those unknowns;  free : which unknowns have an equation
    """

    def __init__(self, B: Sequence[Floats], dofs: Sequence[Ints], free: Flags) -> None:
        self.pattern = Pattern(dofs, free)
        self.cholesky = Cholesky(self.pattern)
        self._B = list(B)
        self._rows = [np.ascontiguousarray(self.pattern.index[numbers]) for numbers in dofs]
        ends = np.cumsum([0, *(blocks.shape[0] * blocks.shape[1] for blocks in B)])
        self.parts, self.count = [slice(ends[i], ends[i + 1]) for i in range(len(B))], int(ends[-1])

    @classmethod
    def of(cls, structure: Structure) -> "Points":
        """Return a structure's Gauss points, links and contacts."""
        solids, links, contacts = structure.solids, structure.links, structure.contacts
        dN, w = gradients(solids.corners)
        dN = dN * (w / 2)[:, None, None, None]
        in_solids = np.stack([dN, dN * (1, -1), dN[..., ::-1]], axis=2).reshape(-1, 3, 3, 12)
        B = [in_solids, np.zeros((len(links), 1, 3, 3)), np.zeros((len(contacts), 1, 3, 4))]
        B[1][:, 0, 1], B[2][:, 0, :2] = links.B, contacts.B
        return cls(B, [solids.dofs, links.dofs, contacts.dofs], structure.free)

    def rescale(self, unit: Floats) -> None:
        for B, part in zip(self._B, self.parts, strict=True):
            B *= unit[part].reshape(*B.shape[:2], 1, 1)

    def strains(self, u: Floats) -> Floats:
        """Return B u, (points, 3)."""
        strain, padded = np.empty((self.count, 3)), np.append(u, 0.0)
        for B, rows, part in zip(self._B, self._rows, self.parts, strict=True):
            _strains(B, rows, padded, strain[part])
        return strain

    def forces(self, x: Floats) -> Floats:
        """Return Bᵀx."""
        force = np.zeros(self.pattern.size + 1)
        for B, rows, part in zip(self._B, self._rows, self.parts, strict=True):
            _forces(B, rows, x[part], force)
        return force[:-1]

    def factorise(self, C: Floats) -> bool:
        """Factorise K. Return False if no small shift makes it positive definite."""
        values = np.zeros(len(self.pattern.rows) + 1)
        for group, (B, rows, part) in enumerate(zip(self._B, self._rows, self.parts, strict=True)):
            _assemble(B, rows, C[part], self.pattern.places(group), values)
        diagonal = values[self.pattern.diagonal]
        if not np.isfinite(diagonal).all():
            return False
        # An unknown that only links of no strength touch has nothing on its diagonal.
        diagonal[diagonal == 0] = diagonal.max()
        for shift in _SHIFTS:
            values[self.pattern.diagonal] = diagonal * (1 + shift)
            if self.cholesky.factorise(values[:-1]):
                return True
        return False


@kernel
def _strains(B: Floats, rows: Ints, u: Floats, strain: Floats) -> None:
    blocks, points, _, width = B.shape
    for e in range(blocks):
        for p in range(points):
            a = b = c = 0.0
            for j in range(width):
                v = u[rows[e, j]]
                a, b, c = a + B[e, p, 0, j] * v, b + B[e, p, 1, j] * v, c + B[e, p, 2, j] * v
            i = e * points + p
            strain[i, 0], strain[i, 1], strain[i, 2] = a, b, c


@kernel
def _forces(B: Floats, rows: Ints, x: Floats, force: Floats) -> None:
    blocks, points, _, width = B.shape
    for e in range(blocks):
        for p in range(points):
            i = e * points + p
            a, b, c = x[i, 0], x[i, 1], x[i, 2]
            for j in range(width):
                force[rows[e, j]] += B[e, p, 0, j] * a + B[e, p, 1, j] * b + B[e, p, 2, j] * c


@kernel
def _assemble(B: Floats, rows: Ints, C: Floats, places: np.ndarray, values: Floats) -> None:
    """Add each block's BᵀCB to the stored lower triangle."""
    blocks, points, _, width = B.shape
    K = np.empty((width, width))
    for e in range(blocks):
        K[:] = 0.0
        for p in range(points):
            i = e * points + p
            for j in range(width):
                b0, b1, b2 = B[e, p, 0, j], B[e, p, 1, j], B[e, p, 2, j]
                a = C[i, 0, 0] * b0 + C[i, 0, 1] * b1 + C[i, 0, 2] * b2
                b = C[i, 1, 0] * b0 + C[i, 1, 1] * b1 + C[i, 1, 2] * b2
                c = C[i, 2, 0] * b0 + C[i, 2, 1] * b1 + C[i, 2, 2] * b2
                for k in range(j + 1):
                    K[j, k] += a * B[e, p, 0, k] + b * B[e, p, 1, k] + c * B[e, p, 2, k]
        for j in range(width):
            for k in range(j + 1):
                entry = j * width + k if rows[e, j] >= rows[e, k] else k * width + j
                values[places[e * width * width + entry]] += K[j, k]
