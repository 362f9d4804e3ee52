//! The values that a function may take.

use std::fmt::Debug;
use std::iter::Sum;
use std::ops::{Div, Mul};

use num_complex::{Complex64, ComplexFloat};
use num_traits::NumAssign;

/// A real or complex number: `f64` or [`Complex64`].
pub trait Scalar:
    ComplexFloat<Real = f64>
    + NumAssign
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + From<f64>
    + Into<Complex64>
    + Sum
    + Default
    + Debug
    + bytemuck::Pod
    + Send
    + Sync
    + sealed::Sealed
{
    /// Whether the type has an imaginary part.
    const IS_COMPLEX: bool;

    /// The number `value`, without its imaginary part if the type has none.
    fn from_complex(value: Complex64) -> Self;

    /// The real number `value`.
    #[inline]
    fn real(value: f64) -> Self {
        value.into()
    }

    /// The square of the absolute value.
    #[inline]
    fn square(self) -> f64 {
        (self * self.conj()).re()
    }
}

impl Scalar for f64 {
    const IS_COMPLEX: bool = false;

    #[inline]
    fn from_complex(value: Complex64) -> Self {
        value.re
    }
}

impl Scalar for Complex64 {
    const IS_COMPLEX: bool = true;

    #[inline]
    fn from_complex(value: Complex64) -> Self {
        value
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for num_complex::Complex64 {}
}
