"""A spheroid's spectrum to 1% by bempp-cl: boundary_elements.py REFERENCE.json.

The surface charge s solves ((k - 1) K' + (k + 1)/2) s = (k - 1) n_z, for the contrast k. The matrix
is assembled once, and each wavelength takes GMRES. Only the coarsest mesh that reaches 1% is timed.
"""

import json
import sys
import time
from pathlib import Path

import bempp_cl.api as bempp
import gmsh
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, gmres, splu

ACCURACY = 0.01
Complexes = NDArray[np.complex128]


def surface(radii: list[float], size: float) -> bempp.Grid:
    """A sphere's triangles, stretched, so that they are shortest at the tips."""
    gmsh.clear()
    gmsh.model.occ.addSphere(0, 0, 0, 1)
    gmsh.model.occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMin", size)
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = coordinates.reshape(-1, 3)[np.argsort(tags)] * [radii[0], radii[0], radii[1]]
    triangles = np.searchsorted(np.sort(tags), gmsh.model.mesh.getElementsByType(2)[1])
    return bempp.Grid(points.T, triangles.reshape(-1, 3).T)


def spectrum(grid: bempp.Grid, contrasts: Complexes) -> tuple[Complexes, float]:
    """The polarizabilities, and the seconds of assembly."""
    start = time.perf_counter()
    space = bempp.function_space(grid, "P", 1)
    operators = bempp.operators.boundary
    mass = operators.sparse.identity(space, space, space).weak_form().to_sparse().tocsc()
    layer = operators.laplace.adjoint_double_layer(space, space, space, device_interface="numba")
    matrix, inverse = layer.weak_form().to_dense(), splu(mass)
    flux = np.repeat(grid.normals[:, 2] * grid.volumes / 3, 3)
    load = inverse.solve(np.bincount(grid.elements.T.ravel(), flux)).astype(complex)
    moments, assembly = mass @ grid.vertices[2], time.perf_counter() - start

    def polarizability(contrast: complex) -> complex:
        def apply(charge: Complexes) -> Complexes:
            real, imaginary = (inverse.solve(matrix @ part) for part in (charge.real, charge.imag))
            shift = 0.5 * (contrast + 1) / (contrast - 1)
            return np.asarray(real + 1j * imaginary + shift * charge)

        system = LinearOperator(matrix.shape, apply, dtype=complex)
        return complex(moments @ gmres(system, load, rtol=0.1 * ACCURACY)[0])

    return np.array([polarizability(contrast) for contrast in contrasts]), assembly


def main() -> None:
    reference = json.loads(Path(sys.argv[1]).read_text())
    metal, host, exact = (np.array(reference[key]) @ [1, 1j] for key in ("metal", "host", "alpha"))
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    size, error = 0.2, 1.0
    while error > ACCURACY:
        # The first, coarse mesh takes the compilation.
        start = time.perf_counter()
        grid = surface(reference["radii"], size)
        found, assembly = spectrum(grid, metal / host)
        seconds, error = time.perf_counter() - start, float(np.abs(found / exact - 1).max())
        # The error falls as the square of the size.
        size *= 0.98 * (ACCURACY / error) ** 0.5
    report = {"seconds": seconds, "assembly": assembly, "error": error}
    print(json.dumps(report | {"cells": int(grid.number_of_elements)}))


if __name__ == "__main__":
    main()
