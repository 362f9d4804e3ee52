//! The fronts of one pattern, and the factors that are computed on them.
//!
//! Entries come and go as real numbers, two for a complex one, so that the kernels are compiled once, here.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use super::number::Number;
use super::numeric::Elimination;
use super::square::Pivot;
use super::strips::{WIDTH, entries};
use super::substitution::Substitution;
use super::update::update_entries;
use crate::context::Context;
use crate::error::SolverError;
use crate::multifrontal::buffer::Buffer;
use crate::multifrontal::front::{Front, Permuted};
use crate::ordering::{Dissection, inverse};
use crate::sparse::Rows;

pub(crate) struct Structure {
    /// The unknown at each position of the elimination.
    ordering: Vec<u32>,
    position: Vec<u32>,
    root: Front,
}

/// The factors of one matrix.
pub(crate) struct Triangles {
    structure: Arc<Structure>,
    sides: usize,
    /// At each position.
    scales: Vec<f64>,
    factor: Buffer,
    pivots: Pivots,
}

enum Pivots {
    Real(Vec<Pivot<f64>>),
    Complex(Vec<Pivot<Complex64>>),
}

/// A pattern by columns, and its entries.
type Side<'a> = (Rows<'a>, &'a [f64]);

impl Structure {
    /// Of a symmetric pattern.
    pub(crate) fn new(rows: Rows<'_>, Dissection { ordering, tree }: Dissection) -> Self {
        let (position, nothing) = (inverse(&ordering), vec![(); rows.entries()]);
        let pattern = Permuted::new(rows, &nothing, &ordering, &position);
        Self {
            root: Front::analyse(&pattern, &tree, entries),
            ordering,
            position,
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.ordering.len()
    }

    /// The entries that one side of a factor stores.
    pub(crate) fn entries(&self) -> usize {
        self.root.storage
    }

    /// The most memory that a factorisation holds at once, with entries of so many `reals`.
    pub(crate) fn bytes(&self, sides: usize, reals: usize) -> usize {
        let pivot = if reals == 1 {
            size_of::<Pivot<f64>>()
        } else {
            size_of::<Pivot<Complex64>>()
        };
        8 * reals * sides * peak(&self.root, rayon::current_num_threads())
            + (pivot + 8) * self.size()
    }

    /// Factorises a matrix whose rows and columns are multiplied by `scales`.
    pub(crate) fn factorise(
        self: Arc<Self>,
        sides: &[Side<'_>],
        reals: usize,
        scales: &[f64],
        context: Context<'_>,
    ) -> Result<Triangles, SolverError> {
        let scales: Vec<f64> = (self
            .ordering
            .iter()
            .map(|&unknown| scales[unknown as usize]))
        .collect();
        let mut factor = Buffer::zeros(reals * sides.len() * self.entries())?;
        let pivots = if reals == 1 {
            Pivots::Real(self.eliminate(sides, &scales, &mut factor, context)?)
        } else {
            Pivots::Complex(self.eliminate(sides, &scales, &mut factor, context)?)
        };
        Ok(Triangles {
            structure: self,
            sides: sides.len(),
            scales,
            factor,
            pivots,
        })
    }

    fn eliminate<T: Number>(
        &self,
        sides: &[Side<'_>],
        scales: &[f64],
        factor: &mut [f64],
        context: Context<'_>,
    ) -> Result<Vec<Pivot<T>>, SolverError> {
        let sides = (sides.iter())
            .map(|&(rows, entries)| {
                Permuted::new(rows, cast_slice(entries), &self.ordering, &self.position)
            })
            .collect();
        let mut pivots = vec![Pivot::default(); self.size()];
        let elimination = Elimination {
            sides,
            scales,
            context,
        };
        elimination.subtree(&self.root, cast_slice_mut(factor), &mut pivots)?;
        Ok(pivots)
    }
}

/// The most entries that a subtree holds at once, on so many `threads`. Pages of the factor count once they are written.
fn peak(front: &Front, threads: usize) -> usize {
    let (mut held, mut most, mut together) = (0, 0, 0);
    let mut waiting = 0;
    for child in &front.children {
        let share = (threads * (child.end - child.start))
            .div_ceil(front.first().max(front.start + 1) - front.start);
        let own = peak(child, share.min(threads - 1).max(1));
        (most, together) = (most.max(held + own), together + own);
        held += child.storage + update_entries(child);
        waiting += update_entries(child);
    }
    let below = if threads > 1 && front.is_large() {
        together
    } else {
        most
    };
    let copy = front.pivots.min(WIDTH) * front.size();
    below.max(front.storage + update_entries(front).max(waiting) + copy)
}

impl Triangles {
    /// Whether a pivot vanished, so that these are the factors of a slightly different matrix.
    pub(crate) fn is_perturbed(&self) -> bool {
        match &self.pivots {
            Pivots::Real(pivots) => pivots.iter().any(|pivot| pivot.is_replaced),
            Pivots::Complex(pivots) => pivots.iter().any(|pivot| pivot.is_replaced),
        }
    }

    /// Replaces a block, stored by rows, by its solution.
    pub(crate) fn solve_in_place(&self, block: &mut [f64]) {
        match &self.pivots {
            Pivots::Real(pivots) => self.substitute(pivots, block),
            Pivots::Complex(pivots) => self.substitute(pivots, cast_slice_mut(block)),
        }
    }

    fn substitute<T: Number>(&self, pivots: &[Pivot<T>], block: &mut [T]) {
        let Structure { ordering, root, .. } = &*self.structure;
        let Some(width @ 1..) = block.len().checked_div(ordering.len()) else {
            return;
        };
        let rows = || (ordering.iter().map(|&unknown| unknown as usize * width)).zip(&self.scales);
        let mut values = Vec::with_capacity(block.len());
        for (start, &scale) in rows() {
            values.extend(block[start..][..width].iter().map(|&entry| entry * scale));
        }
        let factor = Substitution {
            factor: cast_slice(&self.factor),
            pivots,
            sides: self.sides,
        };
        let positions: Vec<u32> = (0..ordering.len() as u32).collect();
        root.forward(&factor, &positions, &mut values, width);
        let work = root.work(width, |_, _| T::default());
        root.backward(&factor, &positions, &mut values, work);
        for ((start, &scale), row) in rows().zip(values.chunks_exact(width)) {
            (block[start..].iter_mut().zip(row)).for_each(|(entry, &value)| *entry = value * scale);
        }
    }
}
