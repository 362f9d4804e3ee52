//! Sweeps and modes on a reduced basis, against single solves and closed forms.

use std::f64::consts::PI;

use signfem_control::{Material, Method, Options, Solver, Transmission, Warning};
use signfem_mesh::Point;
use signfem_space::{Complex64, Space};

use crate::cases::*;
use crate::optics::ball;
use crate::particles::in_field;
use crate::resonances::ring_resonance;

const ONE: Complex64 = Complex64::ONE;

/// Sweeps over these `ε`, and compares every `stride`-th point with a solve of its own.
#[track_caller]
fn compare(
    space: &Space<'_>,
    points: &[Vec<Complex64>],
    probe: Point,
    solver: Solver,
    stride: usize,
) {
    let problem = |epsilons: &[Complex64]| {
        in_field(
            space,
            epsilons.iter().copied().map(Material::new).collect(),
            [1.0, 0.0, 0.0],
        )
    };
    let factors: Vec<Vec<Complex64>> = points
        .iter()
        .map(|point| point.iter().zip(&points[0]).map(|(a, b)| a / b).collect())
        .collect();
    let swept = problem(&points[0])
        .sweep(&factors, &[probe], &options(Method::Residual, solver), &())
        .unwrap();
    for (point, swept) in points.iter().zip(swept).step_by(stride) {
        let single = problem(point)
            .solve_with_estimates(&[probe], &Options::default(), &())
            .unwrap();
        let (on_basis, other) = (&swept.estimates, &single.estimates);
        let gaps = [
            (swept.polarizability.unwrap() / single.response.unwrap().polarizability - 1.0).norm()
                / on_basis.polarizability.unwrap(),
            (swept.probes[0].0 - single.probes[0].0).norm()
                / (on_basis.scales[0][0] * on_basis.probes[0]),
            (swept.probes[0].1[0] - single.probes[0].1[0]).norm()
                / (on_basis.scales[0][1] * on_basis.probes[0]),
        ];
        assert!(swept.converged && swept.factorised_once, "{point:?}");
        assert!(gaps.iter().all(|&gap| gap < 0.3), "{point:?}: {gaps:?}");
        assert!(
            (0.9..1.5).contains(&(on_basis.field / other.field)),
            "{point:?}: {on_basis:?}, {other:?}"
        );
    }
}

fn drude(wavelength: f64) -> Complex64 {
    let energy = 1239.84 / wavelength;
    4.0 - 81.0 / (energy * Complex64::new(energy, 0.07))
}

#[test]
fn a_spectrum_of_three_materials_agrees_with_single_solves() {
    let mesh = circles(&[2.0, 1.0, 0.7], 0.12);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let point = |step: u32| {
        let wavelength = 260.0 + 3.0 * f64::from(step);
        vec![
            ONE * (1.75 + 9e3 / wavelength.powi(2)),
            drude(wavelength),
            ONE * (2.1 + wavelength / 5e3),
        ]
    };
    for solver in [Solver::Auto, Solver::Multigrid] {
        compare(
            &space,
            &(0..150).map(point).collect::<Vec<_>>(),
            [1.1, 0.3, 0.0],
            solver,
            11,
        );
    }
}

#[test]
fn a_spectrum_in_3d_agrees_with_single_solves() {
    let mesh = ball(4);
    let points: Vec<_> = (0..60)
        .map(|step| vec![1.77 * ONE, drude(320.0 + 4.0 * f64::from(step))])
        .collect();
    compare(
        &Space::lagrange(&mesh, 2).unwrap(),
        &points,
        [1.2, 0.1, 0.2],
        Solver::Multigrid,
        14,
    );
}

#[test]
fn contrasts_of_any_size_share_a_sweep() {
    let mesh = circles(&[2.0, 1.0], 0.2);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let metals: Vec<f64> = [-1e-8, -1e-4, -0.3, -5.0, -300.0, -1e7]
        .into_iter()
        .chain([0.0])
        .collect();
    let factors: Vec<_> = metals.iter().map(|&metal| vec![1.0, metal]).collect();
    let problem = in_field(&space, vec![Material::new(1.0); 2], [1.0, 0.0, 0.0]);
    for solver in [Solver::Auto, Solver::Multigrid] {
        let swept = problem
            .sweep(
                &factors,
                &[[0.3, 0.2, 0.0]],
                &options(Method::Residual, solver),
                &(),
            )
            .unwrap();
        for (metal, point) in metals.iter().zip(swept) {
            let inside = 2.0 / (1.0 + metal);
            let errors = [
                point.polarizability.unwrap() / (PI * (metal - 1.0) * inside),
                -point.probes[0].1[0] / inside,
            ];
            assert!(
                errors.iter().all(|ratio| (ratio - 1.0).abs() < 1e-3),
                "{metal}, {solver:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn a_lossless_sweep_warns_near_true_resonances_only() {
    let mesh = circles(&[2.0, 1.0], 0.12);
    let space = Space::lagrange(&mesh, 2).unwrap();
    // The source excites none of the modes.
    let problem = Transmission::new(
        &space,
        vec![Material::new(1.0).source(1.0), Material::new(1.0)],
    )
    .unwrap();
    let contrasts: Vec<f64> = (0..160)
        .map(|step| -0.1 - 0.0051 * f64::from(step))
        .chain([-1.2, -2.0, -9.0])
        .collect();
    let factors: Vec<_> = contrasts.iter().map(|&kappa| vec![kappa, 1.0]).collect();
    for solver in [Solver::Auto, Solver::Multigrid] {
        let swept = problem
            .sweep(&factors, &[], &options(Method::Residual, solver), &())
            .unwrap();
        for (kappa, point) in contrasts.iter().zip(swept) {
            let distance = (1..9)
                .map(|n| (kappa / ring_resonance(n)).ln().abs())
                .fold(1.0, f64::min);
            let is_warned = matches!(point.warnings[..], [Warning::NearResonance(_)]);
            assert!(
                if is_warned {
                    distance < 0.04
                } else {
                    distance > 0.015
                },
                "{kappa}, {solver:?}: {:?}",
                point.warnings
            );
        }
    }
}

#[test]
fn modes_by_iteration_are_the_closed_forms_with_their_multiplicities() {
    let mesh = circles(&[2.0, 1.0], 0.15);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = Transmission::new(&space, vec![Material::new(-7.0), Material::new(2.0)]).unwrap();
    for solver in [Solver::Cg, Solver::Multigrid] {
        let found = problem
            .resonances(6, &[], &options(Method::Residual, solver), &())
            .unwrap();
        assert!(
            found.modes.len() == 6 && found.unresolved.is_empty(),
            "{solver:?}"
        );
        for (index, mode) in (2..).zip(&found.modes) {
            let error = (mode.contrast / ring_resonance(index / 2) - 1.0).abs();
            assert!(
                error < (3.0 * mode.estimate).min(1e-5)
                    && mode.estimate < 2e-3
                    && mode.multiplicity == 2,
                "{solver:?}, {index}: {error}, {}",
                mode.estimate
            );
        }
    }
}

#[test]
fn in_3d_they_are_those_of_the_dense_eigenproblem() {
    let mesh = ball(8);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = in_field(
        &space,
        vec![Material::new(1.0), Material::new(-2.0)],
        [0.0, 0.0, 1.0],
    );
    let [dense, iterated] = [Solver::Direct, Solver::Multigrid].map(|solver| {
        problem
            .modes(3, &options(Method::Residual, solver))
            .unwrap()
    });
    assert_eq!((dense.len(), iterated.len()), (3, 3));
    for (dense, iterated) in dense.iter().zip(&iterated) {
        assert!(
            (iterated.contrast / dense.contrast - 1.0).abs() < 0.2 * dense.estimate,
            "{}, {}",
            dense.contrast,
            iterated.contrast
        );
        assert!(
            (iterated.contrast / 2.0 + 1.0).abs() < 2.0 * iterated.estimate
                && iterated.multiplicity == 3
        );
    }
}
