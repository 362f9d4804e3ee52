//! The errors that reach a sweep's probes from afar: the solutions of `K e = GᵀG u`, on the basis.

use ndarray::{Array2, Axis, concatenate};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::reduced::Projected;
use signfem_space::Scalar;

use super::family::Family;
use super::functionals::Functionals;
use super::scaling::Scaling;
use crate::discrete::blocks::{Block, as_column, complex, recast, unknown_rows};
use crate::error::ControlError;
use crate::estimate::{Forms, ResidualForm};
use crate::reduction::{Affine, Projection};
use crate::solution::sizes;

/// `ρ²`, and if they `are_needed` the loads `GᵀG u` of each half of each part's terms, for each function of a family.
pub(super) fn residuals<T: Scalar>(
    affine: &Affine<'_, T>,
    forms: &Forms<'_, T>,
    width: usize,
    are_needed: bool,
) -> (ResidualForm, Vec<Array2<T>>) {
    let count = affine.discrete.given.len();
    let of_half = |half: usize| {
        let mut load = bytemuck::zeroed_vec(if are_needed { count * width } else { 0 });
        let form = forms.half_form(
            |region| affine.part_of_region[region] == half / 2,
            half % 2,
            &mut load,
        );
        let load = Array2::from_shape_vec((count, width), load).ok();
        (
            form,
            load.map(|load| unknown_rows(&affine.numbering, &load)),
        )
    };
    let halves: Vec<_> = (0..2 * affine.phases.len())
        .into_par_iter()
        .map(of_half)
        .collect();
    let (mut sum, mut loads) = (ResidualForm::default(), Vec::new());
    for (form, load) in halves {
        sum.add(form);
        loads.extend(load);
    }
    (sum, loads)
}

/// Those loads on the basis.
pub(super) struct Pollution(Vec<Block>);

impl Pollution {
    /// The basis holds the resonances that matter, but not how an error spreads without them. So it
    /// first takes in the solutions for one point's loads.
    pub(super) fn new<T: Scalar>(
        projection: &mut Projection<'_, T>,
        loads: &[Array2<T>],
        family: &Family<T>,
        scalings: &[Scaling<T>],
    ) -> Result<Self, ControlError> {
        if !loads.is_empty() {
            let point = scalings.len() / 2;
            let column = |(half, load): (usize, &Array2<T>)| {
                let weights = family.weights(point, scalings[point].factors[half / 2]);
                let entry = |(row, _): (usize, usize)| {
                    load.row(row)
                        .iter()
                        .zip(&weights)
                        .map(|(&entry, weight)| weight * entry.into())
                        .sum()
                };
                Block::from_shape_fn((load.nrows(), 1), entry)
            };
            let columns: Vec<Block> = loads.par_iter().enumerate().map(column).collect();
            let columns = concatenate(
                Axis(1),
                &columns.iter().map(Block::view).collect::<Vec<_>>(),
            )
            .expect("columns of one length");
            projection.extend(projection.solve(&recast(&columns), 0.1).0)?;
        }
        let basis = &projection.basis;
        Ok(Self(
            loads
                .iter()
                .map(|load| complex(&basis.project(None, load)))
                .collect(),
        ))
    }

    /// For each probe, the sum of the solutions' sizes there. `weights` are each part's, in the family.
    pub(super) fn at(
        &self,
        probes: &Functionals<'_>,
        factors: &Projected,
        weights: &[Vec<Complex64>],
    ) -> Vec<[f64; 2]> {
        let mut sums = Vec::new();
        for (half, load) in self.0.iter().enumerate() {
            let error =
                probes.read(&factors.solve_block(load.dot(&as_column(&weights[half / 2])).view()));
            sums.resize(error.len(), [0.0; 2]);
            for (sum, [value, gradient]) in sums.iter_mut().zip(error.into_iter().map(sizes)) {
                *sum = [sum[0] + value, sum[1] + gradient];
            }
        }
        sums
    }
}
