//! `converge`, `check`, `mesh` and `modes`.

use crate::problems::{RING, SQUARE, assert_near, problem, problem_with};
use signfem_study::Study;

#[test]
fn converge_finds_the_rates_of_linear_elements() {
    let linear = problem(&RING.replace("order = 2", "order = 1"));
    let report = Study::new().converge(&linear, 3).unwrap();
    assert_eq!(
        report.levels[2].mesh.cells,
        16 * report.levels[0].mesh.cells
    );
    assert_near(report.rates.h1.unwrap(), 1.0, 0.1);
    assert_near(report.rates.l2.unwrap(), 2.0, 0.2);
    let finest = &report.table()[2];
    let names: Vec<_> = finest.iter().map(|measure| measure.name).collect();
    assert_eq!(names, ["h1", "l2", "estimate", "probes"]);
    assert_eq!(finest[0].rate, report.rates.h1);
}

#[test]
fn check_finds_the_critical_interval_of_right_angles() {
    for (kappa, well_posed) in [(-5.0, true), (-2.0, false)] {
        let report = Study::new()
            .check(&problem_with(SQUARE, "kappa", kappa))
            .unwrap();
        assert_eq!(report.well_posed, Some(well_posed));
        assert_eq!(
            (report.corners.len(), report.critical_intervals.len()),
            (4, 1)
        );
        assert_near(report.critical_intervals[0][0], -3.0, 1e-6);
        assert_near(report.critical_intervals[0][1], -1.0 / 3.0, 1e-6);
    }
}

#[test]
fn mesh_measures_the_regions() {
    let report = Study::new().mesh(&problem(SQUARE)).unwrap();
    let [frame, core] = &report.mesh.regions[..] else {
        panic!("{report:?} does not have two regions");
    };
    assert_near(frame.measure, 12.0, 1e-12);
    assert_near(core.measure, 4.0, 1e-12);
    assert_eq!(frame.cells + core.cells, report.mesh.cells);
    assert!(!report.curved && report.min_angle > 20.0);
}

#[test]
fn modes_of_a_ring_meet_their_closed_form() {
    let report = Study::new().modes(&problem(RING), 4).unwrap();
    assert_eq!(report.modes.len(), 4);
    // Each angular order m has a cosine and a sine, at κ = −(4ᵐ − 1)/(4ᵐ + 1).
    let expected = [-3.0 / 5.0, -3.0 / 5.0, -15.0 / 17.0, -15.0 / 17.0];
    let oscillating = report.modes.iter().filter(|mode| mode.contrast < -0.1);
    assert!(oscillating.clone().count() >= 3);
    for (mode, expected) in oscillating.zip(expected) {
        assert_near(mode.contrast, expected, 2e-3);
    }
}
