//! What each point of a sweep has inside the corner elements: its errors, its losses and its strongest field.

use std::collections::BTreeSet;

use ndarray::{Axis, concatenate};
use rayon::prelude::*;
use signfem_space::Scalar;

use super::family::Family;
use super::functionals::holder;
use super::linear::Outlines;
use super::patch_losses::{inflow, sector_losses, shares_loss};
use super::scaling::Scaling;
use crate::corner::{CornerElement, Rings};
use crate::discrete::Host;
use crate::discrete::blocks::Block;
use crate::estimate::{CornerGauge, Neglect};
use crate::outputs::Spot;
use crate::reduction::Affine;
use crate::solution::Probe;

/// The fields that meet in one product.
const BATCH: usize = 32;

/// Of one load at one point.
#[derive(Clone, Default)]
pub(super) struct Inside<T> {
    /// Its part of `ρ²`, with what is neglected.
    pub(super) residual: f64,
    pub(super) neglect: Neglect,
    pub(super) energy: f64,
    /// In an applied field: some regions, each with a part of its loss.
    pub(super) losses: Vec<(usize, f64)>,
    pub(super) spot: Spot,
    /// Whether a corner absorbs, even if no material does.
    pub(super) absorbs: bool,
    /// The probes that stand in an element, each with the density of the error there.
    pub(super) densities: Vec<(usize, f64)>,
    /// On a revolved mesh, the inner nodes with their values.
    pub(super) values: Vec<(u32, T)>,
}

impl<T> Inside<T> {
    fn add(&mut self, other: Self) {
        self.residual += other.residual;
        self.neglect.square += other.neglect.square;
        self.neglect.bias += other.neglect.bias;
        self.energy += other.energy;
        self.losses.extend(other.losses);
        self.spot = self.spot.larger(other.spot);
        self.absorbs |= other.absorbs;
        self.densities.extend(other.densities);
        self.values.extend(other.values);
    }
}

pub(super) struct Patches<'a, T> {
    pub(super) affine: &'a Affine<'a, T>,
    pub(super) outlines: &'a Outlines<'a>,
    pub(super) family: &'a Family<T>,
    pub(super) scalings: &'a [Scaling<T>],
    pub(super) host: Option<&'a Host<T>>,
    pub(super) probes: &'a [Probe],
}

impl<T: Scalar> Patches<'_, T> {
    /// For each load of each point, one after the other. The fields are read to about this relative `accuracy`.
    pub(super) fn measure(&self, solutions: &[Block], accuracy: f64) -> Vec<Inside<T>> {
        let (discrete, loads) = (self.affine.discrete, self.affine.liftings.len());
        let mut sums = vec![Inside::default(); loads * solutions.len()];
        if discrete.corners.is_empty() {
            return sums;
        }
        let lifted = Vec::from_iter(
            solutions
                .iter()
                .map(|solution| concatenate![Axis(0), solution.view(), Block::eye(loads)]),
        );
        let all = concatenate(Axis(1), &Vec::from_iter(lifted.iter().map(Block::view)))
            .expect("one basis");
        let of_corner = |corner: usize| {
            self.of_corner(corner, &self.outlines.traces[corner].dot(&all), accuracy)
        };
        for found in Vec::from_par_iter((0..discrete.corners.len()).into_par_iter().map(of_corner))
        {
            (sums.iter_mut().zip(found)).for_each(|(sum, found)| sum.add(found));
        }
        sums
    }

    fn of_corner(&self, corner: usize, traces: &Block, accuracy: f64) -> Vec<Inside<T>> {
        let (affine, discrete, loads) = (
            self.affine,
            self.affine.discrete,
            self.affine.liftings.len(),
        );
        let (problem, element) = (discrete.problem, &discrete.corners[corner]);
        let samples = Vec::from_iter(
            self.outlines
                .samples
                .iter()
                .map(|elements| &*elements[corner]),
        );
        let blends = Vec::from_iter(
            self.scalings
                .iter()
                .flat_map(|scaling| &scaling.blend)
                .flat_map(|blend| vec![blend; loads]),
        );
        // Each probe in it, with its edge and its `ξ`.
        let within =
            (self.probes.iter().enumerate()).filter(|pair| holder(affine, pair.1) == Some(corner));
        let within = Vec::from_iter(within.filter_map(|(index, probe)| {
            Some((
                index,
                element.locate(problem.mesh(), probe.cell, probe.place)?,
            ))
        }));
        let slowest = samples
            .iter()
            .map(|sample| sample.slowest())
            .fold(1.0, f64::min);
        let is_weighed = self.host.is_some()
            && self
                .scalings
                .iter()
                .any(|scaling| shares_loss(affine, element, scaling));
        let rings = Rings::new(
            element,
            slowest,
            is_weighed,
            &Vec::from_iter(within.iter().map(|pair| pair.1.1)),
        );
        let (skeleton, mixing, levels) = rings.fields(&samples, &blends, traces, accuracy);
        let inflows = Vec::from_iter(
            samples
                .iter()
                .filter(|_| discrete.applied().is_some() || !T::IS_COMPLEX)
                .map(|sample| sample.inflows(traces)),
        );
        let gauge = CornerGauge::new(problem, &discrete.boundary, discrete.applied());
        let mut nodes = Vec::from_iter(
            element
                .cells
                .iter()
                .flat_map(|&(cell, _)| problem.space.cell_nodes(cell as usize))
                .copied(),
        );
        nodes.sort_unstable();
        nodes.dedup();
        let inner = BTreeSet::from_iter(element.inner_nodes());
        nodes.retain(|node| !inner.contains(node));

        let (mut values, mut found) = (vec![T::zero(); problem.space.node_count()], Vec::new());
        for (batch, mixing) in mixing.axis_chunks_iter(Axis(1), BATCH).enumerate() {
            for (item, field) in (batch * BATCH..).zip(mixing.t().dot(&skeleton.t()).outer_iter()) {
                let (scaling, blend, lifting) = (
                    &self.scalings[item / loads],
                    blends[item],
                    &affine.liftings[item % loads],
                );
                let table = rings.table(
                    field,
                    levels[item],
                    |node| lifting[node as usize].into(),
                    !T::IS_COMPLEX,
                );
                let weights = self.family.weights([item / loads, item % loads], T::one());
                (nodes.iter())
                    .for_each(|&node| values[node as usize] = self.family.value(node, &weights));
                (element.inner_nodes().zip(&table.inner))
                    .for_each(|(node, &value)| values[node as usize] = T::from_complex(value));
                let factors = Vec::from_iter(affine.part_of_region.iter().map(|&part| {
                    [
                        scaling.factors[part],
                        scaling.reactions.get(part).copied().unwrap_or(T::one()),
                    ]
                }));
                let mut squares = vec![0.0; element.sectors.len()];
                let error = gauge.error(element, &factors, &values, |visit| {
                    table.integrate(Some(samples[blend.nearest].slowest()), |station, weight| {
                        squares[station.edge] += weight
                            * (station.gradient[0].norm_sqr() + station.gradient[1].norm_sqr());
                        visit(station, weight);
                    });
                });
                let density =
                    |(further, &(probe, (edge, ..))): (usize, &(usize, (usize, f64, f64)))| {
                        (
                            probe,
                            table.residual_at(edge, further)
                                * factors[element.sectors[edge].region][0].abs(),
                        )
                    };
                let (loss, absorbs) =
                    inflow(&samples, blend, inflows.iter().map(|inflows| inflows[item]));
                found.push(Inside {
                    residual: error.squares.iter().map(|pair| pair.1).sum::<f64>()
                        + error.neglected,
                    neglect: Neglect {
                        square: error.neglected,
                        bias: error.bias,
                    },
                    energy: error.energy,
                    losses: sector_losses(
                        self.host,
                        element,
                        &factors,
                        (is_weighed.then_some(&table), squares),
                        (loss, absorbs),
                    ),
                    spot: self
                        .host
                        .map_or_else(Spot::default, |_| self.spot(element, &values)),
                    absorbs,
                    densities: within.iter().enumerate().map(density).collect(),
                    values: (inner.iter().filter(|_| problem.mesh().is_revolved()))
                        .map(|&node| (node, values[node as usize]))
                        .collect(),
                });
            }
        }
        found
    }

    /// Among the nodes of an element's cells, outside a substrate.
    fn spot(&self, element: &CornerElement, values: &[T]) -> Spot {
        let (discrete, space) = (self.affine.discrete, self.affine.discrete.problem.space);
        let (mut gradients, mut best) = (
            vec![[T::zero(); 3]; space.element().nodes().len()],
            Spot::default(),
        );
        for cell in element.cells.iter().map(|member| member.0 as usize) {
            if !discrete.is_substrate(space.mesh().region(cell)) {
                space.nodal_gradients(values, cell, &mut gradients);
                let spots = (gradients.iter().zip(space.cell_nodes(cell)))
                    .map(|(gradient, &node)| Spot::new(space, gradient.map(T::square), node));
                best = spots.fold(best, Spot::larger);
            }
        }
        best
    }
}
