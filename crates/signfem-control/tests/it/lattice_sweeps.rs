//! Sweeps of lattices, against single solves and exact relations.

use std::f64::consts::PI;

use signfem_control::{Material, SweepPoint, Transmission};
use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Point, Rectangle, Shape};
use signfem_space::{Complex64, Scalar, Space};

use crate::cases::slab;
use crate::swept::{ONE, compared, metals, without_reactions};

/// One inclusion in the square (−1, 1)².
pub fn cell(inclusion: impl Into<Shape>, size: f64) -> Mesh {
    let layout = Layout::new().region("matrix", Rectangle::new([-1.0; 2], [1.0; 2]));
    (layout.region("inclusion", inclusion).periodic().mesh(size)).unwrap()
}

pub fn lattice<'s, T: Scalar>(space: &'s Space<'s>, point: &[[T; 2]]) -> Transmission<'s, T> {
    let materials = point.iter().map(|pair| Material::new(pair[0])).collect();
    Transmission::new(space, materials).unwrap().lattice()
}

#[track_caller]
fn swept<T: Scalar>(
    space: &Space<'_>,
    contrasts: &[T],
    probes: &[Point],
    stride: usize,
) -> Vec<SweepPoint<T>> {
    let points = Vec::from_iter(
        contrasts
            .iter()
            .map(|&kappa| without_reactions(&[T::one(), kappa])),
    );
    compared(|point| lattice(space, point), &points, probes, stride)
}

#[test]
fn cylinders_follow_rayleighs_formula_wherever_the_cell_is_cut() {
    let (contrasts, f) = (metals(1, 60), PI * 0.4 * 0.4 / 4.0);
    for center in [[0.0, 0.0], [0.9, -0.8]] {
        let mesh = cell(Circle::new(center, 0.4), 0.25);
        let space = Space::lagrange(&mesh, 3).unwrap();
        let points = swept(
            &space,
            &contrasts,
            &[[0.1, 0.2, 0.0], [0.95, -0.6, 0.0]],
            12,
        );
        for (kappa, point) in contrasts.iter().zip(points) {
            let t = (kappa + 1.0) / (kappa - 1.0);
            let higher = 0.305827 * f.powi(4) * t / (t * t - 1.402958 * f.powi(8))
                + 0.013362 * f.powi(8) / t;
            let error =
                (point.effective.unwrap()[1][1] / (1.0 + 2.0 * f / (t - f - higher)) - 1.0).norm();
            let estimate = point.estimates.effective.unwrap();
            assert!(
                error < 3.0 * estimate && estimate < 0.02,
                "{kappa}: {error}, {estimate}"
            );
        }
    }
}

#[test]
fn ellipses_keep_kellers_duality() {
    let mesh = cell(Ellipse::new([0.2, 0.0], [0.7, 0.4]), 0.25);
    let contrasts = Vec::from_iter(
        metals(2, 30)
            .into_iter()
            .flat_map(|kappa| [kappa, kappa.inv().conj()]),
    );
    let points = swept(&Space::lagrange(&mesh, 3).unwrap(), &contrasts, &[], 15);
    for pair in points.chunks(2) {
        let product = pair[0].effective.unwrap()[0][0] * pair[1].effective.unwrap()[1][1].conj();
        let estimate: f64 = pair
            .iter()
            .map(|point| point.estimates.effective.unwrap())
            .sum();
        assert!(
            (product - 1.0).norm() < 3.0 * estimate && estimate < 0.2,
            "{product}, {estimate}"
        );
    }
}

#[test]
fn real_contrasts_share_a_basis_with_a_uniform_cell() {
    let mesh = cell(Circle::new([0.0; 2], 0.6), 0.3);
    let contrasts = [-7.0, 1.0, -4.0, -0.2, 0.01, 3.0, 500.0];
    let points = swept(
        &Space::lagrange(&mesh, 2).unwrap(),
        &contrasts,
        &[[0.7, 0.2, 0.0]],
        2,
    );
    assert!(
        (points[1].effective.unwrap()[0][0] - 1.0).abs() < points[1].estimates.effective.unwrap()
    );
}

#[test]
fn layers_in_3d_have_the_two_means_with_an_interface_on_the_cells_face() {
    let mesh = slab(3).periodic().unwrap();
    let (space, contrasts) = (Space::lagrange(&mesh, 2).unwrap(), metals(3, 12));
    let factors = Vec::from_iter(contrasts.iter().map(|&kappa| vec![ONE, kappa]));
    let problem = lattice(&space, &[[ONE; 2]; 2]);
    let points = problem
        .sweep(&factors, &[], &Default::default(), &())
        .unwrap();
    for (kappa, point) in contrasts.iter().zip(points) {
        let means = [
            2.0 * kappa / (1.0 + kappa),
            (1.0 + kappa) / 2.0,
            (1.0 + kappa) / 2.0,
        ];
        let tensor = point.effective.unwrap();
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            let exact = if i == j { means[i] } else { Complex64::ZERO };
            assert!(
                (tensor[i][j] - exact).norm() < 1e-8 && point.factorised_once,
                "{kappa}: {tensor:?}"
            );
        }
    }
}
