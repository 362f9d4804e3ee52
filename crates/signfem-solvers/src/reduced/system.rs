//! A system that is fixed matrices times coefficients.

use ndarray::Array2;
use num_complex::Complex64;
use sprs::CsMat;

/// A fixed matrix or column, on some of the unknowns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Term<V> {
    /// The distinct unknowns that its rows stand for, and a matrix's columns too.
    pub support: Vec<usize>,
    /// The matrix or the column.
    pub values: V,
}

impl<V> Term<V> {
    /// `values`, with one row for each unknown of `support`.
    pub fn new(support: Vec<usize>, values: V) -> Self {
        Self { support, values }
    }
}

/// The equations `Σ aₖ(p) Aₖ u = Σ bₖ(p) fₖ` for a parameter `p`, with real symmetric `Aₖ`.
///
/// A load that is no such sum is interpolated by one. The error at `p` is measured in its *energy*
/// `D(p) = Σ dₖ(p) Aₖ`. One positive definite matrix `D` stands for all of those: the basis is
/// orthonormal in it, and grows by `D⁻¹` times residuals.
pub trait System: Sync {
    /// What the coefficients depend on.
    type Parameter: Sync;

    /// The length of `u`.
    fn unknowns(&self) -> usize;
    /// The `Aₖ`.
    fn matrices(&self) -> &[Term<CsMat<f64>>];
    /// The `fₖ`, each one column.
    fn loads(&self) -> &[Term<Array2<Complex64>>];
    /// `aₖ(p)`.
    fn matrix_coefficient(&self, term: usize, parameter: &Self::Parameter) -> Complex64;
    /// `bₖ(p)`.
    fn load_coefficient(&self, term: usize, parameter: &Self::Parameter) -> Complex64;
    /// `dₖ(p)`. By default `|aₖ(p)|`, which suits terms that are positive semidefinite.
    fn energy_coefficient(&self, term: usize, parameter: &Self::Parameter) -> f64 {
        self.matrix_coefficient(term, parameter).norm()
    }
    /// About the ratio of `D(p)` to `D`.
    fn energy_scale(&self, _parameter: &Self::Parameter) -> f64 {
        1.0
    }
    /// `D · block`.
    fn energy(&self, block: &Array2<f64>) -> Array2<f64>;
    /// `D⁻¹ · block`, with a relative error of about `accuracy` at most.
    fn solve_energy(&self, block: &Array2<f64>, accuracy: f64) -> Array2<f64>;
}
