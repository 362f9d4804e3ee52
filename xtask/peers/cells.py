"""A mesh file as arrays, for the peers."""

from dataclasses import dataclass

import meshio
import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]


@dataclass
class Cells:
    """The benchmarks' meshes have two regions."""

    points: NDArray[np.float64]
    outer: Indices
    inner: Indices
    boundary: Indices


def read_cells(path: str) -> Cells:
    mesh = meshio.read(path, "gmsh")
    dimension = max(block.dim for block in mesh.cells)

    def gather(group: str) -> Indices:
        blocks = [
            block.data[:, : dimension + 1]
            for block, tags in zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True)
            if block.dim == dimension and tags[0] == mesh.field_data[group][0]
        ]
        return np.ascontiguousarray(np.concatenate(blocks), dtype=np.int32)

    outer, inner = gather("outer"), gather("inner")
    # Curved cells are taken straight, which leaves their other nodes unused.
    used = np.zeros(len(mesh.points), bool)
    used[outer], used[inner] = True, True
    numbers = np.cumsum(used, dtype=np.int32) - 1
    outer, inner = numbers[outer], numbers[inner]
    points = np.ascontiguousarray(mesh.points[used, :dimension])
    return Cells(points, outer, inner, boundary_of(np.concatenate([outer, inner])))


def boundary_of(cells: Indices) -> Indices:
    """The facets that belong to one cell only."""
    cells = np.sort(cells, axis=1)
    facets = np.concatenate([np.delete(cells, corner, axis=1) for corner in range(cells.shape[1])])
    facets = facets[np.lexsort(facets.T)]
    differs = np.concatenate([[True], (facets[1:] != facets[:-1]).any(axis=1), [True]])
    return np.ascontiguousarray(facets[differs[1:] & differs[:-1]], dtype=np.int32)
