//! Seeded properties of all the parsers, and of the writer.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use signfem_formats::{parse, write_msh};

use crate::abaqus::{PART, abaqus};
use crate::assemblies::PAIR;
use crate::groups::COMPOUND;
use crate::gzip::packed;
use crate::netgen::{NEUTRAL, netgen, with_edges_on_two_lines};
use crate::ordinary::bulging_triangle;
use crate::sample::{Sample, essence};
use crate::vtk_variants::{loose, with_bits, with_strings};
use crate::vtk_writers::Grid;
use crate::writers::{ALL, GMSH_2, Style};
use crate::{curved, read};

pub fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The unit square or cube: bent, at any scale, with its elements shuffled.
fn samples() -> impl Strategy<Value = Sample> {
    (2..=3_usize, 1..4_usize, -0.1..0.1, -12..9).prop_flat_map(
        |(dimension, divisions, bend, exponent)| {
            let map = |[x, y, z]: [f64; 3]| {
                [x + bend * y * y, y + bend * x * x, z].map(|x| x * 10_f64.powi(exponent))
            };
            let Sample { nodes, elements } = Sample::unit(dimension, divisions).moved(map);
            Just(elements)
                .prop_shuffle()
                .prop_map(move |elements| Sample {
                    nodes: nodes.clone(),
                    elements,
                })
        },
    )
}

/// What a damaged file may hold in place of a few bytes.
fn damage() -> impl Strategy<Value = Vec<u8>> {
    let words = [
        "",
        " ",
        "\n",
        "0",
        "-1",
        "4294967297",
        "18446744073709551615",
        "1e308",
        "1e-320",
        "nan",
        "$",
        "\"",
        "#",
    ];
    prop_oneof![
        select(words.to_vec()).prop_map(Vec::from),
        prop::collection::vec(any::<u8>(), 1..5)
    ]
}

proptest! {
    #![proptest_config(cases(48))]

    #[test]
    fn all_formats_hold_the_same_mesh(sample in samples()) {
        let reference = read(sample.bytes(GMSH_2)).into_mesh();
        prop_assert_eq!(reference.vertices(), &sample.nodes[..]);
        for style in ALL {
            prop_assert_eq!(essence(read(sample.bytes(style)).mesh()), essence(&reference));
        }
    }

    #[test]
    fn a_written_mesh_reads_back_exactly(sample in samples(), bulge in 0.01..0.2) {
        for sample in [sample, bulging_triangle(bulge)] {
            let mesh = read(sample.bytes(GMSH_2)).into_mesh();
            let mut bytes = Vec::new();
            write_msh(&mesh, &mut bytes).unwrap();
            let again = read(bytes).into_mesh();
            prop_assert_eq!(essence(&again), essence(&mesh));
            prop_assert_eq!(again.edge_midpoint(1, 2), mesh.edge_midpoint(1, 2));
        }
    }
}

proptest! {
    #![proptest_config(cases(8000))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_a_usable_mesh(
        sample in prop_oneof![4 => samples(), 1 => Just(bulging_triangle(0.1))],
        style in select(ALL.to_vec()),
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, damage()), 1..4),
    ) {
        let mut bytes = sample.bytes(style);
        for (place, length, damage) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), damage);
        }
        assert_refused_or_usable(&bytes);
    }

    #[test]
    fn so_is_a_damaged_file_of_vtk_netgen_or_abaqus(
        mut bytes in prop_oneof![select(other_files()), select(unusual_files())],
        edits in prop::collection::vec((any::<Index>(), 0..4_usize, damage()), 1..4),
    ) {
        for (place, length, damage) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), damage);
        }
        assert_refused_or_usable(&bytes);
    }
}

fn unusual_files() -> Vec<Vec<u8>> {
    let (square, cube) = (Sample::unit(2, 1), Sample::unit(3, 1));
    let texts = [
        PAIR.to_owned(),
        COMPOUND.to_owned(),
        NEUTRAL.to_owned(),
        with_edges_on_two_lines(&square),
        loose(&square).legacy_text(),
        loose(&cube).legacy_text(),
    ];
    [
        texts.map(String::into_bytes).to_vec(),
        vec![packed(PAIR)],
        with_bits(),
        with_strings(),
    ]
    .concat()
}

fn other_files() -> Vec<Vec<u8>> {
    let files = |sample: &Sample| {
        let texts = [
            netgen(sample, false),
            netgen(sample, true),
            abaqus(sample),
            PART.to_owned(),
        ];
        [
            Grid::of(sample).in_every_encoding(),
            texts.map(String::into_bytes).to_vec(),
        ]
        .concat()
    };
    curved::samples().iter().flat_map(files).collect()
}

fn assert_refused_or_usable(bytes: &[u8]) {
    match parse("part.msh", bytes) {
        Ok(file) => {
            let mut written = Vec::new();
            file.write_msh(&mut written).unwrap();
            assert_eq!(read(written).mesh().cell_count(), file.mesh().cell_count());
        }
        Err(error) => assert!(error.to_string().starts_with("part.msh")),
    }
}

#[test]
fn every_truncation_is_refused() {
    for style in ALL {
        for dimension in [2, 3] {
            let bytes = Sample::unit(dimension, 1).bytes(style);
            for length in 0..bytes.trim_ascii_end().len() {
                // Medit's `End` is often left out, so a file may stop after any whole table.
                let between_tables = style == Style::Medit
                    && bytes[length..].trim_ascii_start()[0].is_ascii_alphabetic();
                let refused = parse("part.msh", &bytes[..length]).is_err();
                assert!(refused || between_tables, "{style:?} at {length}");
            }
        }
    }
}
