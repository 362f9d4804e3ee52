//! A level's matrices row by row. Where each cell's entries go is found once, for all orders and wavelengths.

use num_complex::Complex64;
use signfem_assembly::Scatter;
use signfem_space::{CellUnknowns, Unknowns};
use sprs::CsMat;

/// A cell's function that has a row's unknown.
#[derive(Debug, Clone, Copy)]
struct Holder {
    cell: u32,
    function: u32,
    /// Of its entries, among the offsets.
    first: usize,
}

#[derive(Debug)]
pub struct Rows {
    pub pattern: CsMat<()>,
    holders: Vec<Vec<Holder>>,
    /// Those of each cell that have an unknown.
    functions: Vec<Vec<usize>>,
    /// Each entry's place in its row.
    offsets: Vec<u16>,
}

impl Rows {
    pub fn new(unknowns: &Unknowns) -> Self {
        let cells = 0..unknowns.cell_count();
        let pattern = Scatter::new(unknowns, cells.clone())
            .zeros::<f64>()
            .map(|_| ());
        let of_cell = |cell| {
            let own = unknowns.cell_unknowns(cell);
            Vec::from_iter((0..own.len()).filter(|&function| own[function] != Unknowns::NONE))
        };
        let (functions, mut holders): (Vec<_>, _) = (
            cells.map(of_cell).collect(),
            vec![Vec::new(); pattern.rows()],
        );
        for (cell, functions) in functions.iter().enumerate() {
            for &function in functions {
                holders[unknowns.cell_unknowns(cell)[function] as usize].push(Holder {
                    cell: cell as u32,
                    function: function as u32,
                    first: 0,
                });
            }
        }
        let (mut offsets, mut places) = (Vec::new(), vec![0; pattern.rows()]);
        for (row, holders) in pattern.outer_iterator().zip(&mut holders) {
            row.indices()
                .iter()
                .zip(0_u16..)
                .for_each(|(&column, place)| places[column] = place);
            for holder in holders {
                let own = unknowns.cell_unknowns(holder.cell as usize);
                holder.first = offsets.len();
                offsets.extend(
                    functions[holder.cell as usize]
                        .iter()
                        .map(|&function| places[own[function] as usize]),
                );
            }
        }
        Self {
            pattern,
            holders,
            functions,
            offsets,
        }
    }

    pub fn columns(&self, row: usize) -> &[usize] {
        &self.pattern.indices()[self.pattern.indptr().outer_inds_sz(row)]
    }

    /// Adds a `row` to the `sums` of its columns. `local` gives the entries of a cell's function, unless the cell has no part.
    pub fn add<F: Fn(usize) -> Complex64>(
        &self,
        row: usize,
        sums: &mut [Complex64],
        local: impl Fn(usize, usize) -> Option<F>,
    ) {
        for holder in &self.holders[row] {
            if let Some(entry) = local(holder.cell as usize, holder.function as usize) {
                for (&function, &offset) in self.functions[holder.cell as usize]
                    .iter()
                    .zip(&self.offsets[holder.first..])
                {
                    sums[usize::from(offset)] += entry(function);
                }
            }
        }
    }
}
