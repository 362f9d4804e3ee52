//! What a particle does in an applied field.

use rayon::prelude::*;
use signfem_assembly::{Integration, Tensor};
use signfem_mesh::Point;
use signfem_space::Scalar;

use super::solution::Solution;
use crate::discrete::Applied;
use crate::problem::{Problem, ROUNDING};

/// A particle's response to the applied field `E₀`, in a host of permittivity `ε_h`. Here `E = −∇u`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Response<T> {
    /// `∫ (ε − ε_h)/ε_h E·E₀ / |E₀|²`: an area in 2D, a volume in 3D.
    pub polarizability: T,
    /// `∫ Ē·Im(ε)E / (|ε_h| |E₀|²)` over the particle. Times the host's wavenumber, it is the absorption cross-section.
    pub absorption: f64,
    /// The largest `|E|/|E₀|` at a node.
    pub enhancement: f64,
    /// Where that is.
    pub place: Point,
}

/// The applied field and the medium it is applied in.
pub(crate) struct Host<T> {
    pub(crate) field: Point,
    pub(crate) region: usize,
    pub(crate) tensor: Tensor<T>,
    /// Its mean.
    pub(crate) epsilon: T,
    /// The cells of all other regions.
    pub(crate) particle: Vec<u32>,
    /// Of those regions; or of the host, if there are none.
    pub(crate) measure: f64,
}

impl<T: Scalar> Host<T> {
    pub(crate) fn new(problem: &Problem<'_, T>, applied: &Applied) -> Self {
        let (mesh, cell) = (problem.mesh(), applied.facets[0].cell as usize);
        let (region, coefficient) = (mesh.region(cell), &problem.coefficients[mesh.region(cell)]);
        let tensor = coefficient.at(mesh.centroid(cell));
        let others = (0..problem.media.len()).filter(|&other| other != region);
        let measure: f64 = others.map(|other| problem.media[other].measure).sum();
        Self {
            field: applied.field,
            region,
            tensor,
            epsilon: tensor.mean(mesh.dimension()),
            particle: (0..mesh.cell_count() as u32)
                .filter(|&cell| mesh.region(cell as usize) != region || !coefficient.is_constant())
                .collect(),
            measure: if measure > 0.0 {
                measure
            } else {
                problem.media[region].measure
            },
        }
    }

    /// `vector·E₀ / |E₀|²`.
    pub(crate) fn along(&self, vector: [T; 3]) -> T {
        (0..3)
            .map(|axis| vector[axis] * self.field[axis])
            .sum::<T>()
            / self.strength()
    }

    /// A polarizability, or zero if it is all rounding.
    pub(crate) fn beyond_rounding(&self, polarizability: T) -> T {
        if polarizability.abs() <= ROUNDING * self.measure {
            T::zero()
        } else {
            polarizability
        }
    }

    /// `|E₀|²`.
    pub(crate) fn strength(&self) -> f64 {
        self.field
            .iter()
            .map(|component| component * component)
            .sum()
    }
}

/// Exact for the polarizability, with a constant `ε` on straight cells.
pub(crate) fn response_integration<'s, T: Scalar>(problem: &Problem<'s, T>) -> Integration<'s> {
    Integration::new(problem.space, 2 * problem.space.degree() - 2).raised_in(
        problem
            .coefficients
            .iter()
            .map(|coefficient| !coefficient.is_constant()),
    )
}

pub(crate) fn response<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> Option<Response<T>> {
    let (host, values, mesh) = (
        Host::new(problem, solution.applied.as_ref()?),
        solution.by_region(),
        problem.mesh(),
    );
    let runs = response_integration(problem).fold(
        &host.particle,
        || (T::zero(), 0.0),
        |(moment, loss), sample| {
            for q in 0..sample.count() {
                let (epsilon, gradient) = (
                    problem.coefficients[sample.region()].at(sample.point(q)),
                    sample.gradient_of(q, values[sample.region()]),
                );
                let flux = epsilon.apply(gradient);
                *moment -= (host.along(flux) - host.along(host.tensor.apply(gradient)))
                    / host.epsilon
                    * sample.weight(q);
                *loss += (0..3)
                    .map(|axis| (gradient[axis].conj() * flux[axis]).im())
                    .sum::<f64>()
                    * sample.weight(q);
            }
        },
    );
    let strongest = |gradients: &mut Vec<[T; 3]>, cell: usize| {
        problem
            .space
            .nodal_gradients(values[mesh.region(cell)], cell, gradients);
        let squares = gradients.iter().map(|gradient| {
            gradient
                .iter()
                .map(|component| component.square())
                .sum::<f64>()
        });
        squares
            .zip(problem.space.cell_nodes(cell).iter().copied())
            .fold((0.0, 0), larger)
    };
    let buffer = || vec![[T::zero(); 3]; problem.space.element().nodes().len()];
    let (square, node) = (0..mesh.cell_count())
        .into_par_iter()
        .map_init(buffer, strongest)
        .reduce(|| (0.0, 0), larger);
    Some(Response {
        polarizability: host.beyond_rounding(
            runs.iter().map(|run| run.0).sum::<T>()
                + solution.reaction / (host.epsilon * host.strength()),
        ),
        absorption: runs.iter().map(|run| run.1).sum::<f64>()
            / (host.epsilon.abs() * host.strength()),
        enhancement: (square / host.strength()).sqrt(),
        place: problem.space.node_points()[node as usize],
    })
}

pub(crate) fn larger(a: (f64, u32), b: (f64, u32)) -> (f64, u32) {
    if b > a { b } else { a }
}
