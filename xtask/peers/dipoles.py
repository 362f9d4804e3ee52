"""A spheroid's extinction by pyGDM2, on a cubic grid of dipoles: dipoles.py REFERENCE.json."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from pyGDM2 import core, fields, linear, propagators, structures

# Across the short axis.
DIPOLES = 7


class Tabulated:
    """A material as pyGDM2 takes it."""

    def __init__(self, wavelengths: list[float], values: list[list[float]]) -> None:
        self.__name__ = "tabulated"
        self.wavelengths, self.values = wavelengths, np.array(values) @ [1, 1j]

    def epsilon(self, wavelength: float) -> complex:
        return complex(np.interp(wavelength, self.wavelengths, self.values))


def main() -> None:
    reference = json.loads(Path(sys.argv[1]).read_text())
    (short, long), wavelengths = reference["radii"], reference["wavelengths"]
    metal, host = (Tabulated(wavelengths, reference[key]) for key in ("metal", "host"))
    step = 2 * short / DIPOLES
    line = step * np.arange(-round(long / step), round(long / step) + 1)
    points = np.stack(np.meshgrid(line, line, line), axis=-1).reshape(-1, 3)
    points = points[((points / [long, short, short]) ** 2).sum(axis=1) <= 1] + [0, 0, 2 * short]

    def extinctions(wavelengths: list[float]) -> list[float]:
        particle = structures.struct(step, points, metal, verbose=False)
        light = fields.efield(fields.plane_wave, wavelengths, {"inc_angle": 180, "theta": 0})
        simulation = core.simulation(particle, light, propagators.DyadsQuasistatic123(host, host))
        simulation.scatter(verbose=False)
        return [linear.extinct(simulation, index)[0] for index in range(len(wavelengths))]

    extinctions(wavelengths[:1])  # For the compilation.
    start = time.perf_counter()
    found = np.array(extinctions(wavelengths))
    seconds, error = time.perf_counter() - start, np.abs(found / reference["extinction"] - 1).max()
    print(json.dumps({"seconds": seconds, "error": float(error), "cells": len(points)}))


if __name__ == "__main__":
    main()
