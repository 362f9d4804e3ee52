//! A wave's `ρ²` on a basis, as small quadratic forms, so that a point needs no pass over the mesh.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_assembly::{Coefficient, ResidualRows, Residuals};
use signfem_space::Scalar;

use crate::discrete::blocks::Block;
use crate::estimate::{Gram, quadratic};
use crate::problem::Problem;

/// Each form takes a point's coefficients twice, times two of its factors: the regions' on their
/// stiffness, and then on their mass.
pub(super) struct WaveForms {
    forms: Vec<([usize; 2], Block)>,
    magnitudes: Vec<f64>,
}

impl WaveForms {
    pub(super) fn new<T: Scalar>(problem: &Problem<'_, T>, vectors: &Array2<f64>) -> Self {
        let (space, mesh, width) = (problem.space, problem.mesh(), vectors.ncols());
        let (regions, nothing) = (
            problem.media.len(),
            vec![Coefficient::from(T::zero()); problem.media.len()],
        );
        let diffusion = Residuals::new(space, &problem.coefficients, &problem.sources);
        let reaction =
            Residuals::new(space, &nothing, &problem.sources).with_reactions(&problem.reactions);
        let (mut grams, mut rows) = (BTreeMap::new(), Vec::new());
        let mut add = |factors: [usize; 2], halves: [(usize, &ResidualRows<T>); 2]| {
            let weight = halves
                .iter()
                .fold(0.0, |largest: f64, half| {
                    largest.max(diffusion.magnitude(half.0))
                })
                .sqrt()
                .recip();
            rows.clear();
            rows.resize(
                2 * width * halves[0].1.offsets.len().max(halves[1].1.offsets.len()),
                T::zero(),
            );
            for (side, (cell, of_cell)) in halves.into_iter().enumerate() {
                let nodes = space.cell_nodes(cell);
                for (row, entries) in rows
                    .chunks_exact_mut(2 * width)
                    .zip(of_cell.entries.chunks_exact(nodes.len()))
                {
                    for (&node, &entry) in nodes.iter().zip(entries) {
                        let (values, entry) = (
                            vectors
                                .row(node as usize)
                                .to_slice()
                                .expect("standard layout"),
                            entry * weight,
                        );
                        (row[side * width..].iter_mut().zip(values))
                            .for_each(|(sum, &value)| *sum += entry * value);
                    }
                }
            }
            grams
                .entry(factors)
                .or_insert_with(|| Gram::new(2 * width))
                .push(&rows);
        };
        for cell in 0..mesh.cell_count() {
            let region = mesh.region(cell);
            add(
                [region, regions + region],
                [
                    (cell, &diffusion.cell_rows(cell)),
                    (cell, &reaction.cell_rows(cell)),
                ],
            );
            for facet in mesh.cell_facets(cell) {
                if let Some(other) = mesh.neighbour(facet).filter(|&other| facet < other) {
                    let ([inner, outer], beyond) =
                        (diffusion.facet_rows([facet, other]), other.cell as usize);
                    add(
                        [region, mesh.region(beyond)],
                        [(cell, &inner), (beyond, &outer)],
                    );
                }
            }
        }
        Self {
            forms: grams
                .into_iter()
                .map(|(factors, gram)| (factors, gram.finish()))
                .collect(),
            magnitudes: problem
                .media
                .iter()
                .map(|medium| medium.magnitude)
                .collect(),
        }
    }

    /// `ρ²` of the function with these `coefficients`: within regions, and between them.
    pub(super) fn residual(&self, factors: &[Complex64], coefficients: &Block) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for (pair, gram) in &self.forms {
            sums[usize::from(!self.is_within(*pair))] +=
                quadratic(gram, &weights(*pair, factors, coefficients))
                    * self.scale(*pair, factors);
        }
        sums
    }

    /// `Σ |Gz·Gu|` over the forms within regions: about the error in the output whose adjoint solution is `z`.
    pub(super) fn pollution(&self, factors: &[Complex64], [z, u]: [&Block; 2]) -> f64 {
        let conjugate = z.mapv(|entry| entry.conj());
        let term = |(pair, gram): &([usize; 2], Block)| {
            let [left, right] =
                [&conjugate, u].map(|block| Array1::from(weights(*pair, factors, block)));
            left.mapv(|entry| entry.conj())
                .dot(&gram.dot(&right))
                .norm()
                * self.scale(*pair, factors)
        };
        (self.forms.iter().filter(|form| self.is_within(form.0)))
            .map(term)
            .sum()
    }

    fn regions(&self, pair: [usize; 2]) -> [usize; 2] {
        pair.map(|term| term % self.magnitudes.len())
    }

    fn is_within(&self, pair: [usize; 2]) -> bool {
        let [first, second] = self.regions(pair);
        first == second
    }

    /// A form is divided by the larger `|ε|`, which the `factors` change.
    fn scale(&self, pair: [usize; 2], factors: &[Complex64]) -> f64 {
        let [first, second] = self.regions(pair);
        let scaled = |region: usize| self.magnitudes[region] * factors[region].norm();
        self.magnitudes[first].max(self.magnitudes[second]) / scaled(first).max(scaled(second))
    }
}

fn weights(pair: [usize; 2], factors: &[Complex64], coefficients: &Block) -> Vec<Complex64> {
    (pair.iter())
        .flat_map(|&term| coefficients.iter().map(move |entry| entry * factors[term]))
        .collect()
}
