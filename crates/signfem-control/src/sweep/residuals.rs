//! Each point's `ρ²`, from one pass over the mesh with a [`Family`].

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use super::family::Family;
use super::growth::Growth;
use super::scaling::Scaling;
use crate::discrete::blocks::{Block, unknown_rows};
use crate::estimate::{Forms, ResidualForm};
use crate::reduction::Affine;

/// The energy that a family may leave out, as a part of a point's `ρ²`.
const NEGLIGIBLE: f64 = 0.05;

/// A family that holds every point well enough, with what a pass over the mesh found.
pub(super) struct FamilyResiduals<T> {
    pub(super) family: Family<T>,
    /// For each point and load, `ρ²` within regions and between them.
    pub(super) residuals: Vec<Vec<[f64; 2]>>,
    /// The loads `GᵀG u` of each half of each part's terms, for each function.
    pub(super) loads: Vec<Array2<T>>,
}

impl<T: Scalar> FamilyResiduals<T> {
    /// There are no loads unless it `needs_loads`.
    pub(super) fn new(growth: &Growth<'_, T>, solutions: &[Block], needs_loads: bool) -> Self {
        let (affine, scalings) = (growth.projection.affine, &growth.scalings);
        let mut allowed: Vec<f64> = (0..scalings.len())
            .map(|point| 0.5 * growth.allowed(point))
            .collect();
        loop {
            let family = Family::new(&growth.projection, scalings, solutions, &allowed);
            let (form, loads) = pass(affine, &forms(affine, &family), needs_loads);
            let of_point = |(point, scaling): (usize, &Scaling<T>)| {
                let of_load = |load| {
                    sums(
                        affine,
                        &form,
                        scaling,
                        &family.part_weights([point, load], scaling),
                    )
                };
                Vec::from_iter((0..affine.liftings.len()).map(of_load))
            };
            let residuals = Vec::from_par_iter(scalings.par_iter().enumerate().map(of_point));
            let limits = residuals.iter().map(|of_loads| {
                let totals = of_loads.iter().map(|[within, between]| within + between);
                NEGLIGIBLE * totals.fold(0.0, f64::max)
            });
            if !(family.misses.iter().zip(limits.clone())).any(|(&miss, limit)| miss > limit) {
                return Self {
                    family,
                    residuals,
                    loads,
                };
            }
            (allowed.iter_mut().zip(limits))
                .for_each(|(allowed, limit)| *allowed = allowed.min(1e-2 * limit));
        }
    }
}

pub(super) fn forms<'a, T: Scalar>(
    affine: &'a Affine<'a, T>,
    family: &'a Family<T>,
) -> Forms<'a, T> {
    let (discrete, columns) = (
        affine.discrete,
        vec![&family.values[..]; affine.part_of_region.len()],
    );
    (Forms::new(discrete.problem, discrete.applied(), columns).without(&discrete.is_patched))
        .parting_reactions()
}

/// The sums of a `form` within regions and between them, with each part's `weights`.
pub(super) fn sums<T: Scalar>(
    affine: &Affine<'_, T>,
    form: &ResidualForm,
    scaling: &Scaling<T>,
    weights: &[Vec<Complex64>],
) -> [f64; 2] {
    let by_region = affine.by_region(&Vec::from_iter(weights.iter().map(Vec::as_slice)));
    form.sums(
        &affine.discrete.problem.media,
        &affine.by_region(&scaling.factors),
        &by_region,
    )
}

fn pass<T: Scalar>(
    affine: &Affine<'_, T>,
    forms: &Forms<'_, T>,
    needs_loads: bool,
) -> (ResidualForm, Vec<Array2<T>>) {
    let (count, width) = (affine.discrete.given.len(), forms.load_width());
    let of_half = |half: usize| {
        let mut load = bytemuck::zeroed_vec(if needs_loads { count * width } else { 0 });
        let has_region = |region: usize| affine.part_of_region[region] == half / 2;
        let form = forms.half_form(has_region, half % 2, &mut load);
        let load = Array2::from_shape_vec((count, width), load).ok();
        (
            form,
            load.map(|load| unknown_rows(&affine.numbering, &load)),
        )
    };
    let halves = Vec::from_par_iter((0..2 * affine.phases.len()).into_par_iter().map(of_half));
    let (mut sum, mut loads) = (ResidualForm::default(), Vec::new());
    for (form, load) in halves {
        sum.add(form);
        loads.extend(load);
    }
    (sum, loads)
}
