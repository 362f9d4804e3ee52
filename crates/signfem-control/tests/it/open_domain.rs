//! The answer does not depend on where the mesh ends.

use std::f64::consts::PI;

use signfem_assembly::Coefficient;
use signfem_control::{Material, Method, Options, Solver, Warning};
use signfem_mesh::{Circle, Mesh, Polygon, Rectangle, Shape};
use signfem_space::{Complex64, Space};

use crate::cases::options;
use crate::particles::{Particle, in_field};

#[test]
fn any_star_shaped_boundary_gives_the_closed_form() {
    let (particle, metal, probe) = (
        Particle::Ellipse(0.7),
        Complex64::new(-1.3, 0.05),
        [1.05, 0.3, 0.0],
    );
    let (exact, potential) = particle.closed_form(metal);
    let hosts: [(Shape, f64); 4] = [
        (Circle::new([0.0; 2], 1.15).into(), 0.2),
        (Circle::new([1.5, -0.5], 3.0).into(), 0.4),
        (
            Polygon::new(vec![[-2.5, -1.0], [2.5, -1.2], [0.0, 3.0]]).into(),
            0.3,
        ),
        (Circle::new([0.0; 2], 500.0).into(), 150.0),
    ];
    for (host, size) in hosts {
        let mesh = particle.mesh(host, [0.15, size]);
        let space = Space::lagrange(&mesh, 4).unwrap();
        let found = particle
            .problem(&space, metal)
            .solve_with_estimates(&[probe], &Options::default(), &())
            .unwrap();
        let errors = [
            found.response.unwrap().polarizability / exact,
            found.probes[0].0 / potential(probe),
        ]
        .map(|ratio| (ratio - 1.0).norm());
        assert!(
            errors[0] < 1e-5 && errors[1] < 1e-4 && found.solution.warnings().is_empty(),
            "{size}: {errors:?}"
        );
    }
}

#[test]
fn a_wide_host_neither_hides_the_error_nor_adds_to_it() {
    let particle = Particle::Ellipse(0.5);
    let [near, wide] = [(3.0, 0.8), (3000.0, 800.0)].map(|(radius, size)| {
        let mesh = particle.mesh(Circle::new([0.0; 2], radius), [0.2, size]);
        let space = Space::lagrange(&mesh, 1).unwrap();
        particle
            .problem(&space, -6.0)
            .solve_with_estimates(&[], &Options::default(), &())
            .unwrap()
            .estimates
            .field
    });
    assert!((0.7..1.4).contains(&(wide / near)), "{near}, {wide}");
}

#[test]
fn an_anisotropic_host_goes_on_to_infinity() {
    let mesh = Particle::Ellipse(1.0).mesh(Rectangle::new([-2.0; 2], [3.0, 2.0]), [0.25, 0.5]);
    let space = Space::lagrange(&mesh, 3).unwrap();
    let host = Coefficient::tensor([[4.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]]);
    let problem = in_field(
        &space,
        vec![Material::new(host), Material::new(-9.0)],
        [1.0, 0.0, 0.0],
    );
    // Halving x makes the host isotropic, and the disc an ellipse whose depolarisation factor is 2/3.
    let inside = 4.0 / (4.0 + 2.0 / 3.0 * (-9.0 - 4.0));
    for (method, solver) in [
        (Method::Residual, Solver::Direct),
        (Method::Residual, Solver::Cg),
        (Method::Tikhonov { lambda: 1e-12 }, Solver::Auto),
    ] {
        let found = problem
            .solve_with_estimates(&[[0.0; 3]], &options(method, solver), &())
            .unwrap();
        let ratios = [
            -found.probes[0].1[0] / inside,
            found.response.unwrap().polarizability / (PI * (-9.0 - 4.0) / 2.5 * inside),
        ];
        assert!(
            ratios.iter().all(|ratio: &f64| (ratio - 1.0).abs() < 1e-4),
            "{method:?}, {solver:?}: {ratios:?}"
        );
    }
}

#[test]
fn a_cube_has_one_polarizability_in_any_box() {
    let [snug, roomy] = [
        ([-1.0; 3], [1.0; 3], [4; 3]),
        ([-1.0, -1.5, -1.0], [2.0, 1.0, 1.5], [6, 5, 5]),
    ]
    .map(|(low, high, divisions)| {
        let inside = |point: [f64; 3]| usize::from(point.iter().all(|x| x.abs() < 0.5));
        let mesh = Mesh::cuboid(low, high, divisions)
            .unwrap()
            .with_regions_by(&["host", "cube"], inside)
            .unwrap();
        let space = Space::lagrange(&mesh, 2).unwrap();
        let problem = in_field(
            &space,
            vec![Material::new(1.0), Material::new(3.0)],
            [0.0, 0.6, 0.8],
        );
        problem
            .solve_with_estimates(&[], &Options::default(), &())
            .unwrap()
            .response
            .unwrap()
            .polarizability
    });
    // Sihvola and others' fit for a cube, in IEEE Trans. Antennas Propag. 52 (2004).
    let cube: f64 = 3.6442 * 2.0 * (27.0 + 4.83981 * 9.0 + 5.54742 * 3.0 + 1.6383)
        / (81.0 + 8.0341 * 27.0 + 19.3534 * 9.0 + 15.4349 * 3.0 + 3.6442);
    assert!(
        (snug / roomy - 1.0).abs() < 5e-4 && (snug / cube - 1.0).abs() < 0.02,
        "{snug}, {roomy}, {cube}"
    );
}

#[test]
fn a_boundary_that_no_point_sees_is_warned_of() {
    let horseshoe = vec![
        [-2.0, -2.0],
        [6.0, -2.0],
        [6.0, 5.0],
        [4.0, 5.0],
        [4.0, -1.0],
        [2.0, -1.0],
        [2.0, 5.0],
        [-2.0, 5.0],
    ];
    let particle = Particle::Ellipse(0.7);
    let mesh = particle.mesh(Polygon::new(horseshoe), [0.3, 0.8]);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let solution = particle
        .problem(&space, -5.0)
        .solve(&Options::default(), &())
        .unwrap();
    assert_eq!(solution.warnings(), [Warning::NotStarShaped]);
}
