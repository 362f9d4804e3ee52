//! A basis that holds the outermost modes, for an interface too large for dense algebra.
//!
//! It starts from the smoothest functions on Σ and grows by the residuals of its own best modes, as in
//! Davidson's method. Every load lies on Σ, so every vector is harmonic on each side.

use ndarray::{Array1, Array2, Axis, concatenate};
use signfem_solvers::dense::column_products;
use signfem_solvers::{Context, Observer};

use super::pencil::{Candidate, Pencil};
use crate::discrete::Interface;
use crate::error::ControlError;
use crate::reduction::Projection;
use crate::stability::{RESOLVED, TRIAL_MODES, add_smoothest};

/// The modes that are followed beyond those asked for, so that a multiple one is not cut in two.
const GUARD: usize = 4;
/// Of the solves by multigrid. What they miss is not harmonic, and is never corrected.
const ACCURACY: f64 = 3e-4;
/// A localised mode has little part in the start, and needs some rounds to come out.
const FEWEST_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 24;
/// The square of a residual that will do, as a part of the mode's `ρ²`: at first, and in the end. A mode
/// among the mesh's spurious ones is coupled to them all, and that part of its residual is in its `ρ²` already.
const SMALL: [f64; 2] = [2e-3, 5e-2];
/// What a round multiplies it by, unless it lowers the modes' `ρ²` by the part `GAIN`.
const EASING: f64 = 2.0;
const GAIN: f64 = 0.1;
/// The usual distance between the shares of two modes.
const GAP: f64 = 0.01;

/// Returns the relative error that the basis may leave in each resolved contrast, where that is not negligible.
pub(super) fn grow(
    projection: &mut Projection<'_, f64>,
    interface: &Interface,
    count: usize,
    context: Context<'_>,
) -> Result<Vec<f64>, ControlError> {
    let (affine, scales) = (projection.affine, [0, 1].map(|side| projection.sizes[side]));
    let (shared, wanted) = (
        affine.unknowns(&interface.nodes),
        count.saturating_add(GUARD).min(interface.nodes.len()),
    );
    add_smoothest(projection, (2 * wanted).max(TRIAL_MODES), ACCURACY)?;
    let (mut round, mut small, mut best) = (0, SMALL[0], f64::INFINITY);
    loop {
        round += 1;
        context.progress(round, None);
        let pencil = Pencil::new(&*projection, scales)?;
        let mut targets = pencil.resolved()?;
        let outermost = pencil.unresolved(&targets);
        targets.truncate(wanted);
        let (resolved, bar) = (
            targets.len(),
            targets.get(wanted - 1).map_or(0.0, Candidate::distance),
        );
        targets.extend(
            outermost
                .into_iter()
                .filter(|other| round <= FEWEST_ROUNDS || other.distance() > bar)
                .take(wanted),
        );
        if targets.is_empty() {
            return Ok(Vec::new());
        }
        let vectors: Vec<Array2<f64>> =
            targets.iter().map(|target| pencil.vector(target)).collect();
        let vectors = concatenate(
            Axis(1),
            &vectors.iter().map(Array2::view).collect::<Vec<_>>(),
        )
        .expect("columns of one length");
        let negative =
            Array2::from_shape_fn((2, targets.len()), |(side, _)| side as f64 * scales[1]);
        let residuals = projection.missed(&vectors, &negative, &shared);
        // One cycle tells the size of a residual, and only the large ones are solved for.
        let squares = column_products(&residuals, &projection.energy().invert(&residuals));
        let listed = &targets[..resolved.min(count)];
        let quality = listed
            .iter()
            .map(|mode| (mode.roughness / RESOLVED).ln())
            .sum::<f64>();
        if round > FEWEST_ROUNDS && quality > best - GAIN * listed.len() as f64 {
            small = (small * EASING).min(SMALL[1]);
        }
        best = best.min(quality);
        let is_open = |&target: &usize| {
            let Candidate {
                share, roughness, ..
            } = targets[target];
            // The share of a field that is constant on one side falls only as the square of its residual.
            let enough = (small * roughness).min(GAP * share.min(1.0 - share));
            squares[target]
                > if round < FEWEST_ROUNDS {
                    1e-2 * enough
                } else {
                    enough
                }
        };
        let open: Vec<usize> = (0..targets.len()).filter(is_open).collect();
        if open.is_empty()
            || round == MOST_ROUNDS
            || projection.width() + open.len() > projection.basis.capacity()
        {
            let doubt =
                |target: usize| f64::from(open.contains(&target)) * 4.0 * squares[target] / GAP;
            return Ok((0..resolved).map(doubt).collect());
        }
        let sizes: Array1<f64> = open.iter().map(|&target| squares[target].sqrt()).collect();
        let loads = residuals.select(Axis(1), &open) / sizes;
        projection.extend(projection.solve(&loads, ACCURACY).0)?;
    }
}
