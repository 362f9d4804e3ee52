//! The eigenvectors of the two sides' Schur complements, and which of them are true modes.
//!
//! With both sides at a unit `|ε|`, an eigenvalue `ν` is the negative side's share of the energy, and
//! `κ = 1 − 1/ν`. A mode's `ρ²` is measured at its own contrast, where its fluxes match.

use ndarray::{Array1, Array2, Axis, s};
use signfem_solvers::dense::{column_products, pencil_eigenvectors, product};

use crate::discrete::Interface;
use crate::discrete::blocks::column;
use crate::error::ControlError;
use crate::reduction::{Neighbourhood, Pruned, Skeleton};
use crate::stability::{RESOLVED, residual_rows};

/// Modes whose roughness is measured at once.
const BATCH: usize = 64;
/// Between the `ρ²` of a resolved mode and that of a spurious one, which is 0.1 to 0.6 of its energy.
const SMOOTH: f64 = 3.0 * RESOLVED;
/// An eigenvector with less than this part of a mode's energy is no part of it.
const TRACE: f64 = 0.01;
/// A share this near to 0 or 1 is that of a field that is constant on one side.
const CONSTANT: f64 = 1e-8;

pub(super) struct Pencil<'s> {
    skeleton: &'s Skeleton<'s, f64>,
    near: Pruned<'s, f64>,
    /// What brings each side to a unit `|ε|`.
    scales: [f64; 2],
    shares: Array1<f64>,
    vectors: Array2<f64>,
}

/// A combination of eigenvectors that may be a mode.
pub(super) struct Candidate {
    /// `ν`.
    pub(super) share: f64,
    /// `ρ²` along Σ, over the energy.
    pub(super) roughness: f64,
    /// The standard deviation of the eigenvalues in it.
    spread: f64,
    mixture: Array2<f64>,
}

impl Candidate {
    pub(super) fn contrast(&self) -> f64 {
        1.0 - self.share.recip()
    }

    /// From the crowd at `κ = −1`.
    pub(super) fn distance(&self) -> f64 {
        (self.share - 0.5).abs()
    }

    /// Whether the two differ by less than this one's contrast may be `wrong`, twice over, and by
    /// little beside their distance from the crowd.
    pub(super) fn coincides_with(&self, other: &Self, wrong: f64) -> bool {
        let error = 2.0 * self.share * (1.0 - self.share) * wrong.max(2.0 * other.roughness);
        (self.share - other.share).abs() <= error.min(0.2 * self.distance()).max(1e-10)
    }
}

impl<'s> Pencil<'s> {
    pub(super) fn new(
        skeleton: &'s Skeleton<'s, f64>,
        interface: &Interface,
        scales: [f64; 2],
    ) -> Result<Self, ControlError> {
        let (shares, vectors) = pencil_eigenvectors(
            skeleton.combine(&[0.0, scales[1]]).view(),
            skeleton.combine(&scales),
        )?;
        Ok(Self {
            skeleton,
            near: Pruned::new(skeleton, interface),
            scales,
            shares,
            vectors,
        })
    }

    /// The factors on the sides' `ε` at which a mode of this share resonates, with unit energy.
    pub(super) fn factors(&self, share: f64) -> [f64; 2] {
        let share = share.clamp(CONSTANT, 1.0 - CONSTANT);
        [
            0.5 * self.scales[0] / (1.0 - share),
            0.5 * self.scales[1] / share,
        ]
    }

    /// The resolved modes, the farthest from ½ first.
    ///
    /// A true mode mixes with any spurious one whose eigenvalue happens to lie beside its own, and both
    /// come out rough. The eigenvectors of the pencil among smooth functions part them again.
    pub(super) fn resolved(&self) -> Result<Vec<Candidate>, ControlError> {
        let (sizes, directions) = pencil_eigenvectors(
            self.roughness_matrix().view(),
            Array2::eye(self.shares.len()),
        )?;
        let count = sizes.iter().take_while(|&&size| size < SMOOTH).count();
        let (smooth, shares) = (
            directions.slice(s![.., ..count]),
            self.shares.view().insert_axis(Axis(1)),
        );
        let (_, mixing) = pencil_eigenvectors(
            product(smooth.t(), (&smooth * &shares).view()).view(),
            Array2::eye(count),
        )?;
        // Only the eigenvectors that make up a mode are kept, so that an unmixed one is exact.
        let mut mixtures = product(smooth, mixing.view())
            .mapv_into(|entry| if entry * entry < TRACE { 0.0 } else { entry });
        mixtures /= &Array1::from(column_products(&mixtures, &mixtures)).mapv_into(f64::sqrt);
        let mut modes = self.candidates(&mixtures);
        // The error of ν is about ρ², so a mode stands out from the crowd at ½ only if it is farther.
        modes.retain(|mode| {
            mode.roughness < RESOLVED
                && mode.roughness.max(10.0 * mode.spread).max(1e-9) < mode.distance()
        });
        Ok(modes)
    }

    /// The outermost eigenvectors that are rough, and no part of the `resolved` modes.
    pub(super) fn unresolved(&self, resolved: &[Candidate]) -> Vec<Candidate> {
        let held = |&row: &usize| {
            resolved
                .iter()
                .map(|mode| mode.mixture[[row, 0]].powi(2))
                .sum::<f64>()
                < 0.5
        };
        let mut rows: Vec<usize> = (0..self.shares.len()).filter(held).collect();
        rows.sort_by(|&a, &b| {
            (self.shares[b] - 0.5)
                .abs()
                .total_cmp(&(self.shares[a] - 0.5).abs())
        });
        rows.truncate(BATCH);
        let units = Array2::from_shape_fn((self.shares.len(), rows.len()), |(row, column)| {
            f64::from(rows[column] == row)
        });
        let mut candidates = self.candidates(&units);
        candidates.retain(|candidate| candidate.distance() > 1e-9);
        candidates
    }

    /// Its values at the mesh's nodes, the largest being one.
    pub(super) fn field(&self, candidate: &Candidate) -> Vec<f64> {
        let trace = product(self.vectors.view(), candidate.mixture.view());
        let mut values = vec![0.0; self.skeleton.discrete.given.len()];
        for part in &self.skeleton.parts {
            part.numbering
                .scatter(&part.condensation.extend(trace.view(), None), &mut values);
        }
        let peak = values
            .iter()
            .copied()
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(1.0);
        values.iter().map(|value| value / peak).collect()
    }

    /// Those of the unit columns of `mixtures` that vary on both sides, the farthest from ½ first.
    fn candidates(&self, mixtures: &Array2<f64>) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for batch in mixtures.axis_chunks_iter(Axis(1), BATCH) {
            let (weights, batch) = (&batch * &batch, batch.to_owned());
            let shares = weights.t().dot(&self.shares);
            let factors = Array2::from_shape_fn((2, shares.len()), |(side, mode)| {
                self.factors(shares[mode])[side]
            });
            let [rows, weighed] = residual_rows(
                &self.near,
                &product(self.vectors.view(), batch.view()),
                &factors,
            );
            for (mode, roughness) in column_products(&rows, &weighed).into_iter().enumerate() {
                let share = shares[mode];
                let spread = weights
                    .column(mode)
                    .dot(&self.shares.mapv(|other| (other - share).powi(2)))
                    .sqrt();
                candidates.push(Candidate {
                    share,
                    roughness,
                    spread,
                    mixture: column(&batch, mode),
                });
            }
        }
        candidates.retain(|candidate| candidate.share.min(1.0 - candidate.share) > CONSTANT);
        candidates.sort_by(|a, b| b.distance().total_cmp(&a.distance()));
        candidates
    }

    /// The terms of `ρ²` within the sides, as a quadratic form in the eigenvectors. The terms across Σ
    /// are no such form, as each vector has a contrast of its own.
    fn roughness_matrix(&self) -> Array2<f64> {
        let (strip, ones) = (self.near.strip(), Array2::ones((2, 1)));
        let weights = strip.weights_within_layers();
        let mut matrix = Array2::zeros(self.vectors.dim());
        let roots = [0, 1].map(|side| self.shares.mapv(|share| self.factors(share)[side].sqrt()));
        let batches = self
            .vectors
            .axis_chunks_iter(Axis(1), BATCH)
            .zip(matrix.axis_chunks_iter_mut(Axis(1), BATCH));
        for (index, (batch, mut columns)) in batches.enumerate() {
            let rows = strip.apply(&self.near.extend(&batch.to_owned()), &ones) * &weights;
            for (image, roots) in self
                .near
                .condense_parts(&strip.apply_transposed(&rows, &ones))
                .iter()
                .zip(&roots)
            {
                let own = roots.slice(s![index * BATCH..index * BATCH + batch.ncols()]);
                columns += &(product(self.vectors.t(), image.view())
                    * own
                    * roots.view().insert_axis(Axis(1)));
            }
        }
        matrix
    }
}
