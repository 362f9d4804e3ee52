//! The default factoriser.

use sprs::CsMat;

use crate::cholesky::plan_cholesky;
use crate::condensation::Condensed;
use crate::error::SolverError;
use crate::factorisation::{Factorisation, Plan};
use crate::factoriser::Factoriser;
use crate::multifrontal::plan_multifrontal;

/// The default back end: faer's supernodal Cholesky, and a multifrontal condensation on its dense kernels.
#[derive(Debug, Clone, Copy, Default)]
pub struct Faer;

impl Factoriser for Faer {
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError> {
        let plan = plan_cholesky(matrix, Some(points))?;
        Ok(Plan::new(plan.bytes(), move || {
            Ok(Box::new(plan.run()?) as Box<dyn Factorisation>)
        }))
    }

    fn condensation<'a>(
        &'a self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Condensed>, SolverError> {
        plan_multifrontal(matrix, points)
    }
}
