//! Sweeps with corner elements, against single solves and exact relations.

use signfem_control::{Condition, ControlError, Material, Patch, SweepPoint, Transmission};
use signfem_mesh::vector::distance;
use signfem_mesh::{Circle, Layout, Mesh, Point, Rectangle};
use signfem_space::{Complex64, Scalar, Space};

use crate::estimates::Draws;
use crate::lattice_sweeps::{cell, lattice};
use crate::particles::in_field;
use crate::swept::{ONE, compared, metals, without_reactions};

fn corners([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Vec<Point> {
    vec![
        [right, top, 0.0],
        [right, bottom, 0.0],
        [left, top, 0.0],
        [left, bottom, 0.0],
    ]
}

/// The mesh with finer cells towards these `corners`, and their patches.
fn patched(mesh: Mesh, corners: &[Point]) -> (Mesh, Vec<Patch>) {
    patched_after(3, mesh, corners)
}

fn patched_after(bisections: usize, mut mesh: Mesh, corners: &[Point]) -> (Mesh, Vec<Patch>) {
    for _ in 0..bisections {
        let cells = corners
            .iter()
            .flat_map(|&corner| Patch::cells_at(&mesh, corner));
        mesh = mesh.bisect(&Vec::from_iter(cells)).unwrap();
    }
    let patches = Vec::from_iter(
        corners
            .iter()
            .map(|&corner| Patch::around(&mesh, corner).unwrap()),
    );
    let is_near = |&cell: &usize| {
        let reach = |patch: &Patch| distance(mesh.centroid(cell), patch.corner()) / patch.radius();
        patches
            .iter()
            .any(|patch| (0.7..2.0).contains(&reach(patch)))
    };
    (
        mesh.bisect(&Vec::from_iter((0..mesh.cell_count()).filter(is_near)))
            .unwrap(),
        patches,
    )
}

fn square() -> (Mesh, Vec<Patch>) {
    square_after(3)
}

pub fn square_after(bisections: usize) -> (Mesh, Vec<Patch>) {
    let layout = Layout::new().region("host", Circle::new([0.0; 2], 2.5));
    let mesh = layout
        .region("metal", Rectangle::new([-1.0; 2], [1.0; 2]))
        .mesh(0.8);
    patched_after(bisections, mesh.unwrap(), &corners([-1.0; 2], [1.0; 2]))
}

fn materials<T: Scalar>(point: &[[T; 2]]) -> Vec<Material<T>> {
    point.iter().map(|pair| Material::new(pair[0])).collect()
}

fn in_vacuum<T: Scalar>(contrasts: impl IntoIterator<Item = T>) -> Vec<Vec<[T; 2]>> {
    (contrasts
        .into_iter()
        .map(|kappa| without_reactions(&[T::one(), kappa])))
    .collect()
}

/// A Drude metal from below its corners' critical interval to above it.
pub fn drude(count: usize) -> impl Iterator<Item = Complex64> {
    (0..count).map(move |step| {
        let energy = 2.8 + 1.6 * step as f64 / count as f64;
        4.0 - 81.0 / (energy * Complex64::new(energy, 0.12))
    })
}

#[test]
fn a_square_agrees_with_single_solves_and_with_its_dual() {
    let (mesh, patches) = square();
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = |point: &[[Complex64; 2]]| {
        in_field(&space, materials(point), [1.0, 0.0, 0.0]).corner_elements(patches.clone())
    };
    let points = in_vacuum(
        metals(11, 50)
            .into_iter()
            .flat_map(|kappa| [kappa, kappa.inv().conj()]),
    );
    let swept = compared(problem, &points, &[[0.99, 0.98, 0.0], [1.5, 0.2, 0.0]], 9);
    let is_resolved = |point: &&SweepPoint<_>| point.estimates.polarizability.unwrap() < 0.01;
    assert!(2 * swept.iter().filter(is_resolved).count() > swept.len());
    // Keller's duality, for a shape that a quarter turn keeps: α(1/κ) = −α(κ).
    for pair in swept.chunks(2) {
        let error =
            (pair[0].polarizability.unwrap() / pair[1].polarizability.unwrap().conj() + 1.0).norm();
        let estimate: f64 = pair
            .iter()
            .map(|point| point.estimates.polarizability.unwrap())
            .sum();
        assert!(error < 3.0 * estimate, "{error}, {estimate}");
    }
}

#[test]
fn lossless_corners_absorb_only_inside_their_interval() {
    let (mesh, patches) = square();
    let space = Space::lagrange(&mesh, 3).unwrap();
    let problem = |point: &[[Complex64; 2]]| {
        in_field(&space, materials(point), [1.0, 0.0, 0.0]).corner_elements(patches.clone())
    };
    let contrasts = Vec::from_iter((0..60).map(|step| -6.01 + 0.075 * f64::from(step)));
    let swept = compared(
        problem,
        &in_vacuum(contrasts.iter().map(|&kappa| ONE * kappa)),
        &[],
        7,
    );
    for (kappa, point) in contrasts.iter().zip(swept) {
        let absorption = point.response.unwrap().absorption;
        assert!(
            if *kappa < -3.0 {
                absorption == 0.0
            } else {
                absorption > 1.0
            },
            "{kappa}: {absorption}"
        );
    }
}

#[test]
fn a_lattice_of_squares_follows_obnosovs_formula_wherever_the_cell_is_cut() {
    for (from, to) in [([-0.5; 2], [0.5; 2]), ([0.0, -0.3], [1.0, 0.7])] {
        let (mesh, patches) = patched(cell(Rectangle::new(from, to), 0.4), &corners(from, to));
        let space = Space::lagrange(&mesh, 3).unwrap();
        let problem =
            |point: &[[Complex64; 2]]| lattice(&space, point).corner_elements(patches.clone());
        let swept = compared(
            problem,
            &in_vacuum(drude(70)),
            &[[-0.8, 0.1, 0.0], [to[0] - 0.01, to[1] - 0.02, 0.0]],
            17,
        );
        for (kappa, point) in drude(70).zip(swept) {
            let error = (point.effective.unwrap()[1][1]
                / ((1.0 + 3.0 * kappa) / (3.0 + kappa)).sqrt()
                - 1.0)
                .norm();
            let estimate = point.estimates.effective.unwrap();
            assert!(
                error < 3.0 * estimate && estimate < 0.02,
                "{kappa}: {error}, {estimate}"
            );
        }
    }
}

#[test]
fn sources_walls_and_reactions_reach_the_patches() {
    let layout = Layout::new().region("host", Rectangle::new([-1.0, 0.0], [1.0; 2]));
    let mesh = layout
        .region("metal", Rectangle::new([0.0; 2], [1.0, 0.5]))
        .mesh(0.25);
    let (mesh, patches) = patched(mesh.unwrap(), &[[0.0, 0.5, 0.0], [0.0; 3]]);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = |point: &[[f64; 2]]| {
        let material = |pair: &[f64; 2]| Material::new(pair[0]).source(2.0).reaction(pair[1]);
        let problem = Transmission::new(&space, point.iter().map(material).collect()).unwrap();
        let wall = Condition::dirichlet(signfem_assembly::Field::function(|p| 0.3 + p[1]));
        (problem.boundary(mesh.boundary_facets(), wall)).corner_elements(patches.clone())
    };
    let mut draws = Draws(12);
    let points = Vec::from_iter((0..40).map(|_| {
        vec![
            [1.0, draws.between(0.1, 2.0)],
            [-draws.across(3.5, 30.0), -1.0],
        ]
    }));
    compared(problem, &points, &[[0.01, 0.49, 0.0], [-0.5, 0.4, 0.0]], 6);
}

#[test]
fn two_metals_that_vary_apart_share_a_corner_and_its_loss() {
    let layout = Layout::new().region("host", Circle::new([0.0; 2], 2.5));
    let layout = layout.region("left", Rectangle::new([-1.0; 2], [0.0, 1.0]));
    let mesh = layout
        .region("right", Rectangle::new([0.0, -1.0], [1.0, 0.0]))
        .mesh(0.6);
    let (mesh, patches) = patched(mesh.unwrap(), &[[0.0; 3]]);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = |point: &[[Complex64; 2]]| {
        in_field(&space, materials(point), [0.6, 0.8, 0.0]).corner_elements(patches.clone())
    };
    let point = |(first, second): (Complex64, Complex64)| {
        without_reactions(&[ONE, first - 4.0, second - 4.0])
    };
    compared(
        problem,
        &Vec::from_iter(metals(13, 70).into_iter().zip(metals(14, 70)).map(point)),
        &[],
        11,
    );
}

#[test]
fn a_cylinders_rims_serve_both_azimuthal_orders_and_an_emitter() {
    let layout = Layout::new().region("host", Rectangle::new([0.0, -2.5], [2.5; 2]));
    let mesh = layout
        .region("metal", Rectangle::new([0.0, -0.6], [1.0, 0.6]))
        .mesh(0.6);
    let (mesh, patches) = patched(
        mesh.unwrap().revolved().unwrap(),
        &[[1.0, 0.6, 0.0], [1.0, -0.6, 0.0]],
    );
    let mut open = mesh.boundary_facets();
    open.retain(|&facet| !mesh.is_on_axis(facet));
    let conditions = [
        (0, Condition::applied_field([0.0, 1.0, 0.0], [0.0; 3])),
        (1, Condition::applied_field([1.0, 0.0, 1.0], [0.0; 3])),
        (0, Condition::emitter([0.0, 1.4, 0.0], [0.0, 1.0, 0.0])),
    ];
    for (order, condition) in conditions {
        let space = Space::lagrange(&mesh, 3)
            .unwrap()
            .with_azimuthal_order(order);
        let problem = |point: &[[Complex64; 2]]| {
            let problem = Transmission::new(&space, materials(point)).unwrap();
            (problem.boundary(open.clone(), condition.clone())).corner_elements(patches.clone())
        };
        let points = in_vacuum(drude(50));
        let swept = compared(problem, &points, &[[0.99, 0.59, 0.0]], 12);
        let single = problem(&points[23])
            .solve(&Default::default(), &())
            .unwrap();
        let (own, other) = (swept[23].values().unwrap(), single.values(single.side(0)));
        // The value at a corner itself has a pole at the end of the interval.
        let is_corner = |&point: &Point| {
            patches
                .iter()
                .any(|patch| distance(patch.corner(), point) < 1e-9)
        };
        let gaps = own.iter().zip(other).map(|(a, b)| (a - b).norm());
        let gaps = gaps
            .zip(space.node_points())
            .filter(|pair| !is_corner(pair.1));
        let gap = gaps.map(|pair| pair.0).fold(0.0, f64::max);
        assert!(gap < swept[23].estimates.field, "{order}: {gap}");
    }
}

#[test]
fn a_real_sweep_refuses_the_points_inside_the_interval() {
    let (mesh, patches) = square();
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = in_field(
        &space,
        vec![Material::new(1.0), Material::new(-5.0)],
        [1.0, 0.0, 0.0],
    );
    let contrasts = Vec::from_iter((0..30).map(|step| -5.45 + 0.1 * f64::from(step)));
    let factors = Vec::from_iter(contrasts.iter().map(|kappa| vec![1.0, kappa / -5.0]));
    let swept =
        problem
            .corner_elements(patches)
            .sweep_each(&factors, &[], &Default::default(), &());
    for (kappa, point) in contrasts.iter().zip(swept.unwrap()) {
        assert_eq!(
            matches!(point, Err(ControlError::Absorbing)),
            *kappa > -3.0,
            "{kappa}"
        );
    }
}
