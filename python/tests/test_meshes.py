"""Meshes from arrays, meshio and Gmsh."""

import pickle
from collections.abc import Iterator
from typing import Any

import gmsh
import meshio
import numpy as np
import pytest
from closed_forms import ball, ball_field

import signfem

# Two squares side by side, of two triangles each.
POINTS = [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
CELLS = np.array([[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4]])
GMSH_EDGES = np.array([[0, 1], [1, 2], [2, 0], [0, 3], [2, 3], [1, 3]])
ENDS = {"left": [[0, 3]], "right": [[2, 5]]}


def assert_solves(mesh: Any, first: object, second: object, ends: tuple[object, object]) -> None:
    """With ε = 1 and −3 and u from 0 to 1, the interface has u = 3/2."""
    problem = {
        "region": [{"name": first, "epsilon": 1}, {"name": second, "epsilon": -3}],
        "boundary": [
            {"name": ends[0], "dirichlet": 0},
            {"name": ends[1], "dirichlet": 1},
            {"neumann": 0},
        ],
    }
    result = signfem.solve(problem, mesh=mesh, refine=1)
    assert result.potential([[1, 0.3], [1.5, 0.5]]) == pytest.approx([1.5, 1.25])


@pytest.mark.parametrize(
    ("first", "second"), [("air", "metal"), (0, 7), (-1, "metal"), ("1", "0"), (2.0, 1.0)]
)
def test_arrays_with_names_or_numbers(first: Any, second: Any) -> None:
    mesh = signfem.Mesh(POINTS, CELLS, [first, first, second, second], ENDS)
    keys = [int(key) if isinstance(key, float) else key for key in (first, second)]
    assert_solves(pickle.loads(pickle.dumps(mesh)), *keys, ("left", "right"))
    assert list(mesh.regions) == [str(key) for key in keys for _ in range(2)]
    assert mesh.points[mesh.cells].mean(axis=1) == pytest.approx(np.take(POINTS, CELLS, 0).mean(1))
    assert signfem.mesh(mesh, refine=1).mesh.cells.shape == (16, 3)
    assert mesh.plot().axes[0].has_data()


def test_a_name_does_not_answer_to_its_place() -> None:
    mesh = signfem.Mesh(POINTS, CELLS, ["air", "air", "metal", "metal"], ENDS)
    with pytest.raises(ValueError, match='no group of cells "0"'):
        assert_solves(mesh, 0, 1, ("left", "right"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((POINTS, CELLS + 1, 0), "one of the 6 points, counted from 0, in cell 2"),
        ((POINTS, CELLS - 1, 0), "found -1"),
        ((POINTS, CELLS + 0.5, 0), "whole numbers"),
        ((POINTS, CELLS[:, :2], 0), "`cells` has 2 columns"),
        ((POINTS, [[0, 1, 4, 3]], 0), "tetrahedron"),
        ((POINTS, np.zeros((0, 3)), []), "no triangles"),
        ((POINTS, [[0, 1, 2]], 0), "flat"),
        (([*np.eye(4, 3), *(np.eye(4, 3)[GMSH_EDGES].mean(1))], [range(10)], 0), "Gmsh's order"),
        ((POINTS, CELLS, [0, 1]), "each of the 4 cells"),
        ((POINTS, CELLS, [0.5] * 4), "regions"),
        ((POINTS, CELLS, ["a", "a", None, "b"]), "None"),
        ((np.full((6, 2), np.nan), CELLS, 0), "`points` must be finite"),
        ((np.transpose(POINTS), CELLS, 0), "`points` must have the shape"),
        ((POINTS, CELLS, 0, {"left": [[0, 3, 1]]}), "left"),
    ],
)
def test_bad_arrays_are_refused(arguments: tuple[Any, ...], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        signfem.Mesh(*arguments)


def test_meshio_with_cell_data_or_sets() -> None:
    blocks = [("triangle", CELLS), ("line", [[0, 3], [2, 5]]), ("vertex", [[0]])]
    data = {"material": [[4, 4, 9, 9], [1, 2], [0]], "size": [[0.5] * 4, [1, 1], [0]]}
    assert_solves(meshio.Mesh(POINTS, blocks, cell_data=data), 4, 9, (1, 2))
    sets = {
        "all": [[0, 1, 2, 3], [], []],
        "metal": [[2, 3], [], []],
        "left": [[], [0], []],
        "right": [[], [1], []],
    }
    assert_solves(meshio.Mesh(POINTS, blocks, cell_sets=sets), "all", "metal", ("left", "right"))
    with pytest.raises(ValueError, match="hexahedron"):
        signfem.Mesh.from_meshio(meshio.Mesh(np.eye(8, 3), [("hexahedron", [range(8)])]))


@pytest.fixture
def model() -> Iterator[Any]:
    """A ball of radius 2 in one of its host, not yet meshed."""
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 1.2)
    occ = gmsh.model.occ
    occ.fragment([(3, occ.addSphere(0, 0, 0, 2))], [(3, occ.addSphere(0, 0, 0, 3.5))])
    occ.synchronize()
    yield gmsh.model
    gmsh.finalize()


PARTICLE = {
    "field": {"uniform": [0, 0, 1]},
    "region": [{"name": "host", "epsilon": 1}, {"name": "ball", "epsilon": "-8 + i"}],
}


def test_gmsh_gives_a_spheres_answer_by_every_route(model: Any) -> None:
    model.addPhysicalGroup(3, [1, 2], name="host")
    model.addPhysicalGroup(3, [1], name="ball")
    model.mesh.generate(3)
    model.mesh.setOrder(2)
    mesh = signfem.Mesh.from_gmsh()
    result = signfem.solve(PARTICLE, mesh=mesh, order=3)
    assert result.polarizability == pytest.approx(ball(2, -8 + 1j), rel=5e-3)
    points = np.array([[0.3, 0.2, 0.1], [1, 1, 2.5], [4, -3, 2], [0, 0, -9]])
    assert result.field(points) == pytest.approx(ball_field(points, 2, -8 + 1j), abs=0.03)
    assert mesh.plot().axes[0].name == "3d"
    assert result.plot().axes[0].images

    for version in (4.1, 2.2):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.write("ball.msh")
        expected = signfem.mesh("ball.msh").report["regions"]
        for other in (mesh, meshio.read("ball.msh")):
            regions = signfem.mesh(other).report["regions"]
            assert regions == {name: pytest.approx(region) for name, region in expected.items()}


def test_gmsh_without_a_mesh_or_with_cells_in_no_group(model: Any) -> None:
    model.mesh.generate(2)
    with pytest.raises(ValueError, match=r"generate\(3\)"):
        signfem.Mesh.from_gmsh()
    model.mesh.generate(3)
    assert set(signfem.Mesh.from_gmsh().regions) == {"1", "2"}
    model.addPhysicalGroup(3, [2], name="host")
    with pytest.raises(ValueError, match="in no physical group"):
        signfem.solve(PARTICLE | {"region": PARTICLE["region"][:1]}, mesh=signfem.Mesh.from_gmsh())
    model.mesh.setOrder(3)
    with pytest.raises(ValueError, match="order 1 or 2"):
        signfem.Mesh.from_gmsh()


@pytest.fixture
def squares() -> Iterator[Any]:
    """Three unit squares in a row, not yet meshed."""
    gmsh.initialize(interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
    occ = gmsh.model.occ
    occ.fragment([(2, occ.addRectangle(x, 0, 0, 1, 1)) for x in range(3)], [])
    occ.synchronize()
    yield gmsh.model
    gmsh.finalize()


def add_signed_groups(model: Any) -> None:
    model.addPhysicalGroup(2, [1], 2, "air")
    model.addPhysicalGroup(2, [2, -3], 3, "metal")
    curves = [abs(curve) for _, curve in model.getBoundary(model.getEntities(2))]
    model.addPhysicalGroup(1, [curve * (-1) ** curve for curve in curves], 7, "wall")


def assert_whole(
    mesh: Any, metal: object = "metal", air: object = "air", wall: Any = "wall"
) -> None:
    """u = x is the solution only if every edge of the wall has its condition."""
    regions = signfem.mesh(mesh).report["regions"]
    assert regions[str(metal)]["measure"] == pytest.approx(2)
    problem = {
        "region": [{"name": air, "epsilon": 1}, {"name": metal, "epsilon": 1}],
        "boundary": [{"name": wall, "dirichlet": "x"}, {"neumann": 1}],
    }
    assert signfem.solve(problem, mesh=mesh).potential([[1.3, 0.4]]) == pytest.approx([1.3])


def test_a_groups_sign_is_dropped_by_every_route(squares: Any) -> None:
    add_signed_groups(squares)
    squares.mesh.generate(2)
    assert_whole(signfem.Mesh.from_gmsh())
    gmsh.write("squares.msh")
    assert_whole(meshio.read("squares.msh"))
    gmsh.write("squares.vtk")
    for mesh in ("squares.vtk", meshio.read("squares.vtk")):
        assert_whole(mesh, 3, 2, 7)


@pytest.mark.parametrize("has_groups", [False, True])
@pytest.mark.parametrize("kind", ["compound", "reclassified", "partitions", "ghosts"])
def test_compound_and_partitioned_models(squares: Any, kind: str, has_groups: bool) -> None:
    if has_groups:
        add_signed_groups(squares)
    gmsh.option.setNumber("Mesh.CompoundClassify", kind == "reclassified")
    gmsh.option.setNumber("Mesh.PartitionCreateGhostCells", kind == "ghosts")
    if kind in ("compound", "reclassified"):
        squares.mesh.setCompound(2, [2, 3])
    squares.mesh.generate(2)
    if kind in ("partitions", "ghosts"):
        squares.mesh.partition(3)
    mesh = signfem.Mesh.from_gmsh()
    if has_groups:
        assert_whole(mesh)
    else:
        regions = signfem.mesh(mesh).report["regions"]
        assert set(regions) == ({"1", "100002"} if kind == "compound" else {"1", "2", "3"})
        assert sum(region["measure"] for region in regions.values()) == pytest.approx(3)


def masked(values: Any) -> Any:
    array = np.ma.array(values)
    array[(0,) * array.ndim] = np.ma.masked
    return array


def test_masked_entries_are_refused() -> None:
    cases: list[tuple[Any, ...]] = [
        (masked(POINTS), CELLS, 0),
        (list(masked(POINTS)), CELLS, 0),
        (POINTS, masked(CELLS), 0),
        (POINTS, CELLS, masked([1, 1, 2, 2])),
        (POINTS, CELLS, masked(["a", "a", "b", "b"])),
        (POINTS, CELLS, 0, {"left": masked([[0, 3]])}),
    ]
    for arguments in cases:
        with pytest.raises(ValueError, match="masked"):
            signfem.Mesh(*arguments)
    metal = {"name": 0, "epsilon": {"table": masked([[400.0, 1, 1], [500, 1, 1]])}}
    with pytest.raises(ValueError, match="masked"):
        signfem.solve({"region": [metal]}, mesh=signfem.Mesh(POINTS, CELLS, 0))
    mesh = meshio.Mesh(POINTS, [("triangle", CELLS)])
    mesh.cell_data["region"] = [masked([1, 1, 2, 2])]
    with pytest.raises(ValueError, match="a whole number for each cell"):
        signfem.Mesh.from_meshio(mesh)
    assert len(signfem.Mesh(np.ma.array(POINTS), CELLS, 0).cells) == 4


def test_gmsh_must_be_running() -> None:
    with pytest.raises(ValueError, match="not running"):
        signfem.Mesh.from_gmsh()
