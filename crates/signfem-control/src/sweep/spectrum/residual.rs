//! A wave's `ρ²` on a basis, as small quadratic forms, so that a point needs no pass over the mesh.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_mesh::Mesh;
use signfem_solvers::blocks::{add_gram, add_product};
use signfem_solvers::dense::product;
use signfem_space::Scalar;

use super::rows::{Class, Rows};
use super::system::WaveSystem;
use crate::discrete::blocks::Block;
use crate::problem::Problem;
use crate::solution::Probe;

/// The terms that wait for one dense product, and those that one task takes.
const PENDING: usize = 16;
const RUN: usize = 128;

/// Rows `G`, or their Gram matrix, with the basis's columns once for each of some regions' layers.
struct Form {
    class: Class,
    /// Each a region with a layer.
    blocks: Vec<[usize; 2]>,
    matrix: Array2<f64>,
}

pub(super) struct ResidualForms {
    grams: Vec<Form>,
    /// The rows of the terms that the cells around the probes have a share in.
    by_cell: BTreeMap<usize, Vec<Form>>,
    magnitudes: Vec<f64>,
}

/// Those of one solution `u`.
#[derive(Clone, Default)]
pub(super) struct Residual {
    /// `ρ²` within regions, and between them.
    pub(super) sums: [f64; 2],
    /// `GᵀG u` on the basis, for each class of the terms within regions.
    pub(super) loads: Vec<(Class, Block)>,
}

impl ResidualForms {
    /// `vectors` are the basis's, on all nodes.
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        classes: &[(Class, Vec<Rows>)],
        vectors: &Array2<f64>,
        probes: &[Probe],
    ) -> Self {
        let (mesh, width) = (problem.mesh(), vectors.ncols());
        let gram = |class: &Class, blocks: &[[usize; 2]], terms: &[Rows]| {
            let size = width * blocks.len();
            let mut matrix = Array2::zeros((size, size));
            for terms in terms.chunks(PENDING) {
                add_gram(&mut matrix, project(problem, terms, blocks, vectors).view());
            }
            Form {
                class: class.clone(),
                blocks: blocks.to_vec(),
                matrix,
            }
        };
        let of_class = |(class, terms): &(Class, Vec<Rows>)| {
            let blocks = blocks(mesh, terms);
            let runs: Vec<Form> = (terms.par_chunks(RUN))
                .map(|terms| gram(class, &blocks, terms))
                .collect();
            let mut sum = runs.into_iter().reduce(|mut sum, run| {
                sum.matrix += &run.matrix;
                sum
            })?;
            let size = sum.matrix.nrows();
            for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column)))
            {
                sum.matrix[[row, column]] = sum.matrix[[column, row]];
            }
            Some(sum)
        };
        let near = probes.iter().flat_map(|probe| probe.patch(mesh));
        let mut by_cell = BTreeMap::from_iter(near.map(|cell| (cell, Vec::new())));
        for (class, terms) in classes.iter().filter(|_| !probes.is_empty()) {
            for term in terms {
                for cell in &term.cells[usize::from(class.is_inner)..] {
                    if let Some(forms) = by_cell.get_mut(cell) {
                        let term = std::slice::from_ref(term);
                        let blocks = blocks(mesh, term);
                        let matrix = project(problem, term, &blocks, vectors);
                        forms.push(Form {
                            class: class.clone(),
                            blocks,
                            matrix,
                        });
                    }
                }
            }
        }
        Self {
            grams: classes.par_iter().filter_map(of_class).collect(),
            magnitudes: problem
                .media
                .iter()
                .map(|medium| medium.magnitude)
                .collect(),
            by_cell,
        }
    }

    /// For some members with their coordinates at once, since the forms may not fit in the cache.
    pub(super) fn of<T: Scalar>(
        &self,
        system: &WaveSystem<'_, T>,
        solutions: &[(usize, &Block)],
    ) -> Vec<Residual> {
        let mut residuals = vec![Residual::default(); solutions.len()];
        for form in &self.grams {
            let weighed = Vec::from_iter(
                (solutions.iter())
                    .map(|&(member, coordinates)| self.weigh(form, system, member, coordinates)),
            );
            let all =
                Block::from_shape_fn((form.matrix.nrows(), solutions.len()), |(row, column)| {
                    weighed[column].1[[row, 0]]
                });
            let images = product(form.matrix.t(), all.view())
                .t()
                .as_standard_layout()
                .into_owned();
            let (diagonal, is_between) = (
                form.matrix.diag().to_vec(),
                form.class.regions[0] != form.class.regions[1],
            );
            for ((residual, (coefficients, weights, scale)), image) in
                residuals.iter_mut().zip(weighed).zip(images.outer_iter())
            {
                let (image, mut square, mut size) =
                    (image.to_slice().expect("standard layout"), 0.0, 0.0);
                for ((weight, image), diagonal) in weights.iter().zip(image).zip(&diagonal) {
                    square += (weight.conj() * image).re;
                    size += diagonal * weight.norm_sqr();
                }
                // No less than the rounding that its terms leave.
                residual.sums[usize::from(is_between)] += scale * square.max(f64::EPSILON * size);
                if !is_between {
                    let width = image.len() / coefficients.len();
                    let entry = |(row, _): (usize, usize)| {
                        let terms = (coefficients.iter().enumerate())
                            .map(|(block, coefficient)| coefficient * image[block * width + row]);
                        scale * terms.sum::<Complex64>()
                    };
                    residual
                        .loads
                        .push((form.class.clone(), Block::from_shape_fn((width, 1), entry)));
                }
            }
        }
        residuals
    }

    /// The share of `ρ²` of a cell around a probe. Two cells share a facet's term equally.
    pub(super) fn of_cell<T: Scalar>(
        &self,
        system: &WaveSystem<'_, T>,
        member: usize,
        coordinates: &Block,
        cell: usize,
    ) -> f64 {
        let square = |form: &Form| {
            let (_, weights, scale) = self.weigh(form, system, member, coordinates);
            let rows = product(form.matrix.view(), weights.view());
            let share = if form.class.is_inner { 1.0 } else { 0.5 };
            share * scale * rows.iter().map(Complex64::norm_sqr).sum::<f64>()
        };
        self.by_cell[&cell].iter().map(square).sum()
    }

    /// A member's coefficient on each block, the coordinates times those, and what it makes of the form's `1/max|ε|`.
    fn weigh<T: Scalar>(
        &self,
        form: &Form,
        system: &WaveSystem<'_, T>,
        member: usize,
        coordinates: &Block,
    ) -> (Vec<Complex64>, Block, f64) {
        let coefficient = |&[region, layer]: &[usize; 2]| {
            system
                .terms_of(member, region)
                .nth(layer)
                .map(|term| term.1)
        };
        let coefficients = Vec::from_iter(form.blocks.iter().filter_map(coefficient));
        let weights = (coefficients.iter())
            .flat_map(|factor| coordinates.iter().map(move |entry| factor * entry));
        let weights = ndarray::Array1::from_iter(weights).insert_axis(ndarray::Axis(1));
        let [a, b] = form.class.regions.map(|region| {
            let magnitude = self.magnitudes[region];
            [
                magnitude,
                magnitude * system.members[member].factors[0][region].abs(),
            ]
        });
        (coefficients, weights, a[0].max(b[0]) / a[1].max(b[1]))
    }
}

/// The regions and layers that any of the `terms` has, rising. At degree one a straight cell has fewer than a curved one.
fn blocks(mesh: &Mesh, terms: &[Rows]) -> Vec<[usize; 2]> {
    let pieces = terms.iter().flat_map(|term| &term.pieces);
    let blocks = BTreeSet::from_iter(pieces.map(|piece| [mesh.region(piece.cell), piece.layer]));
    blocks.into_iter().collect()
}

/// The rows of some `terms` on the basis's `vectors`, one below the other.
fn project<T: Scalar>(
    problem: &Problem<'_, T>,
    terms: &[Rows],
    blocks: &[[usize; 2]],
    vectors: &Array2<f64>,
) -> Array2<f64> {
    let (width, count) = (vectors.ncols(), terms.iter().map(|term| term.count).sum());
    let (mut rows, mut first, mut values) =
        (Array2::zeros((count, width * blocks.len())), 0, Vec::new());
    let vectors = vectors.as_slice().expect("standard layout");
    for term in terms {
        for piece in &term.pieces {
            let nodes = problem.space.cell_nodes(piece.cell);
            values.clear();
            (nodes.iter()).for_each(|&node| {
                values.extend_from_slice(&vectors[node as usize * width..][..width])
            });
            let block = blocks
                .partition_point(|&block| block < [problem.mesh().region(piece.cell), piece.layer]);
            add_product(
                &mut rows,
                [first, block * width],
                ArrayView2::from_shape((term.count, nodes.len()), &piece.entries)
                    .expect("whole rows"),
                ArrayView2::from_shape((nodes.len(), width), &values).expect("whole rows"),
            );
        }
        first += term.count;
    }
    rows
}
