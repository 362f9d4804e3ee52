//! Elimination of a matrix's leading ("interior") unknowns in favour of the trailing ("kept") ones.

use ndarray::{Array2, ArrayView2};

use crate::entry::{Entry, as_real, from_real};
use crate::factorisation::Factorisation;

/// A matrix `[[A, B], [Bᵀ, C]]` with `A` factorised. Its Schur complement is `C − BᵀA⁻¹B`, and
/// `E = [−A⁻¹B; I]` extends values from the kept unknowns to all.
///
/// `rows` selects distinct rows of `E`; `None` is all of them. Few rows cost less than all.
pub trait Condensation: Send + Sync {
    /// `[A⁻¹f; g − BᵀA⁻¹f]` for `load = [f; g]`: the solution with the kept unknowns at zero, and
    /// below it the load of the Schur complement.
    fn eliminate_real(&self, load: Array2<f64>) -> Array2<f64>;
    /// The chosen rows of `E · kept`.
    fn extend_real(&self, kept: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64>;
    /// `Eᵀ` applied to a load that stands on the chosen rows.
    fn condense_real(&self, load: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64>;
    /// `A` with its factor copied to single precision, if the back end can: half as much memory
    /// again, for quicker solves that keep about five digits.
    fn rounded(&self) -> Option<Box<dyn Factorisation + '_>> {
        None
    }
}

/// A condensation with its Schur complement.
pub type Condensed = (Box<dyn Condensation>, Array2<f64>);

impl dyn Condensation + '_ {
    /// [`Condensation::eliminate_real`] for a real or complex block.
    pub fn eliminate<T: Entry>(&self, load: ArrayView2<'_, T>) -> Array2<T> {
        from_real(self.eliminate_real(as_real(load)))
    }

    /// [`Condensation::extend_real`] for a real or complex block.
    pub fn extend<T: Entry>(&self, kept: ArrayView2<'_, T>, rows: Option<&[usize]>) -> Array2<T> {
        from_real(self.extend_real(as_real(kept), rows))
    }

    /// [`Condensation::condense_real`] for a real or complex block.
    pub fn condense<T: Entry>(&self, load: ArrayView2<'_, T>, rows: Option<&[usize]>) -> Array2<T> {
        from_real(self.condense_real(as_real(load), rows))
    }
}
