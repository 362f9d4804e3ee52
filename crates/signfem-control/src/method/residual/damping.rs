//! The damped system, for one problem or for one in each column.

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use signfem_solvers::dense::column_products;
use signfem_space::Scalar;

use super::strength::Strength;
use crate::discrete::blocks::{Block, add_rows, complex, take_rows};
use crate::discrete::{Applied, noise};
use crate::method::outcome::Leftover;
use crate::options::Observer;
use crate::reduction::{Iterate, Neighbourhood, cocg, overlaps};

/// Where the space holds the exact solution, `ρ` vanishes, and this part of the solution is the goal.
const ROUNDING: f64 = 1e-12;

/// When an iteration ends.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    /// The residual, as a part of `ρ`.
    pub(crate) accuracy: f64,
    pub(crate) limit: usize,
    pub(crate) observer: &'a dyn Observer,
}

/// The added term. Its methods take the neighbourhood that it was made from.
pub(crate) struct Damping<T> {
    /// A row for each layer of the strip.
    factors: Array2<T>,
    weights: Array2<f64>,
    /// `−g`.
    offsets: Block,
    strengths: Vec<Strength>,
}

impl<T: Scalar> Damping<T> {
    pub(crate) fn new(
        near: &dyn Neighbourhood<T>,
        factors: Array2<T>,
        strengths: Vec<Strength>,
    ) -> Self {
        Self {
            weights: near.strip().weights(&factors),
            offsets: complex(&near.strip().offsets(&factors)),
            factors,
            strengths,
        }
    }

    /// `G u`, before the weights.
    fn rows(&self, near: &dyn Neighbourhood<T>, unknowns: &Block) -> Block {
        let values: Vec<Block> = near
            .places()
            .iter()
            .map(|places| take_rows(unknowns, places))
            .collect();
        near.strip().apply(&values, &complex(&self.factors))
    }

    /// `i s Gᵀ rows`.
    fn force(&self, near: &dyn Neighbourhood<T>, rows: Block) -> Block {
        let mut force = Block::zeros((near.nodes().len(), rows.ncols()));
        let strengths: Array1<Complex64> = self
            .strengths
            .iter()
            .map(|strength| Complex64::I * strength.value)
            .collect();
        let loads = near.strip().apply_transposed(
            &(rows * &self.weights),
            &(complex(&self.factors) * strengths),
        );
        (near.places().iter().zip(&loads))
            .for_each(|(places, load)| add_rows(&mut force, places, load));
        force
    }

    /// `i s GᵀG u`.
    pub(crate) fn apply(&self, near: &dyn Neighbourhood<T>, unknowns: &Block) -> Block {
        self.force(near, self.rows(near, unknowns))
    }

    /// `i s Gᵀ(G u − g)`.
    pub(crate) fn apply_with_data(&self, near: &dyn Neighbourhood<T>, unknowns: &Block) -> Block {
        self.force(near, self.rows(near, unknowns) + &self.offsets)
    }

    /// `GᵀG` on each layer's values.
    pub(crate) fn normal(
        &self,
        near: &dyn Neighbourhood<T>,
        values: &[Array2<T>],
    ) -> Vec<Array2<T>> {
        let mut rows = near.strip().apply(values, &self.factors);
        rows.zip_mut_with(&self.weights, |entry, &weight| *entry = *entry * weight);
        near.strip().apply_transposed(&rows, &self.factors)
    }

    /// `Gᵀξ` on each layer, for noise `ξ` of unit variance. Its product with `u` has the variance `‖G u‖²`.
    pub(crate) fn sketch(&self, near: &dyn Neighbourhood<T>, draw: usize) -> Vec<Array2<T>> {
        let rows = Array2::from_shape_fn(self.weights.dim(), |(row, column)| {
            T::real(noise(row as u32, draw).signum() * self.weights[[row, column]].sqrt())
        });
        near.strip().apply_transposed(&rows, &self.factors)
    }

    fn squares(&self, rows: &Block) -> Vec<f64> {
        column_products(rows, &(rows * &self.weights))
    }

    /// Solves for Galerkin's `load`, from a first `u` and its `K u`. `resolve(r)` is a preconditioned
    /// `z` and its `K z`.
    pub(crate) fn solve(
        &self,
        near: &dyn Neighbourhood<T>,
        resolve: &dyn Fn(&Block) -> [Block; 2],
        load: &Block,
        [start, image]: [Block; 2],
        goal: Goal<'_>,
    ) -> Iterate {
        let residual = load - image - self.apply_with_data(near, &start);
        let targets = |solution: &Block, first: &[f64]| {
            let squares = self.squares(&(self.rows(near, solution) + &self.offsets));
            (squares.iter().zip(overlaps(load, solution)).zip(first))
                .map(|((square, size), first)| {
                    (goal.accuracy.powi(2) * square).max(ROUNDING.powi(2) * size.max(*first))
                })
                .collect()
        };
        cocg(
            [start, residual],
            &|residual| self.step(near, resolve, residual),
            &targets,
            goal.limit,
            goal.observer,
        )
    }

    fn step(
        &self,
        near: &dyn Neighbourhood<T>,
        resolve: &dyn Fn(&Block) -> [Block; 2],
        residual: &Block,
    ) -> [Block; 2] {
        let [gradient, image] = resolve(residual);
        let image = image + self.apply(near, &gradient);
        [gradient, image]
    }

    /// The solution for a further `load`, without the problem's data, once its residual has fallen by `reduction`.
    pub(super) fn respond(
        &self,
        near: &dyn Neighbourhood<T>,
        resolve: &dyn Fn(&Block) -> [Block; 2],
        load: Block,
        reduction: f64,
    ) -> Block {
        respond(
            &|residual| self.step(near, resolve, residual),
            load,
            reduction,
        )
    }

    /// Each problem's unknowns, with what they leave of Galerkin's equations. A real problem gets the real part.
    pub(crate) fn settle(
        &self,
        near: &dyn Neighbourhood<T>,
        iterate: &Iterate,
        load: &Block,
        applied: Option<&Applied>,
    ) -> Vec<(Array2<T>, Leftover<T>)> {
        let rows = self.rows(near, &iterate.solution) + &self.offsets;
        let imaginary = self.squares(&rows.mapv(|entry| entry.im.into()));
        let defects = self.force(near, rows) + &iterate.residual;
        let settle = |(column, strength): (usize, &Strength)| {
            let is_real = |block: &Block| {
                let largest = |part: fn(&Complex64) -> f64| {
                    block
                        .column(column)
                        .fold(0.0, |largest: f64, entry| largest.max(part(entry).abs()))
                };
                largest(|entry| entry.im) <= 1e3 * ROUNDING * largest(|entry| entry.re)
            };
            let is_real =
                !T::IS_COMPLEX || (strength.is_lossless && is_real(load) && is_real(&self.offsets));
            let take = |block: &Block| {
                block.column(column).mapv(|entry| {
                    if is_real {
                        T::real(entry.re)
                    } else {
                        T::from_complex(entry)
                    }
                })
            };
            let (unknowns, defect) = (take(&iterate.solution), take(&defects));
            let reaction = applied.map_or(T::zero(), |applied| {
                let base = near.base(&self.factors.column(column).to_vec());
                let term = |row: usize| {
                    let potential = applied
                        .potential
                        .get(near.nodes()[row] as usize)
                        .copied()
                        .unwrap_or(0.0);
                    defect[row] * (T::real(potential) - unknowns[row] - base[row])
                };
                (0..base.len()).map(term).sum()
            });
            let leftover = Leftover {
                defect: near.nodes().iter().copied().zip(defect).collect(),
                reaction,
                discarded: if is_real { imaginary[column] } else { 0.0 },
            };
            (unknowns.insert_axis(Axis(1)), leftover)
        };
        self.strengths.iter().enumerate().map(settle).collect()
    }
}

/// Solves for a `load` by COCG with this `step`, until the residual has fallen by `reduction`.
pub(super) fn respond(step: &dyn Fn(&Block) -> [Block; 2], load: Block, reduction: f64) -> Block {
    const LIMIT: usize = 1000;
    let targets = |_: &Block, first: &[f64]| {
        first
            .iter()
            .map(|size| size * reduction * reduction)
            .collect()
    };
    cocg([Block::zeros(load.dim()), load], step, &targets, LIMIT, &()).solution
}

/// The iteration's error, as a part of the discretisation's: where iterations are cheap,
pub(super) const ACCURACY: f64 = 1e-7;
/// and where they are dear.
pub(super) const ECONOMICAL_ACCURACY: f64 = 1e-2;
