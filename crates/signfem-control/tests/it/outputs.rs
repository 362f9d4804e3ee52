//! The list of outputs and the marking, beside the fields and names that came before them.

use signfem_control::{Complex64, Examination, Marking, Material, Options};
use signfem_space::Space;

use crate::cases::circles;
use crate::particles::in_field;

const PROBE: [f64; 3] = [1.2, 0.4, 0.0];

fn materials() -> Vec<Material<f64>> {
    vec![Material::new(1.0), Material::new(-3.0)]
}

#[test]
fn solves_and_sweeps_fill_their_fields_from_their_outputs() {
    let mesh = circles(&[2.5, 1.0], 0.4);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let (problem, options) = (
        in_field(&space, materials(), [1.0, 0.0, 0.0]),
        Options::default(),
    );
    let found: Examination<'_, f64> = problem.examine(&[PROBE], &options, &()).unwrap();
    let outputs = found.outputs();
    assert_eq!(
        (&outputs.probes, outputs.response),
        (&found.probes, found.response)
    );
    assert_eq!(outputs.response, problem.response(&found.solution));
    assert_eq!(
        outputs.estimates.field,
        problem.estimate(&found.solution).relative
    );

    let complex = outputs.to_complex();
    assert_eq!(complex.probes[0].1, found.probes[0].1.map(Complex64::from));
    assert_eq!(
        complex.response.unwrap().polarizability,
        found.response.unwrap().polarizability.into()
    );
    assert_eq!(complex.estimates.worst(), found.estimates.worst());

    let points = problem
        .sweep(&[vec![1.0, 1.0], vec![1.0, 2.0]], &[PROBE], &options, &())
        .unwrap();
    for point in points {
        let outputs = point.outputs();
        assert!(point.factorised_once && outputs.response.is_some());
        assert_eq!(
            (&outputs.probes, outputs.response),
            (&point.probes, point.response)
        );
        assert_eq!(outputs.estimates.probes, point.estimates.probes);
    }
}

#[test]
fn a_marking_outlives_its_solution_and_follows_changed_estimates() {
    let mesh = circles(&[2.5, 1.0], 0.4);
    let (marking, indicators): (Marking, _) = {
        let space = Space::lagrange(&mesh, 2).unwrap();
        let mut found = in_field(&space, materials(), [1.0, 0.0, 0.0])
            .solve_with_estimates(&[PROBE], &Options::default(), &())
            .unwrap();
        let before = found.indicators(1e-4);
        found.estimates.polarizability = Some(50.0);
        assert_ne!(found.indicators(1e-4), before);
        (found.marking(), found.indicators(1e-4))
    };
    assert_eq!(marking.indicators(&mesh, 1e-4), indicators);
    assert_eq!(marking.worst(), 50.0);
}
