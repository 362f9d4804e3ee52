//! The error inside a corner element: what its polynomials leave across the rays, and what it neglects.

use num_complex::Complex64;
use signfem_assembly::{Integration, Tensor};
use signfem_mesh::vector::{angle, difference, distance};
use signfem_space::Scalar;

use crate::corner::{CornerElement, Sector, Station};
use crate::discrete::{Applied, Boundary, SCALED, UNSCALED};
use crate::problem::{Condition, Problem};

/// A load `f` that is moved to the outline leaves about this much of `∫ r²|f|²/|ε|` as the error's energy.
const LOAD: f64 = 0.5;

pub(crate) struct CornerError {
    /// The error's energy behind each edge, with the cell on that edge.
    pub(crate) squares: Vec<(u32, f64)>,
    /// The energy of the error from what the element neglects.
    pub(crate) neglected: f64,
    /// What that takes from a stationary output: it is linear in the neglected terms.
    pub(crate) bias: f64,
    /// `∫ |ε| |∇u|²`, outside the core.
    pub(crate) energy: f64,
}

fn square(vector: [Complex64; 3]) -> f64 {
    vector[0].norm_sqr() + vector[1].norm_sqr()
}

/// What the errors of a problem's corner elements are measured with.
pub(crate) struct CornerGauge<'a, T> {
    problem: &'a Problem<'a, T>,
    boundary: &'a Boundary<'a, T>,
    applied: Option<&'a Applied>,
    integration: Integration<'a>,
}

impl<'a, T: Scalar> CornerGauge<'a, T> {
    pub(crate) fn new(
        problem: &'a Problem<'a, T>,
        boundary: &'a Boundary<'a, T>,
        applied: Option<&'a Applied>,
    ) -> Self {
        Self {
            problem,
            boundary,
            applied,
            integration: Integration::new(problem.space, 2 * problem.space.degree()),
        }
    }

    /// Of the field that `integrate` shows, with these node `values`. `factors` multiply each region's `ε` and `c`,
    /// in the problem and in the `element`.
    pub(crate) fn error(
        &self,
        element: &CornerElement,
        factors: &[[T; 2]],
        values: &[T],
        integrate: impl FnOnce(&mut dyn FnMut(&Station, f64)),
    ) -> CornerError {
        let (problem, mesh, sectors) = (self.problem, self.problem.mesh(), &element.sectors);
        // Each sector's `|ε|` in the element, and the sizes of its factors.
        let sizes = |(index, sector): (usize, &Sector)| {
            (
                element.epsilon(index).mean(2).norm(),
                factors[sector.region].map(T::abs),
            )
        };
        let sizes = Vec::from_iter(sectors.iter().enumerate().map(sizes));
        let mut error = CornerError {
            squares: sectors
                .iter()
                .map(|sector| (sector.facet.cell, 0.0))
                .collect(),
            neglected: 0.0,
            bias: 0.0,
            energy: 0.0,
        };
        let (mut lost, mut largest) = (0.0, 0.0_f64);
        integrate(&mut |station: &Station, weight| {
            if station.is_core {
                return;
            }
            let (sector, (own, [factor, on_reaction])) =
                (sectors[station.edge], sizes[station.edge]);
            let size = own * factor;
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
            let neglected = square([0, 1, 2].map(|axis| flux[axis] - frozen[axis] * girths))
                * (factor / own)
                + LOAD * distance(station.point, sector.corner).powi(2) * load;
            error.squares[station.edge].1 += weight * factor * station.residual;
            error.energy += weight * size * square(station.gradient);
            let value = station.value.norm_sqr();
            let reaction = on_reaction
                * (problem.reactions[sector.region].at(station.point).square() * value).sqrt();
            error.bias += weight * (around + reaction * value.sqrt());
            // A reaction is not moved to the outline, so that its sum acts as a point source.
            (lost, largest) = (lost + weight * reaction, largest.max(size));
            // Beside a curved arm, a formula may be read outside its region.
            error.neglected += if neglected.is_finite() {
                weight * neglected
            } else {
                0.0
            };
        });
        let (bend, loads) = self.along_arms(element, factors, values);
        error.neglected += bend * bend * error.energy
            + loads
            + lost * lost / (largest * mesh.girth(sectors[0].corner));
        error.bias += (error.neglected * error.energy).sqrt();
        error
    }

    /// The largest angle by which an arm turns, and the error's energy from the data along the arms.
    fn along_arms(&self, element: &CornerElement, factors: &[[T; 2]], values: &[T]) -> (f64, f64) {
        let (problem, mesh, boundary) = (self.problem, self.problem.mesh(), self.boundary);
        let (mut sample, mut bend, mut loads) = (self.integration.sample(), 0.0_f64, 0.0);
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
                    size.max(problem.media[region].magnitude * factors[region][0].abs())
                });
            let is_held = beyond.is_none()
                && boundary
                    .condition(facet)
                    .is_some_and(Condition::is_dirichlet);
            for q in 0..sample.count() {
                let (point, normal, value) = (
                    sample.point(q),
                    sample.normal(q),
                    sample.value_of(q, values),
                );
                let (ray, radius) = (difference(point, corner), distance(point, corner));
                bend = bend.max(2.0 * (angle(ray, normal) - std::f64::consts::FRAC_PI_2).abs());
                let known = |region: usize| {
                    self.applied.map_or(T::zero(), |applied| {
                        let flux = applied.background.flux::<T>(region, [point, normal]);
                        flux[UNSCALED] + factors[region][0] * flux[SCALED]
                    })
                };
                let flux = match (beyond, boundary.robin_terms(sample, q)) {
                    (Some(other), _) => known(region) - known(other),
                    (None, terms) => {
                        terms.map_or(T::zero(), |(alpha, given)| given - alpha * value)
                    }
                };
                let step = f64::from(is_held) * (value - values[anchor]).square();
                loads += sample.weight(q)
                    * (LOAD * radius * flux.square() / size + 2.0 * size * step / radius);
            }
        }
        (bend, loads)
    }
}
