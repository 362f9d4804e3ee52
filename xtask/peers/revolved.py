"""A solid of revolution's spectrum by NGSolve with a perfectly matched layer: revolved.py JSON.

It has signfem's elements: E_φ = u and (E_r, E_z) = (r U - ∇(r u))/m. The light is a p wave. Each
order's matrices are assembled and ordered once, and factorised at each wavelength. Plane waves are
fitted by polynomials on the particle, so no load or output is integrated again. The clock runs from
the geometry to the spectrum.
"""

import json
import math
import sys
import time
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

import ngsolve as ng
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters
from scipy.special import jv

STRETCH = 1 + 1j
# Of the polynomials in r and in z, and the directions of the far field.
POWERS, ANGLES = (4, 6), 10
Array: TypeAlias = np.ndarray[Any, Any]
Field: TypeAlias = ng.CoefficientFunction


@dataclass
class Setting:
    """Lengths are in nm."""

    order: int
    azimuthal_orders: int
    # Of the cells in the particle, and how fast they grow.
    size: float
    grading: float
    # Netgen's cells for each radian of an arc.
    curvature: float
    # From the particle to the layer, and the layer's rings of cells.
    margin: float
    rings: tuple[float, ...]
    gap_size: float = math.inf
    # How far the mesh reaches into the mirror.
    skin: float = 0


@dataclass
class Solved:
    """One azimuthal order."""

    # The extinction and the scattering at each wavelength.
    sections: Array
    unknowns: int
    # What the loop over the wavelengths took.
    seconds: float


# For 1e-3. From settings by hand, a random search of up to 40 steps at each degree varied the rest
# for the fewest unknowns. The degrees 5 and 6 took more for the rod, and 5 for the mirror. The
# rod's three meshes that were coarser than this one missed 1e-3 at the resonance.
ROD = Setting(4, 3, size=20, grading=0.5, curvature=1.5, margin=60, rings=(150, 500))
MIRROR = Setting(
    4,
    3,
    size=20,
    grading=0.37,
    curvature=1.5,
    margin=105,
    rings=(219, 228, 621),
    gap_size=3.83,
    skin=120,
)


def meridian(setting: Setting, case: dict[str, Any]) -> tuple[ng.Mesh, float, float]:
    """The mesh, and the r and the |z| at which the layer begins."""
    radius, (low, high), film = case["radius"], case["centers"], case.get("spacer")

    plane = occ.MoveTo(0, low - radius).Arc(radius, 90)
    plane = (plane.Line(high - low) if high > low else plane).Arc(radius, 90)
    particle = plane.Close().Face()
    particle.name, particle.maxh = "particle", setting.size
    across, along = radius + setting.margin, high + radius + setting.margin
    radii, heights = ([start + d for d in (0, *setting.rings)] for start in (across, along))
    below = [-setting.skin, 0, film] if film else [-height for height in reversed(heights)]
    faces = [particle]
    for left, right in pairwise([0, *radii]):
        for bottom, top in pairwise(below + heights):
            face = occ.MoveTo(left, bottom).Rectangle(right - left, top - bottom).Face()
            faces.append(face - particle if left == 0 and top == along else face)
            faces[-1].name = "host" if not film or top > film else "spacer" if top else "mirror"
    sizes = MeshingParameters(
        curvaturesafety=setting.curvature, grading=setting.grading, segmentsperedge=1e-3
    )
    if film:
        sizes.RestrictH(0, film, 0, setting.gap_size)
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(faces), dim=2).GenerateMesh(mp=sizes))
    mesh.Curve(setting.order)
    return mesh, across, along


def fields(order: int, functions: list[Field], across: float, along: float) -> list[Field]:
    """E, its curl and the measure, in the stretched coordinates."""
    (edge, u), stretched = functions, ng.IfPos(ng.x - across, 1, 0)
    s = 1 + (STRETCH - 1) * stretched, ng.IfPos(ng.y**2 - along**2, STRETCH, 1)
    r = ng.x + (STRETCH - 1) * stretched * (ng.x - across)
    ur, uz, rot = edge[0] / s[0], edge[1] / s[1], ng.curl(edge) / (s[0] * s[1])
    dr, dz = ng.grad(u)[0] / s[0], ng.grad(u)[1] / s[1]
    if order == 0:
        # A p wave leaves u at zero.
        return [ng.CF((ur, 0, uz)), rot, r * s[0] * s[1]]
    electric = ((r * ur - u - r * dr) / order, u, r * (uz - dz) / order)
    return [ng.CF(electric), ng.CF((uz, (uz + r * rot) / order, ur)), r * s[0] * s[1]]


def waves(
    case: dict[str, Any], point: int, sines: Array, order: int, nodes: tuple[Array, Array]
) -> Array:
    """An order of the p and the s waves that come down, by wave, direction, part and node."""
    k0, host = 2 * math.pi / case["wavelengths"][point], case["host"]
    (r, z), sines = nodes, sines[:, None]
    k, cosines = k0 * math.sqrt(host), np.sqrt(1 - sines**2)
    down, echoes = np.exp(-1j * k * cosines * z), [0.0, 0.0]
    if film := case.get("spacer"):
        media = [host, case["spacer_epsilon"], complex(*case["permittivities"][point])]
        normals = [np.sqrt(epsilon - host * sines**2 + 0j) for epsilon in media]
        for index, weights in enumerate(np.array([media, [1, 1, 1]])):
            a, b, c = (normal / weight for normal, weight in zip(normals, weights, strict=True))
            upper, lower = (
                (a - b) / (a + b),
                (b - c) / (b + c) * np.exp(2j * k0 * normals[1] * film),
            )
            phase = np.exp(1j * k * cosines * (z - 2 * film))
            echoes[index] = (upper + lower) / (1 + upper * lower) * phase
    x, y, up = cosines * (down - echoes[0]), down + echoes[1], sines * (down + echoes[0])
    below, value, above = (jv(order + step, k * sines * r) for step in (-1, 0, 1))
    slope, quotient = (below - above) / 2, (below + above) / 2
    parts = [[x * slope, -x * quotient, 1j * up * value], [y * quotient, -y * slope, 0 * y]]
    return np.transpose(np.array(parts) * 1j ** (order - 1) * (2 if order else 1), (0, 2, 1, 3))


def of_order(
    setting: Setting, case: dict[str, Any], meshed: tuple[ng.Mesh, float, float], order: int
) -> Solved:
    mesh, *starts = meshed
    space = ng.HCurl(mesh, order=setting.order, type1=True, complex=True) * ng.H1(
        mesh, order=setting.order, complex=True
    )
    (e, curl, measure), (f, other, _) = (fields(order, side, *starts) for side in space.TnT())
    metal = mesh.MaterialCF({"particle|mirror": 1}, default=0)
    rest = mesh.MaterialCF({"host": case["host"], "spacer": case.get("spacer_epsilon", 0)}, 0)
    inside = mesh.MaterialCF({"particle": 1}, default=0)
    # Each covers the whole mesh, so that all have one pattern.
    matrices = [
        ng.BilinearForm((form * measure).Compile() * ng.dx(bonus_intorder=3), symmetric=True)
        .Assemble()
        .mat
        for form in [curl * other, rest * e * f, metal * e * f]
        + ([inside * e * f] if "spacer" in case else [])
    ]
    parts = np.array([matrix.AsVector().FV().NumPy() for matrix in matrices[:3]])
    free = ng.BitArray(space.FreeDofs())
    if order == 0:
        free[space.Range(1)] = False

    radius, (low, high) = case["radius"], case["centers"]
    middle, half = (low + high) / 2, (high - low) / 2 + radius
    powers = [(a, b) for a in range(POWERS[0]) for b in range(POWERS[1])]
    r, z = (np.cos(np.pi * (np.arange(count) + 0.5) / count) for count in POWERS)
    r, z = (grid.ravel() for grid in np.meshgrid((1 + r) / 2, z, indexing="ij"))
    fit = np.linalg.inv(np.array([r**a * z**b for a, b in powers]))
    nodes, particle = (radius * r, middle + half * z), mesh.Materials("particle")

    def monomial(a: int, b: int) -> Field:
        return (ng.x / radius) ** a * ((ng.y - middle) / half) ** b * ng.x

    def moment(form: Field) -> Array:
        load = ng.LinearForm(space)
        load += form * ng.dx(particle, bonus_intorder=6)
        return np.array(load.Assemble().vec.FV().NumPy())

    moments = np.array([fit @ [moment(monomial(*p) * f[i]) for p in powers] for i in range(3)])
    used = np.flatnonzero(np.abs(moments).sum(axis=(0, 1)))
    moments = moments[:, :, used].reshape(3 * len(powers), -1)
    doubled = [(a, b) for a in range(2 * POWERS[0] - 1) for b in range(2 * POWERS[1] - 1)]
    sums = ng.Integrate(
        ng.CF(tuple(monomial(*p) for p in doubled)), mesh, order=16, definedon=particle
    )
    integrals = dict(zip(doubled, sums, strict=True))
    gram = fit @ np.array([[integrals[a + c, b + d] for a, b in powers] for c, d in powers]) @ fit.T

    cosines, weights = np.polynomial.legendre.leggauss(ANGLES)
    sines = np.sqrt(1 - ((1 + cosines) / 2) ** 2)
    matrix, results = matrices[0].CreateMatrix(), []
    load, field, image = (matrix.CreateColVector() for _ in range(3))
    load[:] = 0
    turn, index = math.pi * (1 if order else 2), math.sqrt(case["host"])
    matrix.AsVector().FV().NumPy()[:] = parts.sum(axis=0)
    inverse, start = matrix.Inverse(free, inverse="sparsecholesky"), time.perf_counter()
    for point, wavelength in enumerate(case["wavelengths"]):
        k0, epsilon = 2 * math.pi / wavelength, complex(*case["permittivities"][point])
        matrix.AsVector().FV().NumPy()[:] = np.array([k0**-2, -1, -epsilon]) @ parts
        inverse.Update()
        directions = np.array([case["sine"], *(sines if "spacer" in case else [])])
        both, contrast = waves(case, point, directions, order, nodes), epsilon - case["host"]
        incident = both[0, 0]
        load.FV().NumPy()[used] = contrast * incident.ravel() @ moments
        field.data = inverse * load
        image.data = matrices[-1] * field
        own = (moments @ field.FV().NumPy()[used]).reshape(incident.shape)
        current = contrast * (own + incident @ gram)
        square = np.vdot(field.FV().NumPy(), image.FV().NumPy())
        square += np.vdot(incident, 2 * own + incident @ gram)
        absorption = k0 / index * turn * epsilon.imag * square.real
        if "spacer" in case:
            far = k0**2 / (4 * math.pi) * turn * np.einsum("wdpn,pn->wd", both[:, 1:], current)
            scattering = turn * (np.abs(far) ** 2).sum(axis=0) @ weights / 2
        else:
            scattering = k0 / index * turn * np.vdot(incident, current).imag - absorption
        results.append([absorption + scattering, scattering])
    return Solved(np.array(results), space.ndof, time.perf_counter() - start)


def spectrum(setting: Setting, case: dict[str, Any]) -> dict[str, Any]:
    start = time.perf_counter()
    with ng.TaskManager():
        meshed = meridian(setting, case)
        orders = [of_order(setting, case, meshed, m) for m in range(setting.azimuthal_orders)]
    seconds = time.perf_counter() - start
    extinction, scattering = np.sum([order.sections for order in orders], axis=0).T.tolist()
    return {
        "seconds": seconds,
        "preparation": seconds - sum(order.seconds for order in orders),
        "setting": f"P{setting.order}, {orders[-1].unknowns} unknowns, {len(orders)} orders",
        "extinction": extinction,
        "scattering": scattering,
    }


def main() -> None:
    case = json.loads(Path(sys.argv[1]).read_text())
    print(json.dumps(spectrum(MIRROR if "spacer" in case else ROD, case)))


if __name__ == "__main__":
    main()
