//! The default factoriser.

use ndarray::Array2;
use sprs::CsMat;

use crate::condensation::{Condensation, Condensed};
use crate::error::{SolverError, check_shape};
use crate::factorisation::{Factorisation, Plan};
use crate::factoriser::Factoriser;
use crate::multifrontal::plan_multifrontal;

/// The default back end: a multifrontal Cholesky factorisation on faer's dense kernels, which can be cancelled.
#[derive(Debug, Clone, Copy, Default)]
pub struct Faer;

impl Factoriser for Faer {
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError> {
        check_shape(matrix, points.len())?;
        let plan = plan_multifrontal(matrix, points)?;
        Ok(Plan::observed(plan.bytes(), move |context| {
            Ok(Box::new(Eliminated(plan.run_within(context)?.0)) as Box<dyn Factorisation>)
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

/// With nothing kept, eliminating is solving.
struct Eliminated(Box<dyn Condensation>);

impl Factorisation for Eliminated {
    fn solve_in_place(&self, block: &mut Array2<f64>) {
        *block = self.0.eliminate(block.view());
    }
}
