//! The moment that a field induces, from a point's coordinates alone.

use std::sync::Arc;

use ndarray::{Axis, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Assembler, Tensor};
use signfem_mesh::Point;
use signfem_space::Scalar;

use super::linear::{Linear, Outlines};
use super::scaling::Scaling;
use crate::corner::CornerElement;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, as_column, complex};
use crate::outputs::{along, response_integration};
use crate::reduction::{Affine, Projection};

pub(super) struct Moments {
    /// For each of the host's directions: `∫ ε∇u·direction` over each part of the particle, and then
    /// `∫ ε_h∇u·direction` over them all.
    rows: Linear,
    /// The host's part.
    host: usize,
}

impl Moments {
    pub(super) fn new<T: Scalar>(
        projection: &Projection<'_, T>,
        outlines: &Outlines<'_>,
        host: &Host<T>,
    ) -> Self {
        let (affine, parts) = (projection.affine, projection.affine.phases.len());
        let terms = (0..parts).map(Some).chain([None]);
        let terms = Vec::from_iter(
            host.directions
                .iter()
                .flat_map(|&direction| terms.clone().map(move |part| (part, direction))),
        );
        let of_term = |&(part, direction): &(Option<usize>, Point)| {
            complex(
                &projection
                    .basis
                    .project(None, &as_column(&in_cells(affine, host, part, direction))),
            )
        };
        let mut rows = Linear::zeros(terms.len(), projection.width());
        for (row, column) in Vec::from_par_iter(terms.par_iter().map(of_term))
            .iter()
            .enumerate()
        {
            rows.fixed
                .slice_mut(s![row, ..projection.width()])
                .assign(&column.column(0));
        }
        for (corner, reference) in affine.discrete.corners.iter().enumerate() {
            // What each term takes of each sector's integrals.
            let weights = Block::from_shape_fn(
                (terms.len(), 4 * reference.sectors.len()),
                |(term, column)| {
                    let ((part, direction), sector) = (terms[term], reference.sectors[column / 4]);
                    let counts = host.particle.binary_search(&sector.facet.cell).is_ok()
                        && part.is_none_or(|part| affine.part_of_region[sector.region] == part);
                    let tensor: Tensor<Complex64> = part
                        .map_or(host.tensor.map(Into::into), |_| {
                            reference.epsilon(column / 4)
                        });
                    let [x, y, z] = tensor.apply(direction.map(Into::into));
                    [Complex64::ZERO, x, y, z][column % 4] * f64::from(counts)
                },
            );
            let inside = |element: &Arc<CornerElement>| {
                let integrals = element.integrals();
                let shape = (weights.ncols(), integrals.len_of(Axis(2)));
                let integrals = integrals
                    .into_shape_with_order(shape)
                    .expect("standard layout");
                weights.dot(&integrals).dot(&outlines.traces[corner])
            };
            rows.add_inside(outlines, (0, corner), inside);
        }
        Self {
            rows,
            host: affine.part_of_region[host.region],
        }
    }

    /// A point's `∫ (ε − ε_h) E` along each of the host's directions, with these `weights` for the corner elements.
    pub(super) fn at<T: Scalar>(
        &self,
        scaling: &Scaling<T>,
        weights: &[Complex64],
        solution: &Block,
    ) -> [T; 3] {
        let values = self.rows.at(weights).read_solution(solution).to_vec();
        let factors = scaling
            .factors
            .iter()
            .map(|&factor| -factor)
            .chain([scaling.factors[self.host]]);
        let mut directions = values.chunks(scaling.factors.len() + 1);
        [(); 3].map(|()| {
            let terms = directions
                .next()
                .unwrap_or_default()
                .iter()
                .zip(factors.clone());
            terms
                .map(|(&value, factor)| T::from_complex(value) * factor)
                .sum()
        })
    }
}

/// One of those terms on the unknowns, from the cells outside corner elements.
fn in_cells<T: Scalar>(
    affine: &Affine<'_, T>,
    host: &Host<T>,
    part: Option<usize>,
    direction: Point,
) -> Vec<T> {
    let (problem, mut cells) = (affine.discrete.problem, host.particle.clone());
    cells.retain(|&cell| {
        affine.discrete.is_ordinary(cell as usize)
            && part.is_none_or(|part| {
                affine.part_of_region[problem.mesh().region(cell as usize)] == part
            })
    });
    let mut vector = vec![T::zero(); affine.numbering.count()];
    Assembler::over_cells(&affine.numbering, &cells).add_to_vector(
        &mut vector,
        &response_integration(problem),
        |sample, local| {
            for q in 0..sample.count() {
                let tensor = part.map_or(host.tensor, |_| {
                    problem.coefficients[sample.region()].at(sample.point(q))
                });
                let flux = tensor.apply(direction.map(|part| T::real(part * sample.weight(q))));
                (local.iter_mut().zip(sample.gradients(q)))
                    .for_each(|(entry, gradient)| *entry += along(flux, gradient));
            }
        },
    );
    vector
}
