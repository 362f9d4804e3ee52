//! What a sweep has to know of its reactions before it has a basis.

use num_complex::Complex64;
use signfem_mesh::vector::distance;
use signfem_space::Scalar;

use super::factors::Factors;
use crate::discrete::{Discrete, loose_components};
use crate::problem::{Medium, Reaction};

pub(super) struct Reactions<'a, T> {
    media: &'a [Medium<T>],
    /// Each region's `c` in the middle of its cells, but for zeros and repeats.
    values: Vec<Vec<T>>,
    /// And the largest size among those.
    largest: Vec<f64>,
    /// The domain's width, if a boundary condition holds all of it in place.
    held_width: Option<f64>,
}

impl<'a, T: Scalar> Reactions<'a, T> {
    /// `None` if there are none.
    pub(super) fn of(discrete: &Discrete<'a, T>) -> Option<Self> {
        let (problem, mesh) = (discrete.problem, discrete.problem.mesh());
        if problem.reaction == Reaction::None {
            return None;
        }
        let mut values = vec![Vec::new(); problem.media.len()];
        for cell in 0..mesh.cell_count() {
            let (region, point) = (mesh.region(cell), mesh.centroid(cell));
            let value = problem.reactions[region].at(point);
            if !value.is_zero() && values[region].last() != Some(&value) {
                values[region].push(value);
            }
        }
        let largest = |values: &Vec<T>| values.iter().map(|value| value.abs()).fold(0.0, f64::max);
        let [low, high] = mesh.bounding_box();
        Some(Self {
            media: &problem.media,
            largest: values.iter().map(largest).collect(),
            values,
            held_width: (loose_components(mesh, &discrete.tied, |_| true).is_empty())
                .then(|| distance(low, high)),
        })
    }

    /// Whether the basis can serve a point: not if a reaction vanishes that may hold the solution in place.
    pub(super) fn allow(&self, point: &Factors<T>) -> bool {
        self.held_width.is_some() || !point.reaction.iter().any(T::is_zero)
    }

    /// The largest `|c/ε|^½` at a point, if its solutions oscillate anywhere.
    pub(super) fn wavenumber(&self, point: &Factors<T>) -> Option<f64> {
        let of_region = |region: usize| {
            let (medium, ratio) = (
                &self.media[region],
                point.reaction[region] / point.epsilon[region],
            );
            let turn = ratio * medium.least_lossy.conj();
            (self.values[region]
                .iter()
                .any(|&value| (value * turn).re() < 0.0))
            .then(|| (self.largest[region] * ratio.abs() / medium.magnitude).sqrt())
        };
        (0..self.media.len()).filter_map(of_region).reduce(f64::max)
    }

    /// What stands in `D` for the factor on the reaction of these `regions`. By Poincaré's inequality, one that is
    /// too weak to matter may be raised, so that such points share a basis.
    pub(super) fn size(&self, point: &Factors<T>, regions: &[usize]) -> Complex64 {
        let sizes = (self.media.iter().zip(&point.epsilon))
            .map(|(medium, factor)| medium.magnitude * factor.abs());
        let largest = regions
            .iter()
            .map(|&region| self.largest[region])
            .fold(0.0, f64::max);
        if largest == 0.0 {
            // There is nothing to scale, and no reason to split the points.
            return point.epsilon[0].into();
        }
        let weakest = sizes.fold(f64::INFINITY, f64::min);
        let least = (self.held_width).map_or(0.0, |width| weakest / (largest * width * width));
        point.reaction[regions[0]].abs().max(least).into()
    }
}
