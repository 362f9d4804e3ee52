//! VTK files with bits, strings, polylines, Gmsh's signs, or points for each cell.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use signfem_formats::Repair;

use crate::sample::{Sample, TRIANGLE};
use crate::vtk_writers::Grid;
use crate::{assert_measures, assert_refused, edited, read};

/// Triangles of areas 1, 2 and 4, and a polyline under them.
const FAN: &str = "# vtk DataFile Version 4.2\nfan\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS 5 double\n0 0 0 1 0 0 3 0 0 7 0 0 0 2 0
CELLS 4 17\n3 0 1 4\n3 1 2 4\n3 2 3 4\n4 0 1 2 3\nCELL_TYPES 4\n5 5 5 4\nCELL_DATA 4\n";

fn xml(array: &str) -> Vec<u8> {
    format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="5" NumberOfCells="4">
<Points><DataArray type="Float64">0 0 0 1 0 0 3 0 0 7 0 0 0 2 0</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">0 1 4 1 2 4 2 3 4 0 1 2 3</DataArray>
<DataArray type="Int32" Name="offsets">3 6 9 13</DataArray><DataArray type="UInt8" Name="types">5 5 5 4</DataArray></Cells>
<CellData>{array}</CellData></Piece></UnstructuredGrid></VTKFile>"#
    )
    .into_bytes()
}

fn base64(bytes: &[u8]) -> String {
    STANDARD.encode([&(bytes.len() as u32).to_le_bytes(), bytes].concat())
}

fn binary(array: &[u8]) -> Vec<u8> {
    let points = [0, 0, 0, 1, 0, 0, 3, 0, 0, 7, 0, 0, 0, 2, 0].map(|x| f64::from(x).to_be_bytes());
    let cells = [3, 0, 1, 4, 3, 1, 2, 4, 3, 2, 3, 4, 4, 0, 1, 2, 3].map(i32::to_be_bytes);
    [
        b"# vtk DataFile Version 4.2\nfan\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 double\n",
        points.as_flattened(),
        b"\nCELLS 4 17\n",
        cells.as_flattened(),
        b"\nCELL_TYPES 4\n",
        [5, 5, 5, 4].map(i32::to_be_bytes).as_flattened(),
        b"\nCELL_DATA 4\n",
        array,
    ]
    .concat()
}

pub fn with_strings() -> Vec<Vec<u8>> {
    let strings = base64("a b\0é\0a b\0wall\0".as_bytes());
    vec![
        format!("{FAN}FIELD f 1\nregion 1 4 string\na%20b\n%C3%A9\na%20b\nwall\n").into_bytes(),
        binary(b"SCALARS MaterialName string\nLOOKUP_TABLE default\n\xC3a b\xC2\xC3\xA9\xC3a b\xC4wall\n"),
        xml(r#"<Array type="String" Name="region">97 32 98 0 -61 -87 0 97 32 98 0 119 97 108 108 0</Array>"#),
        xml(&format!(r#"<Array type="String" Name="label" format="binary">{strings}</Array>"#)),
    ]
}

pub fn with_bits() -> Vec<Vec<u8>> {
    vec![
        format!("{FAN}SCALARS region bit\nLOOKUP_TABLE default\n1 1 0 0\n").into_bytes(),
        binary(b"FIELD f 2\nregion 1 4 bit\n\xC0\nnote 1 1 variant\n6 3\n"),
        xml(r#"<DataArray type="Bit" Name="region">1 1 0 0</DataArray>"#),
        xml(&format!(
            r#"<DataArray type="Bit" Name="region" format="binary">{}</DataArray>"#,
            base64(&[0xC0])
        )),
    ]
}

#[test]
fn strings_name_the_regions_and_a_polyline_is_its_edges() {
    for bytes in with_strings() {
        let file = read(bytes);
        assert_eq!(file.mesh().region_names(), ["a b", "é"]);
        assert_measures(&file, &[5.0, 2.0]);
        let wall = &file.mesh().facet_groups()[0];
        assert_eq!((wall.name(), wall.facets().len()), ("wall", 3));
        assert!(file.claim(&[1.into(), 2.into()]).is_err());
    }
}

#[test]
fn bits_may_be_the_regions() {
    with_bits()
        .iter()
        .for_each(|bytes| assert_measures(&read(bytes), &[4.0, 3.0]));
}

#[test]
fn flags_and_notes_yield_to_numbers() {
    let arrays =
        "FIELD f 3\nflag 1 4 bit\n1 0 0 0\nlabel 1 4 string\na\nb\nc\nd\nmaterial 1 4 int\n1 1 2 9";
    let file = read(format!("{FAN}{arrays}"));
    assert_measures(&file, &[3.0, 4.0]);
    assert_eq!(file.repairs(), []);
}

#[test]
fn the_sign_of_a_group_is_dropped_in_gmshs_arrays_only() {
    let file = |name, values| format!("{FAN}SCALARS {name} int 1\nLOOKUP_TABLE default\n{values}");
    for name in ["CellEntityIds", "gmsh:physical"] {
        let file = read(file(name, "2 -2 3 -7"));
        assert_measures(&file, &[3.0, 4.0]);
        assert_eq!(
            (file.mesh().facet_groups()[0].name(), file.repairs()),
            ("7", &[][..])
        );
    }
    assert_measures(&read(file("region", "2 -2 3 -7")), &[2.0, 1.0, 4.0]);

    let reversed = read(file("CellEntityIds", "1 -1 3 7"));
    assert_measures(&reversed, &[3.0, 4.0]);
    assert_eq!(
        reversed.repairs(),
        [Repair::SignInDoubt { is_reversed: true }]
    );
    // With Mesh.SaveAll, the geometry's points are there too.
    let all = read(edited(
        &file("CellEntityIds", "1 -1 3 -1"),
        "5 5 5 4",
        "5 5 5 2",
    ));
    assert_measures(&all, &[2.0, 1.0, 4.0]);
    assert_eq!(all.repairs(), [Repair::SignInDoubt { is_reversed: false }]);
}

/// Every element gets points of its own, which differ by rounding.
pub fn loose(sample: &Sample) -> Grid {
    let mut grid = Grid::of(sample);
    let shared = std::mem::take(&mut grid.points);
    for (node, copy) in grid.cells.iter_mut().flatten().zip(0..) {
        let point = &shared[3 * *node as usize..][..3];
        grid.points.extend(
            point
                .iter()
                .map(|x| x * (1.0 + 1e-15 * f64::from(copy % 3))),
        );
        *node = copy.into();
    }
    grid
}

#[test]
fn cells_with_their_own_points_are_joined() {
    for dimension in [2, 3] {
        let sample = Sample::unit(dimension, 2);
        let (file, joined) = (
            read(loose(&sample).xml_text()),
            read(Grid::of(&sample).xml_text()),
        );
        let counts = |mesh: &signfem_mesh::Mesh| {
            [
                mesh.vertex_count(),
                mesh.boundary_facets().len(),
                mesh.facet_groups()[0].facets().len(),
            ]
        };
        assert_eq!(counts(file.mesh()), counts(joined.mesh()));
        assert!(matches!(file.repairs(), [Repair::CellsJoined { .. }]));
    }
}

#[test]
fn so_are_the_patches_that_cells_are_drawn_as() {
    let patch = |x: f64| Sample::block([x, 0.0], [x + 1.0, 1.0], 3, 1);
    let file = read(Grid::of(&patch(0.0).beside(patch(1.0)).beside(patch(2.0))).legacy_text());
    assert_eq!(file.repairs(), [Repair::CellsJoined { nodes: 8 }]);
}

#[test]
fn loose_cells_with_a_hanging_node_are_refused() {
    let nodes = [[0.0, 0.0], [0.0, 2.0], [-1.0, 1.0], [0.0, 1.0], [1.0, 1.0]];
    let sample = Sample::of(&nodes.map(|[x, y]| [x, y, 0.0]));
    let cells = [[0, 1, 2], [0, 4, 3], [3, 4, 1]];
    let sample = cells
        .iter()
        .fold(sample, |sample, cell| sample.with(TRIANGLE, 1, cell));
    assert_refused(loose(&sample).legacy_text(), &["hanging nodes"]);
}
