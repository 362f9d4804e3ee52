//! The terms of `GᵀG` and `Gᵀg` in an [`Affine`] system. The strip has a layer for each scale.

use std::collections::BTreeSet;

use ndarray::Axis;
use num_complex::Complex64;
use signfem_space::Scalar;
use sprs::CsMat;

use super::affine::Affine;
use super::weight::{Class, Weight};
use crate::discrete::blocks::{Block, add_rows, complex, row_of, summed_rows};
use crate::discrete::{Scale, Strip};

impl<T: Scalar> Affine<'_, T> {
    /// `None` without a Σ.
    pub(super) fn strip(&self) -> Option<Strip<T>> {
        (!self.facets.is_empty()).then(|| {
            Strip::parted(
                self.discrete,
                &self.facets,
                &self.part_of_region,
                &self.liftings,
            )
        })
    }

    pub(super) fn add_damping(&mut self, strip: &Strip<T>) {
        let classes = BTreeSet::from_iter(strip.scales().iter().map(|&scales| self.class(scales)));
        (classes.into_iter()).for_each(|class| self.add_class(strip, class));
    }

    fn class(&self, [a, b]: [Scale; 2]) -> Class {
        let side = |scale: Scale| {
            let magnitude = self.discrete.problem.media[scale.region as usize].magnitude;
            (
                scale.layer as usize,
                (if a.layer == b.layer { 1.0 } else { magnitude }).to_bits(),
            )
        };
        [side(a).min(side(b)), side(a).max(side(b))]
    }

    /// From the rows of one class.
    fn add_class(&mut self, strip: &Strip<T>, class: Class) {
        let weights = strip.weights(|scales| self.class(scales) == class);
        let (normal, [a, b]) = (strip.normal_matrix(&weights), class.map(|side| side.0));
        // Only a cell's own rows have a reaction.
        let reaction = Some(self.phases.len() + a).filter(|&layer| layer < self.definite);
        let layers =
            Vec::from_iter(std::iter::once(a).chain(if a == b { reaction } else { Some(b) }));
        let weight = |scales: Vec<usize>| Weight {
            class: Some(class),
            ..Weight::of(scales)
        };
        for (index, &first) in layers.iter().enumerate() {
            for &second in &layers[index..] {
                let (pair, weight) = ([first, second], weight(vec![first, second]));
                // A reaction may have any phase, but without one the imaginary part is rounding.
                if second < self.phases.len() {
                    let (support, matrix) = self.block(strip, &normal, pair);
                    self.add_matrix(support, matrix, weight);
                } else {
                    let (support, matrix) = self.block(strip, &normal, pair);
                    self.add_complex(&support, &matrix, &weight);
                }
            }
        }
        for source in layers.iter().copied().map(Some).chain([None]) {
            let column = |base| source.map_or(0, |layer| strip.offset_column(base, layer));
            let columns = Vec::from_iter((0..self.liftings.len()).map(column));
            let offsets = strip.offsets().select(Axis(1), &columns);
            if offsets.iter().all(T::is_zero) {
                continue;
            }
            let loads = strip.apply_transposed(&(-complex(&offsets) * &weights));
            for &layer in &layers {
                let unknowns = self.unknowns(strip.nodes(layer));
                let support = distinct(unknowns.clone());
                let mut load = Block::zeros((support.len(), columns.len()));
                let places =
                    Vec::from_iter(unknowns.iter().map(|&unknown| place(&support, unknown)));
                add_rows(&mut load, &places, &loads[layer]);
                self.add_load(
                    &support,
                    load,
                    weight(std::iter::once(layer).chain(source).collect()),
                );
            }
        }
    }

    /// The symmetric part of `normal` that joins two layers, on the unknowns that it touches.
    fn block<U: Scalar>(
        &self,
        strip: &Strip<T>,
        normal: &CsMat<T>,
        [a, b]: [usize; 2],
    ) -> (Vec<usize>, CsMat<U>) {
        let ends = &[[a, b], [b, a]][..1 + usize::from(a != b)];
        // Each row's unknown, with that row and the layer of its columns. Periodic images share an unknown.
        let mut rows = Vec::new();
        for &[layer, other] in ends {
            let all = self
                .unknowns(strip.nodes(layer))
                .into_iter()
                .zip(strip.columns(layer));
            let present = all.filter(|&(_, row)| row_of(normal, row).next().is_some());
            rows.extend(present.map(|(unknown, row)| (unknown, row, other)));
        }
        rows.sort_unstable();
        let support = distinct(rows.iter().map(|row| row.0).collect());
        let mut places = vec![0; normal.cols()];
        (rows.iter()).for_each(|&(unknown, row, _)| places[row] = place(&support, unknown));
        let turn = self.turn(&[a, b]);
        let turned = |entry: T| U::from_complex(turn * Into::<Complex64>::into(entry));
        let matrix = summed_rows((support.len(), support.len()), |local, entries| {
            let later = &rows[rows.partition_point(|row| row.0 < support[local])..];
            for &(_, row, other) in later.iter().take_while(|row| row.0 == support[local]) {
                let terms =
                    row_of(normal, row).filter(|term| strip.columns(other).contains(&term.0));
                entries.extend(terms.map(|(column, entry)| (places[column], turned(entry))));
            }
        });
        (support, matrix)
    }
}

/// Rising, and each once.
fn distinct(mut unknowns: Vec<usize>) -> Vec<usize> {
    unknowns.sort_unstable();
    unknowns.dedup();
    unknowns
}

fn place(support: &[usize], unknown: usize) -> usize {
    support.partition_point(|&other| other < unknown)
}
