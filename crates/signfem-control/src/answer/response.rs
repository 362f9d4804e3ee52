//! What a particle does in an applied field.

use rayon::prelude::*;
use signfem_assembly::{Integration, Tensor};
use signfem_mesh::Point;
use signfem_mesh::vector::{norm, scaled};
use signfem_space::{Scalar, Space};

use super::solution::Solution;
use crate::discrete::Applied;
use crate::problem::{Excitation, Problem, ROUNDING};

/// A particle's response to the applied field `E₀`, in a host of permittivity `ε_h`. Here `E = −∇u`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Response<T> {
    /// `∫ (ε − ε_h)/ε_h E·E₀ / |E₀|²`: an area in 2D, a volume in 3D.
    pub polarizability: T,
    /// The induced moment over `|E₀|`: the same integral as a vector.
    pub moment: [T; 3],
    /// `∫ Ē·Im(ε)E / (|ε_h| |E₀|²)` over the particle. Times the host's wavenumber, it is the absorption cross-section.
    pub absorption: f64,
    /// The largest `|E|/|E₀|` at a node, outside a substrate.
    pub enhancement: f64,
    /// Where that is. On a revolved mesh, the third coordinate is across the plane of the field.
    pub place: Point,
}

/// The applied field and the medium it is applied in.
pub(crate) struct Host<T> {
    pub(crate) field: Point,
    pub(crate) region: usize,
    pub(crate) tensor: Tensor<T>,
    /// Its mean.
    pub(crate) epsilon: T,
    /// The directions in which a moment can be induced.
    pub(crate) directions: Vec<Point>,
    /// The cells of all other regions but a substrate.
    pub(crate) particle: Vec<u32>,
    /// Of those regions; or of the host, if there are none.
    pub(crate) measure: f64,
}

impl<T: Scalar> Host<T> {
    /// `None` for an emitter.
    pub(crate) fn of(problem: &Problem<'_, T>, applied: &Applied) -> Option<Self> {
        let (mesh, cell, background) = (problem.mesh(), applied.host, &applied.background);
        if matches!(background.excitation, Excitation::Emitter { .. }) {
            return None;
        }
        let (region, coefficient) = (mesh.region(cell), &problem.coefficients[mesh.region(cell)]);
        let tensor = coefficient.at(mesh.centroid(cell));
        let others = (0..problem.media.len())
            .filter(|&other| other != region && !background.is_substrate(other));
        let measure: f64 = others.map(|other| problem.media[other].measure).sum();
        let field = applied.field_in(region);
        let axis = |axis: usize| [0, 1, 2].map(|other| f64::from(axis == other));
        Some(Self {
            field,
            directions: if mesh.is_revolved() {
                vec![scaled(norm(field).recip(), field)]
            } else {
                (0..mesh.dimension()).map(axis).collect()
            },
            region,
            tensor,
            epsilon: tensor.mean(mesh.dimension()),
            particle: (0..mesh.cell_count() as u32)
                .filter(|&cell| mesh.region(cell as usize) != region || !coefficient.is_constant())
                .filter(|&cell| !background.is_substrate(mesh.region(cell as usize)))
                .collect(),
            measure: if measure > 0.0 {
                measure
            } else {
                problem.media[region].measure
            },
        })
    }

    /// The polarizability and the moment, from `∫ (ε − ε_h) E` along each direction and the `reaction` that
    /// makes the first stationary. The host's `ε` is multiplied by `factor`.
    pub(crate) fn induced(&self, sums: &[T], reaction: T, factor: T) -> (T, [T; 3]) {
        let (size, epsilon) = (norm(self.field), self.epsilon * factor);
        let unit = scaled(size.recip(), self.field);
        let moment = [0, 1, 2].map(|axis| {
            let sum: T = (sums.iter().zip(&self.directions))
                .map(|(&sum, direction)| sum * direction[axis])
                .sum();
            (sum + reaction * (unit[axis] / size)) / (epsilon * size)
        });
        let polarizability = along(moment, unit);
        let is_rounding = polarizability.abs() <= ROUNDING * self.measure;
        (
            if is_rounding {
                T::zero()
            } else {
                polarizability
            },
            moment,
        )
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
    response_in(
        &Host::of(problem, solution.applied.as_ref()?)?,
        problem,
        solution,
    )
}

/// The same where the `host` is at hand.
pub(super) fn response_in<T: Scalar>(
    host: &Host<T>,
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> Option<Response<T>> {
    let (applied, values, mesh) = (
        solution.applied.as_ref()?,
        solution.by_region(),
        problem.mesh(),
    );
    let add =
        |(sums, loss): &mut ([T; 3], f64), region: usize, point, gradient: [T; 3], weight: f64| {
            let flux = problem.coefficients[region].at(point).apply(gradient);
            for (sum, &direction) in sums.iter_mut().zip(&host.directions) {
                *sum -= (along(flux, direction) - along(host.tensor.apply(gradient), direction))
                    * weight;
            }
            *loss += (0..3)
                .map(|axis| (gradient[axis].conj() * flux[axis]).im())
                .sum::<f64>()
                * weight;
        };
    let (cells, start) = (solution.ordinary(host.particle.iter().copied()), || {
        ([T::zero(); 3], 0.0)
    });
    let mut runs = response_integration(problem).fold(&cells, start, |sums, sample| {
        for q in 0..sample.count() {
            let gradient = sample.gradient_of(q, values[sample.region()]);
            add(
                sums,
                sample.region(),
                sample.point(q),
                gradient,
                sample.weight(q),
            );
        }
    });
    runs.par_extend(solution.corners.0.par_iter().map(|field| {
        let mut sums = (start().0, field.deep_loss());
        field.integrate(|station, weight| {
            let sector = field.element.sectors[station.edge];
            if host.particle.binary_search(&sector.facet.cell).is_ok() {
                add(
                    &mut sums,
                    sector.region,
                    station.point,
                    station.reading().1,
                    weight,
                );
            }
        });
        sums
    }));
    let strongest = |gradients: &mut Vec<[T; 3]>, cell: usize| {
        problem
            .space
            .nodal_gradients(values[mesh.region(cell)], cell, gradients);
        (gradients.iter().zip(problem.space.cell_nodes(cell)))
            .map(|(gradient, &node)| Spot::new(problem.space, gradient.map(T::square), node))
            .fold(Spot::default(), Spot::larger)
    };
    let buffer = || vec![[T::zero(); 3]; problem.space.element().nodes().len()];
    let spot = (0..mesh.cell_count())
        .into_par_iter()
        .filter(|&cell| !applied.background.is_substrate(mesh.region(cell)))
        .map_init(buffer, strongest)
        .reduce(Spot::default, Spot::larger);
    let sums = [0, 1, 2].map(|index| runs.iter().map(|run| run.0[index]).sum());
    let (polarizability, moment) = host.induced(&sums, solution.reaction, T::one());
    Some(Response {
        polarizability,
        moment,
        absorption: runs.iter().map(|run| run.1).sum::<f64>()
            / (host.epsilon.abs() * host.strength()),
        enhancement: (spot.square / host.strength()).sqrt(),
        place: spot.place(problem.space),
    })
}

pub(crate) fn along<T: Scalar>(vector: [T; 3], direction: Point) -> T {
    (0..3).map(|axis| vector[axis] * direction[axis]).sum()
}

/// `|∇u|²` at a node; on a revolved mesh, the largest on its circle.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Spot {
    pub(crate) square: f64,
    node: u32,
    /// Whether that is a quarter turn from the plane of the field.
    is_across: bool,
}

impl Spot {
    /// From the squares of the gradient's components.
    #[inline]
    pub(crate) fn new(space: &Space<'_>, [x, y, z]: [f64; 3], node: u32) -> Self {
        let turns = space.azimuthal_order() > 0;
        Self {
            square: if turns { 2.0 * z.max(x + y) } else { x + y + z },
            node,
            is_across: turns && z > x + y,
        }
    }

    #[inline]
    pub(crate) fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub(crate) fn place(self, space: &Space<'_>) -> Point {
        let [x, y, z] = space.node_points()[self.node as usize];
        if self.is_across { [z, y, x] } else { [x, y, z] }
    }
}
