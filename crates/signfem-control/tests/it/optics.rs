//! Lossy particles in an applied field, and sweeps.

use std::f64::consts::PI;

use signfem_assembly::Field;
use signfem_control::{Condition, Material, Method, Options, Response, Solver, Transmission};
use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Point};
use signfem_space::{Complex64, Space};

use crate::cases::*;
use crate::particles;

const ONE: Complex64 = Complex64::ONE;

fn in_field<'s>(
    space: &'s Space<'s>,
    epsilons: &[Complex64],
    field: Point,
) -> Transmission<'s, Complex64> {
    particles::in_field(
        space,
        epsilons.iter().copied().map(Material::new).collect(),
        field,
    )
}

fn response(
    mesh: &Mesh,
    degree: usize,
    epsilons: &[Complex64],
    field: Point,
) -> Response<Complex64> {
    let space = Space::lagrange(mesh, degree).unwrap();
    let problem = in_field(&space, epsilons, field);
    problem
        .response(&problem.solve(&Options::default(), &()).unwrap())
        .unwrap()
}

#[test]
fn an_ellipse_has_its_polarizability_absorption_and_enhancement() {
    let layout = Layout::new()
        .region("host", Circle::new([0.0; 2], 10.0))
        .region("wire", Ellipse::new([0.0; 2], [1.5, 1.0]));
    let mesh = layout
        .interface_size(&["host"], &["wire"], 0.12)
        .mesh(0.8)
        .unwrap();
    let (host, metal) = (Complex64::new(1.8, 0.0), Complex64::new(-5.0, 0.4));
    let found = response(&mesh, 3, &[host, metal], [2.0, 0.0, 0.0]);
    let inside = host / (host + 0.4 * (metal - host));
    let expected = PI * 1.5 * (metal - host) / host * inside;
    assert!(
        (found.polarizability / expected - 1.0).norm() < 1e-3
            && (found.absorption / expected.im - 1.0).abs() < 1e-3
    );
    assert!(
        (found.enhancement / (inside * metal / host).norm() - 1.0).abs() < 1e-2
            && (found.place[0].abs() - 1.5).abs() < 0.02
    );
}

#[test]
fn a_coated_disc_has_its_polarizability() {
    let radii = [2.5, 1.0, 0.6];
    let mesh = circles(&radii, 0.2);
    for epsilons in [
        [ONE, Complex64::new(-6.0, 0.3), 2.1 * ONE],
        [ONE, Complex64::new(-1.1, 0.05), Complex64::new(-3.0, 1.0)],
    ] {
        let (a, b) = layers(&radii, &epsilons)[0];
        assert!(
            (response(&mesh, 3, &epsilons, [0.0, 1.0, 0.0]).polarizability / (-2.0 * PI * b / a)
                - 1.0)
                .norm()
                < 1e-4
        );
    }
}

/// A unit ball in a ball of radius two: nested cubes blown up to spheres, with quadratic edges.
pub fn ball(divisions: usize) -> Mesh {
    let cube = Mesh::cuboid([-2.0; 3], [2.0; 3], [divisions; 3]).unwrap();
    let level = |p: Point| p.iter().fold(0.0, |level: f64, x| level.max(x.abs()));
    let blow_up = |p: Point| {
        let norm = p.iter().map(|x| x * x).sum::<f64>().sqrt().max(1e-300);
        p.map(|x| x * (1.0 + (level(p) / norm - 1.0) * level(p).min(1.0)))
    };
    // Each cube is cut along the diagonal that points at the centre, so that no cell straddles a sphere.
    let vertices = cube.vertices();
    let index = |p: Point| {
        vertices
            .iter()
            .position(|q| (0..3).all(|i| (p[i] - q[i]).abs() < 1e-9))
            .unwrap() as u32
    };
    let (step, mut cells, mut regions) = (4.0 / divisions as f64, Vec::new(), Vec::new());
    for &corner in vertices
        .iter()
        .filter(|p| p.iter().all(|&x| x > -1e-9 && x < 2.0 - 1e-9))
    {
        for (signs, order) in (0..8).flat_map(|signs| {
            [
                [0, 1, 2],
                [0, 2, 1],
                [1, 0, 2],
                [1, 2, 0],
                [2, 0, 1],
                [2, 1, 0],
            ]
            .map(|order| (signs, order))
        }) {
            for walked in 0..4 {
                let mut p = corner;
                order[..walked]
                    .iter()
                    .for_each(|&axis: &usize| p[axis] += step);
                cells.push(index([0, 1, 2].map(|axis| {
                    if signs >> axis & 1 == 1 {
                        -p[axis]
                    } else {
                        p[axis]
                    }
                })));
            }
            regions.push(u32::from(level(corner) < 1.0 - 1e-9));
        }
    }
    let edges = cells
        .chunks(4)
        .flat_map(|cell: &[u32]| (0..4).flat_map(move |a| (0..a).map(move |b| [cell[a], cell[b]])));
    let midpoints: Vec<_> = edges
        .map(|edge| {
            (
                edge,
                blow_up([0, 1, 2].map(|i| {
                    0.5 * (vertices[edge[0] as usize][i] + vertices[edge[1] as usize][i])
                })),
            )
        })
        .collect();
    let mesh = Mesh::new(3, vertices.iter().map(|&p| blow_up(p)).collect(), cells).unwrap();
    mesh.with_regions(vec!["host".into(), "ball".into()], regions)
        .unwrap()
        .with_edge_midpoints(midpoints)
        .unwrap()
}

#[test]
fn a_sphere_has_its_polarizability() {
    let metal = Complex64::new(-8.0, 1.0);
    let exact = 4.0 * PI * (metal - 1.0) / (metal + 2.0);
    let errors = [4, 8].map(|divisions| {
        let found = response(&ball(divisions), 2, &[ONE, metal], [0.0, 0.0, 1.0]);
        (found.polarizability / exact - 1.0).norm()
    });
    assert!(
        errors[1] < 0.01 && errors[0] > 6.0 * errors[1],
        "{errors:?}"
    );
}

#[test]
fn the_answer_meets_the_real_one_as_the_loss_vanishes() {
    let mesh = cavity(0.15);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let probe = [0.02, 0.37, 0.0];
    let real = wave(-1.07, 2)
        .problem(&space)
        .solve(&Options::default(), &())
        .unwrap()
        .evaluate(probe)
        .unwrap()
        .0;
    let error = (real - wave(-1.07, 2).exact[1].at(probe).0).abs().max(1e-4);
    for loss in [1e-2, 1e-5, 1e-8, 0.0] {
        let solution = wave(Complex64::new(-1.07, loss), 2)
            .problem(&space)
            .solve(&Options::default(), &())
            .unwrap();
        // The least loss keeps the damping's imaginary part, which is of the size of the error.
        let gap = solution.evaluate(probe).unwrap().0 - real;
        let slack = if loss == 0.0 { 1e-9 } else { 2.0 * error };
        assert!(
            gap.re.abs() < loss + 1e-9 && gap.im.abs() < loss + slack,
            "{loss}: {gap}, {error}"
        );
    }
}

#[test]
fn an_epsilon_whose_phase_varies_converges() {
    // u = x² cos(y) has no flux at x = 0, so it suits any ε.
    let metal = |p: Point| Complex64::new(-1.3, 0.05 + 0.2 * p[0]);
    let source = move |epsilon: Complex64, slope: f64, [x, y, _]: Point| {
        -(epsilon * (2.0 - x * x) + Complex64::new(0.0, 2.0 * slope * x)) * y.cos()
    };
    let materials = vec![
        Material::new(ONE).source(Field::function(move |p| source(ONE, 0.0, p))),
        Material::new(Field::function(metal))
            .source(Field::function(move |p| source(metal(p), 0.2, p))),
    ];
    let case = Case {
        materials,
        exact: vec![exact(|[x, y, _]| ONE * x * x * y.cos()); 2],
    };
    let meshes = [cavity(0.2), cavity(0.2).refine().unwrap()];
    assert_rates(
        meshes
            .each_ref()
            .map(|mesh| case.errors(mesh, 2, Method::Residual)),
        2,
        "varying phase",
    );
}

#[test]
fn each_point_of_a_sweep_agrees_with_a_solve() {
    let mesh = circles(&[2.5, 1.0, 0.6], 0.3);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let (reference, probes) = (
        [ONE, Complex64::new(-2.0, 0.5), 2.1 * ONE],
        [[0.3, 0.1, 0.0], [0.5, 0.6, 0.0], [2.2, 0.9, 0.0]],
    );
    let metals = [-7.0, -1.3, -1.05, -0.7, 0.4, 3.0].map(|real| Complex64::new(real, 0.03));
    // The shell alone changes, which leaves two parts; then the host too, which leaves three.
    for host_slope in [0.0, 0.05] {
        let points: Vec<[Complex64; 3]> = metals
            .iter()
            .map(|&metal| [ONE + host_slope * metal.re, metal, reference[2]])
            .collect();
        let factors: Vec<Vec<Complex64>> = points
            .iter()
            .map(|point| point.iter().zip(reference).map(|(a, b)| a / b).collect())
            .collect();
        for method in [Method::Residual, Method::Galerkin] {
            let options = options(method, Solver::Auto);
            let swept = in_field(&space, &reference, [1.0, 0.5, 0.0])
                .sweep(&factors, &probes, &options, &())
                .unwrap();
            for (point, swept) in points.iter().zip(swept) {
                let problem = in_field(&space, point, [1.0, 0.5, 0.0]);
                let solution = problem.solve(&options, &()).unwrap();
                let gap = (swept.polarizability.unwrap()
                    / problem.response(&solution).unwrap().polarizability
                    - 1.0)
                    .norm();
                assert!(
                    swept.converged && gap < 1e-6,
                    "{point:?}, {method:?}: {gap}"
                );
                let single = problem
                    .solve_with_estimates(&probes, &options, &())
                    .unwrap();
                let (response, on_basis) = (single.response.unwrap(), swept.response.unwrap());
                let ratios = [
                    swept.estimates.field / single.estimates.field,
                    on_basis.enhancement / response.enhancement,
                    on_basis.absorption / response.absorption,
                ];
                assert!(
                    ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.1),
                    "{point:?}, {method:?}: {ratios:?}"
                );
                for (&probe, (value, gradient)) in probes.iter().zip(swept.probes) {
                    let expected = solution.evaluate(probe).unwrap();
                    assert!(
                        (value - expected.0).norm() < 1e-6
                            && (gradient[0] - expected.1[0]).norm() < 1e-5
                    );
                }
            }
        }
    }
}

#[test]
fn a_real_sweep_carries_sources_and_boundary_data() {
    let mesh = cavity(0.2);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = |kappa: f64| {
        let problem = Transmission::new(
            &space,
            vec![
                Material::new(1.0).source(2.0),
                Material::new(kappa).source(Field::function(|p| p[1])),
            ],
        )
        .unwrap();
        problem.boundary(
            mesh.boundary_facets(),
            Condition::dirichlet(Field::function(|p| p[0] * p[0] + p[1])),
        )
    };
    let (contrasts, probe) = ([-5.0, -1.2, -0.9, 2.0], [0.75, 0.5, 0.0]);
    for method in METHODS {
        let options = options(method, Solver::Auto);
        let swept = problem(-2.0)
            .sweep(
                &contrasts.map(|kappa| vec![1.0, kappa / -2.0]),
                &[probe],
                &options,
                &(),
            )
            .unwrap();
        for (kappa, swept) in contrasts.into_iter().zip(swept) {
            assert!(
                (swept.probes[0].0
                    - problem(kappa)
                        .solve(&options, &())
                        .unwrap()
                        .evaluate(probe)
                        .unwrap()
                        .0)
                    .abs()
                    < 1e-6,
                "{method:?}, {kappa}"
            );
        }
    }
}
