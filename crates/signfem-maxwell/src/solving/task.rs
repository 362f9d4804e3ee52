//! The work on one mesh.

use rayon::prelude::*;
use signfem_solvers::{Context, Observer};

use crate::discrete::Discretisation;
use crate::error::MaxwellError;
use crate::geometry::Corner;
use crate::problem::Options;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub discrete: &'a Discretisation,
    pub corners: &'a [Corner],
    pub options: &'a Options,
    /// The tolerance that a reduced basis works to.
    pub basis_accuracy: f64,
    /// Whether it is the first mesh.
    pub is_first: bool,
    pub context: Context<'a>,
}

impl Task<'_> {
    /// Solves as many `orders` at a time as there are threads, and room for in the memory.
    pub fn each_order<T: Send>(
        &self,
        orders: &[usize],
        solve: impl Fn(Task<'_>, usize) -> Result<T, MaxwellError> + Sync,
    ) -> Result<Vec<T>, MaxwellError> {
        let bytes =
            Discretisation::bytes_per_cell(self.options) * self.discrete.meridian.zones.len();
        let at_once =
            (self.context.check_memory(0)? / bytes).clamp(1, rayon::current_num_threads());
        let task = Task {
            context: self.context.muted().holding((at_once - 1) * bytes),
            ..*self
        };
        let mut results = Vec::new();
        for batch in orders.chunks(at_once) {
            results.extend(
                batch
                    .par_iter()
                    .map(|&order| solve(task, order))
                    .collect::<Result<Vec<_>, _>>()?,
            );
            self.context.progress(results.len(), Some(orders.len()));
        }
        Ok(results)
    }
}
