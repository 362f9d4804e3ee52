//! Each cell's two fixed matrices at one order: ∫ E·E′ and ∫ curl E·curl E′.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_layers::Medium;
use signfem_solvers::Entry;
use signfem_solvers::dense::product;
use signfem_space::Scalar;
use sprs::CsMat;

use super::level::Level;
use super::order::{Order, Samples};
use crate::geometry::Meridian;
use crate::problem::{Setting, coefficients};

pub struct CellMatrices<'a> {
    meridian: &'a Meridian,
    /// By rows.
    cells: Vec<[Vec<Complex64>; 2]>,
    width: usize,
}

impl<'a> CellMatrices<'a> {
    pub fn new(order: Order<'a>) -> Self {
        let of_cell = |cell| {
            let samples = order.on_rule(cell);
            let matrix = if order.meridian.absorbs(cell) {
                gram::<Complex64>
            } else {
                gram::<f64>
            };
            [matrix(&samples, 0), matrix(&samples, 3)]
        };
        let cells: Vec<_> = (0..order.meridian.zones.len())
            .into_par_iter()
            .map(of_cell)
            .collect();
        Self {
            meridian: order.meridian,
            width: cells[0][0].len().isqrt(),
            cells,
        }
    }

    /// What multiplies a medium's two matrices.
    pub fn weights(medium: Medium, wavenumber: Complex64) -> [Complex64; 2] {
        let [electric, magnetic] = coefficients(medium);
        [-electric, -magnetic / (wavenumber * wavenumber)]
    }

    /// The equation's matrix, where `weights` gives those of each material.
    pub fn assemble(
        &self,
        level: &Level,
        weights: impl Fn(usize) -> [Complex64; 2],
    ) -> CsMat<Complex64> {
        let mut matrix = level.scatter.zeros();
        for (cell, [mass, stiffness]) in self.cells.iter().enumerate() {
            let [a, b] = weights(self.meridian.zones[cell].material);
            level
                .scatter
                .add(&mut matrix, level.cell_unknowns(cell), |i, j| {
                    a * mass[i * self.width + j] + b * stiffness[i * self.width + j]
                });
        }
        matrix
    }

    /// The same in a `setting`.
    pub fn at(&self, level: &Level, setting: &Setting) -> CsMat<Complex64> {
        self.assemble(level, |material| {
            Self::weights(setting.media[material], setting.wavenumber.into())
        })
    }

    /// At most so many entries has such a matrix.
    pub fn entries(&self) -> usize {
        self.cells.len() * self.width.pow(2)
    }

    /// A cell's matrix with these `weights`, times a `column`.
    pub fn apply(
        &self,
        cell: usize,
        weights: [Complex64; 2],
        column: &Array2<Complex64>,
    ) -> Array2<Complex64> {
        let [mass, stiffness] = &self.cells[cell];
        Array2::from_shape_fn((self.width, 1), |(row, _)| {
            let entries = (row * self.width..).zip(column);
            entries
                .map(|(entry, value)| {
                    (weights[0] * mass[entry] + weights[1] * stiffness[entry]) * value
                })
                .sum()
        })
    }

    /// `leftᵀ A right` for one of a cell's two matrices.
    pub fn form(&self, cell: usize, kind: usize, [left, right]: [&[Complex64]; 2]) -> Complex64 {
        let rows = self.cells[cell][kind]
            .chunks_exact(self.width)
            .zip(left)
            .filter(|(_, left)| **left != Complex64::ZERO);
        rows.map(|(row, left)| left * row.iter().zip(right).map(|(a, b)| a * b).sum::<Complex64>())
            .sum()
    }

    /// One of a cell's two matrices.
    pub fn of_cell(&self, cell: usize, kind: usize) -> ArrayView2<'_, Complex64> {
        ArrayView2::from_shape((self.width, self.width), &self.cells[cell][kind]).expect("a square")
    }
}

/// The integrals of the products of three parts of the fields, from the `first` on. They equal their transpose to the bit.
fn gram<T: Scalar + Entry>(samples: &Samples<'_>, first: usize) -> Vec<Complex64> {
    let tables = &*samples.tables;
    let (starts, width) = (
        [0, tables[0].ncols()],
        tables[0].ncols() + tables[1].ncols(),
    );
    let mut matrix = vec![Complex64::ZERO; width * width];
    for (test, trial) in [(0, 0), (0, 1), (1, 1)] {
        let (columns, mut is_zero) = (tables[trial].ncols(), true);
        let functions = tables[trial].as_slice().expect("standard layout");
        let mut weighted = vec![T::default(); functions.len()];
        for (point, map) in samples.maps.iter().enumerate() {
            for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                let factor: Complex64 = (map.rows[first..first + 3].iter())
                    .map(|row| row[3 * test + i] * row[3 * trial + j])
                    .sum();
                if factor != Complex64::ZERO {
                    let (factor, from) = (
                        T::from_complex(factor * map.measure),
                        &functions[(3 * point + j) * columns..],
                    );
                    let to = &mut weighted[(3 * point + i) * columns..][..columns];
                    to.iter_mut()
                        .zip(from)
                        .for_each(|(sum, &value)| *sum += factor * value);
                    is_zero = false;
                }
            }
        }
        if is_zero {
            continue;
        }
        let weighted =
            Array2::from_shape_vec(tables[trial].dim(), weighted).expect("the table's shape");
        let block = product(tables[test].t(), weighted.view());
        for (i, row) in (starts[test]..).zip(
            block
                .as_slice()
                .expect("standard layout")
                .chunks_exact(columns),
        ) {
            for (j, &entry) in (starts[trial]..)
                .zip(row)
                .skip(i.saturating_sub(starts[trial]))
            {
                (matrix[i * width + j], matrix[j * width + i]) = (entry.into(), entry.into());
            }
        }
    }
    matrix
}
