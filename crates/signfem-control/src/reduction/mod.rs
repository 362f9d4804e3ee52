//! The problem in terms of the mean `m` and the jump `j` of the two sides' traces.
//!
//! Let `K m = b` be Galerkin's system, and `D` the same matrix with `|ε|` for `ε`. The traces
//! `m ± j/2` have matching fluxes exactly when `j = 2 D⁻¹(b − K m)`, so every `m` is a state of the
//! control problem. For complex `ε` the sign `±` becomes the conjugate of `ε/|ε|`.
//!
//! `D` is definite even where a side floats, and neither side is singled out. The same formulas hold
//! with the interior unknowns eliminated ([`Dense`]), in the eigenvectors of a sweep, and with
//! nothing eliminated ([`Whole`]), where `m ± j/2` solves each side's own equation of itself.

mod arnoldi;
mod dense;
mod part;
mod rough;
mod skeleton;
mod whole;

use ndarray::Array2;
use signfem_space::Scalar;
use sprs::CsMat;

pub(crate) use dense::Dense;
pub(crate) use part::{Assembled, Part};
pub(crate) use rough::Rough;
pub(crate) use skeleton::{Pruned, Skeleton};
pub(crate) use whole::Whole;

use crate::strip::Strip;

/// Where the pencil `(K, D)` has no eigenvalue smaller than this, Galerkin's method is stable on the
/// mesh and as accurate as the minimiser.
pub(crate) const STABLE: f64 = 0.25;

/// `K`, `D` and `b`, on blocks.
pub(crate) trait Reduction<T: Scalar>: Sync {
    /// `b`, with a column for each problem.
    fn load(&self) -> &Array2<T>;
    /// `K · block`.
    fn galerkin(&self, block: &Array2<T>) -> Array2<T>;
    /// `D⁻¹ · block`.
    fn solve_energy(&self, block: &Array2<T>) -> Array2<T>;
    /// `ε/|ε|` of each side, in shapes that broadcast over a block.
    fn phases(&self) -> &[Array2<T>; 2];

    /// `Kᴴ · block`, as `K` is symmetric.
    fn galerkin_adjoint(&self, block: &Array2<T>) -> Array2<T> {
        if T::IS_COMPLEX {
            conjugate(&self.galerkin(&conjugate(block)))
        } else {
            self.galerkin(block)
        }
    }

    /// Each side's trace.
    fn traces(&self, mean: &Array2<T>, jump: &Array2<T>) -> [Array2<T>; 2] {
        self.phases().each_ref().map(|phases| {
            ndarray::Zip::from(mean)
                .and(jump)
                .and_broadcast(phases)
                .map_collect(|&mean, &jump, &phase| mean + phase.conj() * jump * 0.5)
        })
    }
}

/// What the penalty needs of Σ and of the cells along it, in the unknowns of a [`Reduction`].
pub(crate) trait Neighbourhood<T: Scalar>: Sync {
    fn strip(&self) -> &Strip<T>;
    /// The mass matrix of Σ times `block`.
    fn mass(&self, block: &Array2<T>) -> Array2<T>;
    /// The mass matrix times noise: a start for finding smooth modes that all reductions share.
    fn seed(&self) -> &Array2<T>;
    /// The values at each layer's nodes of the strip, from each side's trace.
    fn extend(&self, traces: &[Array2<T>; 2]) -> Vec<Array2<T>>;
    /// The transpose of [`Self::extend`].
    fn condense(&self, loads: &[Array2<T>]) -> [Array2<T>; 2];
}

/// The mass matrix of Σ on `nodes`, and the seed that goes with it.
pub(crate) fn mass_and_seed<T: Scalar>(
    discrete: &crate::discrete::Discrete<'_, T>,
    interface: &crate::interface::Interface,
    nodes: &[u32],
) -> (CsMat<f64>, Array2<T>) {
    let mass = interface.mass(discrete, nodes);
    let noise = crate::interface::noise_block(
        nodes,
        interface.nodes.len().min(crate::spectrum::TRIAL_MODES),
    );
    let seed = signfem_solvers::sparse_product(&mass, noise.view());
    (mass, seed)
}

pub(crate) fn as_column<T: Scalar>(entries: &[T]) -> Array2<T> {
    Array2::from_shape_fn((entries.len(), 1), |(row, _)| entries[row])
}

pub(crate) fn conjugate<T: Scalar>(block: &Array2<T>) -> Array2<T> {
    block.mapv(|entry| entry.conj())
}

/// Adds the rows of `block` to the given rows of `target`.
pub(crate) fn add_rows<T: Scalar>(target: &mut Array2<T>, rows: &[usize], block: &Array2<T>) {
    rows.iter()
        .zip(block.outer_iter())
        .for_each(|(&row, values)| {
            target
                .row_mut(row)
                .zip_mut_with(&values, |sum, &value| *sum += value)
        });
}

/// The given rows of `block`.
pub(crate) fn take_rows<T: Scalar>(block: &Array2<T>, rows: &[usize]) -> Array2<T> {
    Array2::from_shape_fn((rows.len(), block.ncols()), |(row, column)| {
        block[[rows[row], column]]
    })
}
