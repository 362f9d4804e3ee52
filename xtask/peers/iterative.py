"""MINRES on Galerkin's system, preconditioned by algebraic multigrid for |epsilon|."""

from collections.abc import Callable

import ngsolve as ng
import numpy as np
from ngsolve.krylovspace import MinResSolver
from numpy.typing import NDArray

# About what signfem's own iteration reaches on these meshes.
REDUCTION = 1e-4
MOST_ITERATIONS = 5000


Vector = NDArray[np.float64]


class Operator(ng.BaseMatrix):  # type: ignore[misc]
    """A function of NumPy arrays as a square matrix of NGSolve's."""

    def __init__(self, function: Callable[[Vector], Vector], size: int) -> None:
        super().__init__()
        self.function, self.size = function, size

    def Mult(self, x: ng.BaseVector, y: ng.BaseVector) -> None:
        y.FV().NumPy()[:] = self.function(x.FV().NumPy())

    def Shape(self) -> tuple[int, int]:
        return self.size, self.size

    def CreateVector(self, _is_column: bool) -> ng.BaseVector:
        return ng.BaseVector(self.size)


def minres(
    matrix: ng.BaseMatrix, cycle: ng.BaseMatrix, load: ng.BaseVector, solution: ng.BaseVector
) -> None:
    solver = MinResSolver(matrix, pre=cycle, tol=REDUCTION, maxiter=MOST_ITERATIONS)
    solver.Solve(load, solution)
    if solver.iterations >= MOST_ITERATIONS:
        raise SystemExit("MINRES did not converge")


def by_ngsolve(
    matrix: ng.BilinearForm, energy: ng.BilinearForm, load: ng.BaseVector, solution: ng.BaseVector
) -> None:
    cycle = ng.Preconditioner(energy, "h1amg")
    energy.Assemble()
    minres(matrix.mat, cycle.mat, load, solution)


def by_pyamg(
    matrix: ng.BilinearForm, energy: ng.BilinearForm, load: ng.BaseVector, solution: ng.BaseVector
) -> None:
    from pyamg import smoothed_aggregation_solver
    from scipy.sparse import csr_matrix, tril

    space = matrix.space
    free = np.flatnonzero(np.fromiter(space.FreeDofs(), bool, space.ndof))

    def whole(form: ng.BilinearForm) -> csr_matrix:
        values, columns, starts = (np.asarray(part) for part in form.mat.CSR())
        lower = csr_matrix((values, columns, starts.astype(np.int32)))[free][:, free]
        return csr_matrix(lower + tril(lower, -1).T)

    energy.Assemble()
    # In NGSolve's basis a constant lives on the vertices, which come first.
    constant = (free < space.mesh.nv).astype(float)
    cycle = smoothed_aggregation_solver(whole(energy), B=constant).aspreconditioner()
    galerkin = whole(matrix)
    # The same MINRES, so that both stop by the same rule.
    operators = [Operator(lambda x: galerkin @ x, len(free)), Operator(cycle.matvec, len(free))]
    right, left = ng.BaseVector(len(free)), ng.BaseVector(len(free))
    right.FV().NumPy()[:] = load.FV().NumPy()[free]
    minres(operators[0], operators[1], right, left)
    solution.FV().NumPy()[free] = left.FV().NumPy()
