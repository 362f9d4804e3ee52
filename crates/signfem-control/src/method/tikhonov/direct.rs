//! The paper's minimiser with no iteration, from the Schur complements on Σ.

use ndarray::Array2;
use signfem_solvers::dense::{DenseCholesky, product};
use signfem_solvers::{Context, Observer, Pivoted};
use signfem_space::Scalar;

use super::ControlProblem;
use super::state::StateEquation;
use crate::budget::{DenseStage, dense_bytes};
use crate::discrete::interface_mass;
use crate::error::ControlError;
use crate::method::formed::matrix_of;
use crate::method::residual::solve_dense;
use crate::method::solved::NodalSolution;
use crate::method::statistics::Algorithm;
use crate::problem::Side;
use crate::reduction::{Assembled, Dense, Skeleton, Subdomain};

/// Solves with the Hessian. The later ones win back the digits that the normal equations lose.
const ROUNDS: usize = 3;

impl<T: Scalar> ControlProblem<'_, T> {
    /// `part_of_region` has one part for each side.
    pub(crate) fn solve_directly(
        &self,
        part_of_region: Vec<usize>,
        context: Context<'_>,
    ) -> Result<NodalSolution<T>, ControlError> {
        let (discrete, nodes) = (self.discrete, &self.interface.nodes);
        let numbering = self.numbering(self.side, nodes);
        let load = self.extended_lifting(&numbering);
        let mut assembled = Skeleton::assemble(discrete, &part_of_region, nodes)?;
        assembled.push(Assembled {
            matrix: self.extended_matrix(&numbering),
            numbering,
            phase: T::one(),
            load,
        });
        let mut parts = Subdomain::eliminate(
            assembled,
            self.options.backend,
            context.holding(dense_bytes::<T>(nodes.len(), DenseStage::Stabilised)),
        )?;
        let extension = parts.pop().expect("it was pushed");
        let skeleton = Skeleton::from_parts(discrete, part_of_region, parts, nodes.clone());
        context.stage("minimising");

        let mass = interface_mass(discrete, &self.interface.facets, nodes);
        let shifted = |part: &Subdomain<'_, T>| {
            let mut complement = part.complement.clone();
            mass.iter()
                .for_each(|(entry, place)| complement[place] += self.shift * entry);
            complement
        };
        let of_side = |side: Side| {
            skeleton
                .parts
                .iter()
                .find(|part| Side::of(part.phase) == side)
                .expect("an interface has two sides")
        };
        let (other, controlled) = (of_side(self.side.other()), of_side(self.side));
        let (metric, lifting) = (shifted(&extension), extension.condensed_load());
        let state = StateEquation {
            whole: Box::new(DenseCholesky::new(shifted(other) + &metric)?),
            control_side: Box::new(DenseCholesky::new(shifted(controlled))?),
            metric: Box::new(move |block| product(metric.view(), block.view())),
            rows: (0..nodes.len()).collect(),
            whole_load: self.oriented(other.condensed_load()) + &lifting,
            control_load: self.oriented(controlled.condensed_load()) - &lifting,
            lambda: self.lambda,
            mass,
        };
        let hessian = Pivoted::dense(matrix_of(nodes.len(), |units| {
            state.derivative(units, false)
        }))?;
        let mut trace = Array2::zeros((nodes.len(), 1));
        for _ in 0..ROUNDS {
            trace -= &hessian.solve_block(state.derivative(&trace, true).view());
        }

        let mut solved = state.solved(self, &trace, Algorithm::Elimination);
        let pencil = solve_dense(
            &Dense::new(&skeleton)?,
            self.interface,
            self.options,
            context.muted(),
        )?
        .0;
        solved.resonance = pencil.resonance;
        let values = skeleton.expand(&solved.traces, &[]);
        let mut control = vec![T::zero(); self.discrete.given.len()];
        extension.numbering.scatter(
            &extension.condensation.extend(trace.view(), None),
            &mut control,
        );
        Ok(NodalSolution {
            solved,
            values,
            control: Some(control),
        })
    }
}
