//! Meshes whose parts touch without sharing nodes, and planes that are not level.

use signfem_formats::Repair;

use crate::sample::{Sample, TRIANGLE};
use crate::writers::{ALL, GMSH_2};
use crate::{assert_measures, assert_refused, read};

fn pair(divisions: [usize; 2], labels: [i32; 2], gap: f64) -> Sample {
    let right = Sample::block([1.0 + gap, 0.0], [2.0, 1.0], divisions[1], labels[1]);
    Sample::block([0.0; 2], [1.0; 2], divisions[0], labels[0]).beside(right)
}

/// The unit square as four triangles, cut from its centre to the corner (0, 0).
fn slit_square(label: i32) -> Sample {
    let nodes = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 1.0],
        [0.0, 1.0],
        [0.0, 0.0],
        [0.5, 0.5],
    ];
    let sample = Sample::of(&nodes.map(|[x, y]| [x, y, 0.0]));
    (0..4).fold(sample, |sample, side| {
        sample.with(TRIANGLE, label, &[side, side + 1, 5])
    })
}

#[test]
fn regions_meshed_apart_are_merged() {
    for (gap, unit) in [(0.0, 1.0), (1e-12, 1.0), (-1e-7, 1e-9), (1e-7, 1e5)] {
        let sample = pair([3, 3], [1, 2], gap).moved(|point| point.map(|x| unit * x));
        for style in ALL {
            let file = read(sample.bytes(style));
            assert_eq!(file.mesh().boundary_facets().len(), 18);
            assert!(matches!(file.repairs(), [Repair::Merged { nodes: 4, .. }]));
            assert!(file.repairs()[0].to_string().contains("merged"));
        }
    }
}

#[test]
fn solids_meshed_apart_are_merged() {
    let upper = Sample::block([0.0, 0.0, 1.0], [1.0, 1.0, 2.0], 2, 2);
    let file = read(
        Sample::block([0.0; 3], [1.0; 3], 2, 1)
            .beside(upper)
            .bytes(GMSH_2),
    );
    assert!(matches!(file.repairs(), [Repair::Merged { nodes: 9, .. }]));
    assert_eq!(file.mesh().boundary_facets().len(), 80);
}

#[test]
fn a_real_gap_is_left_open() {
    let file = read(pair([3, 3], [1, 2], 0.01).bytes(GMSH_2));
    assert_eq!((file.mesh().vertex_count(), file.repairs()), (32, &[][..]));
}

#[test]
fn a_slit_stays_a_slit() {
    let file = read(slit_square(1).bytes(GMSH_2));
    assert_eq!(
        (file.mesh().boundary_facets().len(), file.repairs()),
        (6, &[][..])
    );

    // Even where it ends on a seam that is merged.
    let beside = Sample::block([-1.0, 0.0], [0.0, 1.0], 1, 2);
    let file = read(slit_square(1).beside(beside).bytes(GMSH_2));
    assert!(matches!(file.repairs(), [Repair::Merged { nodes: 2, .. }]));
    assert_eq!(file.mesh().boundary_facets().len(), 8);
}

#[test]
fn a_slit_right_through_a_region_is_kept_with_a_warning() {
    for divisions in [[3, 3], [3, 4]] {
        let file = read(pair(divisions, [1, 1], 0.0).bytes(GMSH_2));
        assert!(matches!(file.repairs(), [Repair::Slit { .. }]));
        assert_eq!(
            file.mesh().boundary_facets().len(),
            4 * (divisions[0] + divisions[1])
        );
    }
}

#[test]
fn regions_without_matching_nodes_are_refused() {
    let words = ["\"1\"", "\"2\"", "without matching nodes"];
    for divisions in [[3, 4], [2, 4], [1, 7]] {
        assert_refused(pair(divisions, [1, 2], 0.0).bytes(GMSH_2), &words);
    }
    let upper = Sample::block([0.0, 0.0, 1.0], [1.0, 1.0, 2.0], 3, 2);
    assert_refused(
        Sample::block([0.0; 3], [1.0; 3], 2, 1)
            .beside(upper)
            .bytes(GMSH_2),
        &words,
    );
}

#[test]
fn a_part_on_top_of_another_is_refused() {
    let on_top = |label| {
        let inner = Sample::block([0.41; 2], [0.57; 2], 2, label);
        Sample::block([0.0; 2], [1.0; 2], 8, 1)
            .beside(inner)
            .bytes(GMSH_2)
    };
    assert_refused(on_top(2), &["overlap"]);
    assert_refused(on_top(1), &["twice"]);
}

#[test]
fn a_tilted_plane_is_turned_and_a_bent_one_refused() {
    let file = read(
        Sample::unit(2, 2)
            .moved(|[x, y, _]| [x, 0.6 * y, 0.8 * y])
            .bytes(GMSH_2),
    );
    assert!(matches!(file.repairs(), [Repair::Turned { .. }]));
    assert_measures(&file, &[0.25, 0.75]);
    assert_refused(
        Sample::unit(2, 2)
            .moved(|[x, y, _]| [x, y, x * y])
            .bytes(GMSH_2),
        &["one plane"],
    );
}
