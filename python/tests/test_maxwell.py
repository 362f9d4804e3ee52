"""A wave in 3D: its outputs, fields and modes, against closed forms."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest
from closed_forms import ball, ball_field

import signfem

Problem = dict[str, Any]
METAL = -5 + 0.5j


@pytest.fixture
def lit(sphere: Problem) -> Problem:
    """So small a ball that its field is the static one."""
    return {
        "unit": "nm",
        "parameters": sphere["parameters"] | {"wavelength": 2000, "radius": 1},
        "wave": {"direction": [1, 0, 0], "polarization": [0, 0, 1j], "host": 1},
        "region": sphere["region"],
        "output": {"probes": [[0, 0, 1.5]]},
    }


def test_a_small_ball_has_the_static_field_and_radiates_as_a_dipole(lit: Problem) -> None:
    result, k = signfem.solve(lit), 2 * np.pi / 2000
    assert result.cross_section.absorption == pytest.approx(k * ball(1, METAL).imag, rel=1e-3)
    assert result.cross_section.scattering_up == pytest.approx(
        result.cross_section.scattering / 2, rel=1e-3
    )
    points = np.random.default_rng(0).normal(size=(40, 30, 3))
    assert np.abs(result.field(points) - 1j * ball_field(points, 1, METAL)).max() < 0.03
    assert result.field(result.probes.point) == pytest.approx(result.probes.field, abs=1e-9)
    assert np.abs(result.magnetic_field(points) - [0, -1j, 0]).max() < 0.03
    # On the surface it is the outer side's, which has the larger ε.
    assert result.field([0, 0, 1])[2] == pytest.approx(3j * METAL / (METAL + 2), rel=1e-2)
    dipole = 1j * k**2 * ball(1, METAL) / (4 * np.pi)
    assert result.radiation([0, 1, 0])[2] == pytest.approx(dipole, rel=1e-3)
    assert len(result.plot().axes) >= 6

    with pytest.warns(signfem.SignfemWarning, match="absorber"):
        assert np.isnan(result.field([0, 0, 1e6])).all()
    with pytest.raises(signfem.InputError, match="no `potential`"):
        result.potential([0, 0, 0])
    assert not hasattr(result.probes, "value")
    copy = pickle.loads(pickle.dumps(result))
    assert copy.field([0, 0, 2]) == pytest.approx(result.field([0, 0, 2]))


def test_a_scan_on_an_executor_follows_the_closed_form(lit: Problem) -> None:
    radii, metals = np.array([1, 2]), np.array([-6, -5, -4])
    with ThreadPoolExecutor(2) as pool:
        scan = signfem.scan(lit, {"radius": radii, "metal": metals}, executor=pool)
    exact = 2 * np.pi / 2000 * ball(radii[:, None], metals + 0.5j).imag
    assert scan.cross_section.absorption == pytest.approx(exact, rel=2e-3)
    assert scan.probes.field.shape == (2, 3, 1, 3)


def test_a_small_drude_ball_has_its_dipole_modes_where_epsilon_is_minus_two(lit: Problem) -> None:
    del lit["output"]
    lit["region"][0]["epsilon"] = "1 - (wavelength/300)^2/(1 + i*wavelength/1e4)"
    modes = signfem.modes(lit, count=3, parameters={"wavelength": 540})
    exact = max(np.roots([1 / 300**2, -3j / 1e4, -3]), key=np.real)
    assert modes.wavelength == pytest.approx([exact] * 3, rel=1e-3)
    assert modes.quality == pytest.approx([exact.real / (2 * exact.imag)] * 3, rel=1e-2)
    inside = modes.field([[0, 0, 0], [0.3, 0.2, -0.4]])
    assert inside[:, 0] == pytest.approx(inside[:, 1], abs=2e-2 * np.abs(inside).max())
    assert np.linalg.matrix_rank(inside[:, 0], tol=0.1) == 3
    assert not hasattr(modes, "contrast")


def test_statics_have_no_magnetic_field(sphere: Problem) -> None:
    with pytest.raises(signfem.InputError, match="needs a `wave` in 3D"):
        signfem.solve(sphere).magnetic_field([0, 0, 0])


def test_a_map_of_a_beam_on_one_factor_is_that_of_its_rows(lit: Problem) -> None:
    del lit["output"]
    lit["parameters"] |= {"across": 9, "along": 0}
    lit["wave"] = {"electron": {"energy": 100, "position": ["across", "along"]}, "host": 1}
    places = {"across": [6, 8, 10], "along": [0, 6]}
    together = signfem.scan(lit, places).electron.loss
    with ThreadPoolExecutor(1) as pool:
        apart = signfem.scan(lit, places, executor=pool).electron.loss
    assert together == pytest.approx(apart, rel=2e-3)
    assert together[1, 1] == pytest.approx(together[2, 0], rel=1e-6)


def test_the_field_of_a_mean_comes_with_a_warning(lit: Problem) -> None:
    lit["wave"]["polarization"] = "unpolarized"
    with pytest.warns(signfem.SignfemWarning, match="the p wave"):
        signfem.solve(lit).field([0, 0, 0])


def test_no_field_is_given_near_the_circle_of_an_emitter_off_the_axis(lit: Problem) -> None:
    del lit["output"]
    lit["region"][0]["shape"] = {"spheroid": {"center": [0, 0, 0], "radii": [1, 1.2]}}
    lit["wave"] = {"dipole": {"position": [2, 0, 0], "moment": [0, 0, 1]}, "host": 1}
    with pytest.warns(signfem.SignfemWarning, match="1 of the 2 points"):
        field = signfem.solve(lit).field([[-2.1, 0, 0], [0, 0, 2]])
    assert np.isnan(field).any(axis=1).tolist() == [True, False]
