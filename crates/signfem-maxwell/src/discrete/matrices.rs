//! Each cell's two fixed matrices at one order: ∫ E·E′ and ∫ curl E·curl E′.

use std::borrow::Cow;
use std::collections::BTreeMap;

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_layers::Medium;
use signfem_mesh::Orientation;
use signfem_solvers::Entry;
use signfem_solvers::dense::product;
use signfem_space::{CellUnknowns, Scalar};
use sprs::CsMat;

use super::elements::{Tables, widths};
use super::level::Level;
use super::order::{Order, Samples};
use crate::geometry::Meridian;
use crate::problem::{Setting, coefficients};

pub struct CellMatrices<'a> {
    meridian: &'a Meridian,
    /// By rows.
    cells: Vec<[Vec<Complex64>; 2]>,
    width: usize,
    /// The row of each of a cell's functions, if it has one.
    slots: Vec<usize>,
}

impl<'a> CellMatrices<'a> {
    pub fn new(order: Order<'a>) -> Self {
        Self::of_functions(order, |_| true)
    }

    /// Only for the functions whose unknowns are `wanted`, which must be the same in each cell. These can only be assembled.
    pub fn of_functions(order: Order<'a>, wanted: impl Fn(usize) -> bool) -> Self {
        let unknowns = order.elements.unknowns.cell_unknowns(0);
        let functions: Vec<usize> = (0..unknowns.len())
            .filter(|&function| wanted(unknowns[function] as usize))
            .collect();
        let mut slots = vec![usize::MAX; unknowns.len()];
        functions
            .iter()
            .enumerate()
            .for_each(|(slot, &function)| slots[function] = slot);
        let split = widths(order.elements.degree)[0];
        let (edge, nodal) =
            functions.split_at(functions.partition_point(|&function| function < split));
        let columns = [
            edge.to_vec(),
            nodal.iter().map(|function| function - split).collect(),
        ];
        let chosen = |(&orientation, tables): (&Orientation, &Tables)| {
            let select = |i: usize| {
                Array2::from_shape_fn((tables[i].nrows(), columns[i].len()), |(row, column)| {
                    tables[i][[row, columns[i][column]]]
                })
            };
            (orientation, [select(0), select(1)])
        };
        let tables: BTreeMap<_, _> = order.elements.tables.iter().map(chosen).collect();
        let of_cell = |cell| {
            let samples = Samples {
                tables: Cow::Borrowed(&tables[&order.meridian.mesh.orientation(cell)]),
                ..order.on_rule(cell)
            };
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
            width: functions.len(),
            slots,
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
        let weights: Vec<_> = (0..self.meridian.materials).map(weights).collect();
        let (pattern, mut entries) = (
            &level.rows.pattern,
            Vec::with_capacity(level.rows.pattern.nnz()),
        );
        for row in 0..pattern.rows() {
            let first = entries.len();
            entries.resize(first + level.rows.columns(row).len(), Complex64::ZERO);
            level
                .rows
                .add(row, &mut entries[first..], |cell, function| {
                    let ([a, b], [mass, stiffness]) = (
                        weights[self.meridian.zones[cell].material],
                        [0, 1].map(|kind| self.row(cell, kind, function)),
                    );
                    Some(move |other: usize| a * mass(other) + b * stiffness(other))
                });
        }
        CsMat::new(
            pattern.shape(),
            pattern.indptr().raw_storage().to_vec(),
            pattern.indices().to_vec(),
            entries,
        )
    }

    /// The same in a `setting`.
    pub fn at(&self, level: &Level, setting: &Setting) -> CsMat<Complex64> {
        self.assemble(level, |material| {
            Self::weights(setting.media[material], setting.wavenumber.into())
        })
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

    /// A function's row of one of a cell's two matrices.
    pub fn row(&self, cell: usize, kind: usize, function: usize) -> impl Fn(usize) -> Complex64 {
        let row = &self.cells[cell][kind][self.slots[function] * self.width..][..self.width];
        |other| row[self.slots[other]]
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
        if tables[test].is_empty() || tables[trial].is_empty() {
            continue;
        }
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
