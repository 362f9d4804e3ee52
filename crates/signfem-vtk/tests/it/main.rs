//! Files are written and then read back with vtkio's parser.

mod snapshots;

use std::collections::BTreeMap;
use std::io::{self, Write};

use signfem_mesh::{Mesh, Point};
use signfem_space::{MAX_DEGREE, Space};
use signfem_vtk::{Grid, RevolvedGrid, VtkError};
use vtkio::Vtk;
use vtkio::model::{Attribute, CellType, DataSet};

struct Parsed {
    points: Vec<Point>,
    cells: Vec<Vec<usize>>,
    types: Vec<CellType>,
    point_fields: BTreeMap<String, Vec<f64>>,
    cell_fields: BTreeMap<String, Vec<f64>>,
}

fn text(grid: Grid) -> String {
    let mut bytes = Vec::new();
    grid.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn parsed(grid: Grid) -> Parsed {
    parse(text(grid).as_bytes())
}

fn parse(bytes: &[u8]) -> Parsed {
    let vtk = Vtk::parse_xml(bytes).unwrap();
    let DataSet::UnstructuredGrid { mut pieces, .. } = vtk.data else {
        panic!("not an unstructured grid");
    };
    let piece = pieces.remove(0).into_loaded_piece_data(None).unwrap();
    let fields = |attributes: Vec<Attribute>| {
        let field = |attribute| match attribute {
            Attribute::DataArray(array) => (array.name, array.data.cast_into().unwrap()),
            Attribute::Field { .. } => panic!("not an array"),
        };
        attributes.into_iter().map(field).collect()
    };
    let (connectivity, offsets) = piece.cells.cell_verts.into_xml();
    let cells = connectivity.chunks(offsets[0] as usize);
    Parsed {
        points: piece
            .points
            .into_vec::<f64>()
            .unwrap()
            .as_chunks()
            .0
            .to_vec(),
        cells: cells
            .map(|cell| cell.iter().map(|&point| point as usize).collect())
            .collect(),
        types: piece.cells.types,
        point_fields: fields(piece.data.point),
        cell_fields: fields(piece.data.cell),
    }
}

/// The reference cell, scaled so that its nodes have whole coordinates.
fn reference_cell(dimension: usize, degree: usize) -> Mesh {
    let corner = |corner| [1, 2, 3].map(|axis| if axis == corner { degree as f64 } else { 0.0 });
    let corners = (0..=dimension).map(corner).collect();
    Mesh::new(dimension, corners, (0..=dimension as u32).collect()).unwrap()
}

fn node_order(dimension: usize, degree: usize) -> Vec<String> {
    let mesh = reference_cell(dimension, degree);
    let file = parsed(Grid::new(&Space::lagrange(&mesh, degree).unwrap()));
    let digits = |&point: &usize| {
        file.points[point].map(|x| format!("{:.0}", x.abs()))[..dimension].concat()
    };
    file.cells[0].iter().map(digits).collect()
}

fn two_halves() -> Mesh {
    let mesh = Mesh::rectangle([0.0, 0.0], [2.0, 1.0], [2, 1]).unwrap();
    mesh.with_regions_by(&["left", "right"], |[x, ..]| usize::from(x > 1.0))
        .unwrap()
}

/// The expected orders are `GetParametricCoords` of VTK's own Lagrange cells, times the degree.
#[test]
fn nodes_are_in_the_order_of_vtk() {
    assert_eq!(
        node_order(2, 5).join(" "),
        "00 50 05 10 20 30 40 41 32 23 14 04 03 02 01 11 31 13 21 22 12"
    );
    assert_eq!(
        node_order(3, 5).join(" "),
        "000 500 050 005 100 200 300 400 410 320 230 140 040 030 020 010 001 002 003 004 \
         401 302 203 104 041 032 023 014 101 301 103 201 202 102 131 113 311 122 212 221 \
         011 013 031 012 022 021 110 130 310 120 220 210 111 211 121 112"
    );
}

#[test]
fn each_degree_lists_every_node_once() {
    for degree in 1..=MAX_DEGREE {
        let triangle = (degree + 1) * (degree + 2) / 2;
        for (dimension, count) in [(2, triangle), (3, triangle * (degree + 3) / 3)] {
            let mut nodes = node_order(dimension, degree);
            assert_eq!(nodes.len(), count);
            nodes.sort();
            nodes.dedup();
            assert_eq!(nodes.len(), count);
        }
    }
}

#[test]
fn layers_keep_their_own_values_and_gradients() {
    let mesh = two_halves();
    let space = Space::lagrange(&mesh, 2).unwrap();
    let sides = [1.0, -3.0].map(|factor| space.interpolate(|[x, y, _]| factor * (x * x + y)));
    let grid = Grid::layered(&space, |cell| mesh.region(cell))
        .point_field("u", |layer, node| sides[layer][node])
        .averaged_field("gradient", |cell, out| {
            space.nodal_gradients(&sides[mesh.region(cell)], cell, out)
        });
    let file = parsed(grid);
    assert_eq!(file.points.len(), space.node_count() + 3);
    for (cell, region) in file.cells.iter().zip(&file.cell_fields["region"]) {
        let factor = 1.0 - 4.0 * region;
        for &point in cell {
            let [x, y, _] = file.points[point];
            let gradient = &file.point_fields["gradient"][3 * point..][..3];
            assert!((file.point_fields["u"][point] - factor * (x * x + y)).abs() < 1e-12);
            assert!((gradient[0] - 2.0 * factor * x).hypot(gradient[1] - factor) < 1e-12);
        }
    }
}

#[test]
fn a_point_has_the_mean_of_its_cells() {
    let mesh = Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [100, 100]).unwrap();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let file = parsed(Grid::new(&space).averaged_field("cell", |cell, out| out.fill(cell as f64)));
    let mut sums = vec![(0.0, 0.0); file.points.len()];
    for (cell, points) in file.cells.iter().enumerate() {
        points
            .iter()
            .for_each(|&p| sums[p] = (sums[p].0 + cell as f64, sums[p].1 + 1.0));
    }
    for (mean, (sum, count)) in file.point_fields["cell"].iter().zip(sums) {
        assert!((mean - sum / count).abs() < 1e-9);
    }
}

#[test]
fn curved_edges_keep_their_midpoints() {
    let bent = [([1, 2], [1.25, 1.25, 0.0])];
    let mesh = reference_cell(2, 2).with_edge_midpoints(bent).unwrap();
    let file = parsed(Grid::new(&Space::lagrange(&mesh, 2).unwrap()));
    assert_eq!(file.types, [CellType::LagrangeTriangle]);
    assert_eq!(file.points[file.cells[0][4]], bent[0].1);
}

#[test]
fn names_stay_text() {
    let mesh = two_halves();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let name = "ε <b> & \"c\" @";
    let grid = Grid::new(&space)
        .point_field(name, |_, _| 1.0)
        .cell_field("a\u{1}b", |_| 2);
    let file = parsed(grid.cell_field("region", |_| 7));
    assert_eq!(file.point_fields[name], [1.0; 6]);
    assert_eq!(file.cell_fields["a b"], [2.0; 4]);
    assert_eq!(file.cell_fields["region"], [7.0; 4]);
}

#[test]
fn a_field_of_the_wrong_length_is_refused() {
    let mesh = two_halves();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let error = Grid::new(&space).field("u", &[0.0; 5]).err();
    assert!(matches!(
        error,
        Some(VtkError::Length {
            values: 5,
            nodes: 6,
            ..
        })
    ));
}

#[test]
fn a_full_disk_is_reported() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mesh = two_halves();
    let error = Grid::new(&Space::lagrange(&mesh, 1).unwrap())
        .write(Full)
        .unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::StorageFull);
}

#[test]
fn revolved_tetrahedra_fill_the_solid_and_carry_its_field() {
    let mesh = Mesh::rectangle([0.0, 0.0], [2.0, 1.0], [3, 2]).unwrap();
    let space = Space::lagrange(&mesh, 3).unwrap();
    let (grid, mut bytes) = (RevolvedGrid::new(&space, 12), Vec::new());
    let homes = grid.homes();
    let radius = |point: usize| {
        space.node_points()[space.cell_nodes(homes[point].0)[homes[point].1] as usize][0]
    };
    grid.point_field("y", |point, [_, sin]| radius(point) * sin)
        .write(&mut bytes)
        .unwrap();
    let file = parse(&bytes);
    assert!(
        (file.points.iter().zip(&file.point_fields["y"]))
            .all(|(point, y)| (point[1] - y).abs() < 1e-12)
    );
    let volume = |cell: &Vec<usize>| {
        let edge = |end: usize| {
            signfem_mesh::vector::difference(file.points[cell[end]], file.points[cell[0]])
        };
        signfem_mesh::vector::determinant([1, 2, 3].map(edge)) / 6.0
    };
    assert!(file.cells.iter().all(|cell| volume(cell) > 1e-5));
    // A regular polygon of twelve sides has three times the square of its radius.
    assert!((file.cells.iter().map(volume).sum::<f64>() - 12.0).abs() < 1e-10);
    assert!(file.types.iter().all(|&kind| kind == CellType::Tetra));
    assert_eq!(file.cell_fields["region"].len(), file.cells.len());
}
