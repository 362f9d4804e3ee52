//! What each point of a sweep has inside the corner elements: its errors, its losses and its strongest field.

use std::collections::BTreeSet;

use ndarray::{Axis, concatenate};
use rayon::prelude::*;
use signfem_mesh::Mesh;
use signfem_space::Scalar;

use super::functionals::holder;
use super::linear::Outlines;
use super::patch_losses::{inflow, sector_losses, shares_loss};
use crate::corner::{Blend, CornerElement, Rings, Sector, product};
use crate::discrete::blocks::Block;
use crate::discrete::{Discrete, Host};
use crate::estimate::{CornerGauge, Neglect, Sampled};
use crate::outputs::Spot;
use crate::solution::Probe;

/// The fields that meet in one product.
const BATCH: usize = 32;
/// The fields are read to this part of the error whose energy is the interpolant's tolerance.
const READING: f64 = 0.01;

/// Of one load at one point.
#[derive(Clone, Default)]
pub(super) struct Inside<T> {
    /// Its part of `ρ²`, with what is neglected.
    pub(super) residual: f64,
    pub(super) neglect: Neglect,
    pub(super) energy: f64,
    /// In an applied field or a wave: some regions, each with a part of its loss.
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
    /// Gives those of the `probes` that stand in an element the shares of `ρ²` of the cells around them.
    pub(super) fn set_squares(&self, mesh: &Mesh, probes: &[Probe], at_probes: &mut [Sampled<T>]) {
        for &(probe, density) in &self.densities {
            let cells = probes[probe].patch(mesh);
            at_probes[probe].squares = cells
                .map(|cell| density * mesh.cell_measure(cell))
                .collect();
        }
    }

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

/// A point of a sweep, as the patches see it.
pub(super) struct Blended<'a, T> {
    /// On each region's `ε` and `c`.
    pub(super) factors: Vec<[T; 2]>,
    pub(super) blend: &'a Blend,
}

/// Writes the values of a point's solution for one load, at some nodes outside the elements.
type Fill<'a, T> = &'a (dyn Fn([usize; 2], &[u32], &mut [T]) + Sync);

pub(super) struct Patches<'a, T> {
    pub(super) discrete: &'a Discrete<'a, T>,
    pub(super) outlines: &'a Outlines<'a>,
    /// The solution with all unknowns at zero, for each load.
    pub(super) liftings: &'a [Vec<T>],
    pub(super) points: Vec<Blended<'a, T>>,
    pub(super) fill: Fill<'a, T>,
    pub(super) host: Option<&'a Host<T>>,
    pub(super) probes: &'a [Probe],
}

impl<T: Scalar> Patches<'_, T> {
    /// For each load of each point, one after the other. The samples' interpolant has this `tolerance`.
    pub(super) fn measure(&self, solutions: &[Block], tolerance: f64) -> Vec<Inside<T>> {
        let (discrete, loads) = (self.discrete, self.liftings.len());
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
        let accuracy = READING * tolerance.sqrt();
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
        let (discrete, loads) = (self.discrete, self.liftings.len());
        let (problem, element) = (discrete.problem, &discrete.corners[corner]);
        let samples = Vec::from_iter(
            self.outlines
                .samples
                .iter()
                .map(|elements| &*elements[corner]),
        );
        let blends = Vec::from_iter(
            self.points
                .iter()
                .flat_map(|point| vec![point.blend; loads]),
        );
        // Each probe in it, with its edge and its `ξ`.
        let within = (self.probes.iter().enumerate())
            .filter(|pair| holder(discrete, pair.1) == Some(corner));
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
        let is_wave = discrete.radiation.is_some();
        let has_losses = T::IS_COMPLEX && (self.host.is_some() || is_wave);
        let is_weighed = has_losses
            && (self.points.iter()).any(|point| shares_loss(element, (&point.factors, is_wave)));
        let rings = Rings::new(
            element,
            slowest,
            is_weighed,
            &Vec::from_iter(within.iter().map(|pair| pair.1.1)),
        );
        let (skeleton, mixing, levels) = rings.fields(&samples, &blends, traces, accuracy);
        let skeleton = skeleton.t().as_standard_layout().into_owned();
        let inflows = Vec::from_iter(
            samples
                .iter()
                .filter(|_| discrete.applied().is_some() || is_wave || !T::IS_COMPLEX)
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
            for (item, field) in (batch * BATCH..).zip(product(&mixing.t(), &skeleton).outer_iter())
            {
                let (factors, blend, lifting) = (
                    &self.points[item / loads].factors,
                    blends[item],
                    &self.liftings[item % loads],
                );
                let table = rings.table(
                    field,
                    levels[item],
                    |node| lifting[node as usize].into(),
                    !T::IS_COMPLEX,
                );
                (self.fill)([item / loads, item % loads], &nodes, &mut values);
                (element.inner_nodes().zip(&table.inner))
                    .for_each(|(node, &value)| values[node as usize] = T::from_complex(value));
                let [mut squares, mut masses] = [(); 2].map(|()| vec![0.0; element.sectors.len()]);
                let error = gauge.error(element, factors, &values, |visit| {
                    table.integrate(Some(samples[blend.nearest].slowest()), |station, weight| {
                        squares[station.edge] += weight
                            * (station.gradient[0].norm_sqr() + station.gradient[1].norm_sqr());
                        masses[station.edge] += weight * station.value.norm_sqr();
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
                let mut losses = Vec::new();
                if has_losses {
                    let table = is_weighed.then_some(&table);
                    let media = (&factors[..], is_wave);
                    let sectors = sector_losses(element, media, (table, squares), (loss, absorbs));
                    losses = self.counted(element, factors, sectors, &masses);
                }
                found.push(Inside {
                    residual: error.squares.iter().map(|pair| pair.1).sum::<f64>()
                        + error.neglected,
                    neglect: Neglect {
                        square: error.neglected,
                        bias: error.bias,
                    },
                    energy: error.energy,
                    losses,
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

    /// The regions' losses, from those of the `sectors` and each one's `∫ |u|²`, as far as they count as absorption.
    fn counted(
        &self,
        element: &CornerElement,
        factors: &[[T; 2]],
        sectors: Vec<f64>,
        masses: &[f64],
    ) -> Vec<(usize, f64)> {
        let counts = |sector: &Sector| {
            (self.host).is_none_or(|host| host.particle.binary_search(&sector.facet.cell).is_ok())
        };
        let whole = |((sector, loss), mass): ((&Sector, f64), &f64)| {
            let reaction = self.discrete.problem.reactions[sector.region].at(sector.corner);
            let loss = loss + mass * (reaction * factors[sector.region][1]).im();
            counts(sector).then_some((sector.region, loss))
        };
        let all = element.sectors.iter().zip(sectors).zip(masses);
        all.filter_map(whole).collect()
    }

    /// Among the nodes of an element's cells, outside a substrate.
    fn spot(&self, element: &CornerElement, values: &[T]) -> Spot {
        let (discrete, space) = (self.discrete, self.discrete.problem.space);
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
