"""Meshes from arrays, files, meshio and Gmsh."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _drawing, _native
from ._arrays import Arrays, Integers
from ._errors import InputError
from ._jobs import ALL_THREADS, finish
from ._options import Options, Path, path, setting
from ._outputs import Reals
from ._pickles import portable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def contents(name: str, most: int = -1) -> bytes:
    try:
        with open(name, "rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from error


class Mesh:
    """Triangles or tetrahedra in regions, to be given to a command as `mesh=`.

    It is checked and repaired as a mesh file is; a repair is a warning of each result.

    points: an (n, 2) or (n, 3) array.
    cells: a row of indices of points for each cell, from 0: three or four corners and, for curved
        cells, then the middles of the edges in VTK's order.
    regions: one name or number for each cell, by which the problem's regions claim them.
    facets: rows of corners by name, for the problem's boundary conditions.
    """

    # Arrays, or a file's name and bytes.
    _given: Arrays | tuple[str, bytes]
    _built: _native.Mesh | None = None

    def __init__(
        self,
        points: ArrayLike,
        cells: ArrayLike,
        regions: ArrayLike,
        facets: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self._given = _arrays.of_numpy(points, cells, regions, facets)
        self._checked()

    @classmethod
    def _of(cls, given: Arrays | tuple[str, bytes]) -> Self:
        mesh = cls.__new__(cls)
        mesh._given = given
        return mesh

    @classmethod
    def read(cls, file: Path) -> Mesh:
        """A file of Gmsh, VTK, Netgen, Abaqus, Medit or FreeFEM."""
        return as_mesh(path(file, "file"), {})

    @classmethod
    def from_meshio(cls, mesh: Any) -> Mesh:
        """A `meshio.Mesh`, with its regions as sets of cells or as an array of its cell data."""
        return as_mesh(mesh, {})

    @classmethod
    def from_gmsh(cls, model: Any = None) -> Mesh:
        """The mesh of the current model in a running Gmsh, with its physical groups as regions.

        Generate the mesh first; with `setOrder(2)` its cells follow curved surfaces.
        """
        gmsh = sys.modules.get("gmsh")
        if gmsh is None or not gmsh.isInitialized():
            raise InputError("Gmsh is not running: import gmsh, initialize it and build a model")
        return as_mesh(cls._of(_arrays.of_gmsh(getattr(model, "model", model) or gmsh.model)), {})

    def _checked(self, options: Options | None = None) -> _native.Mesh:
        if self._built is None:
            running, given = (setting(options or {})[0], None), self._given
            if isinstance(given, tuple):
                job = _native.Mesh.parse(running, *given)
            else:
                job = _native.Mesh.build(running, **given)
            self._built = finish(job, (options or {}).get("progress"))
        return self._built

    @cached_property
    def _parts(self) -> tuple[Reals, Integers, NDArray[np.str_]]:
        dimension, points, cells, regions, names = finish(self._checked().arrays(ALL_THREADS))
        parts = points.reshape(-1, dimension), cells.reshape(-1, dimension + 1)
        labels = np.array(names)[regions]
        for array in (*parts, labels):
            array.flags.writeable = False
        return (*parts, labels)

    @property
    def points(self) -> Reals:
        """The cells' corners, (n, 2) or (n, 3). Those that no cell uses are gone."""
        return self._parts[0]

    @property
    def cells(self) -> Integers:
        """The indices of each cell's corners."""
        return self._parts[1]

    @property
    def regions(self) -> NDArray[np.str_]:
        """The name of each cell's region."""
        return self._parts[2]

    def plot(self, ax: Axes | None = None, **style: Any) -> Figure:
        """Draws the regions or, in 3D, the surfaces between them, with straight edges."""
        return _drawing.mesh(*self._parts, ax, style)

    def __getstate__(self) -> dict[str, Any]:
        return {"_given": portable(self._given)}

    def __repr__(self) -> str:
        kind = "triangles" if self.points.shape[1] == 2 else "tetrahedra"
        return f"<signfem.Mesh: {len(self.cells)} {kind} in {', '.join(np.unique(self.regions))}>"


def as_mesh(given: Any, options: Options) -> Mesh:
    """Checked, with the threads and the progress of `options`."""
    if isinstance(given, Mesh):
        mesh = given
    elif isinstance(given, str | os.PathLike):
        name = path(given, "mesh")
        mesh = Mesh._of((name, contents(name)))
    elif hasattr(given, "cell_sets"):
        mesh = Mesh._of(_arrays.of_meshio(given))
    else:
        kind = type(given).__name__
        raise InputError(f"`mesh` must be a signfem.Mesh, a meshio.Mesh or a path, not {kind}")
    mesh._checked(options)
    return mesh
