//! Points that share their matrices, on as few bases as will serve them.

use signfem_mesh::Facet;
use signfem_solvers::reduced::groups;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::factors::Factors;
use super::growth::Growth;
use super::interpolation::{Served, first_tolerance, interpolated};
use super::point::SweepPoint;
use super::reactions::Reactions;
use super::readout::Readout;
use super::resonance::{seek_eigenvalues, start_basis};
use super::scaling::Scaling;
use super::tables::Found;
use crate::corner::Interpolant;
use crate::discrete::{Discrete, Host};
use crate::error::ControlError;
use crate::method::Strength;
use crate::options::Options;
use crate::outputs::Emitter;
use crate::problem::{ROUNDING, Side};
use crate::reduction::{Affine, Projection, Skeleton};
use crate::solution::Probe;

/// The most passes over the mesh for the estimates.
const MOST_PASSES: usize = 6;

pub(super) struct Bases<'a, T> {
    pub(super) discrete: &'a Discrete<'a, T>,
    pub(super) reactions: Option<Reactions<'a, T>>,
    pub(super) probes: &'a [Probe],
    pub(super) options: &'a Options,
    pub(super) context: Context<'a>,
}

impl<T: Scalar> Bases<'_, T> {
    /// `None` for each point that no basis serves.
    pub(super) fn sweep(
        &self,
        factors: &[Factors<T>],
    ) -> Result<Vec<Option<SweepPoint<T>>>, ControlError> {
        let serve = |open: &[usize], interpolant: Option<&Interpolant>, tolerance: f64| {
            let points = Vec::from_iter(open.iter().map(|&point| &factors[point]));
            let served = |found: Option<Found<T>>| match found {
                Some(found) if found.point.converged && found.is_representable => {
                    Served::Answer(found.point, found.excess)
                }
                Some(_) => Served::Alone,
                None => Served::Unblended,
            };
            let found = self.on_bases(&points, interpolant, tolerance)?;
            Ok(found.into_iter().map(served).collect())
        };
        let points = Vec::from_iter(factors.iter().map(|point| &point.epsilon[..]));
        let tolerance = first_tolerance(self.discrete, self.options, self.context);
        interpolated(self.discrete, &points, tolerance, self.context, serve)
    }

    /// `None` for each point that the `interpolant`, of this `tolerance`, does not serve.
    fn on_bases(
        &self,
        factors: &[&Factors<T>],
        interpolant: Option<&Interpolant>,
        tolerance: f64,
    ) -> Result<Vec<Option<Found<T>>>, ControlError> {
        let mut answers = Vec::from_iter(factors.iter().map(|_| None));
        let blend = |point: usize| interpolant.map(|all| &all.blends[point]);
        let served = Vec::from_iter(
            (0..factors.len()).filter(|&point| blend(point).is_none_or(Option::is_some)),
        );
        if served.is_empty() {
            return Ok(answers);
        }
        let (discrete, neighbours) = (self.discrete, self.discrete.neighbours());
        let are_alike = |factors: &[T], a: usize, b: usize| {
            (factors[a] - factors[b]).abs() <= ROUNDING * factors[a].abs()
        };
        let parts = Skeleton::partition(discrete, |a, b| {
            discrete.is_substrate(a) == discrete.is_substrate(b)
                && (factors.iter()).all(|point| {
                    are_alike(&point.epsilon, a, b) && are_alike(&point.reaction, a, b)
                })
        });
        let mut affine = Affine::new(discrete, parts, &interface(discrete, &neighbours, factors))?;
        let samples = interpolant.map_or(&[][..], |all| &all.samples);
        if !samples.is_empty() {
            affine.add_corners(samples)?;
        }
        let scaling = |&point: &usize| {
            let strength = Strength::new(discrete, &neighbours, &factors[point].epsilon);
            Scaling::new(
                &affine,
                factors[point],
                strength,
                self.reactions.as_ref(),
                blend(point).cloned().flatten(),
            )
        };
        let scalings = Vec::from_iter(served.iter().map(scaling));
        let wavenumbers = scalings.iter().filter_map(|scaling| scaling.wavenumber);
        (wavenumbers.reduce(f64::max).into_iter()).for_each(|largest| affine.add_noise(largest));

        let (problem, applied) = (discrete.problem, discrete.applied());
        let mut readout = Readout {
            host: applied.and_then(|applied| Host::of(problem, applied)),
            emitter: applied.and_then(|applied| Emitter::of(problem, applied)),
            probes: self.probes,
            samples: (samples, tolerance),
            newest_at_start: 0..0,
            options: self.options,
        };
        for group in groups(&Vec::from_iter(
            scalings.iter().map(|scaling| scaling.sizes.clone()),
        )) {
            self.context.stage("preparing the solver");
            let projection = Projection::new(&affine, group.sizes(), self.options, self.context)?;
            let members = group.points.iter().map(|&point| scalings[point].clone());
            let mut growth = Growth::new(
                projection,
                members.collect(),
                interpolant.map(|_| tolerance),
                self.options,
                self.context,
            );
            seek_eigenvalues(&mut growth, self.context)?;
            readout.newest_at_start = start_basis(&mut growth, self.options.method)?;
            growth.projection.extend(affine.start.clone())?;
            let found = self.grown(&mut growth, &readout)?;
            (group.points.iter().zip(found))
                .for_each(|(&index, found)| answers[served[index]] = Some(found));
        }
        Ok(answers)
    }

    /// The points on one basis. Those that it serves have `converged`.
    fn grown(
        &self,
        growth: &mut Growth<'_, T>,
        readout: &Readout<'_, T>,
    ) -> Result<Vec<Found<T>>, ControlError> {
        for pass in 1.. {
            self.context.stage("building the reduced basis");
            growth.grow(self.context)?;
            self.context.stage("estimating the errors");
            let found = readout.points(growth)?;
            if found.iter().all(|found| found.point.converged)
                || growth.projection.basis.is_full()
                || pass == MOST_PASSES
            {
                return Ok(found);
            }
        }
        unreachable!("the passes are counted")
    }
}

/// The facets across which `ε` changes sign at some point of the sweep.
fn interface<T: Scalar>(
    discrete: &Discrete<'_, T>,
    neighbours: &[[usize; 2]],
    factors: &[&Factors<T>],
) -> Vec<Facet> {
    let (mesh, media) = (discrete.problem.mesh(), &discrete.problem.media);
    let side = |point: &Factors<T>, region: usize| {
        Side::of(media[region].least_lossy * point.epsilon[region])
    };
    let opposed: Vec<[usize; 2]> = (neighbours.iter().copied())
        .filter(|&[a, b]| factors.iter().any(|point| side(point, a) != side(point, b)))
        .collect();
    let is_opposed = |&facet: &Facet| {
        let regions = |other: Facet| [facet, other].map(|facet| mesh.region(facet.cell as usize));
        discrete.is_ordinary(facet.cell as usize)
            && (discrete.problem.space.across(facet))
                .is_some_and(|other| opposed.binary_search(&regions(other)).is_ok())
    };
    discrete.border.iter().copied().filter(is_opposed).collect()
}
