//! VTU and legacy VTK files.

use signfem_formats::{Cause, parse};

use crate::curved::{assert_same_mesh, samples};
use crate::sample::{QUADRILATERAL, Sample};
use crate::vtk_writers::{Grid, Storage, XML_TEXT, Xml, xml_styles};
use crate::{assert_measures, assert_refused, edited, read};

fn square() -> Grid {
    Grid::of(&Sample::unit(2, 1))
}

#[test]
fn every_encoding_holds_the_same_mesh_as_msh() {
    for sample in samples() {
        for bytes in Grid::of(&sample).in_every_encoding() {
            assert_same_mesh(&read(bytes), &sample);
        }
    }
}

#[test]
fn a_pixel_lists_its_corners_row_by_row() {
    let corners = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0], [2.0, 1.0, 0.0]];
    let mut grid = Grid::of(&Sample::of(&corners).with(QUADRILATERAL, 1, &[0, 1, 2, 3]));
    grid.types[0] = 8.0;
    assert_measures(&read(grid.xml_text()), &[2.0]);
}

#[test]
fn regions_of_one_byte_are_written_as_colours() {
    let mut grid = square();
    let (_, labels) = grid.arrays.remove(0);
    let shares: String = labels
        .iter()
        .map(|label| format!("{:.6} ", label / 255.0))
        .collect();
    let file = read(grid.legacy_text() + "COLOR_SCALARS region 1\n" + &shares);
    assert_eq!(file.mesh().region_names(), ["1", "2"]);
}

#[test]
fn faults_are_named_in_every_encoding() {
    type Spoil = fn(&mut Grid);
    let faults: [(Spoil, &[&str]); 6] = [
        (|grid| grid.cells[3][1] = 10.0, &["in cell 3", "found 10"]),
        (|grid| grid.cells[3][1] = -1.0, &["in cell 3", "found -1"]),
        (|grid| grid.points[4] = f64::NAN, &["finite", "point 1"]),
        (|grid| grid.types[0] = 12.0, &["hexahedra"]),
        (|grid| grid.types[0] = 10.0, &["type 10 with 3 points"]),
        (|grid| grid.cells[2].clear(), &["the end of cell 2"]),
    ];
    for (spoil, words) in faults {
        let mut grid = square();
        spoil(&mut grid);
        for bytes in grid.in_every_encoding() {
            assert_refused(&bytes, words);
            assert!(parse("part.msh", &bytes).unwrap_err().place.is_some());
        }
    }
}

#[test]
fn other_data_sets_and_pieces_are_refused() {
    let text = square().xml_text();
    assert_refused(
        text.replace("UnstructuredGrid", "PolyData"),
        &["PolyData", "vtkAppendFilter"],
    );
    assert_refused(
        edited(&text, "</Piece>", "</Piece><Piece/>"),
        &["several pieces"],
    );
    assert_refused(
        edited(&square().legacy_text(), "UNSTRUCTURED_GRID", "POLYDATA"),
        &["POLYDATA"],
    );
}

#[test]
fn a_cut_file_never_gives_other_cells_or_regions() {
    for bytes in square().in_every_encoding() {
        let whole = read(&bytes).into_mesh();
        for length in (0..bytes.len()).step_by(7) {
            if let Ok(file) = parse("part.msh", &bytes[..length]) {
                // A legacy file has no closing mark, so it may stop before its cell arrays.
                let is_bare = bytes[0] == b'#' && file.mesh().region_names() == ["0"];
                assert!(*file.mesh() == whole || is_bare && file.mesh().cell_count() == 8);
            }
        }
    }
}

#[test]
fn counts_are_not_trusted() {
    let text = square().xml_text();
    assert_refused(
        edited(&text, "Cells=\"9\"", "Cells=\"40000000\""),
        &["40000000 cells", "line 3:"],
    );
    assert_refused(
        edited(&text, "Points=\"10\"", "Points=\"11\""),
        &["33 numbers", "fewer"],
    );
    assert_refused(
        edited(&text, "Cells=\"9\"", "Cells=\"8\""),
        &["8 numbers", "more"],
    );
    assert_refused(
        edited(&square().legacy_text(), "POINTS 10", "POINTS 90000000"),
        &["cannot hold"],
    );
}

#[test]
fn a_block_is_not_unpacked_past_its_announced_size() {
    for compressor in ["ZLib", "LZ4", "LZMA"] {
        let style = Xml {
            storage: Storage::AppendedRaw,
            compressor,
            ..XML_TEXT
        };
        let mut bytes = square().xml(style);
        // The nine types come last; a million zeros take their place, under the same header.
        let tail = style.pack(&[5, 5, 5, 5, 5, 5, 5, 5, 3], 96).concat().len();
        bytes.truncate(bytes.len() - tail - "\n</AppendedData>\n</VTKFile>\n".len());
        let [_, bomb] = style.pack(&vec![0; 1 << 20], 1 << 20);
        bytes.extend([1, 96, 9, bomb.len() as u32].map(u32::to_le_bytes).concat());
        bytes.extend(bomb);
        assert_refused(bytes, &["unpack to 9 bytes"]);
    }
}

#[test]
fn arrays_may_not_expand_out_of_proportion() {
    let is_too_large = |bytes: &[u8]| {
        matches!(
            *parse("part.msh", bytes).unwrap_err().cause,
            Cause::Expands { .. }
        )
    };
    let mut grid = square();
    grid.cells[8] = vec![0.0; 1 << 20];
    assert!(is_too_large(&grid.xml(Xml {
        storage: Storage::AppendedRaw,
        compressor: "ZLib",
        ..XML_TEXT
    })));

    // Many arrays that share their bytes.
    let style = xml_styles()
        .into_iter()
        .find(|style| style.storage == Storage::AppendedBase64);
    let text = String::from_utf8(Grid::of(&Sample::unit(2, 100)).xml(style.unwrap())).unwrap();
    let array = text.lines().find(|line| line.contains("Int16")).unwrap();
    assert!(is_too_large(
        edited(&text, array, &array.repeat(100)).as_bytes()
    ));
}
