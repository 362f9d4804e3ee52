//! The paper's state (18), adjoint (16) and cost (22).
//!
//! The optimal control is harmonic, so the same formulas hold with Schur complements on Σ in place
//! of the matrices.

use ndarray::Array2;
use signfem_solvers::dense::column_products;
use signfem_solvers::{Factorisation, sparse_product};
use signfem_space::Scalar;
use sprs::CsMat;

use super::ControlProblem;
use crate::discrete::blocks::{add_rows, take_rows};
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;

type Operator<T> = Box<dyn Fn(&Array2<T>) -> Array2<T> + Sync>;

pub(super) struct StateEquation<T> {
    /// `ε̃` on the whole domain.
    pub(super) whole: Box<dyn Factorisation>,
    /// `|ε|` on the control side.
    pub(super) control_side: Box<dyn Factorisation>,
    /// The product with the matrix of `ε̃` on the control side, which gives the controls' inner product.
    pub(super) metric: Operator<T>,
    /// The mass matrix of Σ, on the control side's unknowns.
    pub(super) mass: CsMat<f64>,
    /// The row in the whole domain of each of those.
    pub(super) rows: Vec<usize>,
    pub(super) whole_load: Array2<T>,
    pub(super) control_load: Array2<T>,
    pub(super) lambda: f64,
}

/// The two functions that a control gives.
pub(super) struct Pair<T> {
    /// `u`, on the whole domain.
    pub(super) extended: Array2<T>,
    /// `u₂`, on the control side.
    pub(super) controlled: Array2<T>,
    /// `u − u₂`, on the control side.
    pub(super) jump: Array2<T>,
}

impl<T: Scalar> StateEquation<T> {
    fn solve_whole(&self, load: &Array2<T>, with_data: bool) -> Array2<T> {
        let mut whole = if with_data {
            self.whole_load.clone()
        } else {
            Array2::zeros((self.whole_load.nrows(), load.ncols()))
        };
        add_rows(&mut whole, &self.rows, load);
        self.whole.solve(whole.view())
    }

    /// The state (18); without the data, its linear part.
    pub(super) fn pair(&self, control: &Array2<T>, with_data: bool) -> Pair<T> {
        let extended = self.solve_whole(&(self.metric)(control), with_data);
        let restricted = take_rows(&extended, &self.rows);
        let mut load = (self.metric)(&(&restricted - control));
        if with_data {
            load += &self.control_load;
        }
        let controlled = -self.control_side.solve(load.view());
        Pair {
            jump: restricted - &controlled,
            extended,
            controlled,
        }
    }

    /// The derivative of `J`: the metric times the gradient `g₂ − g + 2λw`, from the adjoint (16).
    pub(super) fn derivative(&self, control: &Array2<T>, with_data: bool) -> Array2<T> {
        let weighed = sparse_product(&self.mass, self.pair(control, with_data).jump.view());
        let controlled = -self.control_side.solve(weighed.view());
        let extended = self.solve_whole(&((self.metric)(&controlled) - weighed), false);
        let mut gradient = controlled - take_rows(&extended, &self.rows);
        gradient.scaled_add(T::real(2.0 * self.lambda), control);
        (self.metric)(&gradient)
    }

    /// The cost (22), and the control's norm.
    pub(super) fn cost(&self, control: &Array2<T>, pair: &Pair<T>) -> (f64, f64) {
        let mismatch =
            column_products(&pair.jump, &sparse_product(&self.mass, pair.jump.view()))[0];
        let square = column_products(control, &(self.metric)(control))[0];
        (0.5 * mismatch + self.lambda * square, square.sqrt())
    }

    /// What the minimiser `control` gives, with `u` and `u₂` as each side's traces.
    pub(super) fn solved(
        &self,
        problem: &ControlProblem<'_, T>,
        control: &Array2<T>,
        algorithm: Algorithm,
    ) -> SystemSolution<T> {
        let pair = self.pair(control, true);
        let (cost, norm) = self.cost(control, &pair);
        // jᵀSj is at least (jᵀMj)² / jᵀMS⁻¹Mj, and equal to it for a jump of one wavelength.
        let weighed = sparse_product(&self.mass, pair.jump.view());
        let (mismatch, dual) = (
            column_products(&pair.jump, &weighed)[0],
            column_products(&weighed, &self.control_side.solve(weighed.view()))[0],
        );
        let mut solved = SystemSolution::continuous(Array2::zeros((0, 1)), algorithm, 1.0);
        solved.traces = problem.by_side(pair.extended, pair.controlled);
        solved.jump_energy = if dual > 0.0 {
            problem.weaker_share * mismatch * mismatch / dual
        } else {
            0.0
        };
        (solved.statistics.cost, solved.statistics.control_norm) = (Some(cost), Some(norm));
        solved
    }
}
