//! The resonances of a geometry: contrasts at which a field needs no source.

use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use signfem_solvers::dense::{column_products, pencil_eigenvectors, product};
use signfem_space::Scalar;

use crate::budget::{DenseStage, dense_bytes};
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::options::Options;
use crate::problem::{Problem, Side, side_magnitudes};
use crate::reduction::{Neighbourhood, Skeleton, as_column};
use crate::stability::{RESOLVED, residual_rows};

/// A resonance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mode {
    /// The ratio `κ` of the negative side's mean `ε` to the positive side's.
    pub contrast: f64,
    /// The field at each node of the space, scaled so that its largest value is one.
    pub values: Vec<f64>,
}

/// Modes whose roughness is measured at once.
const BATCH: usize = 64;
/// Between the `ρ²` of a resolved mode and that of a spurious one, which is 0.1 to 0.6 of its energy.
const SMOOTH: f64 = 3.0 * RESOLVED;
/// An eigenvector with less than this part of a mode's energy is no part of it.
const TRACE: f64 = 0.01;

pub(crate) fn modes<T: Scalar>(
    problem: &Problem<'_, T>,
    count: usize,
    options: &Options,
) -> Result<Vec<Mode>, ControlError> {
    let lossless = problem.lossless()?;
    let (discrete, sides) = (Discrete::new(&lossless)?, lossless.sides());
    let interface = Interface::new(&discrete, &sides);
    if interface.nodes.is_empty() {
        return Err(ControlError::Unsupported(
            "resonances need an interface between regions of positive and of negative epsilon",
        ));
    }
    if !discrete.has_phases()
        || (0..sides.len())
            .any(|region| sides[region] == Side::Negative && discrete.has_own_robin_term(region))
    {
        return Err(ControlError::Unsupported(
            "resonances can be found with a Robin condition only on the positive side, and with a positive alpha",
        ));
    }
    let layers = sides.iter().map(|&side| side as usize).collect();
    let skeleton = Skeleton::new(
        &discrete,
        layers,
        options,
        dense_bytes::<f64>(interface.nodes.len(), DenseStage::Modes),
    )?;
    // With both sides at a mean |ε| of one, ν is the negative side's share of a mode's energy, and κ = 1 − 1/ν.
    let scales = side_magnitudes(
        lossless
            .media
            .iter()
            .map(|medium| (medium.side, medium.magnitude, medium.measure)),
    )
    .map(f64::recip);
    let (shares, vectors) = pencil_eigenvectors(
        skeleton.combine(&[0.0, scales[1]]).view(),
        skeleton.combine(&scales),
    )?;
    let near = skeleton.neighbourhood(&interface, &Side::BOTH);
    let roughness = roughness_matrix(&near, &vectors, &scales);
    let mode = |(share, mixture): (f64, Array2<f64>)| {
        let trace = product(vectors.view(), mixture.view());
        let mut values = vec![0.0; problem.space.node_count()];
        skeleton.parts.iter().for_each(|part| {
            part.numbering
                .scatter(&part.condensation.extend(trace.view(), None), &mut values)
        });
        let peak = values.iter().fold(0.0, |peak: f64, &value| {
            if value.abs() > peak.abs() {
                value
            } else {
                peak
            }
        });
        Mode {
            contrast: 1.0 - share.recip(),
            values: values.iter().map(|value| value / peak).collect(),
        }
    };
    let found = true_modes(&shares, &roughness)?;
    Ok(found.into_iter().take(count).map(mode).collect())
}

/// `ρ²` along Σ as a quadratic form in the coefficients of `vectors`.
fn roughness_matrix(
    near: &dyn Neighbourhood<f64>,
    vectors: &Array2<f64>,
    scales: &[f64],
) -> Array2<f64> {
    let (factors, mut images) = (as_column(scales), Array2::zeros(vectors.dim()));
    let batches = vectors.axis_chunks_iter(Axis(1), BATCH);
    for (batch, mut image) in batches.zip(images.axis_chunks_iter_mut(Axis(1), BATCH)) {
        let [_, weighed] = residual_rows(near, &batch.to_owned(), &factors);
        let [positive, negative] = near.condense(&near.strip().apply_adjoint(&weighed, &factors));
        image.assign(&(positive + negative));
    }
    product(vectors.t(), images.view())
}

/// The resolved modes, the farthest from ½ first: each one's `ν`, and its coefficients in the eigenvectors.
///
/// A true mode mixes with any spurious one whose eigenvalue happens to lie beside its own, and both
/// come out rough. The eigenvectors of the pencil among smooth functions part them again.
fn true_modes(
    shares: &Array1<f64>,
    roughness: &Array2<f64>,
) -> Result<Vec<(f64, Array2<f64>)>, ControlError> {
    let (sizes, directions) = pencil_eigenvectors(roughness.view(), Array2::eye(shares.len()))?;
    let count = sizes.iter().take_while(|&&size| size < SMOOTH).count();
    let (smooth, shares) = (
        directions.slice(s![.., ..count]),
        shares.view().insert_axis(Axis(1)),
    );
    let (_, mixing) = pencil_eigenvectors(
        product(smooth.t(), (&smooth * &shares).view()).view(),
        Array2::eye(count),
    )?;
    // Only the eigenvectors that make up a mode are kept, so that an unmixed one is exact.
    let mut mixtures = product(smooth, mixing.view())
        .mapv_into(|entry| if entry * entry < TRACE { 0.0 } else { entry });
    let norms = Array1::from(column_products(&mixtures, &mixtures)).mapv_into(f64::sqrt);
    mixtures /= &norms;
    let rough = column_products(&mixtures, &product(roughness.view(), mixtures.view()));
    let judge = |(mixture, rough): (ArrayView2<'_, f64>, f64)| {
        let weights = &mixture * &mixture;
        let share = (&weights * &shares).sum();
        let spread = (&weights * &shares.mapv(|other| (other - share).powi(2)))
            .sum()
            .sqrt();
        // The error of ν is about ρ², so a mode stands out from the crowd at ½ only if it is farther.
        let stands_out = rough.max(10.0 * spread).max(1e-9) < (share - 0.5).abs();
        (rough < RESOLVED && stands_out && share.min(1.0 - share) > 1e-8)
            .then(|| (share, mixture.to_owned()))
    };
    let mut modes: Vec<_> = mixtures
        .axis_chunks_iter(Axis(1), 1)
        .zip(rough)
        .filter_map(judge)
        .collect();
    modes.sort_by(|a, b| (b.0 - 0.5).abs().total_cmp(&(a.0 - 0.5).abs()));
    Ok(modes)
}
