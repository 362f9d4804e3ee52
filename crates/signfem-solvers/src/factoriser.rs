//! The seam between the methods and the libraries that factorise.

use sprs::CsMat;

use crate::by_solves::condense_by_solves;
use crate::condensation::Condensed;
use crate::error::SolverError;
use crate::factorisation::{Factorisation, Plan};

/// A library that factorises symmetric positive definite matrices.
///
/// `points` places the unknowns in space, for the ordering by nested dissection.
pub trait Factoriser: Sync {
    /// Plans the factorisation of `matrix`, which has one row for each point.
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError>;

    /// Plans the elimination of the leading unknowns of `matrix`, one for each point; the rest are kept.
    ///
    /// Only the leading block has to be definite. By default it is factorised, and the Schur
    /// complement costs one solve for each kept unknown.
    fn condensation<'a>(
        &'a self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Condensed>, SolverError> {
        condense_by_solves(matrix, points, |leading, points| {
            self.factorisation(leading, points)
        })
    }
}
