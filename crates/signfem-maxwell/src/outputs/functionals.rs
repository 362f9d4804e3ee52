//! All that the outputs need to know of some fields of one order. After this, nothing visits the cells.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_mesh::Barycentric;
use signfem_solvers::dense::product;

use crate::discrete::{Columns, Discretisation, adjoint_product};
use crate::problem::Family;

/// Of each column of a basis.
#[derive(Debug)]
pub struct Functionals {
    /// In each piece, the integrals of (E, curl E) against the grid's polynomials: a row for each node and part.
    pub moments: Vec<Columns>,
    /// In each piece, the Hermitian products of the E, and of the curls if μ varies.
    pub grams: Vec<Vec<Columns>>,
    /// Three rows for each probe.
    pub probes: Columns,
    /// Three rows for each point of the surface's strips.
    pub surface: Columns,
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
                    .expect("standard layout")
                    .into(),
            );
            grams.push(squares.into_iter().map(Columns::from).collect());
        }
        let at = |cells: &mut dyn Iterator<Item = (usize, &[Barycentric])>| {
            let (mut rows, mut entries) = (0, Vec::new());
            for (cell, points) in cells {
                entries.extend(
                    order
                        .at(cell, points)
                        .fields(3, discrete.elements.gather(cell, basis).view()),
                );
                rows += 3 * points.len();
            }
            Array2::from_shape_vec((rows, count), entries)
                .expect("three parts")
                .into()
        };
        Self {
            moments,
            grams,
            probes: at(&mut discrete
                .probes
                .iter()
                .map(|(_, cell, point)| (*cell, std::slice::from_ref(point)))),
            surface: at(&mut discrete
                .strips
                .iter()
                .map(|strip| (strip.facet.cell as usize, &strip.points[..]))),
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
    /// The answer on all unknowns, with a column for each family, at the first point, if all points share a factor.
    pub field: Option<Array2<Complex64>>,
}
