//! Problems that share a mesh and a reduced basis.

use rayon::prelude::*;
use signfem_problem::{Method, Permittivity, Problem, Region};
use signfem_space::Complex64;

/// An ε of zero is solved alone as this part of the reference's. The mesh depends little on how small it is.
const VANISHING: f64 = 1e-9;

/// Problems that differ only in their wavelength, and by a factor on each region's ε, and on its μ or its reaction.
pub(crate) struct Family<'a> {
    /// The one that the factors multiply.
    pub(crate) reference: &'a Problem,
    pub(crate) problems: Vec<&'a Problem>,
    /// For each problem and region, on ε, and on μ in a wave or else on the reaction.
    pub(crate) factors: Vec<Vec<[Complex64; 2]>>,
}

impl<'a> Family<'a> {
    /// That of `problems` with one geometry and the same data; `None` where each needs a solve
    /// of its own. Error norms need the whole field, so they are given up for speed only on a fixed mesh with
    /// other outputs.
    pub(crate) fn of(problems: Vec<&'a Problem>) -> Option<Self> {
        let first = problems[0];
        let has_output = first.is_open() || !first.probes.is_empty();
        let has_exact = first.regions.iter().any(|region| region.exact.is_some());
        if first.solver.method == Method::Tikhonov
            || (has_exact && (!has_output || first.solver.tolerance.is_some()))
        {
            return None;
        }
        let idle = |problem: &&&Problem| {
            let reactions = problem.regions.iter().flat_map(|region| &region.reaction);
            reactions
                .filter(|reaction| reaction.constant() == Some(Complex64::ZERO))
                .count()
        };
        let candidates = (problems.iter()).filter(|problem| !problem.regions.iter().any(vanishes));
        let reference = *candidates.min_by_key(idle)?;
        let of_region = |(region, base): (&Region, &Region)| {
            let [own, other] =
                [region, base].map(|region| region.mu.as_ref().or(region.reaction.as_ref()));
            let second = own.zip(other).map_or(Some(1.0.into()), |(own, other)| {
                // A formula times zero has lost its shape.
                (own.ratio(other)).or(own.constant().filter(|&value| value == Complex64::ZERO))
            });
            Some([region.epsilon.ratio(&base.epsilon)?, second?])
        };
        let of_problem = |problem: &&Problem| {
            (problem.regions.iter().zip(&reference.regions))
                .map(of_region)
                .collect()
        };
        Some(Self {
            factors: problems.par_iter().map(of_problem).collect::<Option<_>>()?,
            reference,
            problems,
        })
    }

    /// The members with these indices.
    pub(crate) fn select(&self, members: &[usize]) -> Self {
        Self {
            reference: self.reference,
            problems: members
                .iter()
                .map(|&member| self.problems[member])
                .collect(),
            factors: members
                .iter()
                .map(|&member| self.factors[member].clone())
                .collect(),
        }
    }

    /// The family of these problems, which differ from its own in the constant ε of the `changed` regions.
    pub(crate) fn with<'b>(
        &self,
        reference: &'b Problem,
        problems: Vec<&'b Problem>,
        changed: &[usize],
    ) -> Family<'b> {
        let mut factors = self.factors.clone();
        for (factors, problem) in factors.iter_mut().zip(&problems) {
            for &region in changed {
                let ratio =
                    (problem.regions[region].epsilon).ratio(&reference.regions[region].epsilon);
                factors[region][0] = ratio.unwrap_or(factors[region][0]);
            }
        }
        Family {
            reference,
            problems,
            factors,
        }
    }

    /// A member as a single solve takes it, which needs an ε that is not zero.
    pub(crate) fn alone(&self, member: usize) -> Problem {
        let mut problem = self.problems[member].clone();
        for (region, reference) in problem.regions.iter_mut().zip(&self.reference.regions) {
            if vanishes(region) {
                region.epsilon.value =
                    Permittivity::Scalar(&reference.epsilon.mean() * &VANISHING.into());
            }
        }
        problem
    }
}

fn vanishes(region: &Region) -> bool {
    region.epsilon.mean().constant() == Some(Complex64::ZERO)
}
