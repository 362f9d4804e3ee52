//! Broken files: the message has the file, the place and the cause.

use crate::sample::{LINE, Sample, TRIANGLE};
use crate::writers::{ALL, GMSH_2, GMSH_4, Style, TEXT};
use crate::{assert_refused, edited};

/// `line N:` for the first line that has `text`.
fn place_of(file: &str, text: &str) -> String {
    format!(
        "line {}:",
        1 + file.lines().position(|line| line.contains(text)).unwrap()
    )
}

#[test]
fn other_formats_are_named_with_a_way_to_convert_them() {
    let files: [(&[u8], &str, &str); 18] = [
        (
            b"$MeshFormat\n4 0 8\n$EndMeshFormat",
            "MSH 4.0",
            "gmsh FILE",
        ),
        (b"$NOD\n3\n", "MSH 1", "gmsh FILE"),
        (
            b"$$ a deck\nGRID    1       0       0.5",
            "Nastran",
            "gmsh FILE",
        ),
        (b"$Comment\nBEGIN BULK\n", "Nastran", "gmsh FILE"),
        (b"SOL 101\nCEND\n", "Nastran", "gmsh FILE"),
        (
            b"# points\n4 3 0 1\n1 0 0 0 5\n",
            "TetGen or Triangle file (.node)",
            "tetgen -k",
        ),
        (
            b"2 4 1\n1 1 2 3 4 7\n2 2 3 4 5 7\n",
            "TetGen or Triangle file (.ele)",
            "NAME.ele",
        ),
        (
            b"1 1\n0 1 2 3 -1\n",
            "TetGen or Triangle file (.face",
            "tetgen -k",
        ),
        (
            b"\x89HDF\r\n num_el_blk",
            "Exodus",
            "a region for each block",
        ),
        (b"<?xml version=\"1.0\"?><Xdmf>", "XDMF", "FILE mesh.vtu"),
        (b"\x01\0\0\0\x02\0\0\0", ".meshb", "meshio convert"),
        (b"(0 \"Fluent\")", "Fluent", "Export it"),
        (b"SetFactory(\"OpenCASCADE\");", ".geo", "gmsh FILE -2"),
        (b"PK\x03\x04", "zip", "Unpack"),
        (b"1 2 3\n4 5 6\n7 8 9\n", ".face format", "Mesh the volume"),
        (
            b"# faces\n2 1 1.0 1.5\n1 2 3 1 1\n2 3 4 1 1\n",
            ".face format",
            "Mesh the volume",
        ),
        (
            b"<Xdmf><Domain><Grid/><Grid/>",
            "several grids",
            "import h5py",
        ),
        (b"hello", "\"hello\"", "convert"),
    ];
    files
        .iter()
        .for_each(|(bytes, format, remedy)| assert_refused(bytes, &[format, remedy]));
}

#[test]
fn other_elements_are_named() {
    let text = Sample::unit(2, 1).text(GMSH_2);
    assert_refused(
        edited(&text, "\n1 2 2 ", "\n1 5 2 "),
        &["hexahedra", "line 19:"],
    );
    assert_refused(edited(&text, "\n1 2 2 ", "\n1 21 2 "), &["order 3"]);
    assert_refused(
        edited(
            &Sample::unit(2, 1).text(Style::Medit),
            "Triangles",
            "Prisms",
        ),
        &["prisms"],
    );
}

#[test]
fn files_without_cells_are_refused() {
    assert_refused(" \n", &["empty"]);
    let curve = Sample::of(&[[0.0; 3], [1.0; 3]]).with(LINE, 1, &[0, 1]);
    ALL[..7]
        .iter()
        .for_each(|&style| assert_refused(curve.bytes(style), &["no triangles"]));
    let missing = signfem_formats::read("no/such.msh")
        .unwrap_err()
        .to_string();
    assert!(missing.starts_with("no/such.msh: cannot be read"));
}

#[test]
fn a_missing_node_is_named_at_its_place() {
    let sample = Sample::unit(2, 2).with(TRIANGLE, 2, &[0, 1, 776]);
    ALL[..4]
        .iter()
        .for_each(|&style| assert_refused(sample.bytes(style), &["node 777", "byte "]));
    for text in TEXT.map(|style| sample.text(style)) {
        assert_refused(&text, &["node 777", &place_of(&text, "777")]);
        assert_refused(text.replace('\n', "\r\n"), &[&place_of(&text, "777")]);
    }
}

#[test]
fn an_error_deep_in_a_long_table_has_its_line() {
    let mut sample = Sample::unit(2, 8000);
    sample.elements[50_000].nodes[1] = 7_777_776;
    let text = sample.text(GMSH_4);
    assert_refused(&text, &[&place_of(&text, "7777777")]);
}

#[test]
fn coordinates_must_be_numbers() {
    for text in TEXT.map(|style| Sample::unit(2, 2).text(style)) {
        for word in ["nan", "-inf", "1e999", "1.#QNAN", "0.2.5", "x"] {
            assert_refused(
                edited(&text, "0.25", word),
                &["coordinate", &place_of(&text, "0.25")],
            );
        }
    }
    let sample = Sample::unit(2, 2).moved(|[x, y, z]| [x, y / x, z]);
    ALL[..4]
        .iter()
        .for_each(|&style| assert_refused(sample.bytes(style), &["coordinate"]));
}

#[test]
fn a_row_of_the_wrong_length_does_not_shift_the_rest() {
    for text in TEXT.map(|style| Sample::unit(2, 2).text(style)) {
        assert_refused(
            edited(&text, "0.75 0.5", "0.75"),
            &[&place_of(&text, "0.75 0.5")],
        );
        assert_refused(
            edited(&text, "0.75 0.5", "0.75 0.5 0"),
            &[&place_of(&text, "0.75 0.5")],
        );
    }
}

#[test]
fn counts_are_not_trusted() {
    let sample = Sample::unit(2, 2);
    let headers = [
        (GMSH_2, "$Nodes\n15"),
        (GMSH_4, "$Nodes\n1 15"),
        (Style::Medit, "Vertices\n15"),
        (Style::FreeFem, "15"),
    ];
    for (style, header) in headers {
        let with_count = |count| edited(&sample.text(style), header, &header.replace("15", count));
        assert_refused(with_count("900000000000"), &["900000000000", "cannot hold"]);
        for count in ["14", "16", "-15", "1.5"] {
            assert_refused(with_count(count), &[]);
        }
    }
}

#[test]
fn a_tag_for_two_points_is_refused() {
    let file = Sample::unit(2, 2).tagged(GMSH_4, &|node| node.max(1));
    assert_refused(file, &["node 1 is defined twice"]);
}

#[test]
fn flat_and_folded_cells_are_placed() {
    let nodes = Sample::of(&[[0.0; 3], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [6.0, 0.0, 0.0]]).with(
        TRIANGLE,
        1,
        &[0, 1, 2],
    );
    assert_refused(
        nodes.clone().with(TRIANGLE, 1, &[0, 1, 3]).bytes(GMSH_2),
        &["line 14:", "(3, 0)", "flat"],
    );
    assert_refused(
        nodes.with(TRIANGLE, 1, &[0, 3, 2]).bytes(GMSH_2),
        &["line 14:", "overlaps"],
    );
}
