//! Many solves that differ only by a factor on each region's `ε`, for about the price of one.

mod modal;
mod outputs;

use ndarray::Array2;
use signfem_mesh::Point;
use signfem_space::Scalar;

use crate::cost::{dense_bytes, dense_is_cheaper};
use crate::discrete::Discrete;
use crate::error::{ControlError, check_region_count};
use crate::interface::Interface;
use crate::medium::ROUNDING;
use crate::options::{Method, Observer, Options};
use crate::problem::Transmission;
use crate::reduction::{Dense, Skeleton};
use crate::solve::solve_dense;
use crate::warning::Warning;

/// What a sweep found for one set of factors.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SweepPoint<T> {
    /// The value and gradient at each probe.
    pub probes: Vec<(T, [T; 3])>,
    /// As in [`Response`](crate::Response), if a field is applied.
    pub polarizability: Option<T>,
    /// Whether the iteration, if there was one, reached its tolerance.
    pub converged: bool,
    /// Whether the point shared its sparse factorisations with the others.
    pub factorised_once: bool,
    /// Reasons to doubt the answer.
    pub warnings: Vec<Warning>,
}

/// One point's solution on the skeleton.
struct Traces<T> {
    /// For each part, a column.
    by_part: Vec<Array2<T>>,
    converged: bool,
    warning: Option<Warning>,
}

impl<T: Scalar> Transmission<'_, T> {
    /// Solves once for each entry of `factors`, which multiplies each region's `ε` by a number.
    ///
    /// The sparse factorisations are done once, except for Tikhonov's method, a pure Neumann problem,
    /// a Robin condition on a region that changes, and an `ε` whose phase varies within a region.
    pub fn sweep(
        &self,
        factors: &[Vec<T>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<SweepPoint<T>>, ControlError> {
        factors
            .iter()
            .try_for_each(|factors| check_region_count(self.mesh(), factors.len()))?;
        let places = probes
            .iter()
            .map(|&probe| self.mesh().locate(probe))
            .collect::<Option<Vec<_>>>();
        let places = places.ok_or(ControlError::Unsupported("a probe lies outside the domain"))?;
        observer.stage("factorising");
        let discrete = Discrete::new(self)?;
        let parts = Skeleton::partition(&discrete, |a, b| {
            factors
                .iter()
                .all(|point| (point[a] - point[b]).abs() <= ROUNDING * point[a].abs())
        });
        let shared = discrete.shared_nodes(&parts).len();
        if !(self.can_share_factorisations(&discrete, factors, options)
            && dense_is_cheaper(self.space, shared, factors.len().div_ceil(8)))
        {
            return self.sweep_by_solves(factors, probes, options, observer);
        }

        let skeleton = Skeleton::new(&discrete, parts, options, dense_bytes::<T>(shared, 8))?;
        let leaders: Vec<usize> = (0..skeleton.parts.len())
            .filter_map(|part| {
                skeleton
                    .part_of_region
                    .iter()
                    .position(|&other| other == part)
            })
            .collect();
        let factors: Vec<Vec<T>> = factors
            .iter()
            .map(|point| leaders.iter().map(|&region| point[region]).collect())
            .collect();
        observer.stage("sweeping");
        let mut known = if skeleton.parts.len() == 2 {
            modal::sweep(&skeleton, &factors, options.method, observer)?
        } else {
            Vec::new()
        }
        .into_iter();
        let mut traces = Vec::new();
        for point in &factors {
            traces.push(match known.next().filter(|traces| traces.converged) {
                Some(traces) => traces,
                None => {
                    observer.progress(traces.len(), Some(factors.len()));
                    dense_point(&skeleton, point, options)?
                }
            });
        }
        outputs::measure(&skeleton, &factors, &traces, &places)
    }

    fn can_share_factorisations(
        &self,
        discrete: &Discrete<'_, T>,
        factors: &[Vec<T>],
        options: &Options,
    ) -> bool {
        let changes = |region: usize| factors.iter().any(|point| point[region] != T::one());
        // A factor of zero is left for the single solve to refuse.
        factors
            .iter()
            .flatten()
            .all(|factor| factor.is_finite() && !factor.is_zero())
            && !matches!(options.method, Method::Tikhonov { .. })
            && discrete.has_phases()
            && discrete.floating.is_empty()
            && !(0..self.media.len())
                .any(|region| changes(region) && discrete.has_own_robin_term(region))
            && (self.host().is_none() || discrete.given.iter().all(T::is_zero))
    }

    fn sweep_by_solves(
        &self,
        factors: &[Vec<T>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<SweepPoint<T>>, ControlError> {
        observer.stage("sweeping");
        let solve = |(done, point): (usize, &Vec<T>)| {
            observer.progress(done, Some(factors.len()));
            let problem = self.scaled(point)?;
            let solution = problem.solve(options, &())?;
            Ok(SweepPoint {
                probes: probes
                    .iter()
                    .filter_map(|&probe| solution.evaluate(probe))
                    .collect(),
                polarizability: problem
                    .response(&solution)
                    .map(|response| response.polarizability),
                converged: solution.statistics.converged,
                factorised_once: false,
                warnings: solution.warnings,
            })
        };
        factors.iter().enumerate().map(solve).collect()
    }
}

/// One point by dense algebra on the skeleton.
fn dense_point<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[T],
    options: &Options,
) -> Result<Traces<T>, ControlError> {
    let sides = skeleton.sides(factors);
    let interface = Interface::new(skeleton.discrete, &skeleton.by_region(&sides));
    let outcome = solve_dense(
        &Dense::new(skeleton, factors.to_vec())?,
        &interface,
        options,
        &(),
    )?;
    Ok(Traces {
        by_part: sides
            .iter()
            .map(|&side| outcome.traces[side as usize].clone())
            .collect(),
        converged: outcome.statistics.converged,
        warning: outcome.warning(options.method),
    })
}
