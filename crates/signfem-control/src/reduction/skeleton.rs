//! The domain cut into parts, each eliminated down to the nodes that parts share.
//!
//! For real `ε` the parts are the two sides and the skeleton is Σ. For complex `ε` there is a part for
//! each phase, so that every factorisation is real, and serves for any multiple of the part's `ε`.

use ndarray::Array2;
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_solvers::sparse_product;
use signfem_space::Scalar;
use sprs::CsMat;

use super::blocks::{add_rows, take_rows};
use super::operators::{Neighbourhood, mass_and_seed};
use super::subdomain::{Assembled, Subdomain};
use crate::discrete::{Discrete, Interface, Strip};
use crate::error::ControlError;
use crate::options::Options;
use crate::problem::{ROUNDING, Side};

pub(crate) struct Skeleton<'p, T> {
    pub(crate) discrete: &'p Discrete<'p, T>,
    pub(crate) part_of_region: Vec<usize>,
    pub(crate) parts: Vec<Subdomain<'p, T>>,
    /// Rising.
    pub(crate) nodes: Vec<u32>,
    /// Where each part's kept unknowns stand among the nodes.
    pub(crate) slots: Vec<Vec<usize>>,
}

impl<'p, T: Scalar> Skeleton<'p, T> {
    /// Each region's part. Regions share one if they have the same phase and pass `may_join`.
    pub(crate) fn partition(
        discrete: &Discrete<'_, T>,
        may_join: impl Fn(usize, usize) -> bool,
    ) -> Vec<usize> {
        let media = &discrete.problem.media;
        let mut leaders: Vec<usize> = Vec::new();
        let alike = |a: usize, b: usize| {
            media[a].side == media[b].side
                && media[a]
                    .phase
                    .zip(media[b].phase)
                    .is_some_and(|(a, b)| (a - b).abs() <= ROUNDING)
        };
        let part = |region| {
            leaders
                .iter()
                .position(|&leader| alike(leader, region) && may_join(leader, region))
                .unwrap_or_else(|| {
                    leaders.push(region);
                    leaders.len() - 1
                })
        };
        (0..media.len()).map(part).collect()
    }

    /// Assembles each part of a problem that [has phases](Discrete::has_phases).
    pub(crate) fn assemble(
        discrete: &'p Discrete<'p, T>,
        part_of_region: &[usize],
        nodes: &[u32],
    ) -> Result<Vec<Assembled<'p, T>>, ControlError> {
        let magnitudes = discrete.magnitudes();
        let assemble = |part: usize| {
            let numbering = discrete.numbering(|region| part_of_region[region] == part, nodes);
            let assembler = Assembler::new(&numbering);
            let (matrix, load) = rayon::join(
                || discrete.matrix(&assembler, &magnitudes, T::abs),
                || discrete.load(&assembler),
            );
            let phase = part_of_region
                .iter()
                .zip(&discrete.problem.media)
                .find(|pair| *pair.0 == part)
                .and_then(|pair| pair.1.phase);
            Ok(Assembled {
                phase: phase.unwrap_or(T::one()),
                matrix,
                load: load?,
                numbering,
            })
        };
        let parts: Vec<_> = (0..part_of_region.iter().max().map_or(0, |last| last + 1))
            .into_par_iter()
            .map(assemble)
            .collect();
        parts.into_iter().collect()
    }

    /// Assembles and eliminates the parts, unless they and `further_bytes` would not fit in memory.
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        part_of_region: Vec<usize>,
        options: &Options,
        further_bytes: usize,
    ) -> Result<Self, ControlError> {
        let nodes = discrete.shared_nodes(&part_of_region);
        let parts = Subdomain::eliminate(
            Self::assemble(discrete, &part_of_region, &nodes)?,
            options,
            further_bytes,
        )?;
        Ok(Self::from_parts(discrete, part_of_region, parts, nodes))
    }

    pub(crate) fn from_parts(
        discrete: &'p Discrete<'p, T>,
        part_of_region: Vec<usize>,
        parts: Vec<Subdomain<'p, T>>,
        nodes: Vec<u32>,
    ) -> Self {
        let slots = |part: &Subdomain<'_, T>| {
            let kept = &part.numbering.nodes()[part.numbering.free_count()..];
            kept.iter()
                .map(|node| nodes.partition_point(|other| other < node))
                .collect()
        };
        Self {
            slots: parts.iter().map(slots).collect(),
            discrete,
            part_of_region,
            parts,
            nodes,
        }
    }

    /// The side of each part, with its `ε` multiplied by its factor.
    pub(crate) fn sides(&self, factors: &[T]) -> Vec<Side> {
        self.parts
            .iter()
            .zip(factors)
            .map(|(part, &factor)| Side::of(part.phase * factor))
            .collect()
    }

    /// Each region's entry, from each part's.
    pub(crate) fn by_region<V: Copy>(&self, by_part: &[V]) -> Vec<V> {
        self.part_of_region
            .iter()
            .map(|&part| by_part[part])
            .collect()
    }

    /// The sum of the parts' Schur complements, each times its scale.
    pub(crate) fn combine<U: Scalar>(&self, scales: &[U]) -> Array2<U> {
        let size = self.nodes.len();
        let mut sum: Vec<U> = bytemuck::zeroed_vec(size * size);
        sum.par_chunks_mut(size.max(1))
            .enumerate()
            .for_each(|(slot, sums)| {
                for ((part, slots), &scale) in self.parts.iter().zip(&self.slots).zip(scales) {
                    if let Ok(row) = slots.binary_search(&slot) {
                        slots
                            .iter()
                            .zip(part.complement.row(row))
                            .for_each(|(&column, &entry)| sums[column] += scale * entry);
                    }
                }
            });
        Array2::from_shape_vec((size, size), sum).expect("a square")
    }

    /// Each side's values at the mesh's nodes, from its trace.
    pub(crate) fn expand(&self, traces: &[Array2<T>; 2]) -> [Vec<T>; 2] {
        let expand = |(part, slots): (&Subdomain<'_, T>, &Vec<usize>)| {
            part.expand(
                take_rows(&traces[Side::of(part.phase) as usize], slots).view(),
                T::one(),
            )
        };
        let unknowns: Vec<_> = self.parts.par_iter().zip(&self.slots).map(expand).collect();
        let mut values = [self.discrete.given.clone(), self.discrete.given.clone()];
        for (part, unknowns) in self.parts.iter().zip(&unknowns) {
            part.numbering
                .scatter(unknowns, &mut values[Side::of(part.phase) as usize]);
        }
        values
    }

    /// The neighbourhood of `interface`, which lies between parts of these `sides`.
    pub(crate) fn neighbourhood(&self, interface: &Interface, sides: &[Side]) -> Pruned<'_, T> {
        let base = |part: usize, node: u32| match self.parts[part].numbering.unknown(node) {
            Some(unknown) => self.parts[part].base(unknown),
            None => [T::zero(), self.discrete.given[node as usize]],
        };
        let (strip, (mass, seed)) = rayon::join(
            || Strip::new(self.discrete, interface, &self.part_of_region, base),
            || mass_and_seed(self.discrete, interface, &self.nodes),
        );
        let rows = self
            .parts
            .iter()
            .enumerate()
            .map(|(index, part)| part.rows(strip.nodes(index)))
            .collect();
        Pruned {
            skeleton: self,
            sides: sides.to_vec(),
            rows,
            strip,
            mass,
            seed,
        }
    }
}

/// The neighbourhood of Σ, reached by solves that are pruned to the strip.
pub(crate) struct Pruned<'s, T> {
    skeleton: &'s Skeleton<'s, T>,
    sides: Vec<Side>,
    /// Each part's unknowns in the strip.
    rows: Vec<Vec<usize>>,
    strip: Strip<T>,
    mass: CsMat<f64>,
    seed: Array2<T>,
}

impl<T: Scalar> Pruned<'_, T> {
    /// A part's values in the strip, from a real or complex trace on the skeleton.
    pub(crate) fn extend_part<U: Scalar>(&self, part: usize, trace: &Array2<U>) -> Array2<U> {
        self.skeleton.parts[part].condensation.extend(
            take_rows(trace, &self.skeleton.slots[part]).view(),
            Some(&self.rows[part]),
        )
    }

    pub(crate) fn mass_matrix(&self) -> &CsMat<f64> {
        &self.mass
    }
}

impl<T: Scalar> Neighbourhood<T> for Pruned<'_, T> {
    fn strip(&self) -> &Strip<T> {
        &self.strip
    }

    fn mass(&self, block: &Array2<T>) -> Array2<T> {
        sparse_product(&self.mass, block.view())
    }

    fn seed(&self) -> &Array2<T> {
        &self.seed
    }

    fn extend(&self, traces: &[Array2<T>; 2]) -> Vec<Array2<T>> {
        self.sides
            .par_iter()
            .enumerate()
            .map(|(part, &side)| self.extend_part(part, &traces[side as usize]))
            .collect()
    }

    fn condense(&self, loads: &[Array2<T>]) -> [Array2<T>; 2] {
        let Skeleton {
            parts,
            slots,
            nodes,
            ..
        } = self.skeleton;
        let condense = |((part, load), rows): ((&Subdomain<'_, T>, &Array2<T>), &Vec<usize>)| {
            part.condensation.condense(load.view(), Some(rows))
        };
        let condensed: Vec<_> = parts
            .par_iter()
            .zip(loads)
            .zip(&self.rows)
            .map(condense)
            .collect();
        let mut sums = [(); 2].map(|()| Array2::zeros((nodes.len(), loads[0].ncols())));
        for ((load, slots), &side) in condensed.iter().zip(slots).zip(&self.sides) {
            add_rows(&mut sums[side as usize], slots, load);
        }
        sums
    }
}
