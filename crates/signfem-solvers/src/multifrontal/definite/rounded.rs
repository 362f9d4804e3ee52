//! The factor rounded to single precision. A solve is bound by reading the factor, and this is half as long.

use bytemuck::{cast_slice, cast_slice_mut};
use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::panel::Columns;
use crate::factorisation::Factorisation;
use crate::multifrontal::buffer::Buffer;
use crate::multifrontal::front::Front;

pub(super) struct Rounded<'a> {
    root: &'a Front,
    /// The unknown at each position of the elimination.
    ordering: &'a [u32],
    /// Two entries in each of its own, in units of `unit`: single precision has a short range.
    factor: Buffer,
    unit: f64,
    positions: Vec<u32>,
}

impl<'a> Rounded<'a> {
    /// `None` if there is no factor, or no memory for the copy.
    pub(super) fn of(root: &'a Front, ordering: &'a [u32], exact: &[f64]) -> Option<Self> {
        // The first pivot.
        let unit = *exact.first()?;
        let scale = unit.recip();
        let mut factor = Buffer::zeros(exact.len().div_ceil(2)).ok()?;
        const BAND: usize = 1 << 16;
        let bands = cast_slice_mut::<f64, f32>(&mut factor).par_chunks_mut(BAND);
        bands
            .zip(exact.par_chunks(BAND))
            .for_each(|(rounded, entries)| {
                (rounded.iter_mut().zip(entries))
                    .for_each(|(rounded, entry)| *rounded = (entry * scale) as f32)
            });
        Some(Self {
            root,
            ordering,
            factor,
            unit,
            positions: (0..root.end as u32).collect(),
        })
    }
}

impl Factorisation for Rounded<'_> {
    fn solve_in_place(&self, block: &mut Array2<f64>) {
        let (root, width) = (self.root, block.ncols());
        assert_eq!(block.nrows(), root.end, "the block does not fit the factor");
        let ordering = &self.ordering[..root.end];
        let largest = |column: ndarray::ArrayView1<'_, f64>| {
            column.fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()))
        };
        let sizes: Vec<f64> = block.axis_iter(Axis(1)).map(largest).collect();
        let mut values = vec![0.0; block.len()];
        for (row, &unknown) in values.chunks_exact_mut(width.max(1)).zip(ordering) {
            for (column, value) in row.iter_mut().enumerate() {
                *value = (block[[unknown as usize, column]] / sizes[column]) as f32;
            }
        }
        let factor = &Columns(cast_slice::<f64, f32>(&self.factor));
        root.forward(factor, &self.positions, &mut values, width);
        let work = root.work(width, |_, _| 0.0);
        root.backward(factor, &self.positions, &mut values, work);
        let scales: Vec<f64> = (sizes.iter().map(|size| size / self.unit / self.unit)).collect();
        for (row, &unknown) in values.chunks_exact(width.max(1)).zip(ordering) {
            for (column, &value) in row.iter().enumerate() {
                block[[unknown as usize, column]] = f64::from(value) * scales[column];
            }
        }
    }
}
