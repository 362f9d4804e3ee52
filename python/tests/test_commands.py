"""Each command against a closed form, and against the command line."""

import doctest
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from closed_forms import ball, ball_field

import signfem

Problem = dict[str, Any]
DATA = Path(__file__).parents[2] / "data"


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    script = Path(sys.executable).with_name("signfem")
    return subprocess.run([script, *map(str, arguments)], capture_output=True, text=True)


def test_a_sphere_has_its_polarizability_and_its_field_everywhere(sphere: Problem) -> None:
    # Only a tolerance that is given binds the field too.
    result = signfem.solve(sphere, parameters={"metal": -4 + 1j}, tolerance=1e-3)
    assert isinstance(result.polarizability, complex)
    error = abs(result.polarizability / ball(2, -4 + 1.5j) - 1)
    assert error <= result.polarizability_estimate <= 1e-3
    points = np.random.default_rng(0).normal(scale=3, size=(50, 60, 3))
    assert np.abs(result.field(points) - ball_field(points, 2, -4 + 1.5j)).max() < 0.02
    assert result.potential([[0, 0, 1]]) == pytest.approx([-3 / (-2 + 1.5j)], rel=1e-3)
    assert result.field([0, 0, 1]).shape == (3,)
    assert result.field([]).shape == (0, 3)
    assert not list(Path().iterdir())


def test_the_field_is_what_the_probes_have() -> None:
    result = signfem.solve(DATA / "mirror.toml")
    probes = result.probes
    assert result.potential(probes.point) == pytest.approx(probes.value, rel=1e-10)
    assert result.field(probes.point) == pytest.approx(-probes.gradient, rel=1e-10)


def test_a_real_problem_has_real_values_and_none_outside() -> None:
    result = signfem.solve(signfem.example("circle"), size=0.3, order=3)
    with pytest.warns(signfem.SignfemWarning, match="1 of the 2 points") as caught:
        values = result.potential([[0.5, 0], [3, 0]])
    assert caught[0].filename == __file__
    assert values.dtype == float
    assert values == pytest.approx([-0.25, np.nan], rel=1e-3, nan_ok=True)
    assert not hasattr(result, "polarizability")


@pytest.mark.filterwarnings("ignore::signfem.SignfemWarning")
@pytest.mark.parametrize(
    ("name", "arguments", "flags"),
    [
        ("solve", [], []),
        ("check", [], []),
        ("mesh", [], []),
        ("converge", [2], ["--levels=2"]),
        ("modes", [2], ["--count=2"]),
        ("sweep", ["wavelength", [500, 600, 700]], ["--vary=wavelength=500:700:3"]),
    ],
)
def test_a_function_gives_the_commands_report_and_files(
    name: str, arguments: list[Any], flags: list[str]
) -> None:
    rod = DATA / "rod.toml"
    expected = json.loads(command(name, rod, "--size=6", "--json", *flags).stdout)
    for file in expected["files"]:
        Path(file).unlink()
    result = getattr(signfem, name)(rod, *arguments, size=6, out="out")
    for report in (expected, result.report):
        for part in [report, *report.get("levels", [])]:
            part.pop("timings")
    assert result.report == expected
    assert sorted(map(str, Path("out").iterdir())) == sorted(expected["files"])
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.report, repr(copy)) == (result.report, repr(result))
    # The rod has no corner for `check` to draw.
    assert copy.plot().axes[0].has_data() == (name != "check")


def test_the_command_keeps_its_exit_status() -> None:
    assert command("--version").stdout == f"signfem {signfem.__version__}\n"
    failed = command("solve", "missing.toml")
    assert failed.returncode == 2
    assert failed.stderr.startswith("error: missing.toml: cannot be read")


def test_modes_of_a_sphere(sphere: Problem) -> None:
    modes = signfem.modes(sphere, 4)
    assert modes.contrast == pytest.approx([-2, -2, -2, -1.5], rel=1e-3)
    # The three dipoles are x, y and z inside, in some order, and have their largest value at r = 2.
    inside = np.abs(modes.potential(np.eye(3))[:3])
    assert sorted(inside.argmax(axis=1)) == [0, 1, 2]
    assert np.sort(inside) == pytest.approx(np.tile([0, 0, 0.5], (3, 1)), abs=5e-3)


def test_check_and_converge() -> None:
    corner = signfem.check(signfem.example("corner"), size=0.3, parameters={"kappa": -5})
    assert corner.well_posed
    assert corner.critical_intervals == pytest.approx(np.array([[-3, -1]]))
    assert corner.plot().axes[0].has_data()
    levels = signfem.converge(signfem.example("circle"), size=0.3, order=2)
    assert levels.rates["h1"] == pytest.approx(2, abs=0.2)
    assert levels.probes.value[:, 0] == pytest.approx([-0.5] * 3, rel=1e-2)


def test_a_lattice_an_emitter_and_a_wave(sphere: Problem) -> None:
    kappa = -5 + 0.02j
    obnosov = np.sqrt((1 + 3 * kappa) / (3 + kappa))
    lattice = signfem.solve(signfem.example("lattice"), tolerance=0.01)
    assert lattice.effective == pytest.approx(obnosov * np.eye(2), abs=0.01)

    sphere["field"] = {"dipole": {"position": [0, 0, 4], "moment": [0, 0, 1]}, "host": 1}
    emitter = signfem.solve(sphere | {"unit": "nm"}, parameters={"wavelength": 500})
    moment = 1 + 2 * ball(2, -5 + 0.5j) / (4 * np.pi * 4**3)
    assert emitter.decay.radiative == pytest.approx(abs(moment) ** 2, rel=1e-3)
    with pytest.warns(signfem.SignfemWarning, match="emitter"):
        assert np.isnan(emitter.field([0, 0, 4])).all()

    wire = signfem.solve(signfem.example("wire"))
    far, k, r = wire.far_field, 2 * np.pi / 350, 1e8
    assert 2 * np.pi * far.intensity.mean() == pytest.approx(wire.cross_section.scattering)
    scattered = wire.potential([0, r]) - 1
    assert scattered == pytest.approx(far.amplitude[90] * np.exp(1j * k * r) / r**0.5, rel=1e-4)
    with pytest.raises(ValueError, match="wave"):
        wire.field([0, 0])
    assert [axes.name for axes in wire.plot().axes].count("polar") == 1


def test_warnings_are_pythons_too_and_a_notebook_shows_them_as_text(sphere: Problem) -> None:
    sphere["region"][0] |= {"name": "<b>", "epsilon": "-5 - i"}
    with pytest.warns(signfem.SignfemWarning, match="gain") as caught:
        result = signfem.solve(sphere)
    assert [str(warning.message) for warning in caught] == result.report["warnings"]
    assert caught[0].filename == __file__
    assert "polarizability" in result._repr_html_()
    assert "&lt;b&gt;" in result._repr_html_()


def test_a_pickled_solution_needs_none_of_its_files(sphere: Problem) -> None:
    Path("metal.csv").write_text("wl,n,k\n1,0.2,3\n2,0.4,5\n")
    sphere["region"][0]["epsilon"] = {"table": Path("metal.csv")}
    result = signfem.solve(sphere, parameters={"wavelength": 1.5})
    Path("metal.csv").unlink()
    copy = pickle.loads(pickle.dumps(result))
    assert copy.field([1, 2, 3]) == pytest.approx(result.field([1, 2, 3]), rel=1e-9)
    assert copy.polarizability == pytest.approx(ball(2, (0.3 + 4j) ** 2), rel=1e-3)

    stale = pickle.loads(pickle.dumps(result))
    stale.report["unknowns"] *= 2
    with pytest.warns(signfem.SignfemWarning, match="pickled"):
        stale.field([1, 2, 3])


def test_what_is_built_in() -> None:
    assert "rod" in signfem.examples()
    assert {"gold", "water"} <= {material["name"] for material in signfem.materials()}
    # A row of Johnson and Christy's table.
    assert signfem.permittivity("gold", [659.5]) == pytest.approx([(0.14 + 3.697j) ** 2])
    assert "sweep" in signfem.completions("bash")
    with pytest.warns(signfem.SignfemWarning, match="retardation may put"):
        assert doctest.testmod(signfem) == (0, 3)
    assert all(getattr(signfem, name).__doc__ for name in signfem.__all__)


@pytest.mark.filterwarnings("ignore:.*retardation may put")
def test_an_output_that_python_does_not_name_is_an_attribute() -> None:
    rod = signfem.example("rod")
    single = signfem.solve(rod, parameters={"wavelength": 700})
    (name,) = (name for name, region in single.regions.items() if "absorption" in region)
    assert single.regions[name].absorption == pytest.approx(single.cross_section.absorption)
    spectrum = signfem.sweep(rod, "wavelength", [600, 650, 700])
    parts = getattr(spectrum.regions, name).absorption
    assert parts == pytest.approx(spectrum.cross_section.absorption)
    assert parts[-1] == pytest.approx(single.cross_section.absorption, rel=3e-3)
    assert not hasattr(single, "method")
    assert not hasattr(spectrum, "nothing")


def test_errors_name_arguments_and_not_flags() -> None:
    rod = signfem.example("rod")
    for options, name in [({"order": 99}, "`order`"), ({"memory_limit": -1}, "`memory_limit`")]:
        with pytest.raises(signfem.InputError, match=name) as raised:
            signfem.solve(rod, **options)
        assert "--" not in str(raised.value)


def test_a_failed_write_hands_on_the_result(tmp_path: Path) -> None:
    folder = tmp_path / "out"

    def remove(stage: str, done: int, total: int | None) -> None:
        shutil.rmtree(folder, ignore_errors=True)

    rod, wavelengths = signfem.example("rod"), np.linspace(500, 900, 2000)
    with pytest.raises(OSError, match="result") as raised:
        signfem.sweep(rod, "wavelength", wavelengths, out=folder, progress=remove)
    assert raised.value.result.peaks[0]["value"] == pytest.approx(740.5, abs=1)


def test_points_on_a_surface_read_the_outer_side() -> None:
    region = {"name": "ball", "epsilon": "-5 + 0.5i"}
    region["shape"] = {"sphere": {"center": [0, 0, 0], "radius": 1}}
    ball = {"field": {"uniform": [0, 0, 1], "host": 1}, "region": [region]}
    angles = np.linspace(0, np.pi, 41)
    normals = np.stack([np.sin(angles), 0 * angles, np.cos(angles)], axis=-1)
    inside = 3 / (-3 + 0.5j) * np.cos(angles)
    for output, factor in [({}, -5 + 0.5j), ({"side": "ball"}, 1)]:
        result = signfem.solve(ball | {"output": output | {"probes": [[0, 0, 1], [0, 0, 2]]}})
        normal = (result.field(normals) * normals).sum(axis=-1)
        assert normal == pytest.approx(factor * inside, abs=0.03)
        assert -result.probes.gradient[0, 2] == pytest.approx(factor * inside[0], rel=3e-3)
