"""Writes the matrix of a wave round a metal particle: wave_matrix.py MESH FOLDER.

In 2D it is the scalar equation on quadratic elements, and in 3D Maxwell's on edge elements of
degree 2. The files are for factorise.py, and for the example of that name in signfem-solvers.
"""

import sys
from pathlib import Path

import ngsolve as ng
import numpy as np
from scipy.sparse import csr_matrix, save_npz, triu

from galerkin import load_mesh

METAL = -9 + 1j
WAVENUMBER = 6.0


def main() -> None:
    mesh, folder = load_mesh(sys.argv[1]), Path(sys.argv[2])
    epsilon = mesh.MaterialCF({"outer": 1, "inner": METAL})
    if mesh.dim == 2:
        space = ng.H1(mesh, order=2, complex=True)
        u, v = space.TnT()
        terms = (ng.grad(u) * ng.grad(v) / epsilon - WAVENUMBER**2 * u * v) * ng.dx
    else:
        space = ng.HCurl(mesh, order=2, type1=True, complex=True)
        u, v = space.TnT()
        terms = (ng.curl(u) * ng.curl(v) - WAVENUMBER**2 * epsilon * u * v) * ng.dx
    form = ng.BilinearForm(terms - 1j * WAVENUMBER * u.Trace() * v.Trace() * ng.ds).Assemble()
    matrix = csr_matrix(tuple(np.asarray(part) for part in form.mat.CSR()))

    vertices = np.zeros((mesh.nv, 3))
    vertices[:, : mesh.dim] = mesh.ngmesh.Coordinates()
    points = np.zeros((space.ndof, 3))
    if mesh.dim == 2:
        points[: mesh.nv] = vertices
    for node in [*mesh.edges, *(mesh.faces if mesh.dim == 3 else [])]:
        corners = vertices[[vertex.nr for vertex in node.vertices]]
        points[list(space.GetDofNrs(node))] = corners.mean(axis=0)

    folder.mkdir(parents=True, exist_ok=True)
    save_npz(folder / "upper.npz", triu(matrix, format="csr"), compressed=False)
    np.save(folder / "load.npy", matrix @ np.ones(space.ndof))
    matrix.indptr.astype(np.uint64).tofile(folder / "starts")
    matrix.indices.astype(np.uint64).tofile(folder / "columns")
    matrix.data.tofile(folder / "entries")
    points.tofile(folder / "points")


if __name__ == "__main__":
    main()
