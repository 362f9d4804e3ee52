"""Plain Galerkin in NGSolve, on the problems of ../problems. Prints its time as JSON.

The clock runs from the mesh in memory to the solution in memory, as signfem's does.
"""

import argparse
import json
import signal
import time

import ngsolve as ng
from netgen.meshing import Mesh

import iterative
from cells import read_cells

THREADS = 2
PROBE = (0.3, 0.1, 0.2)
PARDISO = ["pardiso", "pardiso-degree", "pardiso-lu"]


def load_mesh(path: str) -> ng.Mesh:
    cells = read_cells(path)
    dimension = cells.points.shape[1]
    mesh = Mesh(dim=dimension)
    mesh.AddPoints(cells.points)
    for name, size, data in [
        ("outer", dimension, cells.outer),
        ("inner", dimension, cells.inner),
        ("boundary", dimension - 1, cells.boundary),
    ]:
        mesh.AddElements(dim=size, index=mesh.AddRegion(name, dim=size), data=data, base=0)
    return ng.Mesh(mesh)


def system(
    mesh: ng.Mesh, problem: str, order: int, value: float
) -> tuple[ng.BilinearForm, ng.BilinearForm, ng.LinearForm]:
    """The forms for epsilon, |epsilon| and the load, at the contrast or the wavelength `value`."""
    if problem == "wire":
        space = ng.H1(mesh, order=order, complex=True)
        energy = 1239.84 / value
        outer, inner = 1.0, 4 - 81 / (energy * (energy + 0.07j))
    else:
        space = ng.H1(mesh, order=order, dirichlet="boundary")
        outer, inner = (value, 1.0) if problem == "disc" else (1.0, value)
    u, v = space.TnT()
    matrix, energy_form = (
        ng.BilinearForm(
            mesh.MaterialCF({"outer": a, "inner": b}) * ng.grad(u) * ng.grad(v) * ng.dx,
            symmetric=True,
            symmetric_storage=True,
        )
        for a, b in [(outer, inner), (abs(outer), abs(inner))]
    )
    load = ng.LinearForm(space)
    if problem == "wire":
        # The open domain of radius R = 2: du/dn + u/R = -2x/R.
        matrix += 0.5 * u * v * ng.ds
        load += -ng.x * v * ng.ds
    else:
        load += (1 + ng.x) * v * ng.dx
    return matrix, energy_form, load


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh")
    parser.add_argument("problem", choices=["disc", "cube", "flat", "wire", "spheroid"])
    parser.add_argument("solver", choices=["cholesky", *PARDISO, "amg", "pyamg"])
    parser.add_argument("--order", type=int, default=1)
    parser.add_argument("--values", required=True, help="contrasts or wavelengths, with commas")
    parser.add_argument("--limit", type=float, default=0, help="die after so many seconds")
    arguments = parser.parse_args()

    pardiso = None
    if arguments.solver in PARDISO:
        from pardiso import Pardiso

        pardiso = Pardiso(arguments.solver)
    if arguments.solver == "pyamg":
        import pyamg  # noqa: F401  Its loading should not be timed.
    ng.SetNumThreads(THREADS)
    mesh = load_mesh(arguments.mesh)
    values = [float(value) for value in arguments.values.split(",")]
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, arguments.limit * len(values))

    seconds = 0.0
    for value in values:
        start = time.perf_counter()
        with ng.TaskManager():
            matrix, energy, load = system(mesh, arguments.problem, arguments.order, value)
            matrix.Assemble()
            load.Assemble()
            solution = ng.GridFunction(matrix.space)
            free = matrix.space.FreeDofs()
            if arguments.solver == "cholesky":
                solution.vec.data = matrix.mat.Inverse(free, inverse="sparsecholesky") * load.vec
            elif arguments.solver == "amg":
                iterative.by_ngsolve(matrix, energy, load.vec, solution.vec)
        # NGSolve's workers spin, so they have to stop before another library's start.
        if arguments.solver == "pyamg":
            iterative.by_pyamg(matrix, energy, load.vec, solution.vec)
        if pardiso is not None:
            solution.vec.FV().NumPy()[:] = pardiso.solve(matrix.mat, load.vec, free)
        seconds += time.perf_counter() - start

    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, 0)
    probe = solution(mesh(*PROBE[: mesh.dim]))
    print(json.dumps({"seconds": seconds / len(values), "probe": probe.real}))


if __name__ == "__main__":
    main()
