"""Sweeps and scans: here, on pools, and on a cluster."""

import multiprocessing
import os
import pickle
import signal
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from closed_forms import ball
from distributed import Client, LocalCluster

import signfem

Problem = dict[str, Any]


class Counting(ThreadPoolExecutor):
    """Loses the parts whose numbers are in `lost`."""

    def __init__(self, lost: tuple[int, ...] = ()) -> None:
        super().__init__(2)
        self.sent, self.lost = 0, lost

    def submit(self, function: Any, /, *arguments: Any) -> Future[Any]:
        self.sent += 1
        if self.sent not in self.lost:
            return super().submit(function, *pickle.loads(pickle.dumps(arguments)))
        future: Future[Any] = Future()
        future.set_exception(ConnectionError("gone"))
        return future


def without_timings(sweep: signfem.Sweep) -> dict[str, Any]:
    return sweep.report | {"timings": None}


def test_any_values_in_any_order(sphere: Problem) -> None:
    values = [-3, -1.5, -2, -3, -2.5, -1, -2.2, -1.8]
    spectrum = signfem.sweep(sphere, "metal", (value for value in values))
    exact = ball(2, np.array(values) + 0.5j)
    assert list(spectrum.values) == [own["value"] for own in spectrum.report["points"]] == values
    assert (abs(spectrum.polarizability / exact - 1) <= spectrum.polarizability_estimate).all()
    assert [peak["value"] for peak in spectrum.peaks] == pytest.approx([-2], abs=0.01)
    line = spectrum.plot().axes[0].lines[1]
    assert line.get_ydata() == pytest.approx(exact[np.argsort(values)].imag, rel=1e-3)


@pytest.mark.parametrize("executor", [None, Counting()])
def test_a_point_without_an_answer_has_nan(sphere: Problem, executor: Any) -> None:
    sphere["region"][0]["shape"]["sphere"]["radius"] = "abs(radius)"
    with pytest.warns(signfem.SignfemWarning, match="at radius = 0: there is no answer"):
        spectrum = signfem.sweep(sphere, "radius", [-1, 0, 2], executor=executor)
    expected = ball([1, np.nan, 2], -5 + 0.5j)
    assert spectrum.polarizability == pytest.approx(expected, rel=1e-3, nan_ok=True)


@pytest.mark.filterwarnings("ignore:.*retardation may put")
@pytest.mark.parametrize(
    ("example", "parameter", "values", "parts"),
    [
        ("mirror", "wavelength", [500, 550, 600], 1),
        ("mirror", "gap", [2, 3, 4], 3),
        ("wire", "wavelength", [340, 360], 1),
        ("lattice", "kappa", [-5, -6], 1),
    ],
)
def test_an_executor_changes_nothing_and_keeps_a_mesh_together(
    example: str, parameter: str, values: list[float], parts: int
) -> None:
    arguments = signfem.example(example), parameter, values
    here = signfem.sweep(*arguments, tolerance=0.02, threads=1, out="out")
    table = Path("out/problem-sweep.csv").read_text()
    Path("out/problem-sweep.csv").unlink()
    with Counting() as executor:
        there = signfem.sweep(*arguments, tolerance=0.02, threads=1, out="out", executor=executor)
    assert executor.sent == parts
    assert without_timings(there) == without_timings(here)
    assert there._sketch == here._sketch
    assert Path("out/problem-sweep.csv").read_text() == table


def test_a_scan_sends_a_spectrum_for_each_shape(sphere: Problem) -> None:
    metal, radius = np.array([-4, -3, -2.5]), np.array([1, 2, 3, 4])
    exact = ball(radius, metal[:, None] + 0.5j)
    sphere["output"] = {"probes": [[0, 0, 0.5]]}
    for executor in (None, Counting()):
        scan = signfem.scan(sphere, {"metal": metal, "radius": radius}, executor=executor)
        scan = pickle.loads(pickle.dumps(scan))
        assert scan.polarizability == pytest.approx(exact, rel=1e-3)
        assert all(sweep.report["factorised_once"] for _, sweep in scan.sweeps)
    assert executor.sent == len(radius)
    assert scan.probes.gradient.shape == (3, 4, 1, 3)
    assert len(scan.plot().axes[0].lines) == len(radius)
    assert "radius = 4" in repr(scan)


def test_a_scan_says_when_its_steps_miss_a_peak(sphere: Problem) -> None:
    scan = signfem.scan(sphere, {"loss": [0.1, 0.2], "metal": [-4, -3, -1.9, -1.2]})
    assert [(peak["at"], peak["resolved"]) for peak in scan.peaks] == [
        ({"loss": 0.1}, False),
        ({"loss": 0.2}, False),
    ]
    assert repr(scan).count("narrower than the steps") == 2


def test_a_lost_part_is_sent_again_and_then_reported(sphere: Problem) -> None:
    exact = ball([1, 2, 3], -5 + 0.5j)
    spectrum = signfem.sweep(sphere, "radius", [1, 2, 3], executor=Counting(lost=(2,)))
    assert spectrum.polarizability == pytest.approx(exact, rel=1e-3)
    with pytest.raises(signfem.Incomplete, match="gone") as caught:
        signfem.sweep(sphere, "radius", [1, 2, 3], executor=Counting(lost=(2, 4)))
    rest = caught.value.result
    assert rest.polarizability == pytest.approx(exact * [1, np.nan, 1], rel=1e-3, nan_ok=True)
    assert "at radius = 2" in rest.warnings[0]
    with pytest.raises(signfem.SolverError, match="gone"):
        signfem.sweep(sphere, "radius", [1], executor=Counting(lost=(1, 2)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_need_no_files_and_survive_a_fork(sphere: Problem, method: str) -> None:
    signfem.solve(sphere)
    Path("metal.csv").write_text("wl,n,k\n1,0.2,3\n2,0.2,3\n")
    sphere["region"][0]["epsilon"] = {"table": "metal.csv"}
    with ProcessPoolExecutor(2, multiprocessing.get_context(method), os.chdir, ("..",)) as pool:
        options: Any = {"parameters": {"wavelength": 1.5}, "threads": 2, "executor": pool}
        spectrum = signfem.sweep(sphere, "radius", [1, 2], **options)
    assert spectrum.polarizability == pytest.approx(ball([1, 2], (0.2 + 3j) ** 2), rel=1e-3)


def test_no_point_is_lost_when_a_worker_of_a_cluster_is_killed(sphere: Problem) -> None:
    radii = np.linspace(1, 3, 24)
    options: Any = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        killed, process = [], min(client.run(os.getpid).values())

        def kill(_: str, done: int, total: int | None) -> None:
            if killed or not 2 <= done < len(radii):
                return
            os.kill(process, signal.SIGKILL)
            killed.append(done)

        executor = client.get_executor()
        scan = signfem.sweep(
            sphere, "radius", radii, executor=executor, size=0.1, order=3, progress=kill
        )
    assert killed
    assert killed[0] < len(radii) - 4
    assert scan.polarizability == pytest.approx(ball(radii, -5 + 0.5j), rel=1e-3)
