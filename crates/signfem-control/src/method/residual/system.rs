//! The system on all unknowns with whatever inverts it, for its own load and for further ones.

use num_complex::Complex64;
use signfem_solvers::Pivoted;
use signfem_solvers::dense::column_products;
use signfem_solvers::krylov::Iterate;
use signfem_space::Scalar;

use super::damping::{Damping, Goal, respond};
use crate::discrete::blocks::{Block, complex, recast, scatter_rows, unknown_rows};
use crate::discrete::noise_block;
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;
use crate::problem::Reaction;
use crate::reduction::{Selected, Whole};
use crate::stability::NEAR;

const INVERSE_ITERATIONS: usize = 5;

/// The system that was solved, for further loads.
pub(crate) struct WholeSystem<'s, T> {
    whole: &'s Whole<'s, T>,
    pub(super) pivoted: Option<Pivoted<T>>,
    damped: Option<(Selected<T>, Damping<T>)>,
    /// The factors of the damped system.
    pub(super) exact: Option<Pivoted<Complex64>>,
    /// Whether multigrid met no eigenvalue near zero.
    pub(super) is_clear: bool,
}

impl<'s, T: Scalar> WholeSystem<'s, T> {
    pub(super) fn new(whole: &'s Whole<'s, T>) -> Self {
        Self {
            whole,
            pivoted: None,
            damped: None,
            exact: None,
            is_clear: false,
        }
    }

    /// Iterates on the damped system from a `guess`.
    pub(super) fn iterate(
        &self,
        (near, damping): (&Selected<T>, &Damping<T>),
        guess: Block,
        goal: Goal<'_>,
    ) -> Iterate {
        let (load, image) = (complex(&self.whole.load), self.whole.apply(&guess));
        damping.solve(
            near,
            &|load| self.resolve(load),
            &load,
            [guess, image],
            goal,
        )
    }

    /// Takes over the damping, and puts the damped solution into `solved`.
    pub(super) fn settle(
        &mut self,
        solved: &mut SystemSolution<T>,
        damped: (Selected<T>, Damping<T>),
        algorithm: Algorithm,
        iterate: Iterate,
    ) {
        let ((near, damping), converged) = (self.damped.insert(damped), iterate.converged);
        solved.statistics.iterated(
            algorithm,
            iterate.iterations * usize::from(self.exact.is_none()),
        );
        let (unknowns, leftover) = damping.settle(
            near,
            iterate,
            &complex(&self.whole.load),
            self.whole.discrete.applied(),
        );
        solved.replace(unknowns, leftover, converged);
    }

    /// Whether the damping gives a real load's solution an imaginary part that counts. Far from any resonance
    /// it is small, and two real loads can be solved as one complex one.
    pub(crate) fn is_damped(&self) -> bool {
        self.damped.is_some() && !self.is_clear
    }

    /// `z = D⁻¹ load`, or the damped system's own solution, and `K z`.
    fn resolve(&self, load: &Block) -> [Block; 2] {
        let solution = match &self.exact {
            Some(exact) => exact.solve_block(load.view()),
            None => self.whole.energy.invert(load),
        };
        let image = self.whole.apply(&solution);
        [solution, image]
    }

    fn solve(&self, load: Block, reduction: f64) -> Block {
        let resolve = |load: &Block| self.resolve(load);
        match (&self.exact, &self.pivoted, &self.damped) {
            (Some(exact), ..) => exact.solve_block(load.view()),
            (_, Some(pivoted), _) => recast(&pivoted.solve_block(recast::<_, T>(&load).view())),
            (.., Some((_, damping))) => damping.respond(&resolve, load, reduction),
            _ => respond(&resolve, load, reduction),
        }
    }

    /// The least singular value of the pencil, by inverse iteration, if a closed domain's eigenvalue is near.
    pub(crate) fn eigenvalue(&self) -> Option<f64> {
        let (discrete, energy) = (self.whole.discrete, &self.whole.energy);
        if discrete.problem.reaction != Reaction::Oscillating || discrete.radiation.is_some() {
            return None;
        }
        let size = |vector: &Block| column_products(vector, &energy.apply(vector))[0].sqrt();
        let (mut vector, mut value) = (noise_block(self.whole.numbering.nodes(), 1), 1.0);
        for _ in 0..INVERSE_ITERATIONS {
            vector = self.solve(energy.apply(&vector) / size(&vector), 1e-3);
            value = size(&vector).recip();
        }
        (value < NEAR).then_some(value)
    }

    /// The solution for a load on the mesh's nodes. An iteration lowers its residual by `reduction`.
    pub(crate) fn respond(&self, mut nodal: Block, reduction: f64) -> Block {
        let solution = self.solve(unknown_rows(&self.whole.numbering, &nodal), reduction);
        nodal.fill(Complex64::ZERO);
        scatter_rows(&self.whole.numbering, &solution, &mut nodal);
        nodal
    }
}
