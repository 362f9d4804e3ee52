//! The residual and the energy of a few functions at once, as quadratic forms in their weights.
//!
//! Sources and Robin data go with the first function. The applied field goes with the second, if
//! there are two or more.

use num_complex::Complex64;
use signfem_assembly::{Integration, ResidualRows, Residuals, Tensor};
use signfem_space::Scalar;

use super::gram::{Gram, quadratic};
use crate::discrete::blocks::Block;
use crate::discrete::{Applied, Boundary, SCALED, UNSCALED, noise};
use crate::problem::{Medium, Problem, Reaction, magnitude};
use crate::solution::Solution;

pub(crate) struct Forms<'a, T> {
    problem: &'a Problem<'a, T>,
    applied: Option<&'a Applied>,
    pub(super) boundary: Boundary<'a, T>,
    pub(super) residuals: Residuals<'a, T>,
    /// For each region, `width` values at each node.
    columns: Vec<&'a [T]>,
    width: usize,
    is_patched: &'a [bool],
    /// Whether the term `cu` has columns of its own, after the others.
    parts_reactions: bool,
}

/// A part of `ρ²`: a matrix for the terms within a region, and one twice as wide for those between two.
#[derive(Default)]
pub(crate) struct ResidualForm(Vec<([usize; 2], Block)>);

impl ResidualForm {
    pub(crate) fn add(&mut self, other: Self) {
        for (regions, gram) in other.0 {
            match self.0.iter_mut().find(|known| known.0 == regions) {
                Some(known) => known.1 += &gram,
                None => self.0.push((regions, gram)),
            }
        }
    }

    /// The sums within regions and between them. Each region's `ε` is multiplied by its factor, and
    /// its `weights` are those of the solution times that factor; then, if reactions are parted, times the reaction's.
    pub(crate) fn sums<T: Scalar>(
        &self,
        media: &[Medium<T>],
        factors: &[T],
        weights: &[&[Complex64]],
    ) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for &([a, b], ref gram) in &self.0 {
            let scaled = [a, b].map(|region| media[region].magnitude * factors[region].abs());
            let scale = media[a].magnitude.max(media[b].magnitude) / scaled[0].max(scaled[1]);
            sums[usize::from(a != b)] += scale
                * if a == b {
                    quadratic(gram, weights[a])
                } else {
                    let halves = [a, b].map(|region| &weights[region][..gram.ncols() / 2]);
                    quadratic(gram, &halves.concat())
                };
        }
        sums
    }

    /// Those of one function as it is.
    pub(crate) fn plain_sums(&self) -> [f64; 2] {
        let mut sums = [0.0; 2];
        (self.0.iter())
            .for_each(|([a, b], gram)| sums[usize::from(a != b)] += gram.sum().re.max(0.0));
        sums
    }
}

impl<'a, T: Scalar> Forms<'a, T> {
    pub(crate) fn new(
        problem: &'a Problem<'a, T>,
        applied: Option<&'a Applied>,
        columns: Vec<&'a [T]>,
    ) -> Self {
        Self {
            boundary: Boundary::new(problem),
            residuals: problem.residuals(),
            width: columns[0].len() / problem.space.node_count(),
            problem,
            applied,
            columns,
            is_patched: &[],
            parts_reactions: false,
        }
    }

    /// Of a solution, without the cells of its corner elements.
    pub(crate) fn of(
        problem: &'a Problem<'a, T>,
        solution: &'a Solution<'_, T>,
        is_patched: &'a [bool],
    ) -> Self {
        Self::new(problem, solution.applied.as_ref(), solution.by_region()).without(is_patched)
    }

    /// Without the cells of corner elements.
    pub(crate) fn without(self, is_patched: &'a [bool]) -> Self {
        Self {
            residuals: self.residuals.without(is_patched),
            is_patched,
            ..self
        }
    }

    /// For a reaction that is scaled apart from `ε`.
    pub(crate) fn parting_reactions(self) -> Self {
        Self {
            residuals: self.residuals.parting_reactions(),
            parts_reactions: self.problem.reaction != Reaction::None,
            ..self
        }
    }

    /// The length of a row within a region.
    fn row_width(&self) -> usize {
        self.width << usize::from(self.parts_reactions)
    }

    /// The values at each node of a load. With parted reactions, `Gᵀ` has two parts too: one follows the other.
    pub(crate) fn load_width(&self) -> usize {
        self.row_width() << usize::from(self.parts_reactions)
    }

    /// Whether a cell is an element of its own, and not a part of a corner's.
    pub(crate) fn is_ordinary(&self, cell: usize) -> bool {
        self.is_patched.get(cell) != Some(&true)
    }

    /// One cell's share of `ρ²`.
    pub(crate) fn cell_form(&self, cell: usize) -> ResidualForm {
        self.form(std::iter::once(cell), true, &mut [])
    }

    /// `ρ²` on one `half` of the cells of some regions; the halves are drawn at random.
    ///
    /// Unless `load` is empty, the terms within regions add `GᵀG u` to it, node by node.
    pub(crate) fn half_form(
        &self,
        has_region: impl Fn(usize) -> bool,
        half: usize,
        load: &mut [T],
    ) -> ResidualForm {
        let mesh = self.problem.mesh();
        let is_chosen = |&cell: &usize| {
            has_region(mesh.region(cell)) && usize::from(noise(cell as u32, 0) > 0.0) == half
        };
        self.form((0..mesh.cell_count()).filter(is_chosen), false, load)
    }

    /// If facets `are_shared`, a cell takes half of each; otherwise one of its two cells takes all.
    fn form(
        &self,
        cells: impl Iterator<Item = usize>,
        are_shared: bool,
        load: &mut [T],
    ) -> ResidualForm {
        let (space, mesh, width) = (self.problem.space, self.problem.mesh(), self.load_width());
        let mut grams: Vec<([usize; 2], Gram<T>)> = Vec::new();
        let mut rows = Vec::new();
        let visit = |term: &[(usize, &ResidualRows<T>)]| {
            let ends = [term[0].0, term[term.len() - 1].0];
            let regions = ends.map(|cell| mesh.region(cell));
            let [a, b] = ends.map(|cell| self.residuals.magnitude(cell));
            let weight = (if are_shared && term.len() == 2 {
                0.5
            } else {
                1.0
            } / a.max(b))
            .sqrt();
            let stride = self.fill_rows(term, regions, &mut rows);
            rows.iter_mut().for_each(|entry| *entry = *entry * weight);
            let index = grams
                .iter()
                .rposition(|gram| gram.0 == regions)
                .unwrap_or_else(|| {
                    grams.push((regions, Gram::new(stride)));
                    grams.len() - 1
                });
            grams[index].1.push(&rows);
            if load.is_empty() || regions[0] != regions[1] {
                return;
            }
            for &(cell, of_cell) in term {
                let nodes = space.cell_nodes(cell);
                for (first, entries) in [(0, &of_cell.entries), (stride, &of_cell.reactions)] {
                    let entries = entries.chunks_exact(nodes.len());
                    for (row, entries) in rows.chunks_exact(stride).zip(entries) {
                        for (&node, &entry) in nodes.iter().zip(entries) {
                            let sums = &mut load[node as usize * width + first..];
                            add_multiple(sums, entry * weight, row);
                        }
                    }
                }
            }
        };
        self.residuals.visit_terms(
            cells,
            |facet, other| are_shared || facet < other,
            |sample, q| self.boundary.robin_terms(sample, q),
            visit,
        );
        ResidualForm(
            grams
                .into_iter()
                .map(|(regions, gram)| (regions, gram.finish()))
                .collect(),
        )
    }

    /// A term's rows for each function, and between `regions` for each side. Returns a row's length.
    fn fill_rows(
        &self,
        term: &[(usize, &ResidualRows<T>)],
        regions: [usize; 2],
        rows: &mut Vec<T>,
    ) -> usize {
        let (width, is_within) = (self.width, regions[0] == regions[1]);
        let stride = if is_within {
            self.row_width()
        } else {
            2 * width
        };
        let step = if is_within { 0 } else { width };
        // The applied potential has no residual in the host, so on the rim the scattered one has it all.
        let on_rim = self
            .applied
            .filter(|applied| is_within && term.iter().any(|&(cell, _)| applied.is_rim(cell)));
        rows.clear();
        rows.resize(term[0].1.offsets.len() * stride, T::zero());
        for (side, &(cell, of_cell)) in term.iter().enumerate() {
            let (nodes, values) = (
                self.problem.space.cell_nodes(cell),
                self.columns[regions[side]],
            );
            if let Some(applied) = self.applied {
                for (row, &normal) in rows.chunks_exact_mut(stride).zip(&of_cell.normals) {
                    let (row, flux) = (
                        &mut row[side * step..],
                        applied.background.flux(regions[side], normal),
                    );
                    row[0] += flux[UNSCALED];
                    row[1.min(width - 1)] += flux[SCALED];
                }
            }
            for ((row, entries), &offset) in rows
                .chunks_exact_mut(stride)
                .zip(of_cell.entries.chunks_exact(nodes.len()))
                .zip(&of_cell.offsets)
            {
                let row = &mut row[side * step..][..width];
                row[0] += offset;
                for (&node, &entry) in nodes.iter().zip(entries) {
                    add_multiple(row, entry, &values[node as usize * width..]);
                    if let Some(applied) = on_rim {
                        row[1.min(width - 1)] -= entry * applied.potential[node as usize];
                    }
                }
            }
            let reactions = of_cell.reactions.chunks_exact(nodes.len());
            for (row, entries) in rows.chunks_exact_mut(stride).zip(reactions) {
                for (&node, &entry) in nodes.iter().zip(entries) {
                    add_multiple(&mut row[width..], entry, &values[node as usize * width..]);
                }
            }
        }
        stride
    }

    /// For each region, `∫ |ε| |∇u|²` on the functions and, after them, on minus the applied potential.
    pub(crate) fn energies(&self) -> Vec<Block> {
        let (problem, width, dimension) = (
            self.problem,
            self.width,
            self.problem.mesh().space_dimension(),
        );
        let magnitudes: Vec<_> = problem
            .coefficients
            .iter()
            .map(|coefficient| magnitude(coefficient, dimension))
            .collect();
        let cells: Vec<u32> = (0..problem.mesh().cell_count() as u32).collect();
        let integration = Integration::new(problem.space, 2 * problem.space.degree() - 2);
        let start = || {
            (
                magnitudes
                    .iter()
                    .map(|_| Gram::new(width + 1))
                    .collect::<Vec<_>>(),
                vec![T::zero(); dimension * (width + 1)],
            )
        };
        let runs = integration.fold(&cells, start, |(grams, rows), sample| {
            let region = sample.region();
            let is_ordinary = self.is_ordinary(sample.cell());
            for q in (0..sample.count()).filter(|_| is_ordinary) {
                let (root, weight) = (
                    root(magnitudes[region].at(sample.point(q)), dimension),
                    sample.weight(q).sqrt(),
                );
                let weighed = |gradient: [f64; 3]| root.apply(gradient.map(|part| part * weight));
                rows.fill(T::zero());
                for (&node, slope) in sample.nodes().iter().zip(sample.gradients(q)) {
                    let values = &self.columns[region][node as usize * width..][..width];
                    for (row, part) in rows.chunks_exact_mut(width + 1).zip(weighed(slope)) {
                        row.iter_mut()
                            .zip(values)
                            .for_each(|(sum, &value)| *sum += value * part);
                    }
                }
                if let Some(applied) = self.applied {
                    let [missed, field] =
                        [applied.missed_gradient(sample, q), applied.field_in(region)].map(weighed);
                    for (axis, row) in rows.chunks_exact_mut(width + 1).enumerate() {
                        row[1.min(width - 1)] += T::real(missed[axis]);
                        row[width] = T::real(field[axis]);
                    }
                }
                grams[region].push(rows);
            }
            let done = sample.cell() + 1;
            if done.is_multiple_of(SHORT_RUN) || done == cells.len() {
                grams.iter_mut().for_each(Gram::release);
            }
        });
        let mut sums = vec![Block::zeros((width + 1, width + 1)); magnitudes.len()];
        for (grams, _) in runs {
            sums.iter_mut()
                .zip(grams)
                .for_each(|(sum, gram)| *sum += &gram.finish());
        }
        sums
    }
}

/// After so many cells the pending rows are summed, so that finished runs hold none.
const SHORT_RUN: usize = 512;

#[inline]
fn add_multiple<T: Scalar>(sums: &mut [T], factor: T, values: &[T]) {
    sums.iter_mut()
        .zip(values)
        .for_each(|(sum, &value)| *sum += factor * value);
}

/// `R` with `RᵀR` the positive `tensor`.
fn root(tensor: Tensor<f64>, dimension: usize) -> Tensor<f64> {
    let rows = match tensor {
        Tensor::Isotropic(value) => return Tensor::Isotropic(value.sqrt()),
        Tensor::Anisotropic(rows) => rows,
    };
    let mut root = [[0.0_f64; 3]; 3];
    for (i, j) in (0..dimension).flat_map(|i| (i..dimension).map(move |j| (i, j))) {
        let rest = rows[i][j] - (0..i).map(|k| root[k][i] * root[k][j]).sum::<f64>();
        root[i][j] = if i == j {
            rest.sqrt()
        } else {
            rest / root[i][i]
        };
    }
    Tensor::Anisotropic(root)
}
