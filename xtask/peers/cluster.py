"""The spectrum of two equal spheres by treams, with E along their axis: cluster.py JSON.

The spheres lie on the z axis, so each azimuthal order is a small system of its own, and m and -m
give the same. The clock runs from the geometry to the spectrum.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import treams

# The least that hold 1e-3 in the extinction and the scattering at all wavelengths.
DEGREE, HIGHEST_ORDER = 27, 2


def sections(case: dict[str, Any], point: int, degree: int, highest: int) -> list[float]:
    """The extinction and the scattering."""
    k0, host = 2 * math.pi / case["wavelengths"][point], treams.Material(case["host"])
    metal = treams.Material(complex(*case["permittivities"][point]))
    sphere = treams.TMatrix.sphere(degree, k0, case["radius"], [metal, host])
    wave = treams.plane_wave([1, 0, 0], [0, 0, 1], k0=k0, material=host, poltype=sphere.poltype)
    positions, sums = [[0, 0, z] for z in case["centers"]], np.zeros(2)
    for order in range(highest + 1):
        part = sphere[sphere.basis[sphere.basis.m == order]]
        apart = treams.TMatrix.cluster([part, part], positions)
        # Unscaled, the system loses all digits near the degrees that the gap needs.
        sizes = np.sqrt(np.abs(np.array(apart)).max(axis=1))[:, None]
        system = np.array(apart.interaction()) * sizes.T / sizes
        solved = sizes * np.linalg.solve(system, np.array(apart) / sizes)
        pair = treams.TMatrix(solved, k0=k0, basis=apart.basis, material=host)
        sums += (2 if order else 1) * np.array(pair.xs(wave.expand(pair.basis)))
    return [sums[1], sums[0]]


def main() -> None:
    case = json.loads(Path(sys.argv[1]).read_text())
    start = time.perf_counter()
    found = [sections(case, i, DEGREE, HIGHEST_ORDER) for i in range(len(case["wavelengths"]))]
    report = {
        "seconds": time.perf_counter() - start,
        "setting": f"l ≤ {DEGREE}, m ≤ {HIGHEST_ORDER}",
    }
    extinction, scattering = zip(*found, strict=True)
    print(json.dumps(report | {"extinction": extinction, "scattering": scattering}))


if __name__ == "__main__":
    main()
