//! What a region is made of.

use signfem_assembly::{Coefficient, Field};
use signfem_space::Scalar;

/// The coefficient and source of a region.
#[derive(Debug, Clone)]
pub struct Material<T> {
    pub(super) epsilon: Coefficient<T>,
    pub(super) source: Field<T>,
    pub(super) reaction: Field<T>,
}

impl<T: Scalar> Material<T> {
    /// A region with this `ε` and no source.
    pub fn new(epsilon: impl Into<Coefficient<T>>) -> Self {
        Self {
            epsilon: epsilon.into(),
            source: Field::constant(T::zero()),
            reaction: Field::constant(T::zero()),
        }
    }

    /// Sets the `c` of `−div(ε∇u) + cu = f`, which may have any sign or phase. Tikhonov's method, modes,
    /// applied fields and lattices refuse it.
    pub fn reaction(self, reaction: impl Into<Field<T>>) -> Self {
        Self {
            reaction: reaction.into(),
            ..self
        }
    }

    /// Sets `f`.
    pub fn source(self, source: impl Into<Field<T>>) -> Self {
        Self {
            source: source.into(),
            ..self
        }
    }
}
