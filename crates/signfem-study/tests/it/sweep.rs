use crate::problems::{WIRE, assert_near, file, problem_with};
use signfem_problem::Overrides;
use signfem_study::report::Sweep;
use signfem_study::{Report, Study, StudyError};

fn sweep(variation: &str) -> Result<Report<Sweep>, StudyError> {
    Study::new().sweep(
        &file(WIRE),
        &Overrides::default(),
        &variation.parse().unwrap(),
    )
}

#[test]
fn each_point_is_what_a_single_solve_gives() {
    for (variation, factorised_once) in [("kappa=-4:-2:3", true), ("radius=0.8:1.2:3", false)] {
        let report = sweep(variation).unwrap();
        assert_eq!(
            (report.points.len(), report.factorised_once),
            (3, factorised_once)
        );
        for point in &report.points {
            let problem = problem_with(WIRE, &report.parameter, point.value);
            let single = Study::new().solve(&problem).unwrap().report.body;
            let (found, expected) = (
                point.polarizability.unwrap(),
                single.response.unwrap().polarizability,
            );
            assert_near(found.re, expected.re, 1e-4);
            assert_near(found.im, expected.im, 1e-4);
            assert_near(point.probes[0].value, single.probes[0].value, 1e-5);
        }
    }
}

#[test]
fn a_value_that_cannot_be_used_is_named() {
    let error = sweep("radius=1:-1:2").unwrap_err();
    assert!(error.is_bad_input());
    assert!(
        matches!(error, StudyError::AtValue { value: -1.0, .. }),
        "{error}"
    );
}
