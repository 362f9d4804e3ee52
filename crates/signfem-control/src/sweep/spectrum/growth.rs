//! A spectrum's basis grows until its error is small beside the accuracy that is asked for, or else the mesh's.

use rayon::prelude::*;
use signfem_solvers::reduced::{Anchored, Approximation, Direct, ReducedBasis};
use signfem_solvers::{Context, Observer, SolverError};
use signfem_space::Scalar;

use super::basis_error::Goal;
use super::blur::blur;
use super::corners::{Corners, is_patched};
use super::layers::layers;
use super::members::Member;
use super::readout::Readout;
use super::rows::rows;
use super::system::WaveSystem;
use crate::budget::matrix_bytes;
use crate::estimate::{Estimates, MOST};
use crate::outputs::Outputs;
use crate::problem::Problem;
use crate::solution::Probe;
use crate::sweep::interpolation::{INTERPOLATION, Served};
use crate::sweep::point::SweepPoint;

/// The basis's part of the error that suffices, and of the mesh's own.
const SHARE: f64 = 0.2;
/// Above this error, a change says too little of it, and the field's estimate would be the basis's.
const COARSEST: f64 = 3e-4;
/// The accuracy that a mesh is taken to have, where the circle's terms must be chosen before it is known.
const FINEST: f64 = 1e-8;
/// The points that are estimated together.
const BATCH: usize = 12;
/// In 2D a factor takes about as long as so many steps with it.
const STEPS: usize = 3;
/// About the anchors that a lossy wire ends with, for each radian by which the phase across the domain varies.
const ANCHORS_A_RADIAN: f64 = 1.5;
/// An estimate from a coarse basis is too large, so that the goal which it sets may need a further pass.
const MOST_PASSES: usize = 6;
/// The terms, their places in the whole matrix and the residual's rows take about so many sparse matrices.
const MATRICES: usize = 12;

/// Each member's answer, if the basis serves it.
pub(super) fn serve<T: Scalar>(
    problem: &Problem<'_, T>,
    (members, corners): (&[Member<T>], Option<&Corners<'_, T>>),
    probes: &[Probe],
    sufficient: Option<f64>,
    context: Context<'_>,
) -> Result<Vec<Served<SweepPoint<T>>>, SolverError> {
    if members.is_empty() {
        return Ok(Vec::new());
    }
    context.stage("building the reduced basis");
    let (space, layers) = (problem.space, layers(problem));
    let unknowns = corners.map_or(space.node_count(), |corners| corners.discrete.unknowns());
    let context = context.holding(MATRICES * matrix_bytes(space));
    // The basis is copied once, for the estimates.
    let half = context.holding(context.check_memory(0)? / 2);
    let analysed = || {
        let system = WaveSystem::new(
            problem,
            (members, corners),
            &layers,
            probes,
            sufficient.map_or(FINEST, |error| error.min(COARSEST)),
        );
        Direct::new(&system, Some(space.node_points())).map(|direct| (system, direct))
    };
    let (analysed, rows) = rayon::join(analysed, || {
        rows(problem, &layers, is_patched(corners), !probes.is_empty())
    });
    let (system, direct) = analysed?;
    let mut basis = ReducedBasis::new(system, half)?;
    let mut factoring = direct.factoring(STEPS, context)?;
    factoring.first = anchors(members);
    let mut growth = Anchored::new(&basis, members.len(), factoring);
    let first = Goal {
        accuracy: sufficient.map_or(COARSEST, |error| COARSEST.min(SHARE * error)),
        energy: f64::INFINITY,
        scales: Vec::new(),
    };
    let (indices, mut goals) = (Vec::from_iter(0..members.len()), vec![first; members.len()]);
    for pass in 1.. {
        growth.grow(
            &mut basis,
            &indices,
            |system, member| direct.factorise(system, member, context),
            |basis, member, found| goals[member].excess(basis, member, found),
            context,
        )?;
        context.stage("estimating the errors");
        let readout = Readout::new(problem, &basis, &rows, corners, probes);
        let of_batch = |(members, goals): (&[usize], &mut [Goal])| {
            context.pulse();
            let solve = |member: &usize| {
                let mut found = before_its_change(&growth.approximations()[*member]);
                let factors = found.update(&basis, member);
                (found, factors)
            };
            let solved = Vec::from_iter(members.iter().map(solve));
            let coordinates = (members.iter().zip(&solved))
                .map(|(&member, (found, _))| (member, &found.coordinates));
            let residuals = readout
                .forms
                .of(basis.system(), &Vec::from_iter(coordinates));
            let answer = |(index, goal): (usize, &mut Goal)| {
                let (member, (found, factors), residual) =
                    (members[index], &solved[index], &residuals[index]);
                let mut outputs = readout.outputs(member, found, residual, factors);
                goal.scales.clone_from(&outputs.estimates.scales);
                let excess = goal
                    .excess(&basis, member, found)
                    .max(growth.excess(member));
                let blur = blur(&basis, member, (found, factors), goal);
                let blurred = add_blur(&mut outputs, blur, sufficient);
                let [is_served, is_usable] = account(
                    &mut outputs,
                    goal,
                    (found, excess),
                    readout.whole(member, residual),
                    sufficient,
                );
                let answer = match is_usable {
                    true => Served::Answer(SweepPoint::new(outputs, unknowns), blurred),
                    false => Served::Alone,
                };
                (is_served, answer)
            };
            Vec::from_iter(goals.iter_mut().enumerate().map(answer))
        };
        let batches = indices.par_chunks(BATCH).zip(goals.par_chunks_mut(BATCH));
        let (served, answers): (Vec<bool>, _) = batches.flat_map_iter(of_batch).unzip();
        if pass == MOST_PASSES || basis.is_full() || served.into_iter().all(|is| is) {
            return Ok(answers);
        }
    }
    unreachable!("the last pass returns")
}

/// So that its next change is that of its last step and of all later ones.
fn before_its_change(found: &Approximation) -> Approximation {
    let mut earlier = found.clone();
    earlier.coordinates -= &found.change;
    earlier
}

/// The anchors to start from. The resonances in a band grow in number with the phase across the domain.
fn anchors<T>(members: &[Member<T>]) -> usize {
    let phases = || {
        (members.iter()).map(|member| member.radiation.wavenumber * member.radiation.circle.radius)
    };
    let range = phases().fold(0.0, f64::max) - phases().fold(f64::INFINITY, f64::min);
    (2 + (ANCHORS_A_RADIAN * range) as usize).min(members.len().div_ceil(BATCH))
}

/// The error that suffices, or the least that an output has from the mesh if that is larger.
fn tolerable(estimates: &Estimates, sufficient: Option<f64>) -> f64 {
    let of_mesh = (estimates.probes.iter().chain(&estimates.scattering))
        .fold(MOST, |least, &estimate| least.min(estimate));
    sufficient.unwrap_or(0.0).max(of_mesh)
}

/// Adds the error of the corner elements' interpolation to the estimates, and returns it over what will do.
fn add_blur<T>(outputs: &mut Outputs<T>, blur: f64, sufficient: Option<f64>) -> f64 {
    let estimates = &mut outputs.estimates;
    // Beside an error that suffices, it must leave room for the mesh's.
    let allowed = INTERPOLATION * tolerable(estimates, sufficient.map(|error| SHARE * error));
    (estimates.probes.iter_mut().chain(&mut estimates.scattering))
        .for_each(|estimate| *estimate += blur);
    blur / allowed
}

/// Adds the basis's error, which has this `excess` over the `goal`, to the estimates of the `outputs`. Returns whether it
/// is small beside them, and else tightens the goal; and whether the outputs are as good as a single solve's.
fn account<T>(
    outputs: &mut Outputs<T>,
    goal: &mut Goal,
    (found, excess): (&Approximation, f64),
    residual: f64,
    sufficient: Option<f64>,
) -> [bool; 2] {
    let (estimates, error) = (&mut outputs.estimates, goal.accuracy * excess.sqrt());
    let whole = tolerable(estimates, sufficient);
    // Twice its share will do, which spares a pass for a goal that has hardly moved.
    let is_served = found.error <= found.rounding()
        || (error <= 2.0 * SHARE * whole && (sufficient.is_some() || found.error <= residual));
    if !is_served {
        goal.accuracy = goal.accuracy.min(SHARE * whole);
        goal.energy = sufficient.map_or(SHARE * residual, |_| f64::INFINITY);
    }
    (estimates.probes.iter_mut().chain(&mut estimates.scattering))
        .for_each(|estimate| *estimate += error);
    (estimates.probe_terms.iter_mut()).for_each(|terms| terms[1] = error);
    estimates.field *= (1.0 + (found.error / residual).max(0.0)).sqrt();
    [
        is_served,
        found.error.is_finite() && (is_served || error <= whole),
    ]
}
