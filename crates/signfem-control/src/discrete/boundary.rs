//! Which condition holds on each facet of the boundary.

use signfem_assembly::Sample;
use signfem_mesh::Facet;
use signfem_space::Scalar;

use crate::problem::{Condition, Problem};

pub(crate) struct Boundary<'p, T> {
    /// By facet.
    pub(super) given: Vec<(Facet, &'p Condition<T>)>,
}

impl<'p, T: Scalar> Boundary<'p, T> {
    pub(crate) fn new(problem: &'p Problem<'p, T>) -> Self {
        let entries = problem.conditions.iter().rev();
        let mut given: Vec<_> = entries
            .flat_map(|(facets, condition)| facets.iter().map(move |&facet| (facet, condition)))
            .collect();
        given.sort_by_key(|entry| entry.0);
        given.dedup_by_key(|entry| entry.0);
        Self { given }
    }

    /// `None` is `u = 0`.
    pub(crate) fn condition(&self, facet: Facet) -> Option<&'p Condition<T>> {
        self.given
            .binary_search_by_key(&facet, |entry| entry.0)
            .ok()
            .map(|index| self.given[index].1)
    }

    /// `α` and `g` at point `q` of a sampled facet; `None` without a Neumann or Robin condition.
    pub(crate) fn robin_terms(&self, sample: &Sample<'_>, q: usize) -> Option<(T, T)> {
        self.condition(sample.facet()?)?
            .robin_terms(sample.point(q))
    }
}
