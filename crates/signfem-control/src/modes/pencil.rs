//! The eigenvectors of the two sides' stiffnesses on harmonic functions, and which of them are true modes.
//!
//! With both sides at a unit `|ε|`, an eigenvalue `ν` is the negative side's share of the energy, and
//! `κ = 1 − 1/ν`. A mode's `ρ²` is measured at its own contrast, where its fluxes match.

use ndarray::{Array1, Array2, Axis, s};
use signfem_solvers::dense::{column_products, pencil_eigenvectors, product};

use super::subspace::Subspace;
use crate::discrete::blocks::column;
use crate::error::ControlError;
use crate::stability::RESOLVED;

/// The outermost eigenvectors among which missing modes are sought.
const OUTERMOST: usize = 64;
/// Between the `ρ²` of a resolved mode and that of a spurious one, which is 0.1 to 0.6 of its energy.
const SMOOTH: f64 = 3.0 * RESOLVED;
/// An eigenvector with less than this part of a mode's energy is no part of it.
const TRACE: f64 = 0.01;

pub(super) struct Pencil<'s> {
    subspace: &'s dyn Subspace,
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
    pub(super) fn new(subspace: &'s dyn Subspace, scales: [f64; 2]) -> Result<Self, ControlError> {
        let (shares, vectors) = pencil_eigenvectors(
            subspace.stiffness([0.0, scales[1]]).view(),
            subspace.stiffness(scales),
        )?;
        Ok(Self {
            subspace,
            scales,
            shares,
            vectors,
        })
    }

    /// The factors on the sides' `ε` at which a mode of this share resonates, with unit energy.
    pub(super) fn factors(&self, share: f64) -> [f64; 2] {
        let share = share.clamp(self.subspace.constant(), 1.0 - self.subspace.constant());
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
        rows.truncate(OUTERMOST);
        let units = Array2::from_shape_fn((self.shares.len(), rows.len()), |(row, column)| {
            f64::from(rows[column] == row)
        });
        let mut candidates = self.candidates(&units);
        candidates.retain(|candidate| candidate.distance() > 1e-9);
        candidates
    }

    /// Its coordinates in the subspace.
    pub(super) fn vector(&self, candidate: &Candidate) -> Array2<f64> {
        product(self.vectors.view(), candidate.mixture.view())
    }

    /// Its values at the mesh's nodes, the largest being one.
    pub(super) fn field(&self, candidate: &Candidate) -> Vec<f64> {
        let values = self.subspace.field(&self.vector(candidate));
        let peak = values
            .iter()
            .copied()
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(1.0);
        values.iter().map(|value| value / peak).collect()
    }

    /// Those of the unit columns of `mixtures` that vary on both sides, the farthest from ½ first.
    fn candidates(&self, mixtures: &Array2<f64>) -> Vec<Candidate> {
        let weights = mixtures * mixtures;
        let shares = weights.t().dot(&self.shares);
        let factors = Array2::from_shape_fn((2, shares.len()), |(side, mode)| {
            self.factors(shares[mode])[side]
        });
        let roughness =
            (self.subspace).roughness(&product(self.vectors.view(), mixtures.view()), &factors);
        let candidate = |(mode, roughness): (usize, f64)| {
            let share = shares[mode];
            let spread = weights
                .column(mode)
                .dot(&self.shares.mapv(|other| (other - share).powi(2)))
                .sqrt();
            Candidate {
                share,
                roughness,
                spread,
                mixture: column(mixtures, mode),
            }
        };
        let mut candidates: Vec<Candidate> =
            roughness.into_iter().enumerate().map(candidate).collect();
        candidates.retain(|candidate| {
            candidate.share.min(1.0 - candidate.share) > self.subspace.constant()
        });
        candidates.sort_by(|a, b| b.distance().total_cmp(&a.distance()));
        candidates
    }

    /// The terms of `ρ²` within the sides, as a quadratic form in the eigenvectors. The terms across Σ
    /// are no such form, as each vector has a contrast of its own.
    fn roughness_matrix(&self) -> Array2<f64> {
        let [positive, negative] = self.subspace.roughness_forms(&self.vectors);
        let scaled = |form: Array2<f64>, side: usize| {
            let roots = self.shares.mapv(|share| self.factors(share)[side].sqrt());
            form * &roots * roots.view().insert_axis(Axis(1))
        };
        scaled(positive, 0) + scaled(negative, 1)
    }
}
