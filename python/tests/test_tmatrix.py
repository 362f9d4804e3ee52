"""The T-matrix, and what treams makes of its file."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import signfem

# treams needs an older SciPy, and so a Python of its own.
TREAMS = os.environ.get("SIGNFEM_TREAMS_PYTHON")
WAVELENGTHS = [540, 620]


def test_a_small_ball_has_the_polarizability_of_its_dipoles() -> None:
    ball = {"name": "ball", "shape": {"sphere": {"center": [0, 0, 0], "radius": 1}}, "epsilon": 4}
    problem = {"unit": "nm", "wave": {"direction": "average", "host": 1}, "region": [ball]}
    found = signfem.tmatrix(problem, WAVELENGTHS, degree=2)
    assert found.elements.shape == found.errors.shape == (2, 16, 16)
    dipole = found.waves.index((1, -1, "electric"))
    exact = 1j / 3 * (2 * np.pi / found.wavelength) ** 3
    assert found.elements[:, dipole, dipole] == pytest.approx(exact, rel=1e-3)
    assert max(found.estimate.max(), found.truncation.max()) < 1e-3


@pytest.mark.skipif(not TREAMS, reason="SIGNFEM_TREAMS_PYTHON names no Python with treams and h5py")
def test_treams_reads_the_file_and_finds_its_own_matrix_and_our_cross_sections() -> None:
    pair = signfem.example("pair")
    ours = signfem.tmatrix(pair, WAVELENGTHS, out=".")
    script = Path(__file__).with_name("read_with_treams.py")
    read = json.loads(subprocess.check_output([str(TREAMS), script, "problem.tmat.h5"]))
    assert (read["version"], read["has_mesh"]) == ("v1", True)
    found = {key: np.array([point[key] for point in read["points"]]) for key in read["points"][0]}
    assert (found["difference"] < ours.estimate).all()
    mean = signfem.sweep(pair, "wavelength", WAVELENGTHS).cross_section
    assert found["mean_extinction"] == pytest.approx(mean.extinction, rel=1e-3)
    pair["wave"] |= {"direction": [0.6, 0, 0.8], "polarization": "p"}
    oblique = signfem.sweep(pair, "wavelength", WAVELENGTHS).cross_section
    assert found["scattering"] == pytest.approx(oblique.scattering, rel=1e-3)
    assert found["extinction"] == pytest.approx(oblique.extinction, rel=1e-3)
