//! Which unknowns belong to each cell.

use crate::space::Space;

/// What assembly needs to know of a space.
pub trait CellUnknowns {
    /// The number of unknowns.
    fn unknown_count(&self) -> usize;
    /// The number of cells.
    fn cell_count(&self) -> usize;
    /// The unknown of each of a cell's functions, or [`Unknowns::NONE`]. All cells have equally many.
    fn cell_unknowns(&self, cell: usize) -> &[u32];
}

impl CellUnknowns for Space<'_> {
    fn unknown_count(&self) -> usize {
        self.node_count()
    }

    fn cell_count(&self) -> usize {
        self.mesh().cell_count()
    }

    fn cell_unknowns(&self, cell: usize) -> &[u32] {
        self.cell_nodes(cell)
    }
}

/// A table of the cells' unknowns, for a product of spaces or a part of one.
#[derive(Debug, Clone)]
pub struct Unknowns {
    pub(crate) count: usize,
    pub(crate) width: usize,
    pub(crate) table: Vec<u32>,
}

impl Unknowns {
    /// Stands for the unknown of a function that has none.
    pub const NONE: u32 = u32::MAX;

    /// Those of two spaces on one mesh. The second's follow the first's, in each cell too.
    pub fn product(first: &impl CellUnknowns, second: &impl CellUnknowns) -> Self {
        let (offset, mut table) = (first.unknown_count(), Vec::new());
        for cell in 0..first.cell_count() {
            table.extend(first.cell_unknowns(cell));
            table.extend(
                (second.cell_unknowns(cell).iter())
                    .map(|unknown| unknown.saturating_add(offset as u32)),
            );
        }
        Self {
            count: offset + second.unknown_count(),
            width: table.len() / first.cell_count(),
            table,
        }
    }

    /// Only the distinct unknowns of `kept`, each numbered by its place there.
    pub fn restricted(space: &impl CellUnknowns, kept: &[usize]) -> Self {
        let mut places = vec![Self::NONE; space.unknown_count()];
        (kept.iter().zip(0..)).for_each(|(&unknown, place)| places[unknown] = place);
        let table: Vec<u32> = (0..space.cell_count())
            .flat_map(|cell| space.cell_unknowns(cell))
            .map(|&unknown| places.get(unknown as usize).copied().unwrap_or(Self::NONE))
            .collect();
        Self {
            count: kept.len(),
            width: table.len() / space.cell_count(),
            table,
        }
    }
}

impl CellUnknowns for Unknowns {
    fn unknown_count(&self) -> usize {
        self.count
    }

    fn cell_count(&self) -> usize {
        self.table.len() / self.width
    }

    #[inline]
    fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.table[cell * self.width..][..self.width]
    }
}
