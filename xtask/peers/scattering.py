"""A wire's or a pair's extinction by NGSolve with a perfectly matched layer: scattering.py JSON.

The unknown is the scattered H_z. The layer's stretching is the same at all wavelengths, so the
matrices are assembled and ordered once. The clock runs from the geometry to the spectrum.
"""

import json
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from netgen.meshing import MeshingParameters


@dataclass
class Setting:
    """Lengths are in radii of a wire."""

    order: int
    # Of the cells at a wire's surface, and elsewhere.
    surface_size: float
    size: float
    # The vacuum between the wires and the layer.
    margin: float
    thickness: float
    stretching: complex
    # Of the cells in a pair's gap, and how fast they grow.
    gap_size: float = math.inf
    grading: float = 0.9


# For silver, 50 nm, 300 to 700 nm and 1e-3. At each degree from 3 to 7, a random search of 390
# steps in two runs varied all the rest for the fewest unknowns within 1e-3 of Mie's series. Of its
# results that held at all 200 wavelengths this was the fastest, and a grid around it had no
# coarser mesh. Pardiso was slower than NGSolve's Cholesky.
WIRE = Setting(4, surface_size=0.97, size=3.6, margin=0.6, thickness=3.5, stretching=0.3 + 2.2j)
# For two of 200 nm, 2 nm apart: the same search with 110 steps at each degree from 4 to 7, against
# the multipole series. The other degrees' best took 1.2 to 1.4 times as long.
PAIR = Setting(
    4,
    surface_size=0.57,
    size=0.85,
    margin=0.22,
    thickness=1.3,
    stretching=1.6j,
    gap_size=0.022,
    grading=0.5,
)


def discs(setting: Setting, centers: list[float]) -> ng.Mesh:
    geometry = SplineGeometry()
    start = max(centers) + 1 + setting.margin
    for x in centers:
        geometry.AddCircle((x, 0), 1, leftdomain=1, rightdomain=2, maxh=setting.surface_size)
    geometry.AddCircle((0, 0), start, leftdomain=2, rightdomain=3, maxh=setting.size)
    end = start + setting.thickness
    geometry.AddCircle((0, 0), end, leftdomain=3, rightdomain=0, bc="layer", maxh=setting.size)
    for index, name in enumerate(["wire", "vacuum", "layer"], 1):
        geometry.SetMaterial(index, name)
    sizes = MeshingParameters(maxh=setting.size, curvaturesafety=0.3, grading=setting.grading)
    if len(centers) > 1:
        sizes.RestrictH(0, 0, 0, setting.gap_size)
    mesh = ng.Mesh(geometry.GenerateMesh(mp=sizes))
    mesh.Curve(setting.order)
    mesh.SetPML(ng.pml.Radial((0, 0), rad=start, alpha=setting.stretching), "layer")
    return mesh


def spectrum(
    setting: Setting, centers: list[float], wavenumbers: list[float], permittivities: list[complex]
) -> tuple[list[float], int]:
    """The extinctions of wires of radius 1 along the x axis, and the number of unknowns."""
    mesh = discs(setting, centers)
    space = ng.H1(mesh, order=setting.order, complex=True, dirichlet="layer")
    u, v = space.TnT()
    gradients = ng.grad(u) * ng.grad(v)
    # Each covers the whole mesh, so that all have one pattern.
    stiffness, inside, mass = (
        ng.BilinearForm(form * ng.dx, symmetric=True).Assemble().mat
        for form in [gradients, mesh.MaterialCF({"wire": 1}, default=0) * gradients, u * v]
    )
    parts = np.array([part.AsVector().FV().NumPy() for part in (stiffness, inside, mass)])
    matrix, inverse = stiffness.CreateMatrix(), None
    parameter = ng.Parameter(0)
    slope = 1j * parameter * ng.exp(1j * parameter * ng.y)
    load = ng.LinearForm(slope * ng.grad(v)[1] * ng.dx("wire"))
    response = ng.GridFunction(space).vec
    extinctions = []
    for wavenumber, epsilon in zip(wavenumbers, permittivities, strict=True):
        contrast = 1 - 1 / epsilon
        matrix.AsVector().FV().NumPy()[:] = np.array([1, -contrast, -(wavenumber**2)]) @ parts
        if inverse is None:
            inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        else:
            inverse.Update()
        parameter.Set(wavenumber)
        response.data = inverse * load.Assemble().vec
        # The optical theorem as an integral over the wire, which converges at twice the order.
        scattered = contrast * np.vdot(load.vec.FV().NumPy(), response.FV().NumPy())
        incident = len(centers) * math.pi * wavenumber**2
        extinctions.append((contrast * (incident + scattered)).imag / wavenumber)
    return extinctions, space.ndof


def main() -> None:
    wire = json.loads(Path(sys.argv[1]).read_text())
    wavenumbers = [2 * math.pi * wire["radius"] / wavelength for wavelength in wire["wavelengths"]]
    permittivities = [complex(*pair) for pair in wire["permittivities"]]
    centers = [x / wire["radius"] for x in wire["centers"]]
    best = WIRE if len(centers) == 1 else PAIR
    start = time.perf_counter()
    with ng.TaskManager():
        extinctions, unknowns = spectrum(best, centers, wavenumbers, permittivities)
    report = {"seconds": time.perf_counter() - start, "order": best.order, "unknowns": unknowns}
    print(json.dumps(report | {"extinctions": [wire["radius"] * each for each in extinctions]}))


if __name__ == "__main__":
    main()
