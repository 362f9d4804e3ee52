//! The damped system.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::Context;
use signfem_solvers::compact::{Compact, compact};
use signfem_solvers::krylov::{Iterate, cocg, overlaps};
use signfem_space::Scalar;
use sprs::CsMat;

use super::strength::Strength;
use crate::budget::MOST_CYCLES;
use crate::discrete::Applied;
use crate::discrete::blocks::{
    Block, add_action, add_rows, complex, row_of, summed_columns, summed_rows, take_rows,
};
use crate::method::solved::GalerkinDefect;
use crate::reduction::Neighbourhood;

/// Where the space holds the exact solution, `ρ` vanishes, and this part of the solution is the goal.
const ROUNDING: f64 = 1e-12;

/// When an iteration ends.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    /// The residual, as a part of `ρ`.
    pub(crate) accuracy: f64,
    pub(crate) limit: usize,
    pub(crate) context: Context<'a>,
}

/// The added term. Its methods take the neighbourhood that it was made from.
pub(crate) struct Damping<T> {
    weights: Array2<f64>,
    /// `GᵀG`, on the unknowns.
    pub(super) normal: Compact<T>,
    /// `−g`.
    offsets: Block,
    strength: Strength,
}

impl<T: Scalar> Damping<T> {
    pub(crate) fn new(near: &dyn Neighbourhood<T>, strength: Strength) -> Self {
        let (strip, weights) = (near.strip(), near.strip().weights(|_| true));
        Self {
            normal: compact(on_unknowns(near, &strip.normal_matrix(&weights))),
            offsets: complex(&summed_columns(strip.offsets())),
            weights,
            strength,
        }
    }

    pub(super) fn strength(&self) -> f64 {
        self.strength.value
    }

    /// Lets the residual of a first solution choose the strength. Returns whether that changed.
    pub(super) fn revise(
        &mut self,
        near: &dyn Neighbourhood<T>,
        first: &Iterate,
        beta: f64,
        energy: f64,
    ) -> bool {
        let roughness = self.square(&self.rows(near, &first.solution)) / energy;
        let revised = (self.strength.revised(beta, roughness)).filter(|_| first.converged);
        self.strength = revised.unwrap_or(self.strength);
        revised.is_some()
    }

    fn layers(near: &dyn Neighbourhood<T>, unknowns: &Block) -> Vec<Block> {
        near.places()
            .iter()
            .map(|places| take_rows(unknowns, places))
            .collect()
    }

    /// `G u − g`, before the weights.
    fn rows(&self, near: &dyn Neighbourhood<T>, unknowns: &Block) -> Block {
        near.strip().apply(&Self::layers(near, unknowns)) + &self.offsets
    }

    /// `i s`.
    pub(super) fn factor(&self) -> Complex64 {
        Complex64::I * self.strength.value
    }

    /// `sums + i s GᵀG u`.
    pub(crate) fn add(&self, mut sums: Block, unknowns: &Block) -> Block {
        add_action(&mut sums, self.factor(), &self.normal, unknowns);
        sums
    }

    /// `sums + i s Gᵀ(G u − g)`.
    pub(crate) fn add_with_data(
        &self,
        near: &dyn Neighbourhood<T>,
        mut sums: Block,
        unknowns: &Block,
    ) -> Block {
        let rows = self.rows(near, unknowns) * &self.weights;
        for (places, load) in (near.places().iter()).zip(near.strip().apply_transposed(&rows)) {
            add_rows(&mut sums, places, &(load * self.factor()));
        }
        sums
    }

    /// `K + i s GᵀG`, from `K`.
    pub(super) fn matrix(&self, galerkin: &Compact<T>) -> CsMat<Complex64> {
        summed_rows(galerkin.shape(), |row, entries| {
            entries.extend(row_of(galerkin, row).map(|(column, entry)| (column, entry.into())));
            let damped = |(column, entry): (usize, T)| (column, self.factor() * entry.into());
            entries.extend(row_of(&self.normal, row).map(damped));
        })
    }

    fn square(&self, rows: &Block) -> f64 {
        (rows.iter().zip(&self.weights))
            .map(|(row, weight)| row.norm_sqr() * weight)
            .sum()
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
        let residual = load - self.add_with_data(near, image, &start);
        let target = |solution: &Block, first: &[f64]| {
            let (square, size) = (
                self.square(&self.rows(near, solution)),
                overlaps(load, solution)[0],
            );
            vec![(goal.accuracy.powi(2) * square).max(ROUNDING.powi(2) * size.max(first[0]))]
        };
        cocg(
            Iterate::new(start, residual),
            |residual| self.step(resolve, residual),
            target,
            goal.limit,
            goal.context,
        )
    }

    fn step(&self, resolve: &dyn Fn(&Block) -> [Block; 2], residual: &Block) -> [Block; 2] {
        let [gradient, image] = resolve(residual);
        let image = self.add(image, &gradient);
        [gradient, image]
    }

    /// The solution for a further `load`, without the problem's data, once its residual has fallen by `reduction`.
    pub(super) fn respond(
        &self,
        resolve: &dyn Fn(&Block) -> [Block; 2],
        load: Block,
        reduction: f64,
    ) -> Block {
        respond(&|residual| self.step(resolve, residual), load, reduction)
    }

    /// The unknowns, with what they leave of Galerkin's equations. A real problem gets the real part.
    pub(crate) fn settle(
        &self,
        near: &dyn Neighbourhood<T>,
        iterate: Iterate,
        load: &Block,
        applied: Option<&Applied>,
    ) -> (Array2<T>, GalerkinDefect<T>) {
        let is_real = !T::IS_COMPLEX
            || (self.strength.is_lossless && is_real(load) && is_real(&self.offsets));
        let take = |block: &Block| {
            block.mapv(|entry| {
                if is_real {
                    T::real(entry.re)
                } else {
                    T::from_complex(entry)
                }
            })
        };
        let unknowns = take(&iterate.solution);
        let defect = take(&self.add_with_data(near, iterate.residual, &iterate.solution));
        let reaction = applied.map_or(T::zero(), |applied| {
            let term = |(row, base): (usize, T)| {
                let potential = applied
                    .potential
                    .get(near.nodes()[row] as usize)
                    .copied()
                    .unwrap_or(0.0);
                defect[[row, 0]] * (T::real(potential) - unknowns[[row, 0]] - base)
            };
            near.base().into_iter().enumerate().map(term).sum()
        });
        let imaginary = || {
            self.rows(near, &iterate.solution)
                .mapv_into(|entry| entry.im.into())
        };
        let leftover = GalerkinDefect {
            defect: near.nodes().iter().copied().zip(defect).collect(),
            reaction,
            discarded: if is_real {
                self.square(&imaginary())
            } else {
                0.0
            },
        };
        (unknowns, leftover)
    }
}

/// A matrix on the strip's layers, added up on the unknowns of `near`.
fn on_unknowns<T: Scalar>(near: &dyn Neighbourhood<T>, layered: &CsMat<T>) -> CsMat<T> {
    let (places, size) = (near.places().concat(), near.nodes().len());
    let mut owners: Vec<(usize, usize)> = places.iter().copied().zip(0..).collect();
    owners.sort_unstable();
    summed_rows((size, size), |row, entries| {
        let later = &owners[owners.partition_point(|owner| owner.0 < row)..];
        for &(_, local) in later.iter().take_while(|owner| owner.0 == row) {
            entries.extend(row_of(layered, local).map(|(column, entry)| (places[column], entry)));
        }
    })
}

/// Whether the imaginary parts are all rounding.
pub(crate) fn is_real(block: &Block) -> bool {
    let largest = |part: fn(&Complex64) -> f64| {
        block.fold(0.0, |largest: f64, entry| largest.max(part(entry).abs()))
    };
    largest(|entry| entry.im) <= 1e3 * ROUNDING * largest(|entry| entry.re)
}

/// Solves for a `load` by COCG with this `step`, until the residual has fallen by `reduction`.
pub(super) fn respond(step: &dyn Fn(&Block) -> [Block; 2], load: Block, reduction: f64) -> Block {
    let targets = |_: &Block, first: &[f64]| {
        first
            .iter()
            .map(|size| size * reduction * reduction)
            .collect()
    };
    cocg(
        Iterate::new(Block::zeros(load.dim()), load),
        step,
        targets,
        MOST_CYCLES,
        Context::default(),
    )
    .solution
}

/// The iteration's error, as a part of the discretisation's: where iterations are cheap,
pub(super) const ACCURACY: f64 = 1e-7;
/// and where they are dear.
pub(super) const ECONOMICAL_ACCURACY: f64 = 1e-2;
