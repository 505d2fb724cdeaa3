"""Sparse Cholesky factorisation by CHOLMOD, as the cvxopt wheel carries it. The ordering is found once."""

import time

import numpy as np
from cvxopt import cholmod, matrix, spmatrix

from msefe_solvers.sparse.pattern import Pattern
from msefe_solvers.structure import Floats


class Cholesky:
    """Factorises matrices that share one lower `Pattern`. It counts its `factorisations` and their `seconds`."""

    def __init__(self, pattern: Pattern) -> None:
        size = (pattern.size, pattern.size)
        self._matrix = spmatrix(
            matrix(1.0, (len(pattern.rows), 1)), matrix(pattern.rows), matrix(pattern.columns), size
        )
        self._factor = cholmod.symbolic(self._matrix)
        self.factorisations, self.seconds = 0, 0.0

    def factorise(self, values: Floats) -> bool:
        """Factorise the matrix with these stored values. Return False if it is not positive definite."""
        started = time.perf_counter()
        self._matrix.V = matrix(values)
        try:
            cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return False
        finally:
            self.factorisations += 1
            self.seconds += time.perf_counter() - started
        return True

    def solve(self, b: Floats) -> Floats:
        """Return x of A x = b, for b of shape (size,) or (size, k)."""
        x = matrix(np.asfortranarray(b))
        cholmod.solve(self._factor, x)
        return np.asarray(x).reshape(b.shape)
