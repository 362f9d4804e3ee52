//! What a particle does in an applied field.

use rayon::prelude::*;
use signfem_assembly::Integration;
use signfem_mesh::Point;
use signfem_space::Scalar;

use super::solution::Solution;
use crate::problem::{Kind, Problem};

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
    pub(crate) epsilon: T,
    /// The cells of all other regions.
    pub(crate) particle: Vec<u32>,
}

impl<T: Scalar> Host<T> {
    /// `vector·E₀ / |E₀|²`.
    pub(crate) fn along(&self, vector: [T; 3]) -> T {
        (0..3)
            .map(|axis| vector[axis] * self.field[axis])
            .sum::<T>()
            / self.strength()
    }

    fn strength(&self) -> f64 {
        self.field
            .iter()
            .map(|component| component * component)
            .sum()
    }
}

pub(crate) fn host<T: Scalar>(problem: &Problem<'_, T>) -> Option<Host<T>> {
    let mesh = problem.mesh();
    let (cell, field) =
        problem
            .conditions
            .iter()
            .find_map(|(facets, condition)| match condition.0 {
                Kind::AppliedField { uniform, .. } => {
                    Some((facets.first()?.cell as usize, uniform))
                }
                _ => None,
            })?;
    let (region, coefficient) = (mesh.region(cell), &problem.coefficients[mesh.region(cell)]);
    let particle = (0..mesh.cell_count() as u32)
        .filter(|&cell| mesh.region(cell as usize) != region || !coefficient.is_constant())
        .collect();
    Some(Host {
        field,
        region,
        epsilon: coefficient.at(mesh.centroid(cell)).mean(mesh.dimension()),
        particle,
    })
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
    let (host, values, mesh) = (host(problem)?, solution.by_region(), problem.mesh());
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
                *moment -=
                    (host.along(flux) / host.epsilon - host.along(gradient)) * sample.weight(q);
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
        polarizability: runs.iter().map(|run| run.0).sum(),
        absorption: runs.iter().map(|run| run.1).sum::<f64>()
            / (host.epsilon.abs() * host.strength()),
        enhancement: (square / host.strength()).sqrt(),
        place: problem.space.node_points()[node as usize],
    })
}

fn larger(a: (f64, u32), b: (f64, u32)) -> (f64, u32) {
    if b > a { b } else { a }
}
