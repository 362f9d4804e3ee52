//! The work on one mesh.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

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
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        // Each worker takes the next order, so none waits for another's.
        let work = |_| {
            let mut results = Vec::new();
            while let Some(index) =
                Some(next.fetch_add(1, Relaxed)).filter(|&index| index < orders.len())
            {
                let result =
                    solve(task, orders[index]).inspect_err(|_| next.store(orders.len(), Relaxed));
                results.push((index, result));
                self.context
                    .progress(done.fetch_add(1, Relaxed) + 1, Some(orders.len()));
            }
            results
        };
        let mut results: Vec<_> = (0..at_once)
            .into_par_iter()
            .with_max_len(1)
            .flat_map_iter(work)
            .collect();
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
