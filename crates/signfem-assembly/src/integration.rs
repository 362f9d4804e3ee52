//! The loop over cells, with the rules that it integrates by.

use rayon::prelude::*;
use signfem_mesh::Facet;
use signfem_space::Space;

use crate::rules::{Rule, Rules};
use crate::sample::Sample;

/// Cells that one task takes. Fixed, so that sums do not depend on the number of threads.
pub(crate) const CELLS_PER_TASK: usize = 2048;

/// How to integrate over the cells and facets of a space.
#[derive(Debug)]
pub struct Integration<'s> {
    rules: Rules<'s>,
}

impl<'s> Integration<'s> {
    /// Exact for polynomials of `degree` on straight cells and facets. Curved cells get a few degrees more.
    pub fn new(space: &'s Space<'s>, degree: usize) -> Self {
        Self {
            rules: Rules::new(space, degree),
        }
    }

    /// Gives a few degrees more to the cells of each region whose entry is true.
    pub fn raised_in(mut self, regions: impl IntoIterator<Item = bool>) -> Self {
        self.rules.raise_in(regions.into_iter().collect());
        self
    }

    /// Grades the rule towards these vertices, in the cells that have one.
    pub fn graded_at(mut self, vertices: Vec<u32>) -> Self {
        self.rules.grade_at(vertices);
        self
    }

    /// An empty sample, to be moved from cell to cell.
    pub fn sample(&self) -> Sample<'_> {
        Sample::new(&self.rules)
    }

    /// Folds runs of `cells` in parallel, each from `start()`, and returns the runs' results in order.
    pub fn fold<A: Send>(
        &self,
        cells: &[u32],
        start: impl Fn() -> A + Sync,
        add: impl Fn(&mut A, &Sample<'_>) + Sync,
    ) -> Vec<A> {
        let run = |cells: &[u32]| {
            let (mut sum, mut sample) = (start(), self.sample());
            for &cell in cells {
                add(&mut sum, sample.move_to_cell(cell as usize));
            }
            sum
        };
        cells.par_chunks(CELLS_PER_TASK).map(run).collect()
    }

    #[inline]
    pub(crate) fn facet_rule(&self, facet: Facet) -> &Rule {
        self.rules.facet_rule(facet)
    }
}
