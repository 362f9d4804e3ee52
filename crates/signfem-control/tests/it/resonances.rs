//! True resonances are found and warned of; the mesh's own are not.

use std::f64::consts::PI;

use signfem_control::{Material, Method, Options, Solver, Transmission, Warning};
use signfem_mesh::{Layout, Rectangle};
use signfem_space::Space;

use crate::cases::*;

fn ring_resonance(n: i32) -> f64 {
    -(1.0 - 0.25_f64.powi(n)) / (1.0 + 0.25_f64.powi(n))
}

fn contrasts(space: &Space<'_>, epsilons: [f64; 2]) -> Vec<f64> {
    let problem = Transmission::new(space, epsilons.map(Material::new).into()).unwrap();
    problem
        .modes(100, &Options::default())
        .unwrap()
        .iter()
        .map(|mode| mode.contrast)
        .collect()
}

#[test]
fn the_ring_has_its_double_resonances_and_no_others() {
    let mesh = circles(&[2.0, 1.0], 0.1);
    for (degree, least) in [(1, 4), (2, 6), (3, 10)] {
        let found = contrasts(&Space::lagrange(&mesh, degree).unwrap(), [-7.0, 2.0]);
        assert!(found.len() >= least, "P{degree}: {found:?}");
        for (index, contrast) in found.iter().enumerate() {
            let expected = ring_resonance(index as i32 / 2 + 1);
            assert!(
                (contrast - expected).abs() < 0.3 * (1.0 + expected),
                "P{degree}: {found:?}"
            );
        }
        assert!((found[0] + 0.6).abs() < 0.03_f64.powi(degree as i32));
    }
}

#[test]
fn a_cavity_has_its_resonances_with_their_fields() {
    let layout = Layout::new().region("wide", Rectangle::new([-1.0, 0.0], [0.0, 1.0]));
    let mesh = layout
        .region("narrow", Rectangle::new([0.0, 0.0], [0.2, 1.0]))
        .mesh(0.07)
        .unwrap();
    let space = Space::lagrange(&mesh, 3).unwrap();
    for (contrast, n) in contrasts(&space, [1.0, -1.0])
        .into_iter()
        .zip([1.0, 2.0, 3.0])
    {
        assert!((contrast + (0.2 * n * PI).tanh() / (n * PI).tanh()).abs() < 1e-5);
    }
    let modes = Transmission::new(&space, vec![Material::new(1.0), Material::new(-1.0)])
        .unwrap()
        .modes(1, &Options::default())
        .unwrap();
    let at = |x: f64| {
        space
            .evaluate_at(&modes[0].values, [x, 0.5, 0.0])
            .unwrap()
            .0
    };
    assert!((at(-0.5) / at(0.0) - (0.5 * PI).sinh() / PI.sinh()).abs() < 1e-4);
}

#[test]
fn only_a_contrast_near_a_true_resonance_is_warned_of() {
    let mesh = circles(&[2.0, 1.0], 0.12);
    let space = Space::lagrange(&mesh, 1).unwrap();
    for (kappa, near) in [
        (-0.6001, true),
        (ring_resonance(2), true),
        (-0.75, false),
        (-1.1, false),
        (-2.0, false),
        (-0.2, false),
    ] {
        let problem = Transmission::new(
            &space,
            vec![Material::new(kappa).source(1.0), Material::new(1.0)],
        )
        .unwrap();
        for solver in [Solver::Direct, Solver::Cg] {
            let solution = problem
                .solve(&options(Method::Residual, solver), &())
                .unwrap();
            assert_eq!(
                matches!(solution.warnings(), [Warning::NearResonance(_)]),
                near,
                "{kappa}, {solver:?}"
            );
        }
    }
}
