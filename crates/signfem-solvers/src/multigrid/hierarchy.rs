//! The levels of a multigrid, and one cycle through them.

use std::borrow::Cow;

use ndarray::{Array2, ArrayView2, s};
use sprs::CsMat;

use super::aggregation;
use super::level::Level;
use super::packed::{Packed, add_products};
use crate::dense::DenseCholesky;
use crate::entry::{Entry, as_real, by_rows, from_real, reals};
use crate::error::{SolverError, check_shape};
use crate::products::weighted_product;

/// A matrix of this size is factorised.
const COARSEST: usize = 200;
/// A level with less than this part of the entries of the one above is visited twice, which keeps
/// the rate from falling with the number of levels.
const CHEAP: f64 = 0.35;

/// A [`Multigrid`](super::Multigrid) without the matrix itself: a preconditioner only. It is not promised.
#[derive(Debug)]
pub struct Hierarchy {
    levels: Vec<Level>,
    /// The prolongation to each level from the next, and its transpose.
    transfers: Vec<[Packed; 2]>,
    /// Of the last level, unless that is large and yet has no strong couplings left.
    coarsest: Option<DenseCholesky>,
}

impl Hierarchy {
    /// As [`Multigrid::with_coarse_levels`](super::Multigrid::with_coarse_levels).
    pub fn new(matrix: &CsMat<f64>, prolongations: Vec<CsMat<f64>>) -> Result<Self, SolverError> {
        check_shape(matrix, matrix.rows())?;
        u32::try_from(matrix.rows()).map_err(|_| SolverError::OutOfMemory)?;
        let mut matrix = if matrix.is_csr() {
            Cow::Borrowed(matrix)
        } else {
            Cow::Owned(matrix.to_csr())
        };
        let (mut levels, mut transfers, mut given) =
            (Vec::new(), Vec::new(), prolongations.into_iter());
        loop {
            let diagonal: Vec<f64> = (0..matrix.rows())
                .map(|row| matrix.get(row, row).copied().unwrap_or(0.0))
                .collect();
            if !diagonal.iter().all(|&entry| entry > 0.0)
                || !matrix.data().iter().all(|entry| entry.is_finite())
            {
                return Err(SolverError::NotPositiveDefinite);
            }
            if matrix.rows() <= COARSEST {
                levels.push(Level::new(&matrix, &diagonal));
                let mut dense = Array2::zeros(matrix.shape());
                matrix
                    .iter()
                    .for_each(|(&entry, place)| dense[place] = entry);
                let coarsest = Some(DenseCholesky::new(dense)?);
                return Ok(Self {
                    levels,
                    transfers,
                    coarsest,
                });
            }
            let first = given
                .next()
                .filter(|given| given.rows() > 0 && given.cols() > 0)
                .map(CsMat::into_csr);
            if let Some((rows, columns)) = first
                .as_ref()
                .map(CsMat::shape)
                .filter(|shape| shape.0 != matrix.rows())
            {
                return Err(SolverError::Shape {
                    expected: matrix.rows(),
                    rows,
                    columns,
                });
            }
            let (level, prolongation) = rayon::join(
                || Level::new(&matrix, &diagonal),
                || first.or_else(|| aggregation::prolongation(&matrix, &diagonal)),
            );
            levels.push(level);
            let Some(prolongation) = prolongation else {
                return Ok(Self {
                    levels,
                    transfers,
                    coarsest: None,
                });
            };
            let (restriction, image) = rayon::join(
                || prolongation.transpose_view().to_csr(),
                || weighted_product(&matrix, |_| 1.0, &prolongation),
            );
            matrix = Cow::Owned(weighted_product(&restriction, |_| 1.0, &image));
            transfers.push(
                [&prolongation, &restriction]
                    .map(|transfer| Packed::new(transfer, 1.0, |_, _, entry| entry)),
            );
        }
    }

    /// One cycle on each column of a real or complex block. A few real columns at once share each reading of the matrices.
    pub fn cycle<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        assert_eq!(
            block.nrows(),
            self.levels[0].size(),
            "the block does not fit the matrix"
        );
        if let (Some(entries), width @ (1 | 2 | 4 | 8)) =
            (block.to_slice(), block.ncols() * reals::<T>())
        {
            return from_real(self.on_columns(bytemuck::cast_slice(entries), width));
        }
        let (mut real, mut first) = (as_real(block), 0);
        while first < real.ncols() {
            let width = 1 << (real.ncols() - first).min(8).ilog2();
            let mut columns = real.slice_mut(s![.., first..first + width]);
            let entries = by_rows(columns.as_standard_layout().into_owned());
            columns.assign(&self.on_columns(&entries, width));
            first += width;
        }
        from_real(real)
    }

    /// Not generic, so that the kernels are compiled once, here.
    fn on_columns(&self, tile: &[f64], width: usize) -> Array2<f64> {
        let result = match width {
            8 => self.on_tile::<8>(tile),
            4 => self.on_tile::<4>(tile),
            2 => self.on_tile::<2>(tile),
            _ => self.on_tile::<1>(tile),
        };
        Array2::from_shape_vec((tile.len() / width, width), result).expect("whole rows")
    }

    fn on_tile<const W: usize>(&self, tile: &[f64]) -> Vec<f64> {
        self.descend::<W>(0, tile.as_chunks().0).into_flattened()
    }

    fn descend<const W: usize>(&self, depth: usize, load: &[[f64; W]]) -> Vec<[f64; W]> {
        let (level, transfers) = (&self.levels[depth], self.transfers.get(depth));
        if let (None, Some(factor)) = (transfers, &self.coarsest) {
            let load =
                ArrayView2::from_shape((load.len(), W), load.as_flattened()).expect("whole rows");
            return by_rows(factor.solve(load)).as_chunks().0.to_vec();
        }
        let [mut solution, mut scratch] = [(); 2].map(|()| vec![[0.0; W]; load.len()]);
        level.smooth_from_zero(load, &mut solution);
        if let Some([prolongation, restriction]) = transfers {
            let mut coarse = vec![[0.0; W]; restriction.rows()];
            level.residual_of_smoothed(&solution, &mut scratch);
            add_products(&[restriction], &scratch, 1.0, &mut coarse);
            let (next, mut correction) =
                (&self.levels[depth + 1], self.descend(depth + 1, &coarse));
            if depth + 1 < self.transfers.len()
                && (next.entries as f64) < CHEAP * level.entries as f64
            {
                next.add_product(&correction, -1.0, &mut coarse);
                let second = self.descend(depth + 1, &coarse);
                (correction
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(second.as_flattened()))
                .for_each(|(sum, term)| *sum += term);
            }
            add_products(&[prolongation], &correction, 1.0, &mut solution);
        }
        level.smooth_backwards(load, &solution, &mut scratch);
        scratch
    }
}
