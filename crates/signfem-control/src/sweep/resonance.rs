//! How near each point of a sweep is to a resonance, from the pencil `(K, D)` on the basis.

use std::ops::Range;

use ndarray::{Array2, s};
use rayon::prelude::*;
use signfem_solvers::Context;
use signfem_solvers::dense::{DenseCholesky, column_products, product};
use signfem_solvers::reduced::{Greedy, Projected, Tolerance};
use signfem_space::Scalar;

use super::growth::Growth;
use super::scaling::Scaling;
use crate::discrete::blocks::{Block, add_rows, conjugate, padded, quadratic_form};
use crate::discrete::noise_block;
use crate::error::ControlError;
use crate::method::stability_warning;
use crate::options::Method;
use crate::problem::Reaction;
use crate::reduction::{Parameter, Projection, STABLE};
use crate::stability::{FAR, NEAR, TRIAL_MODES, add_smoothest, nearest};
use crate::warning::Warning;

/// Lanczos's steps at the start, each with two vectors.
const STEPS: usize = 14;
const INVERSE_STEPS: usize = 10;
/// Of the solves by multigrid. Later residuals make up for what they miss.
const ACCURACY: f64 = 2e-2;

/// Starts the basis with the modes that no load excites. Where the loss allows a warning, those are the
/// smoothest on Σ. Where it is cheap, or Galerkin's method may fail, Lanczos's method from noise adds the
/// mesh's own: a point that proves stable then needs no damping, as in a single solve.
///
/// Returns the vectors of Lanczos's last step.
pub(super) fn start_basis<T: Scalar>(
    growth: &mut Growth<'_, T>,
    method: Method,
) -> Result<Range<usize>, ControlError> {
    let floor = growth
        .scalings
        .iter()
        .fold(1.0, |least: f64, scaling| least.min(scaling.strength.floor));
    // Only then does a load on Σ reach every mode that matters.
    let discrete = growth.projection.affine.discrete;
    let is_harmonic = discrete.problem.reaction == Reaction::None && discrete.corners.is_empty();
    let is_worthwhile = (floor < NEAR && method == Method::Galerkin)
        || (floor < STABLE && is_harmonic && growth.is_cheap(2 * STEPS));
    let (projection, mut last) = (&mut growth.projection, 0..0);
    if floor < NEAR && !projection.affine.facets.is_empty() {
        add_smoothest(projection, TRIAL_MODES, ACCURACY)?;
    }
    if is_worthwhile {
        let affine = projection.affine;
        let nodes = affine.discrete.shared_nodes(&affine.part_of_region);
        let shared = affine.unknowns(&nodes);
        let mut load = Array2::zeros((affine.numbering.count(), 2));
        add_rows(&mut load, &shared, &noise_block(&nodes, 2));
        for step in 0..STEPS {
            let added = projection.extend(projection.solve(&load, ACCURACY).0)?;
            let width = projection.width();
            last = width - added..width;
            if added == 0 || step + 1 == STEPS {
                break;
            }
            let newest = Array2::from_shape_fn((width, added), |(row, column)| {
                f64::from(row == last.start + column)
            });
            // Each part in turn against the others.
            let sizes = &projection.sizes;
            let scale = |(part, column): (usize, usize)| {
                sizes[part] * f64::from((part + step + column).is_multiple_of(sizes.len()))
            };
            load = projection.missed(
                &newest,
                &Array2::from_shape_fn((sizes.len(), added), scale),
                &shared,
            );
        }
    }
    let projection = &*projection;
    growth.scalings.par_iter_mut().for_each(|scaling| {
        let least = || {
            let mut undamped = scaling.parameter();
            undamped.strength = 0.0;
            let factors = projection.basis.factorise(&undamped);
            least_singular(
                &factors,
                &scaling.energy_matrix(projection),
                Block::ones((projection.width(), 1)),
            )
            .0
        };
        if method == Method::Galerkin
            || scaling.strength.floor >= STABLE
            || (is_worthwhile && least() >= STABLE)
        {
            scaling.strength.value = 0.0;
        }
    });
    Ok(last)
}

/// The least singular value of a symmetric matrix over `energy`, and its vector, by inverse iteration.
fn least_singular(factors: &Projected, energy: &Array2<f64>, mut vector: Block) -> (f64, Block) {
    let mut growth = quadratic_form(energy.view(), &vector).sqrt();
    for _ in 0..INVERSE_STEPS {
        vector = factors
            .solve_block(conjugate(&product(energy.view(), (vector / growth).view())).view());
        growth = quadratic_form(energy.view(), &vector).sqrt();
    }
    (growth.recip(), vector)
}

/// A projection also has singular values that the whole pencil has not. Their vectors lean on the
/// `newest` of the basis, whose images it lacks, and without those their residual shows.
pub(super) fn warning<'f, T: Scalar>(
    projection: &Projection<'_, T>,
    scaling: &Scaling<T>,
    factors: impl FnOnce() -> &'f Projected,
    newest: &[Range<usize>],
    method: Method,
) -> Option<Warning> {
    if scaling.strength.floor >= FAR {
        return None;
    }
    let energy = scaling.energy_matrix(projection);
    let (least, mode) = least_singular(factors(), &energy, Block::ones((projection.width(), 1)));
    if least >= 2.0 * FAR {
        return None;
    }
    let mode = trimmed(&energy, mode, newest);
    let roughness = projection.roughness(&scaling.scales, |_| true);
    let roughness = quadratic_form(roughness.view(), &mode);
    if least >= 2.0 * (NEAR + roughness) {
        return None;
    }
    let value = left_of(projection, scaling, energy, &mode)?;
    stability_warning(method, value, nearest(std::iter::once((value, roughness))))
}

/// A `mode` without the `newest` vectors, with unit `energy`.
fn trimmed(energy: &Array2<f64>, mut mode: Block, newest: &[Range<usize>]) -> Block {
    (newest.iter()).for_each(|rows| mode.slice_mut(s![rows.clone(), ..]).fill(0.0.into()));
    &mode / quadratic_form(energy.view(), &mode).sqrt()
}

/// What Galerkin's matrix leaves of such a `mode`.
fn left_of<T: Scalar>(
    projection: &Projection<'_, T>,
    scaling: &Scaling<T>,
    energy: Array2<f64>,
    mode: &Block,
) -> Option<f64> {
    let image = projection.galerkin(&scaling.scales).dot(mode);
    let solved = DenseCholesky::new(energy).ok()?.solve(image.view());
    Some(column_products(&image, &solved)[0].sqrt())
}

/// Where solutions oscillate, starts the basis with those for noise, and tells each point if an eigenvalue is near.
/// The problem's own load may not excite it.
pub(super) fn seek_eigenvalues<T: Scalar>(
    growth: &mut Growth<'_, T>,
    context: Context<'_>,
) -> Result<(), ControlError> {
    let scalings = Vec::from_iter(
        growth
            .scalings
            .iter_mut()
            .filter(|scaling| scaling.wavenumber.is_some()),
    );
    if scalings.is_empty() {
        return Ok(());
    }
    let search = |scaling: &&mut Scaling<T>| Parameter {
        is_search: true,
        ..scaling.parameter()
    };
    let (parameters, projection) = (
        Vec::from_iter(scalings.iter().map(search)),
        &mut growth.projection,
    );
    let mut greedy = Greedy::new(
        &projection.basis,
        parameters.len(),
        Tolerance::new(NEAR * NEAR),
    );
    (greedy.grow(&mut projection.basis, &parameters, context)).map_err(ControlError::of_basis)?;
    let newest = greedy.earlier_width()..projection.width();
    (scalings.into_par_iter().zip(greedy.approximations())).for_each(|(scaling, found)| {
        let (energy, start) = (
            scaling.energy_matrix(projection),
            padded(&found.coordinates, projection.width()),
        );
        let (least, mode) = least_singular(&scaling.factorised(projection), &energy, start);
        let is_true = || {
            let mode = trimmed(&energy, mode, std::slice::from_ref(&newest));
            left_of(projection, scaling, energy, &mode).is_some_and(|value| value < STABLE)
        };
        scaling.eigenvalue = (least < NEAR && is_true()).then_some(least);
    });
    Ok(())
}
