"""Results that can be read at points: a solution, and modes."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _drawing, _native
from ._errors import InputError, warn
from ._jobs import ONE_THREAD, finish
from ._mesh import Mesh
from ._options import reals
from ._outputs import Complexes, FarField, Numbers, Outputs, Reals
from ._results import Result
from ._task import Task, source

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Held = TypeVar("Held", _native.Solution, _native.Modes)

# Fewer points are read sooner than threads are started.
FEW_POINTS = 2048
BEYOND = "in the absorber or beyond it, which a probe out there would move away"


class Fields(Result, Generic[Held]):
    """The fields stay in the compiled part. A pickle has the problem in their place."""

    def __init__(self, texts: tuple[str, str], held: Held, task: Task, threads: int) -> None:
        super().__init__(texts)
        self._held: Held | None = held
        self._task, self._threads = task, threads

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_held": None, "_threads": 0}

    def _start(self, problem: _native.Source) -> _native.Job[tuple[tuple[str, str], Held]]:
        raise NotImplementedError

    def _marks(self, report: dict[str, Any]) -> list[float]:
        """What another mesh or another method would change."""
        raise NotImplementedError

    def _fields(self) -> Held:
        if self._held is None:
            (report, _), self._held = finish(self._start(source(self._task)), None)
            old, new = self._marks(self.report), self._marks(json.loads(report))
            if len(old) != len(new) or not np.allclose(old, new, rtol=1e-3, atol=1e-12):
                warn([
                    "this result was pickled, and solving again for its fields did not give quite "
                    "the same answer: its report does not describe them. Solve it afresh"
                ])  # fmt: skip
        return self._held

    def _rows(self, points: ArrayLike) -> tuple[tuple[int, None], Reals, tuple[int, ...]]:
        """The setting that reads these points, their rows, and their shape."""
        array, dimension = reals(points, "points"), self.report["dimension"]
        if array.shape == (0,):
            array = array.reshape(0, dimension)
        if array.shape[-1:] != (dimension,):
            raise InputError(
                f"`points` must have the shape (n, {dimension}) in {dimension}D, not {array.shape}"
            )
        rows = array.reshape(-1, dimension)
        running = ONE_THREAD if len(rows) < FEW_POINTS else (self._threads, None)
        return running, rows, array.shape[:-1]

    @property
    def _is_maxwell(self) -> bool:
        """Whether it has a `wave` in 3D."""
        raise NotImplementedError

    def _require(self, name: str, is_maxwell: bool) -> None:
        if is_maxwell and not self._is_maxwell:
            raise InputError(f"`{name}` needs a `wave` in 3D")
        if self._is_maxwell and not is_maxwell:
            raise InputError(f"a `wave` in 3D has no `{name}`: `field` gives E")

    def plot(self, ax: Axes | Sequence[Axes] | None = None, **style: Any) -> Figure:
        """Draws the command's pictures: all in a new figure, or the first into `ax`. Other
        keywords, such as `cmap` or `norm`, go to Matplotlib's `imshow`."""
        return _drawing.sketch(
            finish(self._fields().sketch((self._threads, None)), None), ax, style
        )


def warn_of_missing(missing: int, shape: tuple[int, ...], where: str) -> None:
    if missing:
        warn([f"{missing} of the {math.prod(shape)} points lie {where}, and have NaN"])


class Solution(Fields[_native.Solution], Outputs[float, complex]):
    """A solved problem: its outputs, each with its estimate, and its field at any point."""

    def _points(self) -> tuple[tuple[int, ...], list[dict[str, Any] | None]]:
        return (), [self.report]

    def _start(
        self, problem: _native.Source
    ) -> _native.Job[tuple[tuple[str, str], _native.Solution]]:
        return problem.solve((self._threads, None))

    def _marks(self, report: dict[str, Any]) -> list[float]:
        return [report["unknowns"], report["estimate"]]

    @property
    def _is_maxwell(self) -> bool:
        return "azimuthal_orders" in self.report

    def _warn_of_mean(self) -> None:
        if light := self.report.get("field_of"):
            warn([f"a mean over lights has no field: this is the one for {light}"])

    def _vectors(self, points: ArrayLike, is_magnetic: bool) -> Complexes:
        self._warn_of_mean()
        running, rows, shape = self._rows(points)
        values, missing = finish(self._fields().vectors(running, rows, is_magnetic), None)
        warn_of_missing(missing, shape, f"on or near an emitter's circle, or {BEYOND}")
        return values.reshape(*shape, 3)

    def _at(self, points: ArrayLike, factor: float | None) -> Numbers:
        (running, rows, shape), held = self._rows(points), self._fields()
        values, missing = finish(held.read(running, rows, factor), None)
        warn_of_missing(missing, shape, "outside the domain or on an emitter")
        values = values.reshape(shape if factor is None else (*shape, rows.shape[1]))
        return values.real.copy() if held.is_real else values

    def potential(self, points: ArrayLike) -> Numbers:
        """u at an (n, d) array of points, or at any whose last axis is d. In a wave, H_z or E_z.

        Open domains and lattices have no end. Outside another domain the value is NaN, with a
        warning. Only a probe has an estimate of its own.
        """
        self._require("potential", False)
        return self._at(points, None)

    def gradient(self, points: ArrayLike) -> Numbers:
        """∇u at the points, in their shape."""
        self._require("gradient", False)
        return self._at(points, 1.0)

    def field(self, points: ArrayLike) -> Numbers:
        """The whole E at the points, in their shape. In statics it is −∇u."""
        if self._is_maxwell:
            return self._vectors(points, False)
        if "far_field" in self.report:
            raise InputError(
                "`field` is −∇u, which in a `wave` is not E: `potential` gives H_z or E_z, and "
                "`gradient` its gradient"
            )
        return self._at(points, -1.0)

    def magnetic_field(self, points: ArrayLike) -> Complexes:
        """With a `wave` in 3D, the whole H at the points, times the impedance of vacuum."""
        self._require("magnetic_field", True)
        return self._vectors(points, True)

    def radiation(self, directions: ArrayLike) -> Complexes:
        """With a `wave` in 3D, the f with which the scattered E tends to f exp(ikr)/r."""
        self._require("radiation", True)
        self._warn_of_mean()
        running, rows, shape = self._rows(directions)
        values, missing = finish(self._fields().radiation(running, rows), None)
        warn_of_missing(missing, shape, "towards a medium that is not transparent, or are zero")
        return values.reshape(*shape, 3)

    @property
    def far_field(self) -> FarField:
        """What a wire in a wave scatters into each direction."""
        angle, intensity = (self._read("far_field", part) for part in ("angle", "intensity"))
        return FarField(angle, self._read("far_field"), intensity)

    @property
    def mesh(self) -> Mesh:
        """The last mesh that was solved on; for solids of revolution, that of the meridian."""
        return Mesh._of(("mesh", finish(self._fields().mesh((self._threads, None)))))


class Modes(Fields[_native.Modes]):
    """The contrasts at which a geometry resonates, the farthest from −1 first. With a `wave`,
    its quasi-normal modes, the nearest to the wavelength first."""

    def __init__(
        self, texts: tuple[str, str], held: _native.Modes, task: Task, threads: int, count: int
    ) -> None:
        super().__init__(texts, held, task, threads)
        self._count = count

    def _start(self, problem: _native.Source) -> _native.Job[tuple[tuple[str, str], _native.Modes]]:
        return problem.modes((self._threads, None), self._count)

    def _marks(self, report: dict[str, Any]) -> list[float]:
        marks = (mode.get("contrast") or mode["wavelength"]["re"] for mode in report["modes"])
        return [report["cells"], *marks]

    @property
    def _is_maxwell(self) -> bool:
        return bool(self.report.get("quasi_normal"))

    def _each(self, key: str) -> list[Any]:
        if not all(key in mode for mode in self.report["modes"]):
            raise AttributeError(f"these modes have no `{key}`")
        return [mode[key] for mode in self.report["modes"]]

    @property
    def contrast(self) -> Reals:
        """κ = ε₋/ε₊, repeated by multiplicity; in a field, ε₊ is the host's."""
        return np.array(self._each("contrast"), dtype=float)

    @property
    def wavelength(self) -> Complexes:
        """In vacuum, repeated by multiplicity. A mode that decays has a positive imaginary part."""
        parts = self._each("wavelength")
        return np.array([complex(part["re"], part["im"]) for part in parts], dtype=complex)

    @property
    def quality(self) -> Reals:
        """Re λ over 2 Im λ."""
        return np.array(self._each("quality"), dtype=float)

    @property
    def estimate(self) -> Reals:
        """Their relative errors."""
        return np.array(self._each("estimate"), dtype=float)

    def potential(self, points: ArrayLike) -> Reals:
        """Each mode's potential at the points, along a new first axis. Its largest value is one."""
        self._require("potential", False)
        running, rows, shape = self._rows(points)
        values, missing = finish(self._fields().read(running, rows), None)
        warn_of_missing(missing, shape, "outside the mesh")
        return np.moveaxis(values.reshape(*shape, len(self.estimate)), -1, 0)

    def _vectors(self, name: str, points: ArrayLike, is_magnetic: bool) -> Complexes:
        self._require(name, True)
        (running, rows, shape), count = self._rows(points), len(self.estimate)
        values, missing = finish(self._fields().vectors(running, rows, is_magnetic), None)
        warn_of_missing(missing // max(count, 1), shape, BEYOND)
        return values.reshape(count, *shape, 3)

    def field(self, points: ArrayLike) -> Complexes:
        """With a `wave`, each mode's E at the points, along a new first axis."""
        return self._vectors("field", points, False)

    def magnetic_field(self, points: ArrayLike) -> Complexes:
        """The same for H, times the impedance of vacuum."""
        return self._vectors("magnetic_field", points, True)
