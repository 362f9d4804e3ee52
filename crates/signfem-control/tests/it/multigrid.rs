//! Multigrid against the direct solver.

use signfem_assembly::{Coefficient, Field};
use signfem_control::{Condition, ControlError, Material, Method, Solver, Transmission, Warning};
use signfem_mesh::Mesh;
use signfem_space::{Complex64, Scalar, Space};

use crate::cases::*;
use crate::optics::ball;
use crate::particles::in_field;

/// The two answers differ by a small part of their error. Returns multigrid's iterations.
#[track_caller]
fn compare<T: Scalar>(space: &Space<'_>, problem: &Transmission<'_, T>) -> usize {
    let [direct, iterated] = [Solver::Direct, Solver::Multigrid].map(|solver| {
        problem
            .solve(&options(Method::Residual, solver), &())
            .unwrap()
    });
    let (statistics, error) = (iterated.statistics(), problem.estimate(&direct).relative);
    let gap = distance(space.mesh(), space.degree(), &direct, &iterated);
    assert!(
        statistics.converged && statistics.solver == Solver::Multigrid,
        "{statistics:?}"
    );
    assert!(
        gap < 0.01 * error + 1e-9,
        "P{}: {gap} against {error}",
        space.degree()
    );
    statistics.iterations
}

#[test]
fn it_agrees_at_every_degree() {
    for (mesh, degrees) in [(cavity(0.2), 1..=8), (slab(3), 1..=3)] {
        for degree in degrees {
            let space = Space::lagrange(&mesh, degree).unwrap();
            compare(&space, &wave(-1.3, mesh.dimension()).problem(&space));
        }
    }
}

#[test]
fn it_agrees_for_every_kind_of_epsilon_and_boundary() {
    let mesh = slab(3);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let number = |real: f64| Complex64::new(real, 0.0);
    let tensor = [[-1.5, 0.3, 0.0], [0.3, -1.0, 0.1], [0.0, 0.1, -1.2]].map(|row| row.map(number));
    let varying = Field::function(|p| Complex64::new(-1.3, 0.01 + 0.2 * p[1]));
    for metal in [
        Complex64::new(-1.2, 0.02).into(),
        Coefficient::tensor(tensor),
        varying.into(),
    ] {
        for condition in [
            Condition::dirichlet(Field::function(move |p| number(p[0] * p[2]))),
            Condition::neumann(number(0.0)),
            Condition::robin(number(0.7), number(0.2)),
        ] {
            let materials = vec![
                Material::new(number(1.0)).source(number(1.0)),
                Material::new(metal.clone()).source(number(-1.0)),
            ];
            let problem = Transmission::new(&space, materials).unwrap();
            compare(&space, &problem.boundary(mesh.boundary_facets(), condition));
        }
    }
    let definite = Transmission::new(
        &space,
        vec![Material::new(1.0).source(1.0), Material::new(1e4)],
    );
    compare(&space, &definite.unwrap());
}

#[test]
fn it_agrees_on_curved_cells_in_an_open_domain() {
    let mesh = ball(4);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let materials = [Complex64::ONE, Complex64::new(-2.5, 0.1)].map(Material::new);
    assert!(compare(&space, &in_field(&space, materials.into(), [0.0, 0.0, 1.0])) < 120);
}

#[test]
fn its_iterations_hardly_grow_with_the_mesh() {
    let [coarse, fine] = [0.05, 0.0125].map(|size| {
        let mesh = cavity(size);
        let space = Space::lagrange(&mesh, 1).unwrap();
        let solution = wave(-4.0, 2)
            .problem(&space)
            .solve(&options(Method::Residual, Solver::Multigrid), &());
        solution.unwrap().statistics().iterations
    });
    assert!(fine < 2 * coarse && fine < 60, "{coarse}, {fine}");
}

#[test]
fn auto_takes_it_in_3d_and_factorises_where_it_stalls() {
    let mesh = Mesh::cuboid([-1.0, 0.0, 0.0], [1.0; 3], [12, 6, 6]).unwrap();
    let mesh = mesh
        .with_regions_by(&["left", "right"], |p| usize::from(p[0] > 0.17))
        .unwrap();
    let space = Space::lagrange(&mesh, 3).unwrap();
    for (kappa, expected) in [(-3.0, Solver::Multigrid), (-1.0001, Solver::Direct)] {
        let problem = Transmission::new(
            &space,
            vec![Material::new(1.0).source(1.0), Material::new(kappa)],
        );
        let solution = problem
            .unwrap()
            .solve(&options(Method::Residual, Solver::Auto), &())
            .unwrap();
        let statistics = solution.statistics();
        assert!(
            statistics.converged && statistics.solver == expected,
            "{statistics:?}"
        );
    }
}

#[test]
fn a_stall_is_told_and_other_methods_are_refused() {
    // At κ = −1 the problem has no solution, and at this degree the damping hardly feels its modes.
    let mesh = circles(&[2.0, 1.0], 0.25);
    let space = Space::lagrange(&mesh, 6).unwrap();
    let source = Field::function(|p| (9.0 * p[0] * p[0] + 14.0 * p[1]).sin());
    let problem = Transmission::new(
        &space,
        vec![Material::new(1.0).source(source), Material::new(-1.0)],
    )
    .unwrap();
    let solution = problem
        .solve(&options(Method::Residual, Solver::Multigrid), &())
        .unwrap();
    assert!(
        !solution.statistics().converged,
        "{:?}",
        solution.statistics()
    );
    assert!(
        matches!(solution.warnings(), [Warning::Stalled(..3000), ..]),
        "{:?}",
        solution.warnings()
    );
    for method in &METHODS[1..] {
        let refusal = problem
            .solve(&options(*method, Solver::Multigrid), &())
            .unwrap_err();
        assert!(matches!(refusal, ControlError::Unsupported(text) if text.contains("multigrid")));
    }
}

#[test]
fn its_own_iteration_finds_a_resonance_that_the_source_drives() {
    let mesh = circles(&[2.0, 1.0], 0.1);
    let space = Space::lagrange(&mesh, 2).unwrap();
    // The ring's mode cos nθ resonates at −(4ⁿ − 1)/(4ⁿ + 1). The second is driven a thousand times less.
    for (kappa, near) in [
        (-0.6, true),
        (-0.603, true),
        (-15.0 / 17.0, true),
        (-0.75, false),
        (-3.0, false),
    ] {
        let source = Field::function(|p| 1.0 + p[0] + 1e-3 * p[0] * p[1]);
        let materials = vec![Material::new(kappa).source(source), Material::new(1.0)];
        let problem = Transmission::new(&space, materials).unwrap();
        let solution = problem
            .solve(&options(Method::Residual, Solver::Multigrid), &())
            .unwrap();
        assert_eq!(
            matches!(solution.warnings(), [Warning::NearResonance(_)]),
            near,
            "{kappa}"
        );
    }
}

#[test]
fn it_gives_a_probe_the_estimate_that_a_factor_does() {
    let mesh = slab(4);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let points = [[-0.4, 0.3, 0.6], [0.03, 0.55, 0.45], [0.6, 0.7, 0.2]];
    for kappa in [-1.3, -9.0] {
        let problem = wave(kappa, 3).problem(&space);
        let [direct, iterated] = [Solver::Direct, Solver::Multigrid].map(|solver| {
            let found =
                problem.solve_with_estimates(&points, &options(Method::Residual, solver), &());
            found.unwrap().estimates.probes
        });
        for (direct, iterated) in direct.iter().zip(iterated) {
            assert!(
                (0.65..1.4).contains(&(iterated / direct)),
                "{iterated} for {direct}"
            );
        }
    }
}
