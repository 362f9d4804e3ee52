"""Adaptive Galerkin in NGSolve at the paper's corner: corner.py KAPPA ACCURACY SETTING.

It refines until the true relative error of the gradient is at most ACCURACY. The clock runs for
meshing, solving, estimating and refining. It stops for the true error, and the last mesh needs no
estimate.
"""

import json
import math
import sys
import time
from dataclasses import dataclass

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from numpy.typing import NDArray

from singular import Singular, at_origin

MOST_STEPS = 200


@dataclass
class Setting:
    order: int
    size: float
    # Cells are marked whose squared indicator is at least this share of the largest.
    share: float
    # How often the cells at the origin are halved before the first solve.
    halvings: int


# The fastest at kappa = -3.1 and 1%, in a search over degrees 2 to 5, sizes 0.25 to 2, shares 0.1
# to 0.7 and, for `graded`, 47 to 50 halvings. Pardiso was no faster than NGSolve's Cholesky.
SETTINGS = {
    "adaptive": Setting(order=3, size=0.4, share=0.5, halvings=0),
    "graded": Setting(order=3, size=0.4, share=0.5, halvings=48),
}


def half_disc(size: float) -> ng.Mesh:
    geometry = SplineGeometry()
    slope = math.tan(math.pi / 8)
    diagonal = math.sqrt(0.5)
    origin, right, middle, top, left = (
        geometry.AppendPoint(*point)
        for point in [(0, 0), (1, 0), (diagonal, diagonal), (0, 1), (-1, 0)]
    )
    # Each line starts at the origin, where its parameter then keeps its digits.
    for end, sides in [(right, (1, 0)), (middle, (2, 1)), (left, (0, 2))]:
        name = "boundary" if 0 in sides else "interface"
        geometry.Append(["line", origin, end], leftdomain=sides[0], rightdomain=sides[1], bc=name)
    for start, control, end, side in [
        (right, (1, slope), middle, 1),
        (middle, (slope, 1), top, 2),
        (top, (-1, 1), left, 2),
    ]:
        arc = ["spline3", start, geometry.AppendPoint(*control), end]
        geometry.Append(arc, leftdomain=side, rightdomain=0, bc="boundary")
    geometry.SetMaterial(1, "narrow")
    geometry.SetMaterial(2, "wide")
    return ng.Mesh(geometry.GenerateMesh(maxh=size, curvaturesafety=0.5))


def halve(mesh: ng.Mesh, cells: NDArray[np.bool_]) -> None:
    mesh.ngmesh.Elements2D().NumPy()["refine"] = cells
    mesh.Refine()


def solve(mesh: ng.Mesh, exact: Singular, order: int) -> ng.GridFunction:
    mesh.Curve(order)
    space = ng.H1(mesh, order=order, dirichlet="boundary")
    u, v = space.TnT()
    matrix = ng.BilinearForm(exact.epsilon * ng.grad(u) * ng.grad(v) * ng.dx, symmetric=True)
    load = ng.LinearForm(exact.source * v * ng.dx).Assemble()
    inverse = matrix.Assemble().mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    solution = ng.GridFunction(space)
    solution.vec.data = inverse * load.vec
    return solution


def refine(solution: ng.GridFunction, exact: Singular, setting: Setting) -> None:
    """By the distance of the flux from one whose normal part is continuous."""
    mesh = solution.space.mesh
    flux = exact.epsilon * ng.grad(solution)
    recovered = ng.GridFunction(ng.HDiv(mesh, order=setting.order - 1, autoupdate=False))
    recovered.Set(flux)
    gap = (flux - recovered) / exact.epsilon
    squares = ng.Integrate(gap * gap, mesh, order=2 * setting.order, element_wise=True).NumPy()
    halve(mesh, squares >= setting.share * squares.max())


def adapt(kappa: float, accuracy: float, setting: Setting) -> dict[str, float]:
    exact = Singular(kappa)
    seconds, start = 0.0, time.perf_counter()
    mesh = half_disc(setting.size)
    for _ in range(setting.halvings):
        halve(mesh, np.asarray(at_origin(mesh).any(axis=1)))
    for step in range(1, MOST_STEPS):
        solution = solve(mesh, exact, setting.order)
        seconds += time.perf_counter() - start
        error = exact.error(solution)
        if error <= accuracy:
            report = {"seconds": seconds, "error": error, "steps": step, "order": setting.order}
            return report | {"unknowns": solution.space.ndof}
        start = time.perf_counter()
        refine(solution, exact, setting)
    sys.exit(f"the error is still {error:.2g} after {MOST_STEPS} steps")


def main() -> None:
    kappa, accuracy, name = sys.argv[1:]
    with ng.TaskManager():
        print(json.dumps(adapt(float(kappa), float(accuracy), SETTINGS[name])))


if __name__ == "__main__":
    main()
