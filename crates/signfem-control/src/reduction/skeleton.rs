//! The domain cut into parts, each eliminated down to the nodes that parts share.
//!
//! For real `ε` the parts are the two sides and the skeleton is Σ. For complex `ε` there is a part for
//! each phase, so that every factorisation is real.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_solvers::Context;
use signfem_solvers::dense::product;
use signfem_space::Scalar;

use super::subdomain::{Assembled, Subdomain};
use crate::discrete::Discrete;
use crate::discrete::blocks::{Block, add_rows, scatter_rows, take_rows};
use crate::error::ControlError;
use crate::options::Backend;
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

    /// Assembles and eliminates the parts, unless they would not fit in memory.
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        part_of_region: Vec<usize>,
        backend: Backend,
        context: Context<'_>,
    ) -> Result<Self, ControlError> {
        let nodes = discrete.shared_nodes(&part_of_region);
        let parts = Subdomain::eliminate(
            Self::assemble(discrete, &part_of_region, &nodes)?,
            backend,
            context,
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

    /// What multiplies each part's complement in `K`.
    pub(crate) fn phases<U: Scalar>(&self) -> Vec<U> {
        self.parts
            .iter()
            .map(|part| U::from_complex(part.phase.into()))
            .collect()
    }

    /// `b`.
    pub(crate) fn load(&self) -> Array2<T> {
        self.gather(1, self.parts.iter().map(Subdomain::condensed_load))
    }

    /// The sum of blocks on each part's kept unknowns.
    pub(crate) fn gather<U: Scalar>(
        &self,
        width: usize,
        by_part: impl IntoIterator<Item = Array2<U>>,
    ) -> Array2<U> {
        let mut sum = Array2::zeros((self.nodes.len(), width));
        (by_part.into_iter().zip(&self.slots))
            .for_each(|(block, slots)| add_rows(&mut sum, slots, &block));
        sum
    }

    /// The sum of the parts' complements applied to `block`, each times its scale.
    pub(crate) fn apply<U: Scalar>(&self, block: &Array2<U>, scales: &[U]) -> Array2<U> {
        let fluxes =
            (self.parts.iter().zip(&self.slots).zip(scales)).map(|((part, slots), &scale)| {
                product(part.complement.view(), take_rows(block, slots).view())
                    .mapv_into(|flux| flux * scale)
            });
        self.gather(block.ncols(), fluxes)
    }

    /// Solves `K u = load` around `on_skeleton`, which gives the trace from the condensed load.
    ///
    /// The load is `shared` on the skeleton, and for each part a block on its chosen rows; the
    /// solution comes in the same shapes.
    pub(crate) fn solve_through(
        &self,
        shared: Block,
        loads: Vec<(ArrayView2<'_, Complex64>, Option<&[usize]>)>,
        on_skeleton: impl FnOnce(&Block) -> Block,
    ) -> (Block, Vec<Block>) {
        let (condensed, rests): (Vec<_>, Vec<_>) = (self.parts.par_iter().zip(loads))
            .map(|(part, (load, rows))| part.condensation.begin(load, rows))
            .unzip();
        let trace = on_skeleton(&(self.gather(shared.ncols(), condensed) + shared));
        let solutions = (rests
            .into_par_iter()
            .zip(&self.slots)
            .zip(self.phases::<Complex64>()))
        .map(|((finish, slots), phase)| finish(take_rows(&trace, slots) * phase) * phase.conj())
        .collect();
        (trace, solutions)
    }

    /// The same for a load on the mesh's nodes.
    pub(crate) fn respond(
        &self,
        mut load: Block,
        on_skeleton: impl FnOnce(&Block) -> Block,
    ) -> Block {
        // Taking each entry counts a shared node once.
        let mut take = |part: &Subdomain<'_, T>| {
            let nodes = part.numbering.nodes();
            Block::from_shape_fn((nodes.len(), load.ncols()), |(row, column)| {
                load.get_mut([nodes[row] as usize, column])
                    .map(std::mem::take)
                    .unwrap_or_default()
            })
        };
        let loads: Vec<Block> = self.parts.iter().map(&mut take).collect();
        let (_, solutions) = self.solve_through(
            Block::zeros((self.nodes.len(), load.ncols())),
            loads.iter().map(|load| (load.view(), None)).collect(),
            on_skeleton,
        );
        load.fill(Complex64::ZERO);
        (self.parts.iter().zip(&solutions))
            .for_each(|(part, solution)| scatter_rows(&part.numbering, solution, &mut load));
        load
    }

    /// Each side's values at the mesh's nodes, from its trace and the nodes where `b − K u` is not zero.
    pub(crate) fn expand(&self, traces: &[Array2<T>; 2], defect: &[(u32, T)]) -> [Vec<T>; 2] {
        let expand = |(part, slots): (&Subdomain<'_, T>, &Vec<usize>)| {
            part.expand(
                take_rows(&traces[Side::of(part.phase) as usize], slots),
                defect,
            )
        };
        let unknowns: Vec<_> = self.parts.par_iter().zip(&self.slots).map(expand).collect();
        let mut values = [(); 2].map(|()| self.discrete.blank_values());
        for (part, unknowns) in self.parts.iter().zip(&unknowns) {
            part.numbering
                .scatter(unknowns, &mut values[Side::of(part.phase) as usize]);
        }
        values
    }
}
