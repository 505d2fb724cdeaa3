"""Sparse matrices: their pattern, and the Cholesky and LU factorisations."""
