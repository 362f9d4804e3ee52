//! The terms of corner elements in an [`Affine`] system: those of each sample of an interpolant.
//!
//! The samples' weights are the last scales: first those of the blocks, then those of the fields.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex64;
use signfem_space::Scalar;
use sprs::CsMat;

use super::affine::Affine;
use super::weight::Weight;
use crate::corner::CornerElement;
use crate::discrete::blocks::{Block, as_column, complex, summed_rows, take_rows, unknown_rows};
use crate::error::ControlError;
use crate::problem::Surroundings;

type Source<T> = (Option<usize>, Vec<T>);

/// Where the elements' blocks stand among the unknowns.
pub(crate) struct OutlineRows {
    /// The unknowns on any outline, rising.
    pub(crate) support: Vec<usize>,
    /// For each of those, the corners that have it, each with its index there.
    holders: Vec<Vec<(usize, usize)>>,
    /// For each corner, its unknowns' places in the support, each with its index on the outline.
    columns: Vec<Vec<(usize, usize)>>,
}

impl OutlineRows {
    pub(crate) fn new(
        corners: &[Arc<CornerElement>],
        unknown: impl Fn(u32) -> Option<usize>,
    ) -> Self {
        let mut holders = BTreeMap::<usize, Vec<_>>::new();
        for (corner, element) in corners.iter().enumerate() {
            for (index, &[node, _]) in element.outline.iter().enumerate() {
                (unknown(node).into_iter())
                    .for_each(|unknown| holders.entry(unknown).or_default().push((corner, index)));
            }
        }
        let mut columns = vec![Vec::new(); corners.len()];
        for (place, holders) in holders.values().enumerate() {
            (holders.iter()).for_each(|&(corner, index)| columns[corner].push((place, index)));
        }
        let (support, holders) = holders.into_iter().unzip();
        Self {
            support,
            holders,
            columns,
        }
    }

    /// The sum of these `elements`' blocks, on the support.
    pub(crate) fn matrix(&self, elements: &[Arc<CornerElement>]) -> CsMat<Complex64> {
        let count = self.support.len();
        summed_rows((count, count), |place, entries| {
            for &(corner, row) in &self.holders[place] {
                let (row, columns) = (elements[corner].stiffness.row(row), &self.columns[corner]);
                entries.extend(columns.iter().map(|&(place, index)| (place, row[index])));
            }
        })
    }
}

impl<T: Scalar> Affine<'_, T> {
    pub(crate) fn add_corners(
        &mut self,
        samples: &[Vec<Arc<CornerElement>>],
    ) -> Result<(), ControlError> {
        let corners = &self.discrete.corners;
        let rows = OutlineRows::new(corners, |node| self.numbering.unknown(node));
        let OutlineRows {
            support, columns, ..
        } = &rows;
        let lifted = Vec::from_iter(corners.iter().map(|element| self.lifted(element)));
        let (sources, nothing) = (
            self.patch_sources()?,
            vec![T::zero(); self.discrete.given.len()],
        );

        for (sample, elements) in samples.iter().enumerate() {
            let [block, field] =
                [sample, samples.len() + sample].map(|index| self.definite + index);
            self.add_complex(support, &rows.matrix(elements), &Weight::of([block]));

            let loads = self.liftings.len();
            let (mut load, mut form) = (
                Block::zeros((support.len(), loads)),
                Block::zeros((loads, loads)),
            );
            for ((element, lifted), columns) in elements.iter().zip(&lifted).zip(columns) {
                let image = element.stiffness.dot(lifted);
                form += &lifted.t().dot(&image);
                (columns.iter()).for_each(|&(place, index)| {
                    load.row_mut(place)
                        .scaled_add(-Complex64::ONE, &image.row(index))
                });
            }
            self.add_load(support, load, Weight::of([block]));
            self.constants.push((Weight::of([block]), form));

            for (part, source) in &sources {
                let mut nodal = source.clone();
                elements
                    .iter()
                    .for_each(|element| element.condense(&mut nodal, &nothing));
                let load = take_rows(&unknown_rows(&self.numbering, &as_column(&nodal)), support);
                self.add_load(
                    support,
                    complex(&load),
                    Weight::of(part.iter().copied().chain([field])),
                );
            }
        }
        Ok(())
    }

    /// The differences on an element's outline, for each lifting.
    pub(crate) fn lifted(&self, element: &CornerElement) -> Block {
        let mut lifted = Block::zeros((element.outline.len(), self.liftings.len()));
        for (mut column, lifting) in lifted.columns_mut().into_iter().zip(&self.liftings) {
            column.assign(&element.differences(|node| lifting[node as usize]));
        }
        lifted
    }

    /// The loads within the patches, on all nodes, each with the part whose scale multiplies it.
    fn patch_sources(&self) -> Result<Vec<Source<T>>, ControlError> {
        let mut sources = Vec::new();
        if !matches!(
            self.discrete.problem.surroundings,
            Surroundings::Lattice { .. }
        ) {
            for part in 0..self.phases.len() {
                let loads = self
                    .discrete
                    .patch_loads(|region| self.part_of_region[region] == part)?;
                sources.extend([None, Some(part)].into_iter().zip(loads));
            }
        }
        sources.retain(|source| !source.1.iter().all(T::is_zero));
        Ok(sources)
    }
}
