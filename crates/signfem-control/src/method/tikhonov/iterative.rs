//! The paper's route: the state and adjoint on the whole mesh, inside an iteration.

use ndarray::Array2;
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_solvers::{
    Context, Factorisation, Observer, Quadratic, Stop, conjugate_gradient, lbfgs, sparse_product,
};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::ControlProblem;
use super::state::StateEquation;
use crate::budget::MOST_ITERATIONS;
use crate::discrete::blocks::{add_rows, summed_columns, unknowns_at};
use crate::discrete::interface_mass;
use crate::error::ControlError;
use crate::method::solved::NodalSolution;
use crate::method::statistics::Algorithm;

/// By this much the gradient has to fall.
const REDUCTION: f64 = 1e-11;

pub(super) struct SparseEquation<'p, T> {
    pub(super) state: StateEquation<T>,
    metric: Box<dyn Factorisation>,
    pub(super) whole: Numbering<'p>,
    pub(super) control: Numbering<'p>,
}

impl<'p, T: Scalar> ControlProblem<'p, T> {
    pub(super) fn sparse_equation(
        &self,
        context: Context<'_>,
    ) -> Result<SparseEquation<'p, T>, ControlError> {
        let discrete = self.discrete;
        let (whole, control, other) = (
            discrete.numbering(|_| true, &[]),
            self.numbering(self.side, &[]),
            self.numbering(self.side.other(), &[]),
        );
        let rows_of = |numbering: &Numbering<'_>| unknowns_at(&whole, numbering.nodes());
        let load_of = |numbering| {
            Ok::<_, ControlError>(
                self.oriented(summed_columns(&discrete.load(&Assembler::new(numbering))?)),
            )
        };
        let shifted = |matrix: CsMat<f64>, numbering: &Numbering<'_>, sides: f64| {
            &matrix
                + &interface_mass(discrete, &self.interface.facets, numbering.nodes())
                    .map(|entry| sides * self.shift * entry)
        };
        let matrices = [
            (shifted(self.extended_matrix(&whole), &whole, 2.0), &whole),
            (
                shifted(
                    discrete.matrix(&Assembler::new(&control), &discrete.magnitudes(), T::abs),
                    &control,
                    1.0,
                ),
                &control,
            ),
            (
                shifted(self.extended_matrix(&control), &control, 1.0),
                &control,
            ),
        ];
        let backend = self.options.backend.library()?;
        let plans = matrices
            .par_iter()
            .map(|(matrix, numbering)| backend.factorisation(matrix, &numbering.points()))
            .collect::<Result<Vec<_>, _>>()?;
        context.check_memory(plans.iter().map(|plan| plan.bytes()).sum())?;
        let factors = plans
            .into_par_iter()
            .map(|plan| plan.run_within(context))
            .collect::<Result<Vec<_>, _>>()?;
        let Ok([whole_factor, control_side, metric_factor]) = <[_; 3]>::try_from(factors) else {
            unreachable!("one for each matrix")
        };
        let [_, _, (metric, _)] = matrices;

        let (rows, lifting) = (rows_of(&control), self.extended_lifting(&control));
        let mut whole_load = Array2::zeros((whole.count(), 1));
        add_rows(&mut whole_load, &rows_of(&other), &load_of(&other)?);
        add_rows(&mut whole_load, &rows, &lifting);
        let state = StateEquation {
            whole: whole_factor,
            control_side,
            metric: Box::new(move |block| sparse_product(&metric, block.view())),
            mass: interface_mass(discrete, &self.interface.facets, control.nodes()),
            rows,
            whole_load,
            control_load: load_of(&control)? - lifting,
            lambda: self.lambda,
        };
        Ok(SparseEquation {
            state,
            metric: metric_factor,
            whole,
            control,
        })
    }

    /// Minimises by conjugate gradients or L-BFGS, in the inner product of `ε̃`.
    pub(crate) fn iterate(&self, context: Context<'_>) -> Result<NodalSolution<T>, ControlError> {
        let sparse = self.sparse_equation(context)?;
        context.stage("minimising");
        let algorithm = Algorithm::minimiser(self.options.solver);
        let minimise = if algorithm == Algorithm::Lbfgs {
            lbfgs
        } else {
            conjugate_gradient
        };
        let load = -sparse
            .state
            .derivative(&Array2::zeros((sparse.control.count(), 1)), true);
        let minimum = minimise(
            &Cost {
                sparse: &sparse,
                context,
            },
            &load,
            &Stop::new(REDUCTION, MOST_ITERATIONS),
        );

        let mut solved = sparse.state.solved(self, &minimum.solution, algorithm);
        (solved.statistics.iterations, solved.statistics.converged) =
            (minimum.iterations, minimum.converged);
        let mut values = [(); 2].map(|()| self.discrete.blank_values());
        for ((numbering, unknowns), values) in self
            .by_side(&sparse.whole, &sparse.control)
            .iter()
            .zip(&solved.traces)
            .zip(&mut values)
        {
            numbering.scatter(unknowns, values);
        }
        let mut control = vec![T::zero(); self.discrete.given.len()];
        sparse.control.scatter(&minimum.solution, &mut control);
        Ok(NodalSolution {
            solved,
            values,
            control: Some(control),
        })
    }
}

struct Cost<'a, T> {
    sparse: &'a SparseEquation<'a, T>,
    context: Context<'a>,
}

impl<T: Scalar> Quadratic<T> for Cost<'_, T> {
    fn hessian(&self, block: &Array2<T>) -> Array2<T> {
        self.sparse.state.derivative(block, false)
    }

    fn precondition(&self, block: &Array2<T>) -> Array2<T> {
        self.sparse.metric.solve(block.view())
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.context.progress(iteration, None);
    }
}
