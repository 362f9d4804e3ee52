"""MKL Pardiso on NGSolve's symmetric matrices."""

import ngsolve as ng
import numpy as np
from numpy.typing import NDArray
from pypardiso import PyPardisoSolver
from scipy.sparse import csr_matrix, tril

MINIMUM_DEGREE, PARALLEL_DISSECTION = 0, 3
REAL_SYMMETRIC, COMPLEX_SYMMETRIC, REAL_GENERAL, COMPLEX_GENERAL = -2, 6, 11, 13


class Pardiso:
    """`pardiso` and `pardiso-degree` are symmetric indefinite, with different orderings.

    `pardiso-lu` is what pypardiso does by default.
    """

    def __init__(self, variant: str) -> None:
        self.variant = variant
        self.library = PyPardisoSolver()
        # MKL loads its kernels at the first call, which should not be timed.
        PyPardisoSolver().solve(csr_matrix(np.eye(2)), np.ones(2))

    def solve(
        self, matrix: ng.BaseMatrix, load: ng.BaseVector, free: ng.BitArray
    ) -> NDArray[np.inexact]:
        values, columns, starts = (np.asarray(part) for part in matrix.CSR())
        right = load.FV().NumPy()
        lower = csr_matrix((values, columns, starts), shape=(len(right), len(right)))
        # Rows and columns of the identity hold u = 0, and cost less than cutting them out.
        marks = ng.BaseVector(len(right))
        marks[:] = 0.0
        marks[free] = 1.0
        is_free = marks.FV().NumPy() > 0
        fixed = ~is_free
        lower.data *= is_free[lower.indices] & np.repeat(is_free, np.diff(lower.indptr))
        lower.data[lower.indptr[1:][fixed] - 1] = 1
        right[fixed] = 0
        if self.variant != "pardiso-lu":
            return self.solve_upper(lower.T.tocsr(), right)
        self.library.set_matrix_type(COMPLEX_GENERAL if np.iscomplexobj(values) else REAL_GENERAL)
        return self._call(lower + tril(lower, -1).T, right)

    def solve_upper(self, upper: csr_matrix, right: NDArray[np.inexact]) -> NDArray[np.inexact]:
        """With the upper triangle of a symmetric matrix."""
        is_complex = np.iscomplexobj(upper.data)
        self.library.set_matrix_type(COMPLEX_SYMMETRIC if is_complex else REAL_SYMMETRIC)
        ordering = PARALLEL_DISSECTION if self.variant == "pardiso" else MINIMUM_DEGREE
        # Own settings; the ordering; the size of perturbed pivots; counting the factor's entries;
        # Bunch-Kaufman pivoting.
        for index, setting in [(1, 1), (2, ordering), (10, 8), (18, -1), (21, 1)]:
            self.library.set_iparm(index, setting)
        return self._call(upper, right)

    def _call(self, matrix: csr_matrix, right: NDArray[np.inexact]) -> NDArray[np.inexact]:
        # The public call hashes the matrix and refuses complex numbers.
        self.library.set_phase(13)
        solution: NDArray[np.inexact] = self.library._call_pardiso(matrix, right)
        return solution
