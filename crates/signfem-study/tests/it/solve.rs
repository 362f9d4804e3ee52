use crate::problems::{RING, WIRE, assert_near, problem};
use signfem_space::Complex64;
use signfem_study::Study;
use std::f64::consts::PI;

#[test]
fn a_sign_change_meets_its_closed_form() {
    let solved = Study::new().solve(&problem(RING)).unwrap();
    let (report, error) = (&solved.report, solved.report.error.unwrap());
    assert_near(report.probes[0].value, -0.5, 2e-3);
    assert!(error.l2 < 5e-3 && error.h1 < 2e-2, "{error:?}");
    assert!((0.5..1.5).contains(&(report.estimate / error.h1)));
    assert!(report.converged && report.warnings.is_empty() && report.files.is_empty());
    assert_eq!(solved.mesh().cell_count(), report.mesh.cells);
}

#[test]
fn a_wire_has_the_polarizability_of_its_closed_form() {
    let report = Study::new().solve(&problem(WIRE)).unwrap().report;
    let epsilon = Complex64::new(-3.0, 0.5);
    let inner_field = 2.0 / (epsilon + 1.0);
    let expected = PI * (epsilon - 1.0) * inner_field;
    let found = report.response.as_ref().unwrap().polarizability;
    assert_near(found.re, expected.re, 1e-2);
    assert_near(found.im, expected.im, 1e-2);
    assert_near(report.probes[0].field_strength(), inner_field.norm(), 1e-3);
}

#[test]
fn refinement_stops_once_it_meets_the_tolerance() {
    let text = RING.replace("order = 2", "order = 1, tolerance = 0.15");
    let report = Study::new().solve(&problem(&text)).unwrap().report;
    let (last, earlier) = report.steps.split_last().unwrap();
    assert!(earlier[0].estimate > 0.15 && report.probes.iter().all(|probe| probe.estimate <= 0.15));
    assert!(last.estimate <= 0.15 && last.unknowns == report.unknowns);
}

#[test]
fn gain_is_warned_of() {
    let warns = |text: &str| {
        let warnings = Study::new().solve(&problem(text)).unwrap().report.warnings;
        warnings
            .iter()
            .any(|warning| warning.contains("`wire` has gain"))
    };
    assert!(warns(&WIRE.replace("+ 0.5*i", "- 0.5*i")) && !warns(WIRE));
}
