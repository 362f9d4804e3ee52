//! Algebraic multigrid by smoothed aggregation (Vaněk, Mandel and Brezina, 1996).

mod aggregation;
mod level;
mod packed;

use std::borrow::Cow;

use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use sprs::CsMat;

use crate::dense::DenseCholesky;
use crate::entry::{Entry, as_real, by_rows, from_real};
use crate::error::{SolverError, check_shape};
use crate::krylov::conjugate_gradient;
use crate::quadratic::{Quadratic, Stop};
use crate::sparse::weighted_product;
use level::Level;
use packed::Packed;

/// A matrix of this size is factorised.
const COARSEST: usize = 200;
/// A level with less than this part of the entries of the one above is visited twice, which keeps
/// the rate from falling with the number of levels.
const CHEAP: f64 = 0.35;

/// An approximate inverse of a sparse symmetric positive definite matrix, at the cost of a few products with it.
///
/// It suits best a matrix that is small on constants, as that of a diffusion problem is. Its results do
/// not depend on the number of threads.
///
/// ```
/// use ndarray::Array1;
/// use signfem_solvers::{Multigrid, Stop};
///
/// let size = 999;
/// let mut chain = sprs::TriMat::new((size, size));
/// for row in 0..size {
///     chain.add_triplet(row, row, 2.0);
///     if row > 0 {
///         chain.add_triplet(row, row - 1, -1.0);
///         chain.add_triplet(row - 1, row, -1.0);
///     }
/// }
/// let multigrid = Multigrid::new(&chain.to_csr())?;
/// let sag = multigrid.solve(&Array1::<f64>::ones(size), &Stop::new(1e-10, 30))?;
/// assert!((sag[499] - 125_000.0).abs() < 1e-3);
/// # Ok::<(), signfem_solvers::SolverError>(())
/// ```
#[derive(Debug)]
pub struct Multigrid {
    levels: Vec<Level>,
    /// The prolongation to each level from the next, and its transpose.
    transfers: Vec<[Packed; 2]>,
    /// Of the last level, unless that is large and yet has no strong couplings left.
    coarsest: Option<DenseCholesky>,
}

impl Multigrid {
    /// Builds the levels from the matrix alone.
    pub fn new(matrix: &CsMat<f64>) -> Result<Self, SolverError> {
        Self::with_coarse_levels(matrix, Vec::new())
    }

    /// The same with the first coarse levels given, such as the elements of lower degrees. Each of the
    /// `prolongations` has independent columns, and a row for each unknown of the level before it.
    pub fn with_coarse_levels(
        matrix: &CsMat<f64>,
        prolongations: Vec<CsMat<f64>>,
    ) -> Result<Self, SolverError> {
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
                [&prolongation, &restriction].map(|transfer| Packed::new(transfer, |_, _| true)),
            );
        }
    }

    /// The solution for `load`, by conjugate gradients. For a block, or for the count of the
    /// iterations, hand `self` to [`conjugate_gradient`].
    pub fn solve<T: Entry>(&self, load: &Array1<T>, stop: &Stop) -> Result<Array1<T>, SolverError> {
        let minimum = conjugate_gradient(self, &load.clone().insert_axis(Axis(1)), stop);
        if minimum.converged {
            Ok(minimum.solution.remove_axis(Axis(1)))
        } else {
            Err(SolverError::NotConverged(minimum.iterations))
        }
    }

    /// One cycle on each column of a real or complex block: a symmetric positive definite preconditioner.
    pub fn cycle<T: Entry>(&self, block: ArrayView2<'_, T>) -> Array2<T> {
        self.by_tiles(block, Operation::Cycle)
    }

    /// Works on a few real columns at once, which share each reading of the matrices.
    fn by_tiles<T: Entry>(&self, block: ArrayView2<'_, T>, operation: Operation) -> Array2<T> {
        assert_eq!(
            block.nrows(),
            self.levels[0].size(),
            "the block does not fit the matrix"
        );
        let tile = |tile: Array2<f64>| match tile.ncols() {
            8 => self.on_tile::<8>(tile, operation),
            4 => self.on_tile::<4>(tile, operation),
            2 => self.on_tile::<2>(tile, operation),
            _ => self.on_tile::<1>(tile, operation),
        };
        let (mut real, mut first) = (as_real(block), 0);
        if matches!(real.ncols(), 1 | 2 | 4 | 8) {
            return from_real(tile(real));
        }
        while first < real.ncols() {
            let width = 1 << (real.ncols() - first).min(8).ilog2();
            let mut columns = real.slice_mut(s![.., first..first + width]);
            columns.assign(&tile(columns.as_standard_layout().into_owned()));
            first += width;
        }
        from_real(real)
    }

    fn on_tile<const W: usize>(&self, tile: Array2<f64>, operation: Operation) -> Array2<f64> {
        let (shape, entries) = (tile.dim(), by_rows(tile));
        let result = match operation {
            Operation::Cycle => self.descend::<W>(0, entries.as_chunks().0),
            Operation::Product => self.levels[0].product(entries.as_chunks().0),
        };
        Array2::from_shape_vec(shape, result.into_flattened()).expect("the same shape")
    }

    fn descend<const W: usize>(&self, depth: usize, load: &[[f64; W]]) -> Vec<[f64; W]> {
        let (level, transfers) = (&self.levels[depth], self.transfers.get(depth));
        if let (None, Some(factor)) = (transfers, &self.coarsest) {
            let load =
                ArrayView2::from_shape((load.len(), W), load.as_flattened()).expect("whole rows");
            return by_rows(factor.solve(load)).as_chunks().0.to_vec();
        }
        let mut solution = level.smooth_from_zero(load);
        if let Some([prolongation, restriction]) = transfers {
            let mut coarse = vec![[0.0; W]; restriction.rows()];
            restriction.add_product(&level.residual_of_smoothed(&solution), 1.0, &mut coarse);
            let (next, mut correction) =
                (&self.levels[depth + 1], self.descend(depth + 1, &coarse));
            if depth + 1 < self.transfers.len()
                && (next.entries() as f64) < CHEAP * level.entries() as f64
            {
                next.add_product(&correction, -1.0, &mut coarse);
                let second = self.descend(depth + 1, &coarse);
                (correction
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(second.as_flattened()))
                .for_each(|(sum, term)| *sum += term);
            }
            prolongation.add_product(&correction, 1.0, &mut solution);
        }
        level.smooth_backwards(load, &mut solution);
        solution
    }
}

#[derive(Clone, Copy)]
enum Operation {
    Cycle,
    Product,
}

impl<T: Entry> Quadratic<T> for Multigrid {
    fn hessian(&self, block: &Array2<T>) -> Array2<T> {
        self.by_tiles(block.view(), Operation::Product)
    }

    fn precondition(&self, block: &Array2<T>) -> Array2<T> {
        self.cycle(block.view())
    }
}
