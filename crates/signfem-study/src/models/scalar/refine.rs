//! The next mesh: smaller patches where what they neglect matters, and otherwise finer cells.

use super::corners::shrunk;
use super::harmonic;
use super::term::{Term, largest};
use crate::error::StudyError;
use crate::models::{Refinable, Solution};
use crate::refinement::{Next, bisect_within};
use crate::setup::domain::Domain;
use crate::tolerance::Tolerance;
use crate::warning::Stop;
use rayon::prelude::*;
use signfem_analysis::{Amplification, Assessment, mark};
use signfem_problem::Problem;

/// The part of an error that all patches together may have.
const SHARE: f64 = 0.3;
const MOST_HALVINGS: f64 = 10.0;

impl<M: Refinable<Term = Term>> Solution<M> {
    pub(super) fn towards(
        &self,
        tolerance: Tolerance,
        problem: &Problem,
        assessment: &Assessment,
    ) -> Result<Next, StudyError> {
        let (mesh, answer) = (&self.domain.mesh, &self.answer);
        // An output that is worse than the field needs the field to be better than the tolerance.
        let ratio = answer.outputs.field_estimate() / tolerance.worst(&answer.outputs);
        let goal = tolerance.value * ratio.min(1.0).sqrt();
        let fits = |domain: &Domain| {
            domain.mesh.cell_count() * answer.unknowns
                < problem.solver.max_unknowns * mesh.cell_count()
        };
        if let Some(domain) = self.smaller_patches(goal).filter(fits) {
            return Ok(Next::Solve(domain.into()));
        }
        let mut indicators = self.indicators(tolerance);
        let total: f64 = indicators
            .iter()
            .map(|indicator| indicator * indicator)
            .sum();
        let undivided =
            (indicators.iter_mut().enumerate()).filter(|&(cell, _)| !mesh.is_divisible(cell));
        let beyond_help: f64 = undivided
            .map(|(_, indicator)| std::mem::take(indicator).powi(2))
            .sum();
        if beyond_help > tolerance.value.powi(2).max(total / 2.0) {
            return Ok(Next::Stop(Stop::Digits));
        }
        let amplification = Amplification::new(assessment);
        (indicators.par_iter_mut().enumerate())
            .for_each(|(cell, indicator)| *indicator *= amplification.weight(mesh, cell));
        let marks = mark(
            &indicators,
            mesh.dimension(),
            answer.degree,
            tolerance.value,
        );
        bisect_within(problem, &self.domain, answer.unknowns, marks, |mesh| {
            Ok(harmonic::space(&self.domain.degree, mesh)?.node_count())
        })
    }

    /// The domain on which the patches' part of the estimate is below the mesh's own; `None` if it is already.
    pub(super) fn settled(&self) -> Option<Domain> {
        let estimate = self.answer.outputs.field_estimate();
        let neglected: f64 = self.neglected().iter().map(|error| error * error).sum();
        self.smaller_patches(2.0 * (estimate * estimate - neglected).max(1e-12).sqrt())
    }

    fn neglected(&self) -> Vec<f64> {
        largest((self.terms.iter()).filter_map(|term| Some(term.single()?.neglected.clone())))
    }

    /// Each cell's part in the estimates that exceed `tolerance`. An output that is made of several may be the
    /// worst though none of them is, and they are then held to less.
    fn indicators(&self, tolerance: Tolerance) -> Vec<f64> {
        let [field, integrals] = tolerance.weights();
        let singles = self.terms.iter().filter_map(Term::single);
        let markings =
            Vec::from_iter(singles.map(|single| single.marking.clone().weighted(field, integrals)));
        let worst_part = (markings.iter()).fold(0.0, |worst, marking| marking.worst().max(worst));
        let excess = (tolerance.worst(&self.answer.outputs) / worst_part).max(1.0);
        largest(markings.iter().map(|marking| {
            let indicators = marking.indicators(&self.domain.mesh, tolerance.value / excess);
            indicators
                .into_iter()
                .map(|indicator| indicator * excess)
                .collect()
        }))
    }

    /// The domain on which the patches take only their share of this error in the field; `None` if they do already.
    fn smaller_patches(&self, goal: f64) -> Option<Domain> {
        let neglected = self.neglected();
        let allowed = SHARE * goal / (neglected.len() as f64).sqrt();
        // What is neglected falls at least as the radius does. The next solve should not be needed.
        let halvings = |&error: &f64| {
            if error > allowed {
                (2.0 * error / allowed).log2().min(MOST_HALVINGS) as usize
            } else {
                0
            }
        };
        let halvings: Vec<usize> = neglected.iter().map(halvings).collect();
        (halvings.iter().any(|&count| count > 0)).then(|| shrunk(&self.domain, &halvings))?
    }
}
