//! Files that differ from a clean one in ways that mean nothing.

use signfem_formats::Format;

use crate::sample::*;
use crate::writers::{ALL, GMSH_2, GMSH_4, Style, TEXT};
use crate::{assert_measures, edited, read};

/// Checks that the file holds `Sample::unit(2, 2)` and raises no warning.
#[track_caller]
fn assert_is_square(bytes: impl AsRef<[u8]>) {
    let file = read(bytes);
    assert_eq!(
        essence(file.mesh()),
        essence(read(Sample::unit(2, 2).bytes(GMSH_2)).mesh())
    );
    assert_eq!(file.repairs(), []);
}

#[test]
fn every_format_gives_the_regions_and_the_facets() {
    for (dimension, facets) in [(2, 3), (3, 6)] {
        for style in ALL {
            let file = read(Sample::unit(dimension, 3).bytes(style));
            let format = match style {
                Style::Gmsh2(_) => Format::Gmsh2,
                Style::Gmsh4(_) => Format::Gmsh4,
                Style::Medit => Format::Medit,
                Style::FreeFem => Format::FreeFem,
            };
            assert_eq!(
                (file.format(), file.mesh().dimension()),
                (format, dimension)
            );
            assert_eq!(file.mesh().region_names(), ["1", "2"]);
            assert_measures(&file, &[0.25, 0.75]);
            let group = &file.mesh().facet_groups()[0];
            assert_eq!((group.name(), group.facets().len()), ("5", facets));
            assert_eq!(file.repairs(), []);
        }
    }
}

#[test]
fn line_ends_spacing_and_encodings_do_not_matter() {
    for style in TEXT {
        let text = Sample::unit(2, 2).text(style);
        for line_end in ["\r\n", "\r", "\n\n", " \t\n  ", " # note\n"] {
            assert_is_square(text.replace('\n', line_end));
        }
        for space in ["\t", "   ", "\u{a0}"] {
            assert_is_square(text.replace(' ', space));
        }
        assert_is_square(text.trim_end());
        assert_is_square(format!("\u{feff}{text}\u{1a}"));
        for mark in ["", "\u{feff}"] {
            let units = || mark.encode_utf16().chain(text.encode_utf16());
            assert_is_square(units().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            assert_is_square(units().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
        }
    }
}

#[test]
fn numbers_may_be_spelt_in_many_ways() {
    for style in TEXT {
        let text = Sample::unit(2, 2).text(style);
        for spelling in [".25", "+0.25", "2.5E-01", "2.5D-1", "0,25", "25e−2"] {
            assert_is_square(edited(&text, "0.25", spelling));
        }
    }
}

#[test]
fn clockwise_cells_unused_nodes_and_stray_elements_are_harmless() {
    let mut sample = Sample::of(&[[9.0, 9.0, 0.0], [8.0, 9.0, 0.0]])
        .with(LINE, 5, &[0, 1])
        .with(POINT, 7, &[0])
        .beside(Sample::unit(2, 2));
    sample
        .elements
        .iter_mut()
        .step_by(2)
        .for_each(|element| element.nodes.reverse());
    ALL.iter()
        .for_each(|&style| assert_is_square(sample.bytes(style)));
}

#[test]
fn tags_may_be_scattered_and_unordered() {
    let tags: [fn(usize) -> usize; 4] = [|n| n, |n| 15 - n, |n| 3 * n + 2, |n| (n * 7 % 15) << 26];
    for tag in tags {
        for &style in &ALL[..6] {
            assert_is_square(Sample::unit(2, 2).tagged(style, &tag));
        }
    }
}

#[test]
fn unknown_sections_are_skipped() {
    let sample = Sample::unit(2, 2);
    for style in [GMSH_2, GMSH_4] {
        let text = edited(
            &sample.text(style),
            "$Nodes",
            "$Notes\n$Nodes 1\n$EndNotes\n$Nodes",
        );
        assert_is_square(format!(
            "$Comments\nfirst\n$EndComments\n{text}$NodeData\n1\n\"u\"\n$EndNodeData\n"
        ));
    }
    let more = "Identifier\n\"End of Edges\"\nRequiredVertices\n2\n1\n2\nHexahedra\n0\nTriangles";
    assert_is_square(edited(&sample.text(Style::Medit), "Triangles", more));
}

#[test]
fn medit_tables_come_in_any_order_and_layout() {
    let file = read(
        "meshversionformatted 1 Dimension\n2\nTriangles 1 1 2 3 4\nVertices 3 0 0 0 2 0 0 0 1 0 END",
    );
    assert_measures(&file, &[1.0]);
    assert_is_square(edited(&Sample::unit(2, 2).text(Style::Medit), "End\n", ""));
}

#[test]
fn parametric_coordinates_are_passed_over() {
    let version_4 = "$MeshFormat\n4.1 0 8\n$EndMeshFormat
        $Nodes\n3 3 1 3\n0 1 1 1\n1\n0 0 0\n1 1 1 1\n2\n2 0 0 0.5\n2 1 1 1\n3\n0 1 0 0.1 0.2\n$EndNodes
        $Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements";
    let version_2 = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
        $ParametricNodes\n3\n1 0 0 0 0 1\n2 2 0 0 1 1 0.5\n3 0 1 0 2 1 0.1 0.2\n$EndParametricNodes
        $Elements\n1\n1 2 0 1 2 3\n$EndElements";
    assert_measures(&read(version_4), &[1.0]);
    assert_measures(&read(version_2), &[1.0]);
}

#[test]
fn the_unit_and_the_height_of_the_plane_do_not_matter() {
    for unit in [1e-9, 1e6] {
        let sample = Sample::unit(2, 2).moved(|[x, y, _]| [x, y, 7.0].map(|x| unit * x));
        let file = read(sample.bytes(GMSH_4));
        assert_measures(&file, &[0.25 * unit * unit, 0.75 * unit * unit]);
        assert_eq!(file.repairs(), []);
    }
}

#[test]
fn a_quadrilateral_is_split_along_a_diagonal_inside_it() {
    // A dart, whose shorter diagonal lies outside.
    let dart = Sample::of(&[
        [0.0, 0.0, 0.0],
        [5.0, -0.5, 0.0],
        [4.0, 0.0, 0.0],
        [5.0, 0.5, 0.0],
    ]);
    for nodes in [[0, 1, 2, 3], [1, 2, 3, 0], [3, 2, 1, 0]] {
        for &style in &ALL[..7] {
            let file = read(dart.clone().with(QUADRILATERAL, 1, &nodes).bytes(style));
            assert_eq!(file.mesh().cell_count(), 2);
            assert_measures(&file, &[2.0]);
        }
    }
}

/// A second-order element on these corners, whose edge between the last two bulges by `bulge`.
fn bulging(kind: i32, corners: &[[f64; 3]], edges: &[[usize; 2]], bulge: [f64; 3]) -> Sample {
    let mut sample = Sample::of(corners);
    for &[a, b] in edges {
        let share = f64::from(a + b == 2 * corners.len() - 3);
        sample
            .nodes
            .push([0, 1, 2].map(|i| (corners[a][i] + corners[b][i]) / 2.0 + share * bulge[i]));
    }
    let nodes: Vec<usize> = (0..sample.nodes.len()).collect();
    sample.with(kind, 1, &nodes)
}

pub fn bulging_triangle(bulge: f64) -> Sample {
    let corners = [[0.5, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0; 3]];
    bulging(
        TRIANGLE_6,
        &corners,
        &[[0, 1], [1, 2], [2, 0]],
        [0.0, bulge, 0.0],
    )
}

#[test]
fn second_order_cells_stay_curved() {
    let square = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    let square = bulging(
        QUADRILATERAL_8,
        &square,
        &[[0, 1], [1, 2], [2, 3], [3, 0]],
        [0.0, 0.15, 0.0],
    );
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let edges = [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]];
    let tetrahedron = bulging(TETRAHEDRON_10, &corners, &edges, [0.0, 0.125, 0.125]);
    for &style in &ALL[..7] {
        // A parabolic segment has 2/3 of the area of its box.
        assert_measures(&read(bulging_triangle(0.15).bytes(style)), &[0.6]);
        assert_measures(&read(square.bytes(style)), &[1.1]);
        let mesh = read(tetrahedron.bytes(style)).into_mesh();
        assert_eq!(mesh.edge_midpoint(2, 3), Some([0.0, 0.625, 0.625]));
        assert_eq!(mesh.edge_midpoint(1, 3), None);
    }
}

#[test]
fn long_tables_are_read_whole_and_in_order() {
    let sample = Sample::unit(2, 8000);
    for style in TEXT {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        std::fs::write(&path, sample.bytes(style)).unwrap();
        let file = signfem_formats::read(&path).unwrap();
        assert_eq!(file.mesh().vertices(), sample.nodes);
        assert_measures(&file, &[0.25, 0.75]);
    }
}
