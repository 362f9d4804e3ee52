//! What is reported.

use ndarray::Array2;
use num_complex::Complex64;

use crate::warning::Warning;

/// A vector spherical wave about the origin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Multipole {
    /// l, from 1 on.
    pub degree: usize,
    /// m, from −l to l.
    pub order: isize,
    /// Whether it is N = curl M/k, or M = zₗ(k r) L Yₗₘ/√(l (l + 1)), with Condon and Shortley's phase.
    pub is_electric: bool,
}

/// The T-matrix in the conventions of `tmat.h5`, and of treams's parity basis. A sphere's has Mie's −aₗ and −bₗ on its diagonal.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TMatrix {
    /// Of the rows and of the columns: by l, then by m, and the electric wave before the magnetic one.
    pub multipoles: Vec<Multipole>,
    /// A row for each outgoing wave, and a column for each regular one.
    pub elements: Array2<Complex64>,
    /// An estimate of each element's absolute error.
    pub errors: Array2<f64>,
    /// The error's Frobenius norm over the matrix's. It does not hold the degrees that were not asked for.
    pub estimate: f64,
    /// Why it may be worse than was asked, or than its estimate says.
    pub warnings: Vec<Warning>,
}

impl Multipole {
    pub(super) fn all(highest: usize) -> Vec<Self> {
        let of_degree = |degree: usize| {
            let orders = -degree.cast_signed()..=degree.cast_signed();
            orders.flat_map(move |order| {
                [true, false].map(|is_electric| Self {
                    degree,
                    order,
                    is_electric,
                })
            })
        };
        (1..=highest).flat_map(of_degree).collect()
    }
}
