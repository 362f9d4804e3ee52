//! Sweeps of problems with a reaction, against single solves and Bessel functions.

use std::f64::consts::PI;

use signfem_assembly::Field;
use signfem_control::{Condition, Material, Transmission, Warning};
use signfem_space::{Complex64, Space};

use crate::cases::{cavity, circles};
use crate::estimates::Draws;
use crate::swept::{ONE, compared, metals};

/// `J₀(z)` and `z J₀′(z)`, from `z²`.
fn bessel(square: Complex64) -> [Complex64; 2] {
    let (mut term, mut sums) = (ONE, [ONE, Complex64::ZERO]);
    for n in (1..60).map(f64::from) {
        term *= -square / (4.0 * n * n);
        sums = [sums[0] + term, sums[1] + 2.0 * n * term];
    }
    sums
}

#[test]
fn a_core_with_any_reaction_has_bessels_function() {
    let mesh = circles(&[2.0, 1.0], 0.25);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = |point: &[[Complex64; 2]]| {
        let materials = vec![
            Material::new(ONE),
            Material::new(point[1][0]).reaction(point[1][1]),
        ];
        (Transmission::new(&space, materials).unwrap())
            .boundary(mesh.boundary_facets(), Condition::dirichlet(ONE))
    };
    let mut draws = Draws(5);
    let point = |kappa: Complex64| {
        let square = Complex64::new(draws.between(-10.0, 20.0), draws.between(-2.0, 2.0));
        vec![[ONE; 2], [kappa, -kappa * square]]
    };
    let points = Vec::from_iter(metals(4, 50).into_iter().map(point));
    for (point, swept) in points
        .iter()
        .zip(compared(problem, &points, &[[0.3, 0.4, 0.0]], 7))
    {
        let [kappa, reaction] = point[1];
        let [value, slope] = bessel(-reaction / kappa);
        let exact = bessel(-0.25 * reaction / kappa)[0] / (value + kappa * slope * 2.0_f64.ln());
        let error = (swept.probes[0].0 - exact).norm() / swept.estimates.scales[0][0];
        let estimate = swept.estimates.probes[0];
        assert!(
            error < 3.0 * estimate && estimate < 0.1,
            "{point:?}: {error}, {estimate}"
        );
    }
}

#[test]
fn reactions_of_varying_phase_agree_with_single_solves_at_any_degree() {
    let mesh = cavity(0.12);
    let points = Vec::from_iter(
        (metals(6, 20).into_iter().zip(1..))
            .map(|(kappa, step)| vec![[ONE, ONE * 0.2 * f64::from(step)], [kappa, ONE]]),
    );
    for degree in [1, 3] {
        let space = Space::lagrange(&mesh, degree).unwrap();
        let problem = |point: &[[Complex64; 2]]| {
            let ([_, factor], [kappa, _]) = (point[0], point[1]);
            let varying = Field::function(move |p| factor * Complex64::new(6.0 * p[0] + 2.0, 4.0));
            let materials = vec![
                Material::new(ONE).reaction(varying).source(ONE),
                Material::new(kappa).reaction(Complex64::new(5.0, 1.0)),
            ];
            let wall = Condition::neumann(Field::function(|p| ONE * p[1]));
            Transmission::new(&space, materials)
                .unwrap()
                .boundary(mesh.boundary_facets(), wall)
        };
        compared(problem, &points, &[[-0.4, 0.3, 0.0], [0.2, 0.6, 0.0]], 4);
    }
}

#[test]
fn a_sweep_warns_of_eigenvalues_that_its_source_does_not_excite() {
    let mesh = cavity(0.15);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = |point: &[[f64; 2]]| {
        let material = Material::new(1.0).reaction(-point[0][1]).source(1.0);
        Transmission::new(&space, vec![material; 2]).unwrap()
    };
    // The first point is the reference, and the last has no reaction.
    let squares = Vec::from_iter((0..=240).rev().map(|step| 0.25 * f64::from(step)));
    let points = Vec::from_iter(squares.iter().map(|&square| vec![[1.0, square]; 2]));
    for (square, swept) in squares
        .iter()
        .zip(compared(problem, &points, &[[0.1, 0.3, 0.0]], 40))
    {
        let modes = (1..9)
            .flat_map(|m| (1..5).map(move |n| (f64::from(m) / 1.8).powi(2) + f64::from(n * n)));
        let values = modes.map(|mode| (PI * PI * mode - square).abs() / (PI * PI * mode + square));
        let least = values.fold(1.0, f64::min);
        match swept.warnings[..] {
            [Warning::NearEigenvalue(value)] => {
                assert!((0.5 * value - least).abs() < 1e-3, "{square}: {value}")
            }
            [] => assert!(least > 0.009, "{square}: {least}"),
            _ => panic!("{square}: {:?}", swept.warnings),
        }
    }
}

#[test]
fn a_pure_neumann_sweep_has_the_solutions_of_zero_mean() {
    let mesh = cavity(0.15);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = |point: &[[Complex64; 2]]| {
        let material =
            |(pair, source): (&[Complex64; 2], f64)| Material::new(pair[0]).source(ONE * source);
        let problem = Transmission::new(
            &space,
            point.iter().zip([0.8, -1.002]).map(material).collect(),
        );
        (problem.unwrap()).boundary(mesh.boundary_facets(), Condition::neumann(Complex64::ZERO))
    };
    let points = Vec::from_iter(
        metals(7, 8)
            .into_iter()
            .map(|kappa| vec![[ONE; 2], [kappa, ONE]]),
    );
    let swept = compared(problem, &points, &[[-0.4, 0.3, 0.0]], 2);
    assert!(matches!(
        swept[0].warnings[..],
        [Warning::NearlyIncompatible(_)]
    ));
}
