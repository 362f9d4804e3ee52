//! A wave's `ρ²` on a basis, as small quadratic forms, so that a point needs no pass over the mesh.

use std::collections::BTreeMap;

use ndarray::Array2;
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

    /// `ρ²` of the function with these `coefficients`.
    pub(super) fn residual(&self, factors: &[Complex64], coefficients: &Block) -> f64 {
        let term = |(pair, gram): &([usize; 2], Block)| {
            let weights: Vec<Complex64> = (pair.iter())
                .flat_map(|&term| coefficients.iter().map(move |entry| entry * factors[term]))
                .collect();
            let largest = |scale: &dyn Fn(usize) -> f64| {
                (pair.iter().map(|term| term % self.magnitudes.len()))
                    .fold(0.0, |largest: f64, region| {
                        largest.max(self.magnitudes[region] * scale(region))
                    })
            };
            quadratic(gram, &weights) * largest(&|_| 1.0)
                / largest(&|region| factors[region].norm())
        };
        self.forms.iter().map(term).sum()
    }
}
