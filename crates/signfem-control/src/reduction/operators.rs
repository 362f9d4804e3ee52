//! What every reduction offers to the methods.

use ndarray::Array2;
use signfem_space::Scalar;
use sprs::CsMat;

use super::blocks::conjugate;
use crate::discrete::{Discrete, Interface, Strip, noise_block};

/// The modes of Σ that are iterated on to find the smoothest.
const TRIAL_MODES: usize = 12;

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
    discrete: &Discrete<'_, T>,
    interface: &Interface,
    nodes: &[u32],
) -> (CsMat<f64>, Array2<T>) {
    let mass = interface.mass(discrete, nodes);
    let noise = noise_block(nodes, interface.nodes.len().min(TRIAL_MODES));
    let seed = signfem_solvers::sparse_product(&mass, noise.view());
    (mass, seed)
}
