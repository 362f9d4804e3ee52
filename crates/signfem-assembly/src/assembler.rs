//! The cell loop.
//!
//! Each task owns a band of rows and visits, in order, every cell that touches it. So no two tasks
//! write to the same entry, and each entry's sum has the same order for any number of threads. A
//! cell that touches two bands is computed twice, which a local numbering makes rare.

use std::ops::Range;

use rayon::prelude::*;
use signfem_mesh::Facet;
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use crate::integration::Integration;
use crate::pattern::BandPattern;
use crate::sample::Sample;

const BAND: usize = 1 << 13;

/// Adds up local matrices and vectors over cells or facets, on the unknowns of a [`Numbering`].
///
/// A form gets a [`Sample`] and zeroed local storage. Rows and columns of nodes without an unknown are dropped.
pub struct Assembler<'a> {
    numbering: &'a Numbering<'a>,
    /// If there are facets, the bands index them; otherwise they hold cells.
    facets: Option<&'a [Facet]>,
    bands: Vec<Vec<u32>>,
}

impl<'a> Assembler<'a> {
    /// Over all cells of the numbering's regions.
    pub fn new(numbering: &'a Numbering<'a>) -> Self {
        Self::over_cells(numbering, numbering.cells())
    }

    /// Over the given cells.
    pub fn over_cells(numbering: &'a Numbering<'a>, cells: &[u32]) -> Self {
        Self {
            numbering,
            facets: None,
            bands: bands(numbering, cells.iter().map(|&cell| (cell, cell))),
        }
    }

    /// Over the given facets.
    pub fn over_facets(numbering: &'a Numbering<'a>, facets: &'a [Facet]) -> Self {
        Self {
            numbering,
            facets: Some(facets),
            bands: bands(numbering, (0..).zip(facets.iter().map(|facet| facet.cell))),
        }
    }

    /// The numbering.
    pub fn numbering(&self) -> &'a Numbering<'a> {
        self.numbering
    }

    /// The matrix of `form`, by rows.
    pub fn matrix<T: Scalar>(
        &self,
        integration: &Integration<'_>,
        form: impl Fn(&Sample<'_>, &mut [T]) + Sync,
    ) -> CsMat<T> {
        let (starts, columns) = self.pattern();
        let (size, entries) = (self.numbering.count(), bytemuck::zeroed_vec(columns.len()));
        let mut matrix = CsMat::new((size, size), starts, columns, entries);
        self.add_to_matrix(&mut matrix, integration, form);
        matrix
    }

    /// Adds the matrix of `form` to one that was assembled before on these cells, or on more.
    ///
    /// # Panics
    /// If `matrix` lacks an entry that the form touches.
    pub fn add_to_matrix<T: Scalar>(
        &self,
        matrix: &mut CsMat<T>,
        integration: &Integration<'_>,
        form: impl Fn(&Sample<'_>, &mut [T]) + Sync,
    ) {
        assert!(matrix.is_csr(), "the matrix must be stored by rows");
        let width = self.numbering.space().element().nodes().len();
        matrix.modify(|starts, columns, mut entries| {
            let (starts, columns) = (&*starts, &*columns);
            let shares: Vec<&mut [T]> = (0..self.bands.len())
                .map(|band| self.rows(band))
                .map(|rows| {
                    entries
                        .split_off_mut(..starts[rows.end] - starts[rows.start])
                        .expect("a row for each unknown")
                })
                .collect();
            shares
                .into_par_iter()
                .enumerate()
                .for_each(|(band, entries)| {
                    let rows = self.rows(band);
                    self.visit(
                        band,
                        integration,
                        width * width,
                        &form,
                        |unknowns, local| {
                            for (row, local) in unknowns.iter().zip(local.chunks_exact(width)) {
                                let Some(row) = row.filter(|row| rows.contains(row)) else {
                                    continue;
                                };
                                let present = &columns[starts[row]..starts[row + 1]];
                                let entries = &mut entries[starts[row] - starts[rows.start]..];
                                for (column, &value) in unknowns.iter().zip(local) {
                                    if let Some(column) = column {
                                        entries[present
                                            .binary_search(column)
                                            .expect("the entry is in the pattern")] += value;
                                    }
                                }
                            }
                        },
                    );
                });
        });
    }

    /// Adds the vector of `form` to `vector`, which has an entry for each unknown.
    pub fn add_to_vector<T: Scalar>(
        &self,
        vector: &mut [T],
        integration: &Integration<'_>,
        form: impl Fn(&Sample<'_>, &mut [T]) + Sync,
    ) {
        assert_eq!(
            vector.len(),
            self.numbering.count(),
            "the vector does not fit the numbering"
        );
        let width = self.numbering.space().element().nodes().len();
        vector
            .par_chunks_mut(BAND)
            .enumerate()
            .for_each(|(band, entries)| {
                self.visit(band, integration, width, &form, |unknowns, local| {
                    for (row, &value) in unknowns.iter().zip(local) {
                        if let Some(entry) =
                            row.and_then(|row| entries.get_mut(row.wrapping_sub(band * BAND)))
                        {
                            *entry += value;
                        }
                    }
                });
            });
    }

    fn rows(&self, band: usize) -> Range<usize> {
        band * BAND..self.numbering.count().min((band + 1) * BAND)
    }

    fn visit<T: Scalar>(
        &self,
        band: usize,
        integration: &Integration<'_>,
        length: usize,
        form: &impl Fn(&Sample<'_>, &mut [T]),
        mut add: impl FnMut(&[Option<usize>], &[T]),
    ) {
        let (mut sample, mut local, mut unknowns) =
            (integration.sample(), vec![T::zero(); length], Vec::new());
        for &item in &self.bands[band] {
            let sample = match self.facets {
                Some(facets) => sample.move_to_facet(facets[item as usize]),
                None => sample.move_to_cell(item as usize),
            };
            local.fill(T::zero());
            form(sample, &mut local);
            unknowns.clear();
            unknowns.extend(
                sample
                    .nodes()
                    .iter()
                    .map(|&node| self.numbering.unknown(node)),
            );
            add(&unknowns, &local);
        }
    }

    /// Where each row starts, and the columns.
    fn pattern(&self) -> (Vec<usize>, Vec<usize>) {
        let cell = |&item: &u32| {
            self.facets
                .map_or(item, |facets| facets[item as usize].cell) as usize
        };
        let patterns: Vec<BandPattern> = (self.bands.par_iter().enumerate())
            .map_init(
                || vec![0; self.numbering.count()],
                |seen, (band, items)| {
                    BandPattern::new(
                        self.numbering,
                        self.rows(band),
                        items.iter().map(cell),
                        seen,
                    )
                },
            )
            .collect();
        let mut starts = Vec::with_capacity(self.numbering.count() + 1);
        starts.push(0);
        let mut columns = vec![0; patterns.iter().map(|pattern| pattern.columns.len()).sum()];
        let (mut rest, mut shares) = (columns.as_mut_slice(), Vec::new());
        for pattern in &patterns {
            let start = starts[starts.len() - 1];
            starts.extend(pattern.ends.iter().map(|&end| start + end as usize));
            shares.extend(rest.split_off_mut(..pattern.columns.len()));
        }
        shares
            .into_par_iter()
            .zip(patterns)
            .for_each(|(share, pattern)| {
                share
                    .iter_mut()
                    .zip(pattern.columns)
                    .for_each(|(target, column)| *target = column as usize);
            });
        (starts, columns)
    }
}

/// For each band of rows, the items whose cell touches it.
fn bands(numbering: &Numbering<'_>, items: impl Iterator<Item = (u32, u32)>) -> Vec<Vec<u32>> {
    let mut bands = vec![Vec::new(); numbering.count().div_ceil(BAND)];
    for (item, cell) in items {
        for unknown in numbering
            .space()
            .cell_nodes(cell as usize)
            .iter()
            .filter_map(|&node| numbering.unknown(node))
        {
            let band = &mut bands[unknown / BAND];
            if band.last() != Some(&item) {
                band.push(item);
            }
        }
    }
    bands
}
