//! The pencil on the smoothest modes of Σ.

use std::collections::BTreeSet;

use ndarray::{Array1, Array2, ArrayView2, Axis, concatenate};
use num_complex::Complex64;
use signfem_solvers::dense::{pencil_eigenvectors, product};
use signfem_solvers::sparse_product;
use signfem_space::Scalar;
use sprs::CsMat;

use super::roughness::{RESOLVED, roughness};
use crate::discrete::blocks::summed_columns;
use crate::discrete::{Discrete, Interface, interface_mass, noise_block};
use crate::error::ControlError;
use crate::reduction::{Definite, Dense, Neighbourhood, Projection, Reduction};

/// The modes of Σ that are iterated on to find the smoothest.
pub(crate) const TRIAL_MODES: usize = 12;
/// The smoothest modes of Σ, on which `β` is measured.
const SMOOTH_MODES: usize = 6;
const SUBSPACE_STEPS: usize = 5;
/// An eigenvalue of the pencil below this draws a warning: the contrast is within 2% of a resonance.
pub(crate) const NEAR: f64 = 0.01;
/// The mesh moves a mode's eigenvalue by about its `ρ²`, so none above this can draw a warning.
pub(crate) const FAR: f64 = NEAR + RESOLVED;

/// The pencil on the smooth modes.
pub(crate) struct Smooth<T> {
    /// The sum of the modes, which have unit energy.
    mixture: Array2<T>,
    modes: Array2<f64>,
    /// Of each, the smoothest last.
    roughness: Array1<f64>,
    /// `K` in these modes.
    projected: Array2<T>,
}

/// About the lowest `width` modes of `(D, M)`, by subspace iteration. `nodes` are those of the unknowns.
///
/// Each step solves for a correction only, so rough solves will do.
fn lowest_modes(
    reduction: &dyn Definite,
    mass: &CsMat<f64>,
    nodes: &[u32],
    width: usize,
) -> Result<Array2<f64>, ControlError> {
    let mut load = sparse_product(mass, noise_block::<f64>(nodes, width).view());
    let (mut modes, mut values) = (Array2::zeros(load.dim()), Array1::zeros(width));
    for step in 1..=SUBSPACE_STEPS {
        let mut trial = modes * &values + reduction.solve_energy(&load, step == SUBSPACE_STEPS);
        // A floating region of large |ε| dwarfs the other modes, and rounding in D would bury them: it is
        // turned into one column first.
        let gram = product(trial.t(), sparse_product(mass, trial.view()).view());
        let (_, rotation) = pencil_eigenvectors(gram.view(), Array2::eye(width))?;
        trial = product(trial.view(), rotation.view());
        let (weighed, image) = (sparse_product(mass, trial.view()), reduction.energy(&trial));
        let mixing;
        (values, mixing) = pencil_eigenvectors(
            product(trial.t(), weighed.view()).view(),
            product(trial.t(), image.view()),
        )?;
        modes = product(trial.view(), mixing.view());
        if step == SUBSPACE_STEPS {
            break;
        }
        drop(trial);
        load = product(weighed.view(), mixing.view());
        drop(weighed);
        load -= &product(image.view(), (mixing * &values).view());
    }
    Ok(modes)
}

/// Takes the `width` smoothest functions on Σ into a basis, each harmonic to this `accuracy`.
pub(crate) fn add_smoothest<T: Scalar>(
    projection: &mut Projection<'_, T>,
    width: usize,
    accuracy: f64,
) -> Result<(), ControlError> {
    let (affine, nodes) = (projection.affine, projection.affine.numbering.nodes());
    let mass = interface_mass(affine.discrete, &affine.facets, nodes);
    let on_interface = (affine
        .facets
        .iter()
        .flat_map(|&facet| affine.numbering.space().facet_nodes(facet)))
    .filter_map(|node| affine.numbering.unknown(node));
    let modes = lowest_modes(
        projection.energy(),
        &mass,
        nodes,
        width.min(on_interface.collect::<BTreeSet<_>>().len()),
    )?;
    let (mut solved, energies) = projection.solve(&sparse_product(&mass, modes.view()), accuracy);
    solved /= &Array1::from(energies).mapv_into(f64::sqrt);
    projection.extend(solved).map(drop)
}

/// Projects `K` on the smoothest modes. `nodes` are those of the reduction's unknowns.
pub(crate) fn smooth_modes<T: Scalar>(
    reduction: &dyn Reduction<T>,
    near: &dyn Neighbourhood<T>,
    (discrete, interface): (&Discrete<'_, T>, &Interface),
    nodes: &[u32],
) -> Result<Smooth<T>, ControlError> {
    let mass = interface_mass(discrete, &interface.facets, nodes);
    let modes = lowest_modes(
        reduction,
        &mass,
        nodes,
        interface.nodes.len().min(TRIAL_MODES),
    )?;
    let complex_modes = modes.mapv(T::real);
    Ok(Smooth {
        projected: product(modes.t(), reduction.galerkin(&complex_modes).view()),
        roughness: roughness(near, &complex_modes).into(),
        mixture: summed_columns(&complex_modes),
        modes,
    })
}

/// The singular values of a symmetric matrix, each twice, and by columns the squares of their vectors' entries.
fn singular_values<T: Scalar>(
    matrix: ArrayView2<'_, T>,
) -> Result<(Array1<f64>, Array2<f64>), ControlError> {
    // Those of A + iB are the sizes of the eigenvalues of [A B; B −A].
    let (a, b) = (
        matrix.mapv(|entry| entry.re()),
        matrix.mapv(|entry| entry.im()),
    );
    let embedded = concatenate![
        Axis(0),
        concatenate![Axis(1), a, b],
        concatenate![Axis(1), b, -&a]
    ];
    let (values, vectors) = pencil_eigenvectors(embedded.view(), Array2::eye(embedded.nrows()))?;
    let squares = vectors.mapv(|entry| entry * entry);
    let (real, imaginary) = squares.view().split_at(Axis(0), a.nrows());
    Ok((values.mapv(f64::abs), &real + &imaginary))
}

/// The least of the singular values, each given with its mode's roughness, that call for a warning.
pub(crate) fn nearest(candidates: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    candidates
        .filter(|&(value, rough)| rough < RESOLVED && value < NEAR + rough)
        .map(|pair| pair.0)
        .reduce(f64::min)
}

impl<T: Scalar> Smooth<T> {
    /// The pencil's singular values on the `chosen` modes, each with its vector's roughness.
    fn singular_values_on(&self, chosen: &[usize]) -> Result<Vec<(f64, f64)>, ControlError> {
        let projected = self
            .projected
            .select(Axis(0), chosen)
            .select(Axis(1), chosen);
        let (values, squares) = singular_values(projected.view())?;
        let roughness = self.roughness.select(Axis(0), chosen);
        let rough = squares
            .columns()
            .into_iter()
            .map(|squares| (&squares * &roughness).sum());
        Ok(values.into_iter().zip(rough).collect())
    }

    /// The energy of a `function`'s part in these modes. It is the same on every reduction.
    pub(crate) fn energy_of(
        &self,
        reduction: &dyn Definite,
        function: ArrayView2<'_, Complex64>,
    ) -> f64 {
        let coordinates = product(reduction.energy(&self.modes).t(), function);
        coordinates.iter().map(|entry| entry.norm_sqr()).sum()
    }

    fn is_resolved(&self, mode: usize) -> bool {
        self.roughness[mode] < RESOLVED
    }

    /// The least singular value on the smoothest modes. Beyond the first they must be resolved, or a
    /// spurious resonance would pass for a true one.
    pub(crate) fn beta(&self) -> Result<f64, ControlError> {
        let count = self.roughness.len();
        let chosen: Vec<usize> = (count.saturating_sub(SMOOTH_MODES)..count)
            .filter(|&mode| self.is_resolved(mode) || mode + 1 == count)
            .collect();
        Ok(self
            .singular_values_on(&chosen)?
            .iter()
            .fold(1.0, |least, pair| pair.0.min(least)))
    }

    /// The singular value of a true resonance among these modes, if one is near. None is below `stability`.
    pub(crate) fn resonance(&self, stability: f64) -> Result<Option<f64>, ControlError> {
        if stability >= FAR {
            return Ok(None);
        }
        let resolved: Vec<usize> = (0..self.roughness.len())
            .filter(|&mode| self.is_resolved(mode))
            .collect();
        let candidates = self.singular_values_on(&resolved)?.into_iter();
        Ok(nearest(
            candidates.map(|(value, rough)| (value.max(stability), rough)),
        ))
    }

    /// The same by inverse iteration, which also finds modes beyond the smoothest.
    pub(crate) fn further_resonance(
        &self,
        dense: &Dense<'_, T>,
        near: &dyn Neighbourhood<T>,
    ) -> Option<f64> {
        let (values, vectors): (Vec<f64>, Vec<_>) =
            dense.inverse_iteration(self.mixture.clone()).unzip();
        let vectors = Array2::from_shape_fn((self.mixture.nrows(), values.len()), |(row, step)| {
            vectors[step][[row, 0]]
        });
        nearest(values.into_iter().zip(roughness(near, &vectors)))
    }
}
