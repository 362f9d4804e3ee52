//! What every reduction offers to the methods.

use ndarray::Array2;
use signfem_space::Scalar;
use sprs::CsMat;

use crate::discrete::{Discrete, Interface, Strip, noise_block};

/// The modes of Σ that are iterated on to find the smoothest.
const TRIAL_MODES: usize = 12;

/// Where the pencil `(K, D)` has no eigenvalue smaller than this, Galerkin's method is stable on the
/// mesh and needs no damping.
pub(crate) const STABLE: f64 = 0.25;

/// `K` and `D`, on blocks.
pub(crate) trait Reduction<T: Scalar>: Sync {
    /// `K · block`.
    fn galerkin(&self, block: &Array2<T>) -> Array2<T>;
    /// `D⁻¹ · block`.
    fn solve_energy(&self, block: &Array2<T>) -> Array2<T>;
}

/// Σ and the cells along it.
pub(crate) trait Neighbourhood<T: Scalar>: Sync {
    fn strip(&self) -> &Strip<T>;
    /// The mass matrix of Σ, on the unknowns of a [`Reduction`].
    fn mass(&self) -> &CsMat<f64>;
    /// The mass matrix times noise: a start for finding smooth modes that all reductions share.
    fn seed(&self) -> &Array2<T>;
    /// The values at each layer's nodes of the strip, from the unknowns of a [`Reduction`].
    fn extend(&self, unknowns: &Array2<T>) -> Vec<Array2<T>>;
    /// The nodes of the damped system's unknowns: those of a [`Reduction`], then any others of the strip.
    fn nodes(&self) -> &[u32];
    /// Where each layer's nodes of the strip stand among those.
    fn places(&self) -> &[Vec<usize>];
    /// The solution at those nodes with the unknowns at zero, for a factor on each layer's `ε`.
    fn base(&self, factors: &[T]) -> Vec<T>;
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
