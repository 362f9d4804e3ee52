//! What one point of a sweep multiplies the system's terms by.

use std::iter::repeat;

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::Projected;
use signfem_space::Scalar;

use super::factors::Factors;
use super::reactions::Reactions;
use crate::corner::{Blend, Weights};
use crate::discrete::blocks::{Block, column_forms, padded};
use crate::method::{Strength, is_real};
use crate::reduction::{Affine, Parameter, Projection};

#[derive(Clone)]
pub(super) struct Scaling<T> {
    /// On each part's `ε`.
    pub(super) factors: Vec<T>,
    /// On each part's `c`; empty if there is no reaction.
    pub(super) reactions: Vec<T>,
    /// As in [`Affine`].
    pub(super) scales: Vec<Complex64>,
    /// What stands for those in `D`.
    pub(super) sizes: Vec<Complex64>,
    pub(super) strength: Strength,
    /// The largest of a reaction, if the solutions oscillate.
    pub(super) wavenumber: Option<f64>,
    /// The pencil's least singular value, if an eigenvalue of such a reaction is near.
    pub(super) eigenvalue: Option<f64>,
    /// Of the corner elements, if there are any.
    pub(super) blend: Option<Blend>,
}

impl<T: Scalar> Scaling<T> {
    pub(super) fn new(
        affine: &Affine<'_, T>,
        point: &Factors<T>,
        strength: Strength,
        reactions: Option<&Reactions<'_, T>>,
        blend: Option<Blend>,
    ) -> Self {
        let mut members = vec![Vec::new(); affine.phases.len()];
        (affine.part_of_region.iter().enumerate())
            .for_each(|(region, &part)| members[part].push(region));
        let factors = Vec::from_iter(members.iter().map(|regions| point.epsilon[regions[0]]));
        let scales = Vec::from_iter(
            (factors.iter().zip(&affine.phases)).map(|(&factor, phase)| phase * factor.into()),
        );
        let mut scaling = Self {
            factors,
            reactions: Vec::new(),
            sizes: scales.clone(),
            scales,
            strength,
            wavenumber: reactions.and_then(|reactions| reactions.wavenumber(point)),
            eigenvalue: None,
            blend,
        };
        for (reactions, regions) in reactions.into_iter().cycle().zip(&members) {
            scaling.reactions.push(point.reaction[regions[0]]);
            scaling.scales.push(point.reaction[regions[0]].into());
            scaling.sizes.push(reactions.size(point, regions));
        }
        if let Some(Blend { weights, .. }) = &scaling.blend {
            scaling.scales = scaling.scales_with(weights);
        }
        scaling
    }

    /// The factors on each part's `ε` and `c`.
    pub(super) fn pairs(&self) -> Vec<[T; 2]> {
        let reactions = self.reactions.iter().copied().chain(repeat(T::one()));
        (self.factors.iter().zip(reactions))
            .map(|(&epsilon, reaction)| [epsilon, reaction])
            .collect()
    }

    /// The scales with these weights for the corner elements.
    pub(super) fn scales_with(&self, weights: &Weights) -> Vec<Complex64> {
        [
            &self.scales[..self.sizes.len()],
            &weights.blocks,
            &weights.fields,
        ]
        .concat()
    }

    /// The samples' weights in the field inside those.
    pub(super) fn fields(&self) -> &[Complex64] {
        self.blend
            .as_ref()
            .map_or(&[], |blend| &blend.weights.fields)
    }

    pub(super) fn parameter(&self) -> Parameter {
        Parameter {
            scales: self.scales.clone(),
            strength: self.strength.value,
            is_search: false,
        }
    }

    pub(super) fn factorised(&self, projection: &Projection<'_, T>) -> Projected {
        projection.basis.factorise(&self.parameter())
    }

    /// The point's own `D`.
    pub(super) fn energy_matrix(&self, projection: &Projection<'_, T>) -> Array2<f64> {
        projection.basis.energy(&self.parameter())
    }

    /// The answer's coordinates from the damped system's, and for each column the `ρ²` of the imaginary part that a real
    /// problem drops.
    pub(super) fn settled(
        &self,
        projection: &Projection<'_, T>,
        damped: &Block,
    ) -> (Block, Vec<f64>) {
        let solution = padded(damped, projection.width());
        if T::IS_COMPLEX && !(self.strength.is_lossless && is_real(&projection.load(&self.scales)))
        {
            return (solution, vec![0.0; damped.ncols()]);
        }
        let roughness = projection.roughness(&self.scales, |_| true);
        (
            solution.mapv(|entry| entry.re.into()),
            column_forms(roughness.view(), &solution.mapv(|entry| entry.im.into())),
        )
    }
}
