//! The state and the adjoint, for controls that are not the minimiser.

use ndarray::{Array2, Axis};
use signfem_assembly::{Assembler, Field};
use signfem_mesh::Mesh;
use signfem_solvers::sparse_product;
use signfem_space::Space;

use super::ControlProblem;
use crate::discrete::blocks::add_rows;
use crate::discrete::{Discrete, Interface, noise_block};
use crate::problem::Problem;
use crate::{Condition, Material, Options, Side};

/// Runs `test` with either side as control side, on a problem with a varying `ε` and boundary data.
fn with_each_side(test: impl Fn(&ControlProblem<'_, f64>)) {
    let mesh = Mesh::rectangle([0.0; 2], [1.0; 2], [6, 5])
        .unwrap()
        .with_regions_by(&["a", "b"], |p| usize::from(p[0] > 0.67))
        .unwrap();
    let space = Space::lagrange(&mesh, 2).unwrap();
    let materials = vec![
        Material::new(Field::function(|p| 1.0 + p[1])).source(1.0),
        Material::new(-2.5).source(Field::function(|p| p[0])),
    ];
    let data = Condition::dirichlet(Field::function(|p| p[0] * p[1]));
    let mut problem = Problem::new(&space, materials).unwrap();
    problem.conditions.push((mesh.boundary_facets(), data));
    let discrete = Discrete::new(&problem).unwrap();
    let interface = Interface::new(&discrete);
    for side in Side::BOTH {
        test(&ControlProblem::new(&discrete, &interface, side, 1e-3, &Options::default()).unwrap());
    }
}

#[test]
fn the_gradient_matches_finite_differences() {
    with_each_side(|problem| {
        let sparse = problem.sparse_equation(Default::default()).unwrap();
        let noise: Array2<f64> = noise_block(sparse.control.nodes(), 2);
        let (control, direction) = (noise.select(Axis(1), &[0]), noise.select(Axis(1), &[1]));
        let cost = |step: f64| {
            let control = &control + &direction * step;
            sparse
                .state
                .cost(&control, &sparse.state.pair(&control, true))
                .0
        };
        let slope = (sparse.state.derivative(&control, true) * &direction).sum();
        assert!(((cost(1e-3) - cost(-1e-3)) / 2e-3 / slope - 1.0).abs() < 1e-8);
    });
}

/// Proposition 3.1: summed over the sides, the residuals of the two equations vanish, also on Σ.
#[test]
fn the_fluxes_match_for_any_control() {
    with_each_side(|problem| {
        let (discrete, sparse) = (
            problem.discrete,
            problem.sparse_equation(Default::default()).unwrap(),
        );
        let pair = sparse
            .state
            .pair(&noise_block(sparse.control.nodes(), 1), true);
        assert!(pair.jump.iter().any(|jump| jump.abs() > 0.01));
        let mut total = Array2::zeros((sparse.whole.count(), 1));
        for (side, source, unknowns) in [
            (problem.side.other(), &sparse.whole, &pair.extended),
            (problem.side, &sparse.control, &pair.controlled),
        ] {
            let numbering = problem.numbering(side, &[]);
            let assembler = Assembler::new(&numbering);
            let rows_in = |target: &signfem_space::Numbering<'_>| -> Vec<usize> {
                numbering
                    .nodes()
                    .iter()
                    .map(|&node| target.unknown(node).unwrap())
                    .collect()
            };
            let matrix = discrete.matrix(&assembler, &discrete.problem.coefficients, |alpha| alpha);
            let load = discrete
                .load(&assembler)
                .unwrap()
                .sum_axis(Axis(1))
                .insert_axis(Axis(1));
            add_rows(
                &mut total,
                &rows_in(&sparse.whole),
                &(sparse_product(&matrix, unknowns.select(Axis(0), &rows_in(source)).view())
                    - load),
            );
        }
        assert!(total.iter().all(|residual: &f64| residual.abs() < 1e-12));
    });
}
