//! The residual along Σ of a mode, which tells a true one from the mesh's own.

use ndarray::Array2;
use signfem_solvers::dense::column_products;
use signfem_space::Scalar;

use crate::discrete::blocks::as_column;
use crate::reduction::Neighbourhood;

/// A mode is resolved by the mesh if its `ρ²` along Σ is less than this part of its energy.
pub(crate) const RESOLVED: f64 = 0.02;

/// The strip's rows for the harmonic extension of each column of `traces`: plain, and weighed.
pub(crate) fn residual_rows<T: Scalar>(
    near: &dyn Neighbourhood<T>,
    traces: &Array2<T>,
    factors: &Array2<T>,
) -> [Array2<T>; 2] {
    let rows = near.strip().apply(&near.extend(traces), factors);
    [rows.clone(), rows * near.strip().weights(factors)]
}

/// `ρ²` along Σ of the harmonic extension of each column of `traces`.
pub(super) fn roughness<T: Scalar>(
    near: &dyn Neighbourhood<T>,
    traces: &Array2<T>,
    factors: &[T],
) -> Vec<f64> {
    let [rows, weighed] = residual_rows(near, traces, &as_column(factors));
    column_products(&rows, &weighed)
}
