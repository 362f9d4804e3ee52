//! The entries of a pivoted factor, and the two loops over them that faer's calls would be too slow for.

use faer::traits::ComplexField;
use num_complex::Complex64;
use num_traits::NumAssign;

pub(super) trait Number:
    ComplexField
    + NumAssign
    + Copy
    + Default
    + From<f64>
    + bytemuck::Pod
    + std::ops::Mul<f64, Output = Self>
{
    /// The modulus, to a factor of √2.
    fn size(self) -> f64;
}

impl Number for f64 {
    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Number for Complex64 {
    #[inline(always)]
    fn size(self) -> f64 {
        self.l1_norm()
    }
}

/// `target −= factor · source`.
#[inline(always)]
pub(super) fn subtract<T: Number>(target: &mut [T], factor: T, source: &[T]) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// `leftᵀ right`.
#[inline(always)]
pub(super) fn dot<T: Number>(left: &[T], right: &[T]) -> T {
    // Separate sums for the places in a run, which the compiler can keep in vector registers.
    const RUN: usize = 4;
    let ((left, left_end), (right, right_end)) =
        (left.as_chunks::<RUN>(), right.as_chunks::<RUN>());
    let mut sums = [T::default(); RUN];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|place| sums[place] + left[place] * right[place]);
    }
    let ends = left_end
        .iter()
        .zip(right_end)
        .map(|(&left, &right)| left * right);
    ends.chain(sums).fold(T::default(), |sum, term| sum + term)
}
