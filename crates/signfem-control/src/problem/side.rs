//! The two sides of the interface.

use signfem_space::Scalar;

/// The sign of the real part of `ε`. A real part of zero counts as positive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// A dielectric.
    Positive,
    /// A metal or metamaterial.
    Negative,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Positive, Self::Negative];

    pub(crate) fn of<T: Scalar>(epsilon: T) -> Self {
        if epsilon.re() < 0.0 {
            Self::Negative
        } else {
            Self::Positive
        }
    }

    /// The side across the interface.
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    pub(crate) fn sign(self) -> f64 {
        [1.0, -1.0][self as usize]
    }
}
