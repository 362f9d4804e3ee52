"""Meshes of NumPy, meshio and Gmsh in the one form that the compiled part takes."""

from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._options import reals, unmasked
from ._outputs import Reals

Integers: TypeAlias = NDArray[np.int64]

# VTK's numbers for the simplices, by their dimension and their number of nodes.
SIMPLICES = {(1, 2): 3, (1, 3): 21, (2, 3): 5, (2, 6): 22, (3, 4): 10, (3, 10): 24}
# The dimension and VTK's number of each of meshio's types that can be used.
MESHIO = {
    "line": (1, 3),
    "line3": (1, 21),
    "triangle": (2, 5),
    "triangle6": (2, 22),
    "quad": (2, 9),
    "quad8": (2, 23),
    "quad9": (2, 28),
    "tetra": (3, 10),
    "tetra10": (3, 24),
}
# meshio's names for Gmsh's types.
GMSH = {
    1: "line",
    2: "triangle",
    3: "quad",
    4: "tetra",
    8: "line3",
    9: "triangle6",
    10: "quad9",
    11: "tetra10",
    16: "quad8",
}
# Gmsh numbers a compound by adding this to the number of its first surface.
COMPOUNDS = 100_000
USABLE = "use triangles, quadrilaterals or tetrahedra of order 1 or 2"


class Arrays(TypedDict):
    """Pickled meshes hold this, so a new key must be optional."""

    name: str
    coordinates: Reals
    # VTK's number for a type of element, and a row of nodes for each.
    blocks: list[tuple[int, Integers]]
    # Arrays with a value for each element, one of which has the groups' numbers.
    values: list[tuple[str, Reals]]
    # The dimension, number and name of each group that has a name.
    names: list[tuple[int, int, str]]
    hides_numbers: bool


def coordinates(points: Any) -> Reals:
    array = reals(points, "points")
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(f"`points` must have the shape (n, 2) or (n, 3), not {array.shape}")
    return array


def indices(rows: Any, key: str) -> Integers:
    array = reals(rows, key)
    if array.ndim != 2:
        raise InputError(f"`{key}` must have a row of nodes for each, not the shape {array.shape}")
    if (array != np.floor(array)).any() or (np.abs(array) > 2**53).any():
        raise InputError(f"`{key}` must hold whole numbers: the indices of `points`")
    return array.astype(np.int64)


def grouped(
    name: str,
    points: Reals,
    groups: list[tuple[int, Integers, Any]],
    names: list[tuple[int, int, str]],
    hides_numbers: bool,
) -> Arrays:
    """Each of the `groups` is a block, with the number of its group or of each element's."""
    numbers = [np.broadcast_to(number, len(rows)) for _, rows, number in groups]
    return Arrays(
        name=name,
        coordinates=points,
        blocks=[(kind, rows) for kind, rows, _ in groups],
        values=[("region", np.concatenate([[], *numbers], dtype=np.float64))],
        names=names,
        hides_numbers=hides_numbers,
    )


def of_numpy(points: Any, cells: Any, regions: Any, facets: Any) -> Arrays:
    points, cells = coordinates(points), indices(cells, "cells")
    dimension = 2 if cells.shape[1] in (3, 6) else 3
    if (dimension, cells.shape[1]) not in SIMPLICES or points.shape[1] < dimension:
        raise InputError(
            f"`cells` has {cells.shape[1]} columns, and `points` {points.shape[1]}: a triangle has "
            "3 or 6 nodes, and a tetrahedron 4 or 10, with three coordinates each"
        )
    if cells.shape[1] == 10 and cells.size and 0 <= cells.min() <= cells.max() < len(points):
        middle = (points[cells[:, 1]] + points[cells[:, 3]]) / 2
        misses = np.linalg.norm(points[cells[:, 8:]] - middle[:, None], axis=2)
        if (misses[:, 1] < misses[:, 0]).mean() > 0.5:
            raise InputError("`cells` is in Gmsh's order, not VTK's: swap its last two columns")
    labels = np.asarray(unmasked(regions, "regions"))
    if labels.shape not in ((), (len(cells),)):
        raise InputError(
            f"`regions` must have one name or number for each of the {len(cells)} cells, "
            f"not the shape {labels.shape}"
        )
    names: list[tuple[int, int, str]] = []
    if labels.dtype.kind == "O" and any(label is None for label in labels.flat):
        raise InputError("`regions` has None, but each cell needs a name or a number")
    if labels.dtype.kind in "USOT":
        words, labels = np.unique(np.array(labels.tolist()).astype(str), return_inverse=True)
        names = [(dimension, number, str(word)) for number, word in enumerate(words)]
    else:
        labels = reals(labels + 0, "regions")
        if (labels != np.floor(labels)).any() or (np.abs(labels) >= 2**31).any():
            raise InputError("`regions` must hold names, or whole numbers of at most nine digits")
    groups: list[tuple[int, Integers, Any]] = [
        (SIMPLICES[dimension, cells.shape[1]], cells, labels)
    ]
    if facets is not None and not hasattr(facets, "items"):
        raise InputError("`facets` must be a dict, with the rows of nodes of each named group")
    for number, (name, rows) in enumerate((facets or {}).items()):
        rows = indices(rows, f"facets[{name!r}]")
        if rows.shape[1] != dimension:
            raise InputError(f"`facets[{name!r}]` must have the {dimension} corners of each facet")
        groups.append((SIMPLICES[dimension - 1, dimension], rows, number))
        names.append((dimension - 1, number, str(name)))
    return grouped("mesh", points, groups, names, True)


def cell_values(block: Any, cells: int) -> NDArray[Any]:
    """A row for each cell. A masked value becomes NaN, which is no region's number."""
    array = np.asarray(block)
    if np.ma.is_masked(block) and array.dtype.kind in "biuf":
        array = np.where(np.ma.getmaskarray(block), np.nan, array)
    return array.reshape(cells, -1)


def of_meshio(mesh: Any) -> Arrays:
    """The groups are its sets of cells or, without those, are found among its cell data."""
    kept = [index for index, block in enumerate(mesh.cells) if block.type != "vertex"]
    for index in kept:
        if mesh.cells[index].type not in MESHIO:
            raise InputError(f"`mesh` has cells of the type {mesh.cells[index].type}: {USABLE}")
    points, kinds = coordinates(mesh.points), {i: MESHIO[mesh.cells[i].type] for i in kept}
    rows = {index: indices(mesh.cells[index].data, "mesh.cells") for index in kept}
    # Gmsh's files give each name its number and its dimension.
    tags = {
        name: (int(pair[1]), int(pair[0]))
        for name, pair in mesh.field_data.items()
        if np.shape(pair) == (2,) and np.asarray(pair).dtype.kind in "iu" and 0 <= pair[1] <= 3
    }
    names = [(dimension, number, name) for name, (dimension, number) in tags.items()]
    data = {
        name: [cell_values(blocks[index], len(rows[index])) for index in kept]
        for name, blocks in mesh.cell_data.items()
    }
    # The sign of a physical group only reverses the orientation.
    physical = [np.abs(block[:, 0]) for block in data.get("gmsh:physical", [])]
    unmasked(mesh.cell_data.get("gmsh:physical"), "mesh.cell_data['gmsh:physical']")
    sets = {name: cells for name, cells in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    if not sets:
        # Of Gmsh's two arrays, the entities count only where there are no groups.
        if any(block.any() for block in physical):
            data = {"region": [block[:, None] for block in physical]}
        values = [
            (name, np.concatenate([block[:, 0] for block in blocks], dtype=np.float64))
            for name, blocks in data.items()
            if blocks and all(part.shape[1] == 1 and part.dtype.kind in "biuf" for part in blocks)
        ]
        return Arrays(
            name="mesh",
            coordinates=points,
            blocks=[(kinds[index][1], rows[index]) for index in kept],
            values=values,
            names=names,
            hides_numbers=False,
        )
    is_numbered = all(name in tags for name in sets)
    numbers = {name: tags[name][1] if is_numbered else n for n, name in enumerate(sets, 1)}
    groups: list[tuple[int, Integers, Any]] = []
    for place, index in enumerate(kept):
        is_left = np.ones(len(rows[index]), dtype=bool)
        for name, blocks in sets.items():
            members = unmasked(blocks[index], f"mesh.cell_sets[{name!r}]")
            chosen = np.asarray([] if members is None else members, dtype=np.int64)
            if ((chosen < 0) | (chosen >= len(is_left))).any():
                raise InputError(f"`mesh.cell_sets[{name!r}]` has a cell that its block lacks")
            if physical and name in tags and tags[name][0] == kinds[index][0]:
                # meshio leaves the reversed entities out of the set.
                chosen = np.union1d(chosen, np.flatnonzero(physical[place] == tags[name][1]))
            groups.append((kinds[index][1], rows[index][chosen], numbers[name]))
            is_left[chosen] = False
        # Gmsh's groups that have no name are in no set.
        unnamed = physical[place][is_left] if is_numbered and physical else 0
        groups.append((kinds[index][1], rows[index][is_left], unnamed))
    if not is_numbered:
        names = [(level, number, name) for name, number in numbers.items() for level in (1, 2, 3)]
    return grouped("mesh", points, groups, names, not is_numbered)


def meshed_entities(model: Any, level: int, needs_all: bool) -> list[tuple[int, int]]:
    """Those that hold the mesh once over, each with the whole that it is a partition of."""
    kinds = {entity: model.getType(level, entity) for _, entity in model.getEntities(level)}
    parents = {entity: tuple(model.getParent(level, entity)) for entity in kinds}
    divided = {entity for dimension, entity in parents.values() if dimension == level}
    meshed = {entity for entity in kinds if len(model.mesh.getElementTypes(level, entity))}
    compounds = {e for e in meshed if e > COMPOUNDS and kinds[e] == "Discrete surface"}
    found = []
    for entity, kind in kinds.items():
        parent_level, parent = parents[entity]
        # Ghosts repeat their neighbours' cells, and the borders between partitions are Gmsh's own.
        if kind.startswith("Ghost") or parent_level > level or entity in divided:
            continue
        whole = parent if parent_level == level else entity
        if entity not in meshed:
            if needs_all and not kind.startswith(("Discrete", "Partition")):
                raise InputError(f"Gmsh has left the entity ({level}, {entity}) without a mesh")
        elif entity in compounds or not (needs_all and is_replaced(model, entity, compounds)):
            found.append((entity, whole))
    return found


def is_replaced(model: Any, surface: int, compounds: set[int]) -> bool:
    """A compound takes the groups of its surfaces, which keep the mesh that it was made from."""
    if not compounds or len(model.getPhysicalGroupsForEntity(2, surface)):
        return False
    kind = model.mesh.getElementTypes(2, surface)[0]
    centres = model.mesh.getBarycenters(kind, surface, False, True).reshape(-1, 3)
    # Along a curve the two meshes differ, so several cells are tried.
    return any(
        model.mesh.getElement(element)[3] in compounds
        for centre in centres[:: len(centres) // 8 + 1]
        for element in model.mesh.getElementsByCoordinates(*centre, 2, True)
    )


def of_gmsh(model: Any) -> Arrays:
    """The groups are its physical groups or, without any of that dimension, its entities."""
    dimension = model.getDimension()
    if dimension < 2 or not len(model.mesh.getElementTypes(dimension)):
        raise InputError(
            "Gmsh's model has no mesh of its surfaces or volumes: synchronize it, and call "
            f"gmsh.model.mesh.generate({max(dimension, 2)})"
        )
    tags, points, _ = model.mesh.getNodes(returnParametricCoord=False)
    order = np.argsort(tags)
    tags, points = tags[order], points.reshape(-1, 3)[order]
    groups: list[tuple[int, Integers, Any]] = []
    names = []
    for level in (dimension, dimension - 1):
        # The sign of a physical group only reverses the orientation.
        physical = [number for _, number in model.getPhysicalGroups(level)]
        names += [(level, abs(number), model.getPhysicalName(level, number)) for number in physical]
        for entity, whole in meshed_entities(model, level, level == dimension):
            numbers = sorted({abs(tag) for tag in model.getPhysicalGroupsForEntity(level, entity)})
            if not physical:
                numbers = [whole]
            elif not numbers and level == dimension:
                # A file would leave these cells out, and so have a hole that nobody asked for.
                numbers = [0]
                names.append((level, 0, "in no physical group"))
            for kind, elements, rows in zip(*model.mesh.getElements(level, entity), strict=True):
                if kind not in GMSH:
                    described = model.mesh.getElementProperties(kind)[0]
                    raise InputError(f"Gmsh's model has elements of the type {described}: {USABLE}")
                rows = np.searchsorted(tags, rows).reshape(len(elements), -1).astype(np.int64)
                if GMSH[kind] == "tetra10":
                    rows[:, [8, 9]] = rows[:, [9, 8]]
                groups += [(MESHIO[GMSH[kind]][1], rows, number) for number in numbers]
    return grouped("Gmsh's model", points, groups, [name for name in names if name[2]], False)
