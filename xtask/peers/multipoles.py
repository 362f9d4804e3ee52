"""The spectrum of a sphere over a substrate by smuthi, under a p wave: multipoles.py JSON.

The clock runs from the geometry to the spectrum, after one wavelength has let Numba compile.
"""

import contextlib
import io
import json
import math
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from smuthi import initial_field, layers, particles, simulation
from smuthi.postprocessing import far_field


@dataclass
class Setting:
    degree: int
    highest_order: int
    # Of Sommerfeld's contour: its end and its step, as effective indices.
    reach: float
    step: float
    # The far field's polar and azimuthal angles.
    angles: tuple[int, int]


# The least that hold 1e-3 in the extinction and the scattering at all wavelengths.
BEST = Setting(5, 2, reach=25, step=0.03, angles=(361, 9))


def sections(case: dict[str, Any], point: int, setting: Setting) -> list[float]:
    """The extinction and the scattering."""
    indices = [math.sqrt(case[key]) for key in ("substrate", "host")]
    ball = particles.Sphere(
        position=[0, 0, case["centers"][0]],
        refractive_index=complex(*case["permittivities"][point]) ** 0.5,
        radius=case["radius"],
        l_max=setting.degree,
        m_max=setting.highest_order,
    )
    wave = initial_field.PlaneWave(
        vacuum_wavelength=case["wavelengths"][point],
        polar_angle=math.pi - math.asin(case["sine"]),
        azimuthal_angle=0,
        polarization=1,
    )
    run = simulation.Simulation(
        layer_system=layers.LayerSystem(thicknesses=[0, 0], refractive_indices=indices),
        particle_list=[ball],
        initial_field=wave,
        neff_max=setting.reach,
        neff_resolution=setting.step,
        neff_imag=0.1,
        log_to_terminal=False,
    )
    run.run()
    scattering = far_field.total_scattering_cross_section(
        simulation=run,
        polar_angles=np.linspace(0, math.pi, setting.angles[0]),
        azimuthal_angles=np.linspace(0, 2 * math.pi, setting.angles[1]),
    )
    extinction = far_field.extinction_cross_section(simulation=run)
    return [float(extinction), float(scattering)]


def main() -> None:
    case = json.loads(Path(sys.argv[1]).read_text())
    with contextlib.redirect_stdout(io.StringIO()):
        sections(case, 0, BEST)
        start = time.perf_counter()
        found = [sections(case, point, BEST) for point in range(len(case["wavelengths"]))]
    report = {"seconds": time.perf_counter() - start, "setting": f"l ≤ {BEST.degree}"}
    extinction, scattering = zip(*found, strict=True)
    print(json.dumps(report | {"extinction": extinction, "scattering": scattering}))


if __name__ == "__main__":
    main()
