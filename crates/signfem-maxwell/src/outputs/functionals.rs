//! All that the outputs need to know of some fields of one order. After this, nothing visits the cells.

use ndarray::{Array2, ArrayView2, s};
use num_complex::Complex64;
use signfem_solvers::dense::product;

use crate::discrete::{Discretisation, adjoint_product};
use crate::problem::Family;

/// Of each column of a basis.
#[derive(Debug)]
pub struct Functionals {
    /// In each piece, the integrals of (E, curl E) against the grid's polynomials: a row for each node and part.
    pub moments: Vec<Array2<Complex64>>,
    /// In each piece, the Hermitian products of the E, and of the curls if μ varies.
    pub grams: Vec<Vec<Array2<Complex64>>>,
    /// Three rows for each probe.
    pub probes: Array2<Complex64>,
}

impl Functionals {
    /// The `basis` has a row for each of all unknowns.
    pub fn new(discrete: &Discretisation, order: usize, basis: ArrayView2<'_, Complex64>) -> Self {
        let (order, parts, count) = (discrete.order(order), discrete.parts, basis.ncols());
        let (mut moments, mut grams) = (Vec::new(), Vec::new());
        for piece in &discrete.pieces {
            let mut sums = Array2::zeros((piece.grid.count(), parts * count));
            let mut squares = vec![Array2::zeros((count, count)); parts / 3];
            for cell in &piece.cells {
                let fields = order
                    .on_rule(cell.cell)
                    .fields(parts, discrete.elements.gather(cell.cell, basis).view());
                sums += &product(piece.table(cell).t(), fields.view());
                for (kind, square) in squares.iter_mut().enumerate() {
                    let weighted =
                        Array2::from_shape_fn((3 * fields.nrows(), count), |(row, column)| {
                            fields[[row / 3, (3 * kind + row % 3) * count + column]]
                                * cell.weights[row / 3].sqrt()
                        });
                    *square += &adjoint_product(weighted.view(), weighted.view());
                }
            }
            moments.push(
                sums.into_shape_with_order((piece.grid.count() * parts, count))
                    .expect("standard layout"),
            );
            grams.push(squares);
        }
        let mut probes = Array2::zeros((3 * discrete.probes.len(), count));
        for (index, &(_, cell, point)) in discrete.probes.iter().enumerate() {
            let fields = order
                .at(cell, &[point])
                .fields(3, discrete.elements.gather(cell, basis).view());
            probes
                .slice_mut(s![3 * index..3 * index + 3, ..])
                .assign(&fields.to_shape((3, count)).expect("three parts"));
        }
        Self {
            moments,
            grams,
            probes,
        }
    }
}

/// One level's solutions, as combinations of a basis.
#[derive(Debug)]
pub struct Response {
    pub functionals: Functionals,
    /// For each point, a column for each family.
    pub coefficients: Vec<Array2<Complex64>>,
}

/// One order's solutions at some points.
#[derive(Debug)]
pub struct SolvedOrder {
    pub order: usize,
    pub families: Vec<Family>,
    /// The answer, and its companion.
    pub levels: [Response; 2],
    /// The answer on all unknowns, with a column for each family, if there is one point.
    pub field: Option<Array2<Complex64>>,
}
