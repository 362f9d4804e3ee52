//! Probes and polarizability from the coefficients alone: both are linear, so no point needs the whole field.

use ndarray::{Array2, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_mesh::Point;
use signfem_solvers::dense::product;
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, as_column, complex};
use crate::outputs::{along, response_integration};
use crate::reduction::Projection;
use crate::solution::{Probe, Reading};

/// The probes, as rows that act on coefficients.
pub(super) struct Functionals<'a> {
    probes: &'a [Probe],
    /// Each one's value and three derivatives.
    rows: Array2<f64>,
}

impl<'a> Functionals<'a> {
    pub(super) fn new<T: Scalar>(projection: &Projection<'_, T>, probes: &'a [Probe]) -> Self {
        let mut rows = Array2::zeros((4 * probes.len(), projection.width()));
        for (index, probe) in probes.iter().enumerate() {
            let (unknowns, weights): (Vec<usize>, Vec<[f64; 4]>) = (probe.weights.iter())
                .filter_map(|&(node, weights)| {
                    Some((projection.affine.numbering.unknown(node)?, weights))
                })
                .unzip();
            let tested = projection
                .basis
                .project(Some(&unknowns), &Array2::from(weights));
            rows.slice_mut(s![4 * index..4 * index + 4, ..])
                .assign(&tested.t());
        }
        Self { probes, rows }
    }

    /// Of the function with these coefficients, and no data.
    pub(super) fn read(&self, coefficients: &Block) -> Vec<Reading<Complex64>> {
        let values = product(self.rows.view(), coefficients.view());
        let reading = |probe: usize| {
            (
                values[[4 * probe, 0]],
                [1, 2, 3].map(|row| values[[4 * probe + row, 0]]),
            )
        };
        (0..self.probes.len()).map(reading).collect()
    }

    /// Of the solution with these coefficients, and these `factors` on the regions' `ε`.
    pub(super) fn read_solution<T: Scalar>(
        &self,
        projection: &Projection<'_, T>,
        solution: &Block,
        factors: &[T],
    ) -> Vec<Reading<T>> {
        let discrete = projection.affine.discrete;
        let complete = |(probe, (value, gradient)): (&Probe, Reading<Complex64>)| {
            let given = probe.read(|node| discrete.given[node as usize]);
            let held = (
                given.0 + T::from_complex(value),
                [0, 1, 2].map(|axis| given.1[axis] + T::from_complex(gradient[axis])),
            );
            (discrete.applied()).map_or(held, |applied| {
                applied.complete(
                    discrete.problem.space,
                    (probe.cell, probe.place),
                    held,
                    factors[discrete.problem.mesh().region(probe.cell)],
                )
            })
        };
        self.probes
            .iter()
            .zip(self.read(solution))
            .map(complete)
            .collect()
    }
}

/// What a point's solution leaves of Galerkin's equations, times its scattered potential. As in a single solve,
/// it makes an output stationary.
pub(super) fn reaction<T: Scalar>(
    projection: &Projection<'_, T>,
) -> impl Fn(&Scaling<T>, &Block) -> T + Sync {
    let affine = projection.affine;
    // The basis holds the applied potential.
    let applied = projection
        .energy()
        .apply(&affine.discrete.applied_potential(&affine.numbering));
    let applied = complex(&projection.basis.project(None, &applied));
    move |scaling, solution| {
        let missed = projection.load(&scaling.scales, 0.0)
            - projection.stiffness(&scaling.scales).dot(solution);
        T::from_complex(((&applied - solution) * missed).sum())
    }
}

/// A point's `∫ (ε − ε_h) E` along each of the host's directions, from its solution.
pub(super) fn induced<T: Scalar>(
    projection: &Projection<'_, T>,
    host: &Host<T>,
) -> impl Fn(&Scaling<T>, &Block) -> [T; 3] + Sync {
    let (affine, problem) = (projection.affine, projection.affine.discrete.problem);
    let integration = response_integration(problem);
    // The functional ∫ ε∇u·direction over a part; or with no part, ∫ ε_h∇u·direction over them all.
    let functional = |part: Option<usize>, direction: Point| {
        let mut cells = host.particle.clone();
        cells.retain(|&cell| {
            part.is_none_or(|part| {
                affine.part_of_region[problem.mesh().region(cell as usize)] == part
            })
        });
        let mut vector = vec![T::zero(); affine.numbering.count()];
        Assembler::over_cells(&affine.numbering, &cells).add_to_vector(
            &mut vector,
            &integration,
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
        complex(&projection.basis.project(None, &as_column(&vector)))
    };
    let parts = || std::iter::once(None).chain((0..affine.phases.len()).map(Some));
    let functionals: Vec<Vec<Block>> = (host.directions.par_iter())
        .map(|&direction| parts().map(|part| functional(part, direction)).collect())
        .collect();
    move |scaling, solution| {
        let of = |functional: &Block| T::from_complex((functional * solution).sum());
        let factor = scaling.factors[affine.part_of_region[host.region]];
        let sum = |terms: &Vec<Block>| {
            of(&terms[0]) * factor
                - (terms[1..].iter().zip(&scaling.factors))
                    .map(|(of_part, &factor)| of(of_part) * factor)
                    .sum()
        };
        [0, 1, 2].map(|direction| functionals.get(direction).map_or(T::zero(), sum))
    }
}
