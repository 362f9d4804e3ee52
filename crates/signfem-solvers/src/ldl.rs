//! The second back end: sprs-ldl, an independent check on the first.

use ndarray::Array2;
use sprs::{CsMat, PermOwned, SymmetryCheck};
use sprs_ldl::{LdlNumeric, LdlSymbolic};

use crate::cholesky::Cholesky;
use crate::error::SolverError;
use crate::factorisation::{Factorisation, Plan};
use crate::factoriser::Factoriser;
use crate::ordering::nested_dissection;

/// The `sprs-ldl` back end (LGPL-2.1), with the same ordering as the default. It is about ten times slower.
#[derive(Debug, Clone, Copy, Default)]
pub struct SprsLdl;

impl Factoriser for SprsLdl {
    fn factorisation<'a>(
        &self,
        matrix: &'a CsMat<f64>,
        points: &[[f64; 3]],
    ) -> Result<Plan<'a, Box<dyn Factorisation>>, SolverError> {
        let ordering = PermOwned::new(nested_dissection(matrix, points)?);
        if matrix.rows() < 2 {
            // sprs-ldl asserts that there are at least two unknowns.
            return Ok(Plan::new(0, || {
                Ok(Box::new(Cholesky::new(matrix)?) as Box<dyn Factorisation>)
            }));
        }
        let symbolic =
            LdlSymbolic::new_perm(matrix.view(), ordering, SymmetryCheck::DontCheckSymmetry);
        Ok(Plan::new(16 * symbolic.nnz(), move || {
            match symbolic.factor(matrix.view()) {
                Ok(factor) if factor.d().iter().all(|&pivot| pivot > 0.0) => {
                    Ok(Box::new(Ldl(factor)) as Box<dyn Factorisation>)
                }
                _ => Err(SolverError::NotPositiveDefinite),
            }
        }))
    }
}

struct Ldl(LdlNumeric<f64, usize>);

impl Factorisation for Ldl {
    fn solve_in_place(&self, block: &mut Array2<f64>) {
        for mut column in block.columns_mut() {
            let solution: Vec<f64> = self.0.solve(column.to_vec());
            column
                .iter_mut()
                .zip(solution)
                .for_each(|(entry, value)| *entry = value);
        }
    }
}
