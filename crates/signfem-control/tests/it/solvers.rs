//! The ways to one minimiser agree.

use signfem_assembly::Field;
use signfem_control::{Backend, Material, Method, Side, Solver, Transmission};
use signfem_mesh::Mesh;
use signfem_space::{Complex64, Space};

use crate::cases::*;

const BACKENDS: &[Backend] = &[
    Backend::Faer,
    #[cfg(feature = "sprs-ldl")]
    Backend::SprsLdl,
];

#[test]
fn solvers_and_back_ends_agree() {
    let radii = [2.0, 1.0, 0.6];
    let cases = [
        (cavity(0.2), wave(-1.1, 2)),
        (slab(2), wave(-1.2, 3)),
        (circles(&radii, 0.3), coated(&radii, &[1.0, -1.4, 2.0])),
    ];
    for (mesh, case) in &cases {
        let space = Space::lagrange(mesh, 2).unwrap();
        let problem = case.problem(&space);
        let tikhonov = Method::Tikhonov { lambda: 1e-4 };
        for (method, side) in [
            (Method::Residual, None),
            (Method::Galerkin, None),
            (tikhonov, Some(Side::Positive)),
            (tikhonov, Some(Side::Negative)),
        ] {
            let solve = |solver, backend| {
                let mut options = options(method, solver);
                (options.backend, options.control_side) = (backend, side);
                problem.solve(&options, &()).unwrap()
            };
            let direct = solve(Solver::Direct, Backend::Faer);
            assert_eq!(
                (direct.statistics().solver, direct.statistics().iterations),
                (Solver::Direct, 0)
            );
            for (&backend, solver) in BACKENDS.iter().flat_map(|backend| {
                [Solver::Direct, Solver::Cg, Solver::Lbfgs].map(|solver| (backend, solver))
            }) {
                let other = solve(solver, backend);
                let gap = distance(mesh, 2, &direct, &other);
                assert!(
                    other.statistics().converged && gap < 2e-6,
                    "{method:?}, {solver:?}, {backend:?}: {gap}, {:?}",
                    other.statistics()
                );
                for (a, b) in direct
                    .control()
                    .into_iter()
                    .flatten()
                    .zip(other.control().into_iter().flatten())
                {
                    assert!((a - b).abs() < 1e-6);
                }
            }
        }
    }
}

#[test]
fn direct_and_iterative_forms_agree_for_a_lossy_metal() {
    let mesh = cavity(0.2);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = wave(Complex64::new(-1.1, 0.02), 2).problem(&space);
    let [direct, iterated] = [Solver::Direct, Solver::Cg].map(|solver| {
        problem
            .solve(&options(Method::Residual, solver), &())
            .unwrap()
    });
    assert!(iterated.statistics().iterations > 0 && distance(&mesh, 2, &direct, &iterated) < 1e-6);
}

#[test]
fn a_stable_problem_takes_few_sparse_solves() {
    let mesh = cavity(0.1);
    let space = Space::lagrange(&mesh, 2).unwrap();
    for kappa in [Complex64::new(-9.0, 0.0), Complex64::new(-1.0, 2.0)] {
        let problem = wave(kappa, 2).problem(&space);
        let [direct, iterated] = [Solver::Direct, Solver::Cg].map(|solver| {
            problem
                .solve(&options(Method::Residual, solver), &())
                .unwrap()
        });
        assert!(
            (1..25).contains(&iterated.statistics().iterations),
            "{:?}",
            iterated.statistics()
        );
        assert!(distance(&mesh, 2, &direct, &iterated) < 1e-9);
    }
}

#[test]
fn on_a_large_interface_the_default_stops_well_below_the_discretisation_error() {
    let mesh = Mesh::cuboid([-0.05, 0.0, 0.0], [0.05, 1.0, 1.0], [4, 42, 42]).unwrap();
    let mesh = mesh
        .with_regions_by(&["left", "right"], |p| usize::from(p[0] > 0.0))
        .unwrap();
    let (space, case) = (Space::lagrange(&mesh, 1).unwrap(), wave(-1.2, 3));
    let [quick, direct] = [Solver::Auto, Solver::Direct].map(|solver| {
        case.problem(&space)
            .solve(&options(Method::Residual, solver), &())
            .unwrap()
    });
    assert_eq!(quick.statistics().solver, Solver::Cg);
    let (gap, error) = (
        distance(&mesh, 1, &quick, &direct),
        direct.errors(&case.exact).unwrap(),
    );
    assert!(gap < 0.01 * error.h1, "{gap} against {error:?}");
    assert!((quick.errors(&case.exact).unwrap().h1 / error.h1 - 1.0).abs() < 1e-3);
}

/// Proposition 4.3: as λ falls the control's norm rises to a limit, and the state tends to the solution.
#[test]
fn the_minimiser_converges_as_lambda_vanishes() {
    let mesh = cavity(0.2);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let problem = wave(-3.0, 2).problem(&space);
    let limit = problem
        .solve(&options(Method::Galerkin, Solver::Auto), &())
        .unwrap();
    let steps = [1e-4, 1e-6, 1e-8].map(|lambda| {
        let solution = problem
            .solve(&options(Method::Tikhonov { lambda }, Solver::Auto), &())
            .unwrap();
        (
            distance(&mesh, 1, &solution, &limit),
            solution.statistics().control_norm.unwrap(),
        )
    });
    for pair in steps.windows(2) {
        assert!(
            (50.0..101.0).contains(&(pair[0].0 / pair[1].0)) && pair[0].1 < pair[1].1,
            "{steps:?}"
        );
    }
    assert!(steps[2].1 / steps[1].1 < 1.001);
}

#[test]
fn the_extension_changes_the_control_but_not_the_limit() {
    let mesh = cavity(0.2);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let problem = wave(-3.0, 2).problem(&space);
    let mut options = options(Method::Tikhonov { lambda: 1e-13 }, Solver::Auto);
    let plain = problem.solve(&options, &()).unwrap();
    options.extension = Some(Field::function(|p| 4.0 + p[1]).into());
    let extended = problem.solve(&options, &()).unwrap();
    assert!(distance(&mesh, 2, &plain, &extended) < 1e-8);
    assert!(
        (plain.statistics().control_norm.unwrap() / extended.statistics().control_norm.unwrap()
            - 1.0)
            .abs()
            > 0.1
    );
}

#[test]
fn the_default_does_not_depend_on_units() {
    let unit = cavity(0.2);
    let solve = |length: f64, permittivity: f64| {
        let cells = (0..unit.cell_count())
            .flat_map(|cell| unit.cell(cell).to_vec())
            .collect();
        let mesh = Mesh::new(
            2,
            unit.vertices()
                .iter()
                .map(|p| p.map(|x| x * length))
                .collect(),
            cells,
        )
        .unwrap();
        let mesh = mesh
            .with_regions_by(&["left", "right"], |p| usize::from(p[0] > 0.0))
            .unwrap();
        let space = Space::lagrange(&mesh, 2).unwrap();
        let materials = [1.0, -1.05].map(|epsilon| {
            Material::new(epsilon * permittivity).source(permittivity / (length * length))
        });
        let problem = Transmission::new(&space, materials.into()).unwrap();
        let solution = problem.solve(&Default::default(), &()).unwrap();
        [
            solution
                .evaluate([0.01 * length, 0.4 * length, 0.0])
                .unwrap()
                .0,
            problem.estimate(&solution).relative,
        ]
    };
    for (a, b) in solve(1.0, 1.0).into_iter().zip(solve(1e-9, 8.854e-12)) {
        assert!((a / b - 1.0).abs() < 1e-7);
    }
}
