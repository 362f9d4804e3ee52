"""What the second release pickled still opens. Do not edit `tests/release-2` to make this pass."""

import importlib.metadata
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from closed_forms import ball

import signfem

STORED = Path(__file__).parents[2] / "tests/release-2/results.pickle"


def test_each_kind_of_result_opens_whole() -> None:
    """All but the last are of a ball of radius 2, whose ε is −5 + i/2."""
    stored = pickle.loads(STORED.read_bytes())
    epsilon = -5 + 0.5j
    assert stored["solve"].polarizability == pytest.approx(ball(2, epsilon), rel=1e-3)
    assert stored["sweep"].polarizability == pytest.approx(ball([1, 2], epsilon), rel=1e-3)
    assert stored["scan"].polarizability[:, 0] == pytest.approx(ball([1, 2], epsilon), rel=1e-3)
    assert stored["converge"].polarizability[-1] == pytest.approx(ball(2, epsilon), rel=1e-3)
    assert stored["modes"].contrast == pytest.approx([-2], rel=1e-3)
    assert stored["check"].well_posed
    assert "ball" in stored["mesh"].mesh.regions
    assert list(stored["arrays"].regions) == ["air", "metal"]
    with warnings.catch_warnings():
        # A later release may choose another mesh, and says so.
        warnings.filterwarnings("ignore", "this result was pickled", signfem.SignfemWarning)
        inside = np.array([0, 0, 3 / (epsilon + 2)])
        assert stored["solve"].field([0, 0, 1]) == pytest.approx(inside, abs=1e-3)
        for result in stored.values():
            assert repr(result)
            assert result.plot().axes


def test_a_pickle_names_no_private_module_of_numpy() -> None:
    stored = pickle.loads(STORED.read_bytes())
    for name, result in stored.items():
        again = pickle.dumps(result)
        assert b"numpy._core" not in again and b"numpy.core" not in again, name
        assert repr(pickle.loads(again)) == repr(result)
    sweep = pickle.loads(pickle.dumps(stored["sweep"]))
    assert sweep.values.tolist() == stored["sweep"].values.tolist()
    assert sweep.values.flags.writeable


def test_the_wheel_names_the_licences_of_what_it_holds() -> None:
    metadata = importlib.metadata.metadata("signfem")
    assert "LGPL-2.1" in metadata["License-Expression"]
    assert any("dejavu" in name for name in metadata.get_all("License-File"))
