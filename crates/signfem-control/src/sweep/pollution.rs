//! The errors that reach a sweep's probes from afar: the solutions of `K e = GᵀG u`, on the basis.

use ndarray::{Array1, Array2, Axis, aview1, concatenate};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::reduced::Projected;
use signfem_space::Scalar;

use super::family::Family;
use super::functionals::Reader;
use super::scaling::Scaling;
use crate::discrete::blocks::{Block, as_column, complex, recast};
use crate::error::ControlError;
use crate::problem::Reaction;
use crate::reduction::Projection;
use crate::solution::{Probe, sizes};

/// Up to so many probes are worth a few vectors each.
const MOST_PROBES: usize = 8;

/// The loads `GᵀG u` of a family's functions, on the basis: for each half of each part's terms.
pub(super) struct Pollution(Vec<Block>);

/// What each part's loads are multiplied by at a point. With a reaction, `Gᵀ` has two terms as well.
pub(super) fn load_weights<T: Scalar>(
    family: &Family<T>,
    point: usize,
    scaling: &Scaling<T>,
) -> Vec<Vec<Complex64>> {
    let mut weights = family.part_weights([point, 0], scaling);
    for ((weights, &reaction), &factor) in weights
        .iter_mut()
        .zip(&scaling.reactions)
        .zip(&scaling.factors)
    {
        let ratio: Complex64 = (reaction / factor).into();
        weights.extend(weights.clone().into_iter().map(|weight| weight * ratio));
    }
    weights
}

/// Takes a probe's Green's functions for `D` into the basis. With a reaction its vectors are not harmonic, and would
/// otherwise spread a rough error over the probe.
fn add_sources<T: Scalar>(
    projection: &mut Projection<'_, T>,
    probe: &Probe,
) -> Result<(), ControlError> {
    let numbering = &projection.affine.numbering;
    let mut loads = Array2::zeros((numbering.count(), 4));
    for (node, weights) in &probe.weights {
        (numbering.unknown(*node).into_iter())
            .for_each(|row| loads.row_mut(row).scaled_add(1.0, &aview1(weights)));
    }
    let (solved, energies) = projection.solve(&loads, 0.1);
    let sizes = Array1::from_iter(
        energies
            .iter()
            .map(|energy| energy.max(f64::MIN_POSITIVE).sqrt()),
    );
    projection.extend(solved / sizes).map(drop)
}

impl Pollution {
    /// The basis holds the resonances that matter, but not how an error spreads without them. So it
    /// first takes in the solutions for one point's loads.
    pub(super) fn new<T: Scalar>(
        projection: &mut Projection<'_, T>,
        loads: &[Array2<T>],
        family: &Family<T>,
        scalings: &[Scaling<T>],
        probes: &[Probe],
    ) -> Result<Self, ControlError> {
        if projection.affine.discrete.problem.reaction != Reaction::None
            && probes.len() <= MOST_PROBES
        {
            (probes.iter()).try_for_each(|probe| add_sources(projection, probe))?;
        }
        if !loads.is_empty() {
            let point = scalings.len() / 2;
            let weights = load_weights(family, point, &scalings[point]);
            let column = |(half, load): (usize, &Array2<T>)| {
                let weights = &weights[half / 2];
                let entry = |(row, _): (usize, usize)| {
                    load.row(row)
                        .iter()
                        .zip(weights)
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

    /// For each probe, the sum of the solutions' sizes there. `weights` are from [`load_weights`].
    pub(super) fn at(
        &self,
        probes: &Reader<'_>,
        factors: &Projected,
        weights: &[Vec<Complex64>],
    ) -> Vec<[f64; 2]> {
        let mut sums = Vec::new();
        for (half, load) in self.0.iter().enumerate() {
            let error = factors.solve_block(load.dot(&as_column(&weights[half / 2])).view());
            let error = probes.read(error.column(0), false);
            sums.resize(error.len(), [0.0; 2]);
            for (sum, [value, gradient]) in sums.iter_mut().zip(error.into_iter().map(sizes)) {
                *sum = [sum[0] + value, sum[1] + gradient];
            }
        }
        sums
    }
}
