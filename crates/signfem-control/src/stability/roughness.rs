//! The residual along Σ of a mode, which tells a true one from the mesh's own.

use ndarray::{Array2, ArrayView1, ArrayView2, Axis};
use signfem_space::Scalar;

use crate::reduction::Neighbourhood;

/// A mode is resolved by the mesh if its `ρ²` along Σ is less than this part of its energy.
pub(crate) const RESOLVED: f64 = 0.02;

/// `ρ²` along Σ of the harmonic extension of each column of `traces`.
pub(super) fn roughness<T: Scalar>(near: &dyn Neighbourhood<T>, traces: &Array2<T>) -> Vec<f64> {
    let weights = near.strip().weights(|_| true);
    // A few columns at a time, as the rows far outnumber the unknowns.
    let of_some = |traces: ArrayView2<'_, T>| {
        let rows = near.strip().apply(&near.extend(&traces.to_owned()));
        let squares = |rows: ArrayView1<'_, T>| {
            rows.iter()
                .zip(&weights)
                .map(|(row, weight)| row.square() * weight)
                .sum()
        };
        rows.columns()
            .into_iter()
            .map(squares)
            .collect::<Vec<f64>>()
    };
    traces
        .axis_chunks_iter(Axis(1), 4)
        .flat_map(of_some)
        .collect()
}
