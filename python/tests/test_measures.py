"""Distributions, maps, measured spectra and the look of plots."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from closed_forms import ball

import signfem

Problem = dict[str, Any]


def test_a_distribution_is_spread_over_an_executor(sphere: Problem) -> None:
    sphere["distribution"] = {"radius": {"normal": {"deviation": 0.2}}}
    metal = np.array([-4, -3, -2.5])
    # The mean of r³ is m³ + 3 m σ².
    exact = ball(2, metal + 0.5j) * (1 + 3 * 0.1**2)
    totals = set()
    with ThreadPoolExecutor(2) as pool:
        apart = signfem.sweep(
            sphere, "metal", metal, executor=pool, progress=lambda *step: totals.add(step[2])
        )
    assert 9 in totals
    assert (abs(apart.polarizability / exact - 1) <= apart.polarizability_estimate).all()
    here = signfem.sweep(sphere, "metal", metal)
    assert here.polarizability == pytest.approx(apart.polarizability, rel=1e-9)
    single = signfem.solve(sphere, parameters={"metal": -4})
    assert single.polarizability == pytest.approx(exact[0], rel=1e-3)


def test_two_parameters_make_a_map(sphere: Problem) -> None:
    metal, loss = np.linspace(-4, -1, 9), np.linspace(0.3, 1, 8)
    scan = signfem.scan(sphere, {"loss": loss, "metal": metal}, out="out")
    assert scan.report == json.loads(Path("out/problem-sweep.json").read_text())
    assert Path("out/problem-sweep.csv").read_text().startswith("metal,loss,")
    image = pickle.loads(pickle.dumps(scan)).plot(cmap="magma").axes[0].collections[0]
    assert image.get_cmap().name == "magma"
    exact = ball(2, metal + 1j * loss[:, None]).imag
    assert np.asarray(image.get_array()) == pytest.approx(exact, rel=5e-3)
    assert len(scan.plot(kind="curves").axes[0].lines) == len(loss)


def test_a_measured_spectrum_is_laid_over_the_plot(sphere: Problem) -> None:
    metal = np.linspace(-4, -1, 13)
    heights = 0.01 * ball(2, metal + 0.5j).imag
    np.savetxt("abs.txt", np.transpose([metal, heights]))
    for measured in ("abs.txt", (metal, heights)):
        sweep = signfem.sweep(sphere, "metal", metal, measured=measured)
        assert sweep.report["measured"]["scale"] == pytest.approx(0.01, rel=1e-3)
    figure = sweep.plot(lw=4, color="red", figsize=(3, 2))
    first, _, last = figure.axes[0].lines
    assert (first.get_linewidth(), first.get_color(), figure.get_figwidth()) == (4, "red", 3)
    assert last.get_ydata() == pytest.approx(100 * heights, rel=1e-3)
    with pytest.raises(signfem.InputError, match="pair"):
        signfem.sweep(sphere, "metal", metal, measured=heights)


def test_pictures_take_keywords_and_warnings_have_kinds(sphere: Problem) -> None:
    with pytest.warns(signfem.SignfemWarning):
        result = signfem.solve(sphere, parameters={"loss": -0.5})
    assert result.warning_kinds == ["gain"]
    assert result.plot(vmax=7).axes[0].images[0].get_clim()[1] == 7
    assert "Log" in type(result.plot(norm="log").axes[0].images[0].norm).__name__
    assert result.mesh.plot(lw=2).axes[0].collections[0].get_linewidth() == pytest.approx([2])


def test_a_spheres_surface_charge_goes_like_the_cosine(sphere: Problem) -> None:
    sphere |= {"output": {"surface": "ball"}, "field": {"uniform": [3, 0, 4], "host": 1}}
    charges = signfem.solve(sphere).plot().axes[1].images[0]
    values, (left, right, bottom, top) = charges.get_array(), charges.get_extent()
    x, z = np.meshgrid(
        np.linspace(left, right, values.shape[1]), np.linspace(top, bottom, values.shape[0])
    )
    band, cosine = ~values.mask, (0.6 * x + 0.8 * z) / np.hypot(x, z)
    assert abs(np.hypot(x, z)[band] - 2).max() < 0.2
    assert min(abs(values - sign * cosine)[band].max() for sign in (1, -1)) < 0.03
    assert signfem.modes(sphere, 1).plot().axes[0].get_title().startswith("charge")
