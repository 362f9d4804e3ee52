//! The residual `ρ²` in the strip of cells that have a vertex on Σ, as the squares of sparse rows.
//!
//! A function is given in layers, each continuous on its own regions. Multiplying a layer's `ε` by a
//! factor multiplies its columns, and changes the rows' weights.

use std::ops::Range;

use ndarray::{Array2, s};
use rayon::prelude::*;
use signfem_assembly::{ResidualRows, Residuals};
use signfem_solvers::sparse_product;
use signfem_space::Scalar;
use sprs::{CsMat, TriMat};

use crate::discrete::Discrete;
use crate::interface::Interface;

pub(crate) struct Strip<T> {
    /// Each layer's nodes with an unknown, rising, and its columns.
    layers: Vec<(Vec<u32>, Range<usize>)>,
    matrix: CsMat<T>,
    adjoint: CsMat<T>,
    /// The rows with all unknowns at zero: what no factor multiplies, then what each layer's does.
    offsets: Array2<T>,
    /// The layer and `|ε|` of each row's one or two cells.
    scales: Vec<[(usize, f64); 2]>,
}

/// The rows of one cell or facet, for each cell that they involve.
type Term<T> = Vec<(usize, ResidualRows<T>)>;

impl<T: Scalar> Strip<T> {
    /// `base(layer, node)` is the function's value with all unknowns at zero, in two terms: one that
    /// falls as the layer's factor rises, and one that stays.
    pub(crate) fn new(
        discrete: &Discrete<'_, T>,
        interface: &Interface,
        layer_of_region: &[usize],
        base: impl Fn(usize, u32) -> [T; 2],
    ) -> Self {
        let (problem, space, mesh) = (
            discrete.problem,
            discrete.problem.space,
            discrete.problem.mesh(),
        );
        let residuals = Residuals::new(space, &problem.coefficients, &problem.sources);
        let cells = strip_cells(discrete, interface);
        let layer = |cell: usize| layer_of_region[mesh.region(cell)];

        let mut layers = vec![
            (Vec::new(), 0..0);
            layer_of_region
                .iter()
                .max()
                .map_or(0, |last| last + 1)
                .max(2)
        ];
        for &cell in &cells {
            layers[layer(cell)].0.extend(
                space
                    .cell_nodes(cell)
                    .iter()
                    .filter(|&&node| !discrete.fixed[node as usize]),
            );
        }
        let mut width = 0;
        for (nodes, columns) in &mut layers {
            nodes.sort_unstable();
            nodes.dedup();
            *columns = width..width + nodes.len();
            width += nodes.len();
        }

        let terms: Vec<Term<T>> = (cells.par_iter())
            .flat_map_iter(|&cell| {
                let pairs = mesh
                    .cell_facets(cell)
                    .filter_map(|facet| Some([facet, mesh.neighbour(facet)?]));
                let inner = pairs.filter(|[own, other]| {
                    own < other && cells.binary_search(&(other.cell as usize)).is_ok()
                });
                let jumps = inner.map(|pair| {
                    pair.iter()
                        .map(|facet| facet.cell as usize)
                        .zip(residuals.facet_rows(pair))
                        .collect()
                });
                jumps.chain([vec![(cell, residuals.cell_rows(cell))]])
            })
            .collect();

        let height = terms.iter().map(|term| term[0].1.offsets.len()).sum();
        let (mut triplets, mut offsets) = (
            TriMat::new((height, width)),
            Array2::zeros((height, 1 + layers.len())),
        );
        let mut scales = Vec::with_capacity(height);
        for term in &terms {
            for (cell, rows) in term {
                let (nodes, layer) = (space.cell_nodes(*cell), layer(*cell));
                offsets
                    .slice_mut(s![scales.len()..scales.len() + rows.offsets.len(), 0])
                    .zip_mut_with(&ndarray::aview1(&rows.offsets), |sum, &offset| {
                        *sum += offset
                    });
                for (local, &node) in nodes.iter().enumerate() {
                    let (column, [falling, staying]) =
                        (layers[layer].0.binary_search(&node), base(layer, node));
                    for (row, &entry) in
                        (scales.len()..).zip(rows.entries.iter().skip(local).step_by(nodes.len()))
                    {
                        offsets[[row, 0]] += entry * falling;
                        offsets[[row, 1 + layer]] += entry * staying;
                        if let Ok(column) = column {
                            triplets.add_triplet(row, layers[layer].1.start + column, entry);
                        }
                    }
                }
            }
            let ends = [&term[0], &term[term.len() - 1]]
                .map(|&(cell, _)| (layer(cell), residuals.magnitude(cell)));
            scales.resize(scales.len() + term[0].1.offsets.len(), ends);
        }
        let matrix: CsMat<T> = triplets.to_csr();
        Self {
            layers,
            adjoint: matrix.transpose_view().to_csr().map(|entry| entry.conj()),
            matrix,
            offsets,
            scales,
        }
    }

    /// The nodes of a layer's columns.
    pub(crate) fn nodes(&self, layer: usize) -> &[u32] {
        &self.layers[layer].0
    }

    /// The squared weight of each row, for `factors` with a row for each layer and a column for each problem.
    pub(crate) fn weights(&self, factors: &Array2<T>) -> Array2<f64> {
        let sizes = factors.mapv(|factor| factor.abs());
        Array2::from_shape_fn((self.scales.len(), factors.ncols()), |(row, column)| {
            let [a, b] =
                self.scales[row].map(|(layer, magnitude)| magnitude * sizes[[layer, column]]);
            a.max(b).recip()
        })
    }

    /// The rows with all unknowns at zero.
    pub(crate) fn offsets(&self, factors: &Array2<T>) -> Array2<T> {
        Array2::from_shape_fn((self.scales.len(), factors.ncols()), |(row, column)| {
            let scaled = factors
                .column(column)
                .into_iter()
                .enumerate()
                .map(|(layer, &factor)| factor * self.offsets[[row, 1 + layer]]);
            self.offsets[[row, 0]] + scaled.sum::<T>()
        })
    }

    /// The rows' linear part, from each layer's values at its nodes.
    pub(crate) fn apply(&self, values: &[Array2<T>], factors: &Array2<T>) -> Array2<T> {
        let mut stacked = Array2::zeros((self.matrix.cols(), values[0].ncols()));
        for (((_, columns), values), factors) in
            self.layers.iter().zip(values).zip(factors.outer_iter())
        {
            ndarray::Zip::from(stacked.slice_mut(s![columns.clone(), ..]))
                .and(values)
                .and_broadcast(factors)
                .for_each(|target, &value, &factor| *target = value * factor);
        }
        sparse_product(&self.matrix, stacked.view())
    }

    /// The adjoint of [`Self::apply`].
    pub(crate) fn apply_adjoint(&self, rows: &Array2<T>, factors: &Array2<T>) -> Vec<Array2<T>> {
        let stacked = sparse_product(&self.adjoint, rows.view());
        let layer =
            |((_, columns), factors): (&(Vec<u32>, Range<usize>), ndarray::ArrayView1<'_, T>)| {
                &stacked.slice(s![columns.clone(), ..]) * &factors.mapv(|factor| factor.conj())
            };
        self.layers
            .iter()
            .zip(factors.outer_iter())
            .map(layer)
            .collect()
    }
}

/// Rising.
fn strip_cells<T: Scalar>(discrete: &Discrete<'_, T>, interface: &Interface) -> Vec<usize> {
    let mesh = discrete.problem.mesh();
    let mut on_interface = vec![false; mesh.vertex_count()];
    interface
        .facets
        .iter()
        .flat_map(|&facet| mesh.facet_vertices(facet))
        .for_each(|vertex| on_interface[vertex as usize] = true);
    (0..mesh.cell_count())
        .into_par_iter()
        .filter(|&cell| {
            mesh.cell(cell)
                .iter()
                .any(|&vertex| on_interface[vertex as usize])
        })
        .collect()
}
