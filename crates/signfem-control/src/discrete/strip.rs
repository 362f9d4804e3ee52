//! The residual `ρ²` in the strip of cells that have a vertex on Σ, as the squares of sparse rows.
//!
//! A function is given in layers, each continuous on its own regions. Multiplying a layer's `ε` by a
//! factor multiplies its columns, and changes the rows' weights.

use std::ops::Range;

use ndarray::{Array2, Axis, s};
use rayon::prelude::*;
use signfem_assembly::ResidualRows;
use signfem_mesh::Facet;
use signfem_solvers::compact::{Compact, weighted_product};
use signfem_space::Scalar;
use sprs::CsMat;

use super::blocks::{SCALED, UNSCALED, act};
use super::fewest_rows::fewest_rows;
use super::system::Discrete;
use super::vertices::vertices_on;
use crate::problem::Reaction;

pub(crate) struct Strip<T> {
    /// Each layer's nodes with an unknown, rising, and its columns.
    layers: Vec<(Vec<u32>, Range<usize>)>,
    matrix: Compact<T>,
    transposed: Compact<T>,
    /// As in [`Self::offsets`].
    offsets: Array2<T>,
    scales: Vec<[Scale; 2]>,
}

/// What one of a row's one or two cells brings to its weight.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) layer: u32,
    pub(crate) region: u32,
    /// `|ε|`.
    magnitude: f64,
}

/// Consecutive rows of the strip.
#[derive(Default)]
struct Band<T> {
    /// Where each row ends in `entries`.
    ends: Vec<usize>,
    /// With their columns, rising in each row.
    entries: (Vec<u32>, Vec<T>),
    offsets: Vec<T>,
    scales: Vec<[Scale; 2]>,
}

/// The cells whose rows one task finds.
const BAND: usize = 256;

impl<T: Scalar> Strip<T> {
    /// Along `facets`. `base(layer, node)` is the function's value with all unknowns at zero.
    pub(crate) fn new(
        discrete: &Discrete<'_, T>,
        facets: &[Facet],
        layer_of_region: &[usize],
        base: impl Fn(usize, u32) -> T + Sync,
    ) -> Self {
        let bases = (1, |_, layer, node| base(layer, node));
        Self::of(discrete, facets, layer_of_region, false, bases)
    }

    /// The same for several `bases`. A reaction gets layers of its own, which follow the others in their order.
    pub(crate) fn parted(
        discrete: &Discrete<'_, T>,
        facets: &[Facet],
        layer_of_region: &[usize],
        bases: &[Vec<T>],
    ) -> Self {
        let reacts = discrete.problem.reaction != Reaction::None;
        let base = |which: usize, _, node: u32| bases[which][node as usize];
        Self::of(
            discrete,
            facets,
            layer_of_region,
            reacts,
            (bases.len(), base),
        )
    }

    fn of(
        discrete: &Discrete<'_, T>,
        facets: &[Facet],
        layer_of_region: &[usize],
        parts_reactions: bool,
        (bases, base): (usize, impl Fn(usize, usize, u32) -> T + Sync),
    ) -> Self {
        let (problem, space, mesh) = (
            discrete.problem,
            discrete.problem.space,
            discrete.problem.mesh(),
        );
        let mut residuals = problem.residuals();
        if parts_reactions {
            residuals = residuals.parting_reactions();
        }
        let cells = strip_cells(discrete, facets);
        let layer = |cell: usize| layer_of_region[mesh.region(cell)];

        let count = layer_of_region.iter().max().map_or(0, |last| last + 1);
        let mut layers = vec![(Vec::new(), 0..0); (count << usize::from(parts_reactions)).max(2)];
        for &cell in &cells {
            let reacts = parts_reactions && problem.has_reaction(mesh.region(cell));
            for layer in std::iter::once(layer(cell)).chain(reacts.then(|| count + layer(cell))) {
                let nodes = space.cell_nodes(cell).iter();
                (layers[layer].0).extend(nodes.filter(|&&node| discrete.has_unknown(node)));
            }
        }
        let mut width = 0;
        for (nodes, columns) in &mut layers {
            nodes.sort_unstable();
            nodes.dedup();
            *columns = width..width + nodes.len();
            width += nodes.len();
        }

        // The rows of one cell or facet are sums over the cells that they involve.
        let add_term = |band: &mut Band<T>, term: &[(usize, ResidualRows<T>)]| {
            let (height, stride) = (term[0].1.offsets.len(), 1 + bases * layers.len());
            let first = band.offsets.len();
            band.offsets.resize(first + height * stride, T::zero());
            let mut columns = Vec::new();
            for (cell, rows) in term.iter().filter(|_| height > 0) {
                let (nodes, layer) = (space.cell_nodes(*cell), layer(*cell));
                let offsets = &mut band.offsets[first..];
                (offsets.iter_mut().step_by(stride).zip(&rows.offsets))
                    .for_each(|(sum, &offset)| *sum += offset);
                if let Some(applied) = discrete.applied() {
                    for (offsets, &normal) in offsets.chunks_mut(stride).zip(&rows.normals) {
                        let flux = applied.background.flux(mesh.region(*cell), normal);
                        offsets[0] += flux[UNSCALED];
                        offsets[1 + layer] += flux[SCALED];
                    }
                }
                let pieces = [(layer, &rows.entries), (count + layer, &rows.reactions)];
                for (layer, entries) in pieces.into_iter().filter(|piece| !piece.1.is_empty()) {
                    for (local, &node) in nodes.iter().enumerate() {
                        let entries = &entries[local..];
                        for which in 0..bases {
                            let value = base(which, layer, node);
                            let sums = offsets[1 + which * layers.len() + layer..].iter_mut();
                            (sums
                                .step_by(stride)
                                .zip(entries.iter().step_by(nodes.len())))
                            .for_each(|(sum, &entry)| *sum += entry * value);
                        }
                        let (layer_nodes, range) = &layers[layer];
                        let column = layer_nodes.binary_search(&node).ok();
                        columns.extend(column.map(|column| (range.start + column, entries)));
                    }
                }
            }
            columns.sort_by_key(|column| column.0);
            for start in (0..height).map(|row| row * space.element().nodes().len()) {
                band.entries
                    .extend(columns.chunk_by(|a, b| a.0 == b.0).map(|same| {
                        (
                            same[0].0 as u32,
                            same.iter().map(|column| column.1[start]).sum::<T>(),
                        )
                    }));
                band.ends.push(band.entries.0.len());
            }
            let ends = [&term[0], &term[term.len() - 1]].map(|&(cell, _)| Scale {
                layer: layer(cell) as u32,
                region: mesh.region(cell) as u32,
                magnitude: residuals.magnitude(cell),
            });
            band.scales.resize(band.ends.len(), ends);
        };
        let band = |band_cells: &[usize]| {
            let mut band = Band::default();
            for &cell in band_cells {
                for facet in mesh.cell_facets(cell) {
                    let in_strip = |other: &Facet| {
                        facet < *other && cells.binary_search(&(other.cell as usize)).is_ok()
                    };
                    if let Some(other) = space.across(facet).filter(in_strip) {
                        let [inner, outer] = residuals.facet_rows([facet, other]);
                        add_term(&mut band, &[(cell, inner), (other.cell as usize, outer)]);
                    }
                }
                add_term(&mut band, &[(cell, fewest_rows(residuals.cell_rows(cell)))]);
            }
            band
        };
        Self::from_bands(cells.par_chunks(BAND).map(band).collect(), layers, bases)
    }

    fn from_bands(
        bands: Vec<Band<T>>,
        layers: Vec<(Vec<u32>, Range<usize>)>,
        bases: usize,
    ) -> Self {
        let count = bands.iter().map(|band| band.entries.0.len()).sum();
        let (mut starts, mut entries) = (
            vec![0],
            (Vec::with_capacity(count), Vec::with_capacity(count)),
        );
        let (mut offsets, mut scales) = (Vec::new(), Vec::new());
        for band in bands {
            starts.extend(band.ends.iter().map(|end| entries.0.len() + end));
            entries.0.extend(band.entries.0);
            entries.1.extend(band.entries.1);
            offsets.extend_from_slice(&band.offsets);
            scales.extend_from_slice(&band.scales);
        }
        let width = layers.last().map_or(0, |layer| layer.1.end);
        let matrix = Compact::new((scales.len(), width), starts, entries.0, entries.1);
        let offsets = Array2::from_shape_vec((scales.len(), 1 + bases * layers.len()), offsets)
            .expect("offsets for each row");
        Self {
            layers,
            transposed: matrix.transpose_view().to_csr(),
            matrix,
            offsets,
            scales,
        }
    }

    /// The nodes of a layer's columns.
    pub(crate) fn nodes(&self, layer: usize) -> &[u32] {
        &self.layers[layer].0
    }

    /// The rows and columns of a layer in [`Self::normal_matrix`].
    pub(crate) fn columns(&self, layer: usize) -> Range<usize> {
        self.layers[layer].1.clone()
    }

    pub(crate) fn scales(&self) -> &[[Scale; 2]] {
        &self.scales
    }

    /// The squared weight of each row, for `factors` with a row for each layer and a column for each problem.
    pub(crate) fn scaled_weights(&self, factors: &Array2<f64>) -> Array2<f64> {
        Array2::from_shape_fn((self.scales.len(), factors.ncols()), |(row, column)| {
            let [a, b] = self.scales[row]
                .map(|scale| scale.magnitude * factors[[scale.layer as usize, column]]);
            a.max(b).recip()
        })
    }

    /// Those for the problem's own `ε`, with zero for the rows that `keeps` refuses.
    pub(crate) fn weights(&self, keeps: impl Fn([Scale; 2]) -> bool) -> Array2<f64> {
        Array2::from_shape_fn((self.scales.len(), 1), |(row, _)| {
            let [a, b] = self.scales[row];
            f64::from(keeps([a, b])) / a.magnitude.max(b.magnitude)
        })
    }

    /// The rows with all unknowns at zero: what no factor multiplies, then for each base what each layer's does.
    pub(crate) fn offsets(&self) -> &Array2<T> {
        &self.offsets
    }

    /// The column of those for a base and a layer.
    pub(crate) fn offset_column(&self, base: usize, layer: usize) -> usize {
        1 + base * self.layers.len() + layer
    }

    /// The rows' linear part, from each layer's values at its nodes.
    pub(crate) fn apply<U: Scalar>(&self, values: &[Array2<U>]) -> Array2<U> {
        act(&self.matrix, &self.stacked(values))
    }

    /// The transpose of [`Self::apply`].
    pub(crate) fn apply_transposed<U: Scalar>(&self, rows: &Array2<U>) -> Vec<Array2<U>> {
        self.layered(&act(&self.transposed, rows))
    }

    /// `GᵀG` with these squared weights. It has far fewer entries than the two factors.
    pub(crate) fn normal_matrix(&self, weights: &Array2<f64>) -> CsMat<T> {
        let weights = weights.as_slice().expect("one column");
        weighted_product(&self.transposed, |row| weights[row], &self.matrix)
    }

    /// Each layer's values, one below the other.
    pub(crate) fn stacked<U: Scalar>(&self, values: &[Array2<U>]) -> Array2<U> {
        let mut stacked = Array2::zeros((self.matrix.cols(), values[0].len_of(Axis(1))));
        for ((_, columns), values) in self.layers.iter().zip(values) {
            stacked.slice_mut(s![columns.clone(), ..]).assign(values);
        }
        stacked
    }

    /// The inverse of [`Self::stacked`].
    pub(crate) fn layered<U: Scalar>(&self, stacked: &Array2<U>) -> Vec<Array2<U>> {
        (self.layers.iter())
            .map(|(_, columns)| stacked.slice(s![columns.clone(), ..]).to_owned())
            .collect()
    }
}

/// Rising.
fn strip_cells<T: Scalar>(discrete: &Discrete<'_, T>, facets: &[Facet]) -> Vec<usize> {
    let mesh = discrete.problem.mesh();
    let on_interface = vertices_on(mesh, facets);
    (0..mesh.cell_count())
        .into_par_iter()
        .filter(|&cell| {
            discrete.is_ordinary(cell)
                && mesh
                    .cell(cell)
                    .iter()
                    .any(|&vertex| on_interface[vertex as usize])
        })
        .collect()
}
