//! What every reduction offers to the methods.

use ndarray::Array2;
use signfem_space::Scalar;

use crate::discrete::Strip;

/// Where the pencil `(K, D)` has no eigenvalue smaller than this, Galerkin's method is stable on the
/// mesh and needs no damping.
pub(crate) const STABLE: f64 = 0.25;

/// `D`, on blocks.
pub(crate) trait Definite: Sync {
    /// `D · block`.
    fn energy(&self, block: &Array2<f64>) -> Array2<f64>;
    /// `D⁻¹ · block`, or if that is dear a rough one; a little better if it `is_last`.
    fn solve_energy(&self, block: &Array2<f64>, is_last: bool) -> Array2<f64>;
}

/// `K` too.
pub(crate) trait Reduction<T: Scalar>: Definite {
    /// `K · block`.
    fn galerkin(&self, block: &Array2<T>) -> Array2<T>;
}

/// Σ and the cells along it.
pub(crate) trait Neighbourhood<T: Scalar>: Sync {
    fn strip(&self) -> &Strip<T>;
    /// The values at each layer's nodes of the strip, from the unknowns of a [`Reduction`].
    fn extend(&self, unknowns: &Array2<T>) -> Vec<Array2<T>>;
    /// The nodes of the damped system's unknowns: those of a [`Reduction`], then any others of the strip.
    fn nodes(&self) -> &[u32];
    /// Where each layer's nodes of the strip stand among those.
    fn places(&self) -> &[Vec<usize>];
    /// The solution at those nodes with the unknowns at zero.
    fn base(&self) -> Vec<T>;
}
