//! What a wire does to a plane wave.

use std::f64::consts::{FRAC_PI_4, PI};

use num_complex::Complex64;
use signfem_assembly::Integration;
use signfem_mesh::Point;
use signfem_mesh::vector::dot;
use signfem_space::Scalar;

use super::evidence::{MOST, SMALL, bounded};
use super::solution::Solution;
use crate::discrete::{Radiation, harmonics};
use crate::problem::Problem;

/// A wire's cross sections, which are lengths, and its far field.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scattering {
    /// From the loss in its materials.
    pub absorption: f64,
    /// From the outgoing waves.
    pub scattering: f64,
    /// In the host.
    pub wavenumber: f64,
    center: Point,
    /// The outgoing waves' amplitudes.
    terms: Vec<Complex64>,
}

impl Scattering {
    /// The `f` with which the scattered field goes like `f exp(ikr)/√r`, far from the origin in the
    /// direction at this `angle`. The integral of `|f|²` over the angles is the cross section.
    pub fn amplitude(&self, angle: f64) -> Complex64 {
        let turn = |term: usize| (-Complex64::I).powu(term.div_ceil(2) as u32 % 4);
        let terms = self.terms.iter().zip(harmonics(angle)).enumerate();
        let sum: Complex64 = terms
            .map(|(term, (size, harmonic))| size * harmonic * turn(term))
            .sum();
        let delay = self.wavenumber * dot([angle.cos(), angle.sin(), 0.0], self.center);
        sum * Complex64::from_polar((2.0 / (PI * self.wavenumber)).sqrt(), -FRAC_PI_4 - delay)
    }
}

/// The scattering, with what its estimate and the field's are relative to.
pub(crate) struct Balance {
    pub(crate) scattering: Scattering,
    /// `∫ |ε||∇u|² + |c||u|²`, in each region of the scattered field or of the total one, whichever is less.
    pub(crate) energy: f64,
    /// The error of the equation's quadratic form that would double the cross sections.
    scale: f64,
}

impl Balance {
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        solution: &Solution<'_, T>,
        radiation: &Radiation,
    ) -> Self {
        let (mesh, values) = (problem.mesh(), solution.by_region());
        let start = || vec![[0.0; 4]; problem.media.len()];
        let add = |sums: &mut [f64; 4],
                   region: usize,
                   point: Point,
                   (value, gradient): (T, [T; 3]),
                   weight: f64| {
            let (epsilon, reaction) = (
                problem.coefficients[region].at(point),
                problem.reactions[region].at(point),
            );
            let (flux, (incident, slope)) = (epsilon.apply(gradient), radiation.incident(point));
            let sizes = [epsilon.mean(2), reaction].map(|value| value.square().sqrt());
            let energy = |value: T, [x, y]: [T; 2]| {
                sizes[0] * (x.square() + y.square()) + sizes[1] * value.square()
            };
            let terms = [
                energy(value, [gradient[0], gradient[1]]),
                energy(
                    value - T::from_complex(incident),
                    [0, 1].map(|axis| gradient[axis] - T::from_complex(slope[axis])),
                ),
                sizes[0] * radiation.wavenumber.powi(2) + sizes[1],
                (gradient[0].conj() * flux[0] + gradient[1].conj() * flux[1]).im()
                    + reaction.im() * value.square(),
            ];
            (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += weight * term);
        };
        let cells = solution.ordinary(0..mesh.cell_count() as u32);
        let mut runs = Integration::new(problem.space, 2 * problem.space.degree()).fold(
            &cells,
            start,
            |sums, sample| {
                let (region, values) = (sample.region(), values[sample.region()]);
                for q in 0..sample.count() {
                    let reading = (sample.value_of(q, values), sample.gradient_of(q, values));
                    add(
                        &mut sums[region],
                        region,
                        sample.point(q),
                        reading,
                        sample.weight(q),
                    );
                }
            },
        );
        for field in &solution.corners.0 {
            let mut sums = start();
            sums[0][3] = field.deep_loss();
            field.integrate(|station, weight| {
                let (region, mut own) = (field.element.sectors[station.edge].region, [0.0; 4]);
                add(&mut own, region, station.point, station.reading(), weight);
                (if station.is_core { 3 } else { 0 }..4)
                    .for_each(|term| sums[region][term] += own[term]);
            });
            runs.push(sums);
        }
        let regions = (0..problem.media.len()).map(|region| {
            [0, 1, 2, 3].map(|term| runs.iter().map(|sums| sums[region][term]).sum::<f64>())
        });
        Self::of(radiation, values[radiation.circle.host], regions)
    }

    /// From the node values, and for each region the energies of the total field, the scattered and the
    /// incident, and the loss.
    pub(crate) fn of<T: Scalar>(
        radiation: &Radiation,
        values: &[T],
        regions: impl Iterator<Item = [f64; 4]>,
    ) -> Self {
        let [energy, incident, loss] = regions.fold([0.0; 3], |sums, own| {
            [
                sums[0] + own[0].min(own[1]),
                sums[1] + own[2],
                sums[2] + own[3],
            ]
        });

        let (terms, wavenumber) = (radiation.scattered(values), radiation.wavenumber);
        let power: f64 = terms.iter().map(Complex64::norm_sqr).sum();
        Self {
            scattering: Scattering {
                absorption: -loss / (radiation.coefficient * wavenumber),
                scattering: 2.0 * power / (PI * wavenumber),
                center: radiation.circle.center,
                wavenumber,
                terms,
            },
            energy: energy.max(SMALL.powi(4) * incident),
            // The form's error δ changes √(πk/2) f by δ/4|a|, whose mean square is the power over 2π.
            scale: 2.0 * radiation.coefficient.abs() * (power / (2.0 * PI)).sqrt(),
        }
    }

    /// The cross sections' relative error, from that of the equation's quadratic form.
    pub(crate) fn estimate(&self, error: f64) -> f64 {
        bounded(error / self.scale)
    }

    pub(crate) fn sensitivity(&self) -> f64 {
        (self.energy / self.scale).min(MOST)
    }
}
