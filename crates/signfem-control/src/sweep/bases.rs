//! Points that share their matrices, on as few bases as will serve them.

use signfem_mesh::Facet;
use signfem_solvers::reduced::groups;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::factors::Factors;
use super::growth::Growth;
use super::point::SweepPoint;
use super::reactions::Reactions;
use super::readout::Readout;
use super::resonance::{seek_eigenvalues, start_basis};
use super::scaling::Scaling;
use super::tables::Found;
use crate::corner::Interpolant;
use crate::discrete::{Discrete, Host};
use crate::error::ControlError;
use crate::estimate::estimate;
use crate::method::Strength;
use crate::options::Options;
use crate::outputs::Emitter;
use crate::problem::{ROUNDING, Side};
use crate::reduction::{Affine, Projection, Skeleton};
use crate::solution::{Probe, solve_and};

/// The most passes over the mesh for the estimates.
const MOST_PASSES: usize = 6;
/// The interpolant's tolerance is on all leading modes, and a solution feels about this many times less.
const ROOM: f64 = 4.0;
/// The first tolerance of the corner elements' interpolation lies in this range. A solve that is exact by chance
/// says nothing of the other points.
const FIRST_TOLERANCES: [f64; 2] = [1e-8, 1e-3];

pub(super) struct Bases<'a, T> {
    pub(super) discrete: &'a Discrete<'a, T>,
    pub(super) reactions: Option<Reactions<'a, T>>,
    pub(super) probes: &'a [Probe],
    pub(super) options: &'a Options,
    pub(super) context: Context<'a>,
}

impl<T: Scalar> Bases<'_, T> {
    /// `None` for each point that no basis serves.
    ///
    /// Those that the corner elements' interpolant fails get another. Each serves its own samples exactly, so that ends.
    pub(super) fn sweep(
        &self,
        factors: &[Factors<T>],
    ) -> Result<Vec<Option<SweepPoint<T>>>, ControlError> {
        let (corners, mut answers) = (&self.discrete.corners, vec![None; factors.len()]);
        let (mut open, mut tolerance) = (Vec::from_iter(0..factors.len()), self.first_tolerance());
        while !open.is_empty() {
            let interpolant = (!corners.is_empty()).then(|| {
                self.context.stage("interpolating the corner elements");
                let complex = |&point: &usize| {
                    factors[point]
                        .epsilon
                        .iter()
                        .map(|&factor| factor.into())
                        .collect()
                };
                Interpolant::new(
                    corners,
                    &Vec::from_iter(open.iter().map(complex)),
                    tolerance,
                    self.context,
                )
            });
            let points = Vec::from_iter(open.iter().map(|&point| &factors[point]));
            let found = self.on_bases(&points, interpolant.as_ref(), tolerance)?;
            let (mut again, mut worst) = (Vec::new(), 0.0_f64);
            for (index, (point, found)) in open.into_iter().zip(found).enumerate() {
                match found {
                    Some(found) if !(found.point.converged && found.is_representable) => {}
                    Some(found) if found.excess > 1.0 => {
                        worst = worst.max(found.excess);
                        again.push(point);
                    }
                    Some(found) => answers[point] = Some(found.point),
                    None if interpolant.iter().any(|all| all.failures.contains(&index)) => {}
                    None => again.push(point),
                }
            }
            // With a margin, since the error follows the tolerance only roughly.
            (open, tolerance) = (again, tolerance / (4.0 * worst).max(1.0));
        }
        Ok(answers)
    }

    /// From the relative error of the energy that the mesh itself has, in a solve of the problem as it stands.
    fn first_tolerance(&self) -> f64 {
        let (problem, corners, [least, most]) = (
            self.discrete.problem,
            &self.discrete.corners,
            FIRST_TOLERANCES,
        );
        if corners.is_empty() {
            return most;
        }
        let found = solve_and(
            problem,
            corners.clone(),
            self.options,
            self.context.muted(),
            |solution, _| Ok(estimate(problem, &solution).relative),
        );
        found.map_or(least, |field| (ROOM * field * field).clamp(least, most))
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
            // Fields differ up to a thousand times more than their blocks, by which they are told apart.
            samples: (samples, 1e-4 * tolerance.sqrt()),
            newest_at_start: 0..0,
            method: self.options.method,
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
