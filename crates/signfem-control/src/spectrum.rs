//! How near the problem is to a true resonance.
//!
//! An eigenvalue of the pencil `(K, D)` is `(κ − κ₀)/|κ + κ₀|` for a resonant contrast `κ₀`. A true
//! resonance has a smooth mode; a mesh's own has one that oscillates from cell to cell.

use ndarray::{Array2, Axis, concatenate, s};
use signfem_solvers::dense::{column_products, pencil_eigenvectors, product};
use signfem_space::Scalar;

use crate::error::ControlError;
use crate::reduction::{Dense, Neighbourhood, Reduction};

/// The smoothest modes of Σ, on which `β` is measured.
const SMOOTH_MODES: usize = 6;
/// The modes that are iterated on to find them.
pub(crate) const TRIAL_MODES: usize = 12;
const SUBSPACE_STEPS: usize = 5;
/// A mode is resolved by the mesh if its `ρ²` along Σ is less than this part of its energy.
pub(crate) const RESOLVED: f64 = 0.02;

/// The smallest singular value of the pencil on the smooth modes, and a mixture of those modes.
pub(crate) struct Smooth<T> {
    pub(crate) beta: f64,
    mixture: Array2<T>,
}

/// Finds the lowest modes of `(D, M)` by subspace iteration, and projects `K` on them.
pub(crate) fn smooth_modes<T: Scalar>(
    reduction: &dyn Reduction<T>,
    near: &dyn Neighbourhood<T>,
) -> Result<Smooth<T>, ControlError> {
    let real = |block: &Array2<T>| block.mapv(|entry| entry.re());
    let mut dual = real(near.seed());
    let mut modes = Array2::zeros(dual.dim());
    for _ in 0..SUBSPACE_STEPS {
        let solved = reduction.solve_energy(&dual.mapv(T::real));
        let (trial, weighed) = (real(&solved), real(&near.mass(&solved)));
        let (_, mixing) = pencil_eigenvectors(
            product(trial.t(), weighed.view()).view(),
            product(trial.t(), dual.view()),
        )?;
        (modes, dual) = (
            product(trial.view(), mixing.view()),
            product(weighed.view(), mixing.view()),
        );
    }
    // The eigenvalues of (M, D) rise, so the smoothest modes come last.
    let modes = modes
        .slice(s![.., modes.ncols().saturating_sub(SMOOTH_MODES)..])
        .to_owned();
    let complex_modes = modes.mapv(T::real);
    let projected = product(modes.t(), reduction.galerkin(&complex_modes).view());
    // A + iB is symmetric, so its singular values are the sizes of the eigenvalues of [A B; B −A].
    let (a, b) = (real(&projected), projected.mapv(|entry| entry.im()));
    let embedded = concatenate![
        Axis(0),
        concatenate![Axis(1), a, b],
        concatenate![Axis(1), b, -&a]
    ];
    let (values, _) = pencil_eigenvectors(embedded.view(), Array2::eye(embedded.nrows()))?;
    Ok(Smooth {
        beta: values
            .iter()
            .fold(1.0, |least: f64, value| least.min(value.abs())),
        mixture: complex_modes.sum_axis(Axis(1)).insert_axis(Axis(1)),
    })
}

/// `ρ²` along Σ of the harmonic extension of each column of `traces`.
pub(crate) fn roughness<T: Scalar>(
    near: &dyn Neighbourhood<T>,
    traces: &Array2<T>,
    factors: &[T],
) -> Vec<f64> {
    let factors = ndarray::aview1(factors).insert_axis(Axis(1)).to_owned();
    let rows = near
        .strip()
        .apply(&near.extend(&[traces.clone(), traces.clone()]), &factors);
    column_products(&rows, &(rows.clone() * near.strip().weights(&factors)))
}

impl<T: Scalar> Smooth<T> {
    /// The smallest singular value with a resolved mode. Inverse iteration sharpens `β`, and finds
    /// modes beyond the smoothest.
    pub(crate) fn nearest_resolved(
        &self,
        dense: &Dense<'_, T>,
        near: &dyn Neighbourhood<T>,
    ) -> f64 {
        let (values, vectors): (Vec<f64>, Vec<_>) =
            dense.inverse_iteration(self.mixture.clone()).unzip();
        let vectors = Array2::from_shape_fn((self.mixture.nrows(), values.len()), |(row, step)| {
            vectors[step][[row, 0]]
        });
        let resolved = values
            .iter()
            .zip(roughness(near, &vectors, &dense.factors))
            .filter(|pair| pair.1 < RESOLVED);
        resolved.fold(self.beta, |least, pair| least.min(*pair.0))
    }
}
