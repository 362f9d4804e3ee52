//! Adding local matrices into a sparse one, for any space.

use signfem_space::{CellUnknowns, Scalar, Unknowns};
use sprs::CsMat;

use crate::pattern::BandPattern;

/// The pattern of a space's matrices on some of its cells.
///
/// It serves forms whose local matrices the caller computes, as those of edge elements. For Lagrange
/// elements, [`Assembler`](crate::Assembler) also runs the cell loop.
#[derive(Debug, Clone)]
pub struct Scatter {
    starts: Vec<usize>,
    columns: Vec<usize>,
}

impl Scatter {
    /// With an entry for each two unknowns that share one of the `cells`.
    pub fn new(space: &impl CellUnknowns, cells: impl IntoIterator<Item = usize>) -> Self {
        let (count, width) = (space.unknown_count(), space.cell_unknowns(0).len());
        let unknowns: Vec<u32> = cells
            .into_iter()
            .flat_map(|cell| space.cell_unknowns(cell))
            .copied()
            .collect();
        let pattern = BandPattern::of(&unknowns, width, 0..count, &mut vec![0; count]);
        Self {
            starts: [0]
                .iter()
                .chain(&pattern.ends)
                .map(|&end| end as usize)
                .collect(),
            columns: pattern
                .columns
                .iter()
                .map(|&column| column as usize)
                .collect(),
        }
    }

    /// A matrix of zeros with this pattern, by rows.
    pub fn zeros<T: Scalar>(&self) -> CsMat<T> {
        let size = self.starts.len() - 1;
        CsMat::new(
            (size, size),
            self.starts.clone(),
            self.columns.clone(),
            bytemuck::zeroed_vec(self.columns.len()),
        )
    }

    /// Adds the matrix of a cell with these `unknowns` to one from [`Self::zeros`]. `local` gives its entry for
    /// two of the cell's functions. Functions without an unknown are dropped.
    ///
    /// # Panics
    /// If the cell is not one of the pattern's.
    pub fn add<T: Scalar>(
        &self,
        matrix: &mut CsMat<T>,
        unknowns: &[u32],
        local: impl Fn(usize, usize) -> T,
    ) {
        let mut rising: Vec<(usize, usize)> = (unknowns.iter().enumerate())
            .filter(|&(_, &unknown)| unknown != Unknowns::NONE)
            .map(|(function, &unknown)| (unknown as usize, function))
            .collect();
        rising.sort_unstable();
        let entries = matrix.data_mut();
        for &(row, test) in &rising {
            let range = self.starts[row]..self.starts[row + 1];
            let (columns, entries, mut place) =
                (&self.columns[range.clone()], &mut entries[range], 0);
            for &(column, trial) in &rising {
                while columns[place] != column {
                    place += 1;
                }
                entries[place] += local(test, trial);
            }
        }
    }
}
