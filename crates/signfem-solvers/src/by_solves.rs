//! A condensation for any factoriser.

use ndarray::{Array2, Axis, concatenate, s};
use sprs::CsMat;

use crate::condensation::{Condensation, Condensed, chosen_rows, spread_rows};
use crate::error::{SolverError, check_shape};
use crate::factorisation::{Factorisation, Plan};
use crate::products::sparse_product;
use crate::sparse::submatrix;

/// A condensation from nothing but solves with the leading block.
struct BySolves {
    interior: Box<dyn Factorisation>,
    /// `B`.
    coupling: CsMat<f64>,
    /// `Bᵀ`.
    coupling_transposed: CsMat<f64>,
}

/// Columns of the Schur complement that are solved for at once.
const COLUMNS: usize = 64;

/// `plan` plans the factorisation of the leading block.
pub(crate) fn condense_by_solves<'a>(
    matrix: &'a CsMat<f64>,
    points: &[[f64; 3]],
    plan: impl for<'m> Fn(
        &'m CsMat<f64>,
        &[[f64; 3]],
    ) -> Result<Plan<'m, Box<dyn Factorisation>>, SolverError>
    + Send
    + 'a,
) -> Result<Plan<'a, Condensed>, SolverError> {
    let (eliminated, size) = (points.len(), matrix.rows());
    check_shape(matrix, size.max(eliminated))?;
    let kept = size - eliminated;
    let leading = submatrix(matrix, 0..eliminated, 0..eliminated);
    let bytes = plan(&leading, points)?.bytes() + 8 * kept * kept;
    let points = points.to_vec();
    Ok(Plan::new(bytes, move || {
        let condensation = BySolves {
            interior: plan(&leading, &points)?.run()?,
            coupling: submatrix(matrix, 0..eliminated, eliminated..size),
            coupling_transposed: submatrix(matrix, eliminated..size, 0..eliminated),
        };
        let trailing = submatrix(matrix, eliminated..size, 0..size);
        let mut complement = Array2::zeros((kept, kept));
        for first in (0..kept).step_by(COLUMNS) {
            let width = COLUMNS.min(kept - first);
            let units = Array2::from_shape_fn((kept, width), |(i, j)| f64::from(i == first + j));
            let columns = sparse_product(&trailing, condensation.extend_real(units, None).view());
            complement
                .slice_mut(s![.., first..first + width])
                .assign(&columns);
        }
        Ok((Box::new(condensation) as Box<dyn Condensation>, complement))
    }))
}

impl Condensation for BySolves {
    fn eliminate_real(&self, load: Array2<f64>) -> Array2<f64> {
        let (interior, kept) = load.view().split_at(Axis(0), self.coupling.rows());
        let solution = self.interior.solve(interior);
        let condensed = &kept - &sparse_product(&self.coupling_transposed, solution.view());
        concatenate![Axis(0), solution, condensed]
    }

    fn extend_real(&self, kept: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64> {
        let mut interior = -sparse_product(&self.coupling, kept.view());
        self.interior.solve_in_place(&mut interior);
        chosen_rows(concatenate![Axis(0), interior, kept], rows)
    }

    fn condense_real(&self, load: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64> {
        let (eliminated, kept) = self.coupling.shape();
        self.eliminate_real(spread_rows(&load, rows, eliminated + kept))
            .slice(s![eliminated.., ..])
            .to_owned()
    }
}
