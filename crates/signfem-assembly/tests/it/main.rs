//! Assembly against closed forms, patch tests and rates of convergence.

mod hierarchic;

use std::f64::consts::PI;

use signfem_assembly::*;
use signfem_mesh::{Mesh, Point};
use signfem_solvers::Cholesky;
use signfem_space::{Numbering, Space};

fn unit_box(dimension: usize, divisions: usize) -> Mesh {
    if dimension == 2 {
        Mesh::rectangle([0.0; 2], [1.0; 2], [divisions; 2])
    } else {
        Mesh::cuboid([0.0; 3], [1.0; 3], [divisions; 3])
    }
    .unwrap()
}

fn solve(system: System<'_>) -> Vec<f64> {
    let system = system.assemble().unwrap();
    system.expand(&Cholesky::new(system.matrix()).unwrap().solve(system.load()))
}

#[test]
fn polynomial_solutions_are_exact_and_leave_no_residual() {
    for (dimension, degree) in [2, 3]
        .into_iter()
        .flat_map(|d| (1..=4).map(move |k| (d, k)))
    {
        let mesh = unit_box(dimension, 2);
        let space = Space::lagrange(&mesh, degree).unwrap();
        // u = sᵏ with s = 1 + x − y/2, and ε = (2 + x) A: then A∇s·∇s = 1.75 and (A∇s)ₓ = 1.75.
        let (k, s) = (degree as f64, |p: Point| 1.0 + p[0] - 0.5 * p[1]);
        let tensor = |p: Point| {
            [[2.0, 0.5, 0.0], [0.5, 1.0, 0.0], [0.0, 0.0, 1.0]]
                .map(|row| row.map(|entry| entry * (2.0 + p[0])))
        };
        let exact = move |p| s(p).powf(k);
        let source = move |p: Point| {
            -1.75 * k * (s(p).powf(k - 1.0) + (2.0 + p[0]) * (k - 1.0) * s(p).powf(k - 2.0))
        };
        let coefficient = Coefficient::tensor_function(tensor);
        let u = solve(
            System::new(&space)
                .diffusion(coefficient.clone())
                .source(source)
                .dirichlet(mesh.boundary_facets(), Field::function(exact)),
        );
        assert!(
            u.iter()
                .zip(space.interpolate(exact))
                .all(|(a, b)| (a - b).abs() < 1e-11),
            "{dimension}D, P{degree}"
        );
        let indicators = Residuals::new(&space, &[coefficient], &[Field::function(source)])
            .indicators(&[&u], |_, _| None);
        assert!(
            indicators.squares.iter().sum::<f64>() < 1e-20 * indicators.energy,
            "{dimension}D, P{degree}"
        );
    }
}

#[test]
fn errors_fall_at_rates_k_and_k_plus_one_and_the_residual_follows() {
    let wave = |[x, y, _]: Point| (PI * x).sin() * y.exp();
    let exact = [Exact::new(Field::function(wave), move |p| {
        [PI * (PI * p[0]).cos() * p[1].exp(), wave(p), 0.0]
    })];
    let source = move |p| (PI * PI - 1.0) * wave(p);
    for degree in 1..=4 {
        let [coarse, fine] = [6, 12].map(|divisions| {
            let mesh = unit_box(2, divisions);
            let space = Space::lagrange(&mesh, degree).unwrap();
            let u = solve(
                System::new(&space)
                    .source(source)
                    .dirichlet(mesh.boundary_facets(), Field::function(wave)),
            );
            let errors = error_norms(&space, &[&u], &exact).unwrap();
            let indicators = Residuals::new(&space, &[1.0.into()], &[Field::function(source)])
                .indicators(&[&u], |_, _| None);
            let ratio =
                (indicators.squares.iter().sum::<f64>() / indicators.energy).sqrt() / errors.h1;
            assert!((0.5..2.0).contains(&ratio), "P{degree}: {ratio}");
            errors
        });
        assert!(((coarse.h1 / fine.h1).log2() - degree as f64).abs() < 0.1);
        assert!(((coarse.l2 / fine.l2).log2() - degree as f64 - 1.0).abs() < 0.1);
        assert!(fine.h1 < 2.0 * 0.08_f64.powi(degree as i32));
    }
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let mesh = unit_box(2, 70);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let assemble = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| {
                let system = System::new(&space)
                    .diffusion(Field::function(|p| 1.0 + p[0] * p[1]))
                    .source(|p| p[0].sin())
                    .assemble()
                    .unwrap();
                (system.matrix().clone(), system.load().clone())
            })
    };
    assert!(assemble(1) == assemble(5));
}

#[test]
fn the_facet_mass_measures_the_boundary() {
    for dimension in [2, 3] {
        let mesh = unit_box(dimension, 2);
        let space = Space::lagrange(&mesh, 2).unwrap();
        let x = space.interpolate(|p| p[0]);
        let mass = facet_mass(&Numbering::all(&space), &mesh.boundary_facets());
        let integral: f64 = mass.iter().map(|(entry, (i, j))| entry * x[i] * x[j]).sum();
        assert!((integral - (1.0 + (2 * dimension - 2) as f64 / 3.0)).abs() < 1e-13);
    }
}

#[test]
fn a_singular_source_is_integrated_and_a_broken_one_refused() {
    let mesh = unit_box(2, 2);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let numbering = Numbering::all(&space);
    let assembler = Assembler::new(&numbering);
    let total: f64 = load(&assembler, &[Field::function(|p| (p[0] + p[1]).powf(-1.7))])
        .unwrap()
        .iter()
        .sum();
    assert!(
        (total / ((2.0 - 2.0_f64.powf(0.3)) / (0.7 * 0.3)) - 1.0).abs() < 1e-3,
        "{total}"
    );
    assert!(matches!(
        load(&assembler, &[Field::function(|p| (p[0] - 0.5).sqrt())]),
        Err(AssemblyError::NotFinite { region: 0, .. })
    ));
}

#[test]
fn residual_rows_sum_to_the_indicators() {
    for (dimension, degree) in [(2, 1), (3, 1), (3, 2)] {
        compare_rows_with_indicators(dimension, degree);
    }
}

fn compare_rows_with_indicators(dimension: usize, degree: usize) {
    let mesh = unit_box(dimension, 3);
    let space = Space::lagrange(&mesh, degree).unwrap();
    // P1 has no rows for the cells' own residuals.
    let weight = (degree - 1) as f64;
    let (coefficients, sources) = (
        [Coefficient::scalar(3.0)],
        [Field::function(move |p| weight * p[2])],
    );
    let residuals = Residuals::new(&space, &coefficients, &sources);
    let u = space.interpolate(|p| (p[0] + 2.0 * p[1] * p[2]).sin());
    let apply = |rows: &ResidualRows<f64>, cell: usize| -> Vec<f64> {
        let product = |row: &[f64]| {
            row.iter()
                .zip(space.cell_nodes(cell))
                .map(|(entry, &node)| entry * u[node as usize])
                .sum::<f64>()
        };
        rows.entries
            .chunks(space.element().nodes().len())
            .zip(&rows.offsets)
            .map(|(row, offset)| product(row) + offset)
            .collect()
    };
    let mut sum = 0.0;
    for cell in 0..mesh.cell_count() {
        sum += apply(&residuals.cell_rows(cell), cell)
            .iter()
            .map(|row| row * row)
            .sum::<f64>();
        for (facet, other) in mesh
            .cell_facets(cell)
            .filter_map(|facet| Some((facet, mesh.neighbour(facet)?)))
        {
            let [inner, across] = residuals.facet_rows([facet, other]);
            sum += apply(&inner, cell)
                .iter()
                .zip(apply(&across, other.cell as usize))
                .map(|(a, b)| 0.5 * (a + b).powi(2))
                .sum::<f64>();
        }
    }
    let expected: f64 = residuals
        .indicators(&[&u], |_, _| None)
        .squares
        .iter()
        .sum();
    assert!((sum / 3.0 / expected - 1.0).abs() < 1e-12);
}
