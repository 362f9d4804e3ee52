//! The neighbourhood of Σ on a skeleton, reached by solves that are pruned to the strip.

use std::ops::Range;

use ndarray::{Array2, Axis, concatenate, s};
use rayon::prelude::*;
use signfem_space::Scalar;

use super::operators::Neighbourhood;
use super::skeleton::Skeleton;
use crate::discrete::blocks::{Block, padded, take_rows, unknowns_at};
use crate::discrete::{Interface, Strip};

pub(crate) struct Pruned<'s, T> {
    skeleton: &'s Skeleton<'s, T>,
    /// Each part's unknowns in the strip.
    rows: Vec<Vec<usize>>,
    /// Those of them in its interior, and where they stand among `nodes`.
    interiors: Vec<(Vec<usize>, Range<usize>)>,
    nodes: Vec<u32>,
    places: Vec<Vec<usize>>,
    strip: Strip<T>,
}

impl<'s, T: Scalar> Pruned<'s, T> {
    pub(crate) fn new(skeleton: &'s Skeleton<'s, T>, interface: &Interface) -> Self {
        let (discrete, parts) = (skeleton.discrete, &skeleton.parts);
        let base = |part: usize, node: u32| match parts[part].numbering.unknown(node) {
            Some(unknown) => parts[part].base(unknown),
            None => discrete.given[node as usize],
        };
        let strip = Strip::new(discrete, &interface.facets, &skeleton.part_of_region, base);
        let mut nodes = skeleton.nodes.clone();
        let (mut rows, mut interiors, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (part, slots)) in parts.iter().zip(&skeleton.slots).enumerate() {
            let (in_strip, first, mut interior) = (
                unknowns_at(&part.numbering, strip.nodes(index)),
                nodes.len(),
                Vec::new(),
            );
            let place = |&row: &usize| match row.checked_sub(part.numbering.free_count()) {
                Some(kept) => slots[kept],
                None => {
                    interior.push(row);
                    nodes.push(part.numbering.nodes()[row]);
                    nodes.len() - 1
                }
            };
            places.push(in_strip.iter().map(place).collect());
            interiors.push((interior, first..nodes.len()));
            rows.push(in_strip);
        }
        Self {
            skeleton,
            rows,
            interiors,
            nodes,
            places,
            strip,
        }
    }

    /// Each part's values in the strip, from a real or complex trace on the skeleton.
    pub(crate) fn extend_trace<U: Scalar>(&self, trace: &Array2<U>) -> Vec<Array2<U>> {
        let Skeleton { parts, slots, .. } = self.skeleton;
        (parts.par_iter().zip(slots).zip(&self.rows))
            .map(|((part, slots), rows)| {
                part.condensation
                    .extend(take_rows(trace, slots).view(), Some(rows))
            })
            .collect()
    }

    /// The transpose of [`Self::extend_trace`], on each part's kept unknowns.
    pub(crate) fn condense_parts<U: Scalar>(&self, loads: &[Array2<U>]) -> Vec<Array2<U>> {
        (self.skeleton.parts.par_iter().zip(loads).zip(&self.rows))
            .map(|((part, load), rows)| part.condensation.condense(load.view(), Some(rows)))
            .collect()
    }

    /// `Eᵀ A E · trace`, where `E` extends it to [`Neighbourhood::nodes`], and `apply` multiplies by `A` on those.
    pub(crate) fn on_skeleton(
        &self,
        trace: &Array2<T>,
        apply: impl FnOnce(&Array2<T>) -> Array2<T>,
    ) -> Array2<T> {
        let Skeleton { parts, slots, .. } = self.skeleton;
        let each = || parts.par_iter().zip(slots).zip(&self.interiors);
        let interiors = Vec::from_par_iter(each().map(|((part, slots), (rows, _))| {
            (part.condensation).extend(take_rows(trace, slots).view(), Some(rows))
        }));
        let blocks = Vec::from_iter([trace].into_iter().chain(&interiors).map(Array2::view));
        let image = apply(&concatenate(Axis(0), &blocks).expect("blocks of one width"));
        let condensed = each().map(|((part, _), (rows, range))| {
            (part.condensation).condense(image.slice(s![range.clone(), ..]), Some(rows))
        });
        self.skeleton
            .gather(trace.ncols(), Vec::from_par_iter(condensed))
            + image.slice(s![..trace.nrows(), ..])
    }

    /// A load on the skeleton as one on all of [`Neighbourhood::nodes`].
    pub(crate) fn padded(&self, load: &Block) -> Block {
        padded(load, self.nodes.len())
    }

    /// The `z` that solves `K z = load` in the interiors and has the trace that `on_skeleton` gives,
    /// and `K z`. All three are on [`Neighbourhood::nodes`]; `K z` is zero elsewhere.
    pub(crate) fn resolve(
        &self,
        load: &Block,
        on_skeleton: impl FnOnce(&Block) -> Block,
    ) -> [Block; 2] {
        let (shared, mut image) = (s![..self.skeleton.nodes.len(), ..], load.clone());
        let loads = (self.interiors.iter())
            .map(|(rows, range)| (load.slice(s![range.clone(), ..]), Some(&rows[..])));
        let (trace, interiors) = self.skeleton.solve_through(
            load.slice(shared).to_owned(),
            loads.collect(),
            |condensed| {
                let trace = on_skeleton(condensed);
                let miss = self.skeleton.apply(&trace, &self.skeleton.phases()) - condensed;
                image
                    .slice_mut(shared)
                    .zip_mut_with(&miss, |entry, &miss| *entry += miss);
                trace
            },
        );
        let blocks: Vec<_> = std::iter::once(&trace)
            .chain(&interiors)
            .map(Block::view)
            .collect();
        let solution = concatenate(Axis(0), &blocks).expect("blocks of one width");
        [solution, image]
    }
}

impl<T: Scalar> Neighbourhood<T> for Pruned<'_, T> {
    fn strip(&self) -> &Strip<T> {
        &self.strip
    }

    fn extend(&self, trace: &Array2<T>) -> Vec<Array2<T>> {
        self.extend_trace(trace)
    }

    fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    fn places(&self) -> &[Vec<usize>] {
        &self.places
    }

    fn base(&self) -> Vec<T> {
        let mut values = vec![T::zero(); self.skeleton.nodes.len()];
        for (part, (rows, _)) in self.skeleton.parts.iter().zip(&self.interiors) {
            values.extend(rows.iter().map(|&row| part.base(row)));
        }
        values
    }
}
