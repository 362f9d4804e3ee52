//! The error inside a corner element: what its polynomials leave across the rays, and what it neglects.

use num_complex::Complex64;
use signfem_assembly::{Integration, Tensor};
use signfem_mesh::vector::{angle, difference, distance};
use signfem_space::Scalar;

use crate::corner::{CornerField, Station};
use crate::discrete::Boundary;
use crate::problem::{Condition, Problem};
use crate::solution::Solution;

/// A load `f` that is moved to the outline leaves about this much of `∫ r²|f|²/|ε|` as the error's energy.
const LOAD: f64 = 0.5;

pub(super) struct CornerError {
    /// The error's energy behind each edge, with the cell on that edge.
    pub(super) squares: Vec<(u32, f64)>,
    /// The energy of the error from what the element neglects.
    pub(super) neglected: f64,
    /// What that takes from a stationary output: it is linear in the neglected terms.
    pub(super) bias: f64,
    /// `∫ |ε| |∇u|²`, outside the core.
    pub(super) energy: f64,
}

fn square(vector: [Complex64; 3]) -> f64 {
    vector[0].norm_sqr() + vector[1].norm_sqr()
}

impl CornerError {
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        solution: &Solution<'_, T>,
        boundary: &Boundary<'_, T>,
        field: &CornerField,
    ) -> Self {
        let (mesh, sectors) = (problem.mesh(), &field.element.sectors);
        let mut error = Self {
            squares: sectors
                .iter()
                .map(|sector| (sector.facet.cell, 0.0))
                .collect(),
            neglected: 0.0,
            bias: 0.0,
            energy: 0.0,
        };
        let (mut lost, mut largest) = (0.0, 0.0_f64);
        field.integrate(|station: &Station, weight| {
            if station.is_core {
                return;
            }
            let (sector, size) = (sectors[station.edge], station.epsilon.mean(2).norm());
            let epsilon: Tensor<Complex64> = problem.coefficients[sector.region]
                .at(station.point)
                .map(Into::into);
            let (flux, frozen) = (
                epsilon.apply(station.gradient),
                station.epsilon.apply(station.gradient),
            );
            let girths = mesh.girth(sector.corner) / mesh.girth(station.point);
            let around = size * station.gradient[2].norm_sqr();
            let load = problem.sources[sector.region].at(station.point).square() / size;
            let neglected = square([0, 1, 2].map(|axis| flux[axis] - frozen[axis] * girths)) / size
                + LOAD * distance(station.point, sector.corner).powi(2) * load;
            error.squares[station.edge].1 += weight * station.residual;
            error.energy += weight * size * square(station.gradient);
            let reaction =
                Into::<Complex64>::into(problem.reactions[sector.region].at(station.point))
                    * station.value;
            error.bias += weight * (around + (reaction * station.value).norm());
            // A reaction is not moved to the outline, so that its sum acts as a point source.
            (lost, largest) = (lost + weight * reaction.norm(), largest.max(size));
            // Beside a curved arm, a formula may be read outside its region.
            error.neglected += if neglected.is_finite() {
                weight * neglected
            } else {
                0.0
            };
        });
        let (bend, loads) = along_arms(problem, solution, boundary, field);
        error.neglected += bend * bend * error.energy
            + loads
            + lost * lost / (largest * mesh.girth(sectors[0].corner));
        error.bias += (error.neglected * error.energy).sqrt();
        error
    }
}

/// The largest angle by which an arm turns, and the error's energy from the data along the arms.
fn along_arms<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
    boundary: &Boundary<'_, T>,
    field: &CornerField,
) -> (f64, f64) {
    let (mesh, element, values) = (problem.mesh(), &field.element, solution.by_region());
    let integration = Integration::new(problem.space, 2 * problem.space.degree());
    let (mut sample, mut bend, mut loads) = (integration.sample(), 0.0_f64, 0.0);
    for &facet in &element.arms {
        let anchor = element
            .anchor(facet.cell as usize)
            .expect("an arm lies in its patch") as usize;
        let (corner, sample) = (
            problem.space.node_points()[anchor],
            sample.move_to_facet(facet),
        );
        let (region, beyond) = (
            sample.region(),
            problem
                .space
                .across(facet)
                .map(|other| mesh.region(other.cell as usize)),
        );
        let size = beyond
            .into_iter()
            .chain([region])
            .fold(0.0, |size: f64, region| {
                size.max(problem.media[region].magnitude)
            });
        let is_held = beyond.is_none()
            && boundary
                .condition(facet)
                .is_some_and(Condition::is_dirichlet);
        for q in 0..sample.count() {
            let (point, normal, value) = (
                sample.point(q),
                sample.normal(q),
                sample.value_of(q, values[region]),
            );
            let (ray, radius) = (difference(point, corner), distance(point, corner));
            bend = bend.max(2.0 * (angle(ray, normal) - std::f64::consts::FRAC_PI_2).abs());
            let known = |region: usize| {
                (solution.applied.as_ref()).map_or(T::zero(), |applied| {
                    applied
                        .background
                        .flux::<T>(region, [point, normal])
                        .into_iter()
                        .sum()
                })
            };
            let flux = match (beyond, boundary.robin_terms(sample, q)) {
                (Some(other), _) => known(region) - known(other),
                (None, terms) => terms.map_or(T::zero(), |(alpha, given)| given - alpha * value),
            };
            let step = f64::from(is_held) * (value - values[region][anchor]).square();
            loads += sample.weight(q)
                * (LOAD * radius * flux.square() / size + 2.0 * size * step / radius);
        }
    }
    (bend, loads)
}
