//! A system that is fixed matrices times coefficients.

use ndarray::Array2;
use num_complex::Complex64;
use sprs::CsMat;

use crate::sparse::from_rows;

/// A fixed matrix or block, on some of the unknowns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Term<V> {
    /// The distinct unknowns that its rows stand for, and a matrix's columns too.
    pub support: Vec<usize>,
    /// The matrix or the block.
    pub values: V,
}

impl<V> Term<V> {
    /// `values`, with one row for each unknown of `support`.
    pub fn new(support: Vec<usize>, values: V) -> Self {
        Self { support, values }
    }
}

impl Term<CsMat<f64>> {
    /// The real and the imaginary part of a complex symmetric matrix. If its coefficient is `a`, theirs are `a` and `i a`.
    pub fn parts(support: Vec<usize>, matrix: &CsMat<Complex64>) -> [Self; 2] {
        let parts: [fn(&Complex64) -> f64; 2] = [|entry| entry.re, |entry| entry.im];
        parts.map(|part| {
            let matrix = matrix.to_csr();
            let values = from_rows(
                matrix.shape(),
                || (),
                |(), row, entries| {
                    let row = matrix.outer_view(row).expect("one of its rows");
                    let all = row.iter().map(|(column, entry)| (column, part(entry)));
                    entries.extend(all.filter(|entry| entry.1 != 0.0));
                },
            );
            Self::new(support.clone(), values)
        })
    }
}

/// Dense terms `Fᵀ diag(dₘ) F` that share a few functionals `F`, as an exact open boundary has them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LowRank {
    /// `Fᵀ`: a column for each functional.
    pub functionals: Term<Array2<f64>>,
    /// A column for each `dₘ`.
    pub diagonals: Array2<f64>,
}

impl LowRank {
    /// `diagonals` has a row for each column of `functionals`.
    pub fn new(functionals: Term<Array2<f64>>, diagonals: Array2<f64>) -> Self {
        Self {
            functionals,
            diagonals,
        }
    }
}

/// The equations `Σ aₖ(p) Aₖ u = Σ bₖ(p) fₖ` for a parameter `p`, with real symmetric `Aₖ`.
///
/// A complex symmetric matrix is [two terms](Term::parts), and a load that is no such sum is
/// [interpolated](super::Interpolation) by one. The coefficients need not be smooth: `p` may be an index into
/// a table. The error at `p` is measured in its *energy* `D(p) = Σ dₖ(p) Aₖ`, over the sparse terms.
pub trait System: Sync {
    /// What the coefficients depend on.
    type Parameter: Sync;

    /// The length of `u`.
    fn unknowns(&self) -> usize;
    /// The sparse `Aₖ`.
    fn matrices(&self) -> &[Term<CsMat<f64>>];
    /// Further `Aₖ`, which are numbered after those.
    fn low_rank(&self) -> Option<&LowRank> {
        None
    }
    /// The `fₖ`. All have the same columns: one for each load that is solved for at every `p`.
    fn loads(&self) -> &[Term<Array2<Complex64>>];
    /// Blocks whose columns read outputs from `u`, for [the basis to keep](super::ReducedBasis::functional).
    fn functionals(&self) -> &[Term<Array2<Complex64>>] {
        &[]
    }
    /// `aₖ(p)`.
    fn matrix_coefficient(&self, term: usize, parameter: &Self::Parameter) -> Complex64;
    /// `bₖ(p)`.
    fn load_coefficient(&self, term: usize, parameter: &Self::Parameter) -> Complex64;
    /// `dₖ(p)`. By default `|aₖ(p)|`, which suits terms that are positive semidefinite.
    fn energy_coefficient(&self, term: usize, parameter: &Self::Parameter) -> f64 {
        self.matrix_coefficient(term, parameter).norm()
    }
    /// How much the matrices at two parameters differ. By default from the logarithms of the coefficients
    /// of the energy's terms.
    fn distance(&self, first: &Self::Parameter, second: &Self::Parameter) -> f64 {
        let square = |term: usize| {
            let [a, b] = [first, second].map(|parameter| self.matrix_coefficient(term, parameter));
            Some((a / b).ln().norm_sqr()).filter(|square| square.is_finite())
        };
        (0..self.matrices().len())
            .filter(|&term| self.energy_coefficient(term, first) > 0.0)
            .filter_map(square)
            .fold(0.0, |sum, square| sum + square)
            .sqrt()
    }
    /// `D · block`, for the positive definite `D` that the basis is orthonormal in: by default the identity.
    /// [`Greedy`](super::Greedy) needs one that stands for every `D(p)`, with the next two methods.
    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        block.clone()
    }
    /// `D⁻¹ · block`, with a relative error of about `accuracy` at most.
    fn solve_energy(&self, block: &Array2<f64>, _accuracy: f64) -> Array2<f64> {
        block.clone()
    }
    /// About the ratio of `D(p)` to `D`.
    fn energy_scale(&self, _parameter: &Self::Parameter) -> f64 {
        1.0
    }
}

/// A [distance](System::distance) from these `pairs` of coefficients, which may be zero: each one's difference over its size.
pub fn relative_distance(pairs: impl IntoIterator<Item = [Complex64; 2]>) -> f64 {
    let square = |[a, b]: [Complex64; 2]| {
        (a - b).norm_sqr() / (a.norm_sqr() + b.norm_sqr()).max(f64::MIN_POSITIVE)
    };
    pairs.into_iter().map(square).sum::<f64>().sqrt()
}

/// The number of loads.
pub(super) fn load_columns(system: &impl System) -> usize {
    (system.loads().first()).map_or(1, |load| load.values.ncols())
}
