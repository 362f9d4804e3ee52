//! The sparsity pattern of a band of rows.

use std::ops::Range;

use signfem_space::Numbering;

const NONE: u32 = u32::MAX;

/// For each row of a band, the unknowns that share a cell with it.
pub(crate) struct BandPattern {
    /// Where each row ends in `columns`.
    pub(crate) ends: Vec<u32>,
    /// Rising in each row.
    pub(crate) columns: Vec<u32>,
}

impl BandPattern {
    /// `seen` has an entry for each unknown, none of which is one more than any of these rows.
    pub(crate) fn new(
        numbering: &Numbering<'_>,
        rows: Range<usize>,
        cells: impl Iterator<Item = usize>,
        seen: &mut [u32],
    ) -> Self {
        let space = numbering.space();
        let width = space.element().nodes().len();
        let mut unknowns = Vec::new();
        for cell in cells {
            unknowns.extend(space.cell_nodes(cell).iter().map(|&node| {
                numbering
                    .unknown(node)
                    .map_or(NONE, |unknown| unknown as u32)
            }));
        }
        Self::of(&unknowns, width, rows, seen)
    }

    /// The same from `width` unknowns for each cell, where `u32::MAX` is none.
    pub(crate) fn of(unknowns: &[u32], width: usize, rows: Range<usize>, seen: &mut [u32]) -> Self {
        // Each row's cells, as a list threaded through `unknowns`.
        let (mut heads, mut next) = (vec![NONE; rows.len()], vec![(NONE, 0); unknowns.len()]);
        for (cell, nodes) in unknowns.chunks_exact(width).enumerate() {
            for (slot, &unknown) in (cell * width..).zip(nodes) {
                if let Some(head) = heads.get_mut((unknown as usize).wrapping_sub(rows.start)) {
                    next[slot] = (std::mem::replace(head, slot as u32), (cell * width) as u32);
                }
            }
        }
        let mut pattern = Self {
            ends: Vec::with_capacity(rows.len()),
            columns: Vec::with_capacity(unknowns.len() * 2),
        };
        for (row, mut slot) in rows.zip(heads) {
            let (start, stamp) = (pattern.columns.len(), row as u32 + 1);
            while let Some(&(following, first)) = next.get(slot as usize) {
                for &column in &unknowns[first as usize..][..width] {
                    if column != NONE
                        && std::mem::replace(&mut seen[column as usize], stamp) != stamp
                    {
                        pattern.columns.push(column);
                    }
                }
                slot = following;
            }
            pattern.columns[start..].sort_unstable();
            pattern.ends.push(pattern.columns.len() as u32);
        }
        pattern
    }
}
