//! Second-order cells: thin, tangled, and with every edge bent.

use proptest::prelude::*;
use signfem_formats::{MeshFile, Repair};

use crate::ordinary::bulging_triangle;
use crate::properties::cases;
use crate::sample::{QUADRILATERAL, QUADRILATERAL_8, Sample, TETRAHEDRON_10, TRIANGLE_6, essence};
use crate::writers::{ALL, GMSH_2};
use crate::{assert_measures, read};

/// A cell whose edges, in Gmsh's order, each bulge differently.
fn bent(kind: i32, corners: &[[f64; 3]], edges: &[[usize; 2]]) -> Sample {
    let mut sample = Sample::of(corners);
    for (&[a, b], step) in edges.iter().zip(1..) {
        let bulge = [0.005 * f64::from(step), 0.01, 0.0];
        sample
            .nodes
            .push([0, 1, 2].map(|i| (corners[a][i] + corners[b][i]) / 2.0 + bulge[i]));
    }
    let nodes: Vec<usize> = (0..sample.nodes.len()).collect();
    sample.with(kind, 1, &nodes)
}

/// Each kind of cell, in both orders.
pub fn samples() -> [Sample; 6] {
    let [origin, x, y, z] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let square = [origin, x, [1.5, 1.0, 0.0], y];
    [
        Sample::unit(2, 2),
        Sample::unit(3, 1),
        Sample::of(&square).with(QUADRILATERAL, 1, &[0, 1, 2, 3]),
        bent(TRIANGLE_6, &[origin, x, y], &[[0, 1], [1, 2], [2, 0]]),
        bent(QUADRILATERAL_8, &square, &[[0, 1], [1, 2], [2, 3], [3, 0]]),
        bent(
            TETRAHEDRON_10,
            &[origin, x, y, z],
            &[[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]],
        ),
    ]
}

/// Checks a file against the sample as MSH holds it: the cells, the groups and the curves.
#[track_caller]
pub fn assert_same_mesh(file: &MeshFile, sample: &Sample) {
    let reference = read(sample.bytes(GMSH_2));
    assert_eq!(file.repairs(), []);
    assert_eq!(essence(file.mesh()), essence(reference.mesh()));
    assert_measures(file, &reference.mesh().region_measures());
    for (a, b) in [(0, 1), (0, 2), (1, 2)] {
        assert_eq!(
            file.mesh().edge_midpoint(a, b),
            reference.mesh().edge_midpoint(a, b)
        );
    }
}

/// The area inside parabolic sides: the polygon's, and 4/3 of the triangle on each chord.
fn area(nodes: &[[f64; 3]]) -> f64 {
    let triangle = |[a, b, c]: [[f64; 3]; 3]| {
        ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
    };
    let side = |i: usize| {
        let (from, to) = (nodes[i], nodes[(i + 1) % 4]);
        triangle([nodes[0], from, to]) + 4.0 / 3.0 * triangle([from, nodes[4 + i], to])
    };
    (0..4).map(side).sum::<f64>().abs()
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn a_thin_sector_of_a_ring_keeps_its_curves(
        angle in 0.05..1.5_f64,
        thinness in 0.5..4.0_f64,
        taper in 0.5..2.0_f64,
        start in 0..4_usize,
        mirror in prop::sample::select(vec![-1.0, 1.0]),
    ) {
        let place = |[across, along]: [f64; 2]| {
            let radius = 1.0 + across * 10_f64.powf(-thinness) * (1.0 + (taper - 1.0) * along);
            [radius * (along * angle).cos(), mirror * radius * (along * angle).sin(), 0.0]
        };
        let nodes = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.5, 0.0], [1.0, 0.5], [0.5, 1.0], [0.0, 0.5]];
        let nodes = nodes.map(place);
        let order: Vec<usize> = (0..8).map(|node| node / 4 * 4 + (node + start) % 4).collect();
        let file = read(Sample::of(&nodes).with(QUADRILATERAL_8, 1, &order).bytes(GMSH_2));
        prop_assert_eq!(file.repairs(), []);
        assert_measures(&file, &[area(&nodes)]);
    }
}

#[test]
fn a_tangled_cell_is_straightened_and_the_others_stay_curved() {
    let apart = bulging_triangle(0.15).moved(|[x, y, z]| [x + 5.0, y, z]);
    for &style in &ALL[..7] {
        let file = read(apart.clone().beside(bulging_triangle(-0.8)).bytes(style));
        assert_measures(&file, &[0.6 + 0.5]);
        let [repair @ Repair::Straightened { cells: 1, .. }] = file.repairs() else {
            panic!("{:?}", file.repairs());
        };
        let warning = repair.to_string();
        assert!(
            warning.contains("straight") && warning.contains("(0.5, -0.333333)"),
            "{warning}"
        );
    }
}

/// A stack of thin cells that all bulge far upwards, but for the top of the last. Each one that is
/// straightened tangles the one below.
fn stack(layers: usize) -> Sample {
    let mut sample = Sample::default();
    for layer in 0..=layers {
        let y = 0.001 * layer as f64;
        let bulge = if layer == layers { 0.0 } else { 0.1 };
        let row = [
            [0.0, y],
            [1.0, y],
            [0.5, y + bulge],
            [0.0, y + 0.0005],
            [1.0, y + 0.0005],
        ];
        sample.nodes.extend(row.map(|[x, y]| [x, y, 0.0]));
    }
    (0..layers).fold(sample, |sample, layer| {
        sample.with(
            QUADRILATERAL_8,
            1,
            &[0, 1, 6, 5, 2, 4, 7, 3].map(|node| node + 5 * layer),
        )
    })
}

#[test]
fn straightening_spreads_only_so_far() {
    let file = read(stack(5).bytes(GMSH_2));
    assert_measures(&file, &[0.005]);
    assert!(matches!(
        file.repairs(),
        [Repair::Straightened { cells: 10, .. }]
    ));
    crate::assert_refused(stack(100).bytes(GMSH_2), &["line ", "inverted"]);
}
