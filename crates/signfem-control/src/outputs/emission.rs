//! What a particle does to an emitter.
//!
//! With the emitter's own potential `u₀` and the rest `w`, Green's formula turns both rates into
//! integrals over the regions' surfaces. The dissipation is `Im Σ ε ∮ (u₀ + w) ∂ₙu₀`, which is stationary,
//! and the induced moment is `−Σ (ε − ε_h)/ε_h ∮ (x ∂ₙu₀ + w n)`.

use std::collections::BTreeMap;

use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, distance, dot, norm, scaled};
use signfem_space::Scalar;

use crate::discrete::{Applied, flux_integration};
use crate::estimate::{Estimator, SMALL, Sampled};
use crate::problem::{Excitation, Problem};
use crate::solution::{Probe, sizes};

/// The decay of an emitter, over that of the same dipole in the host alone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Emission {
    /// The radiative rate.
    pub radiative: f64,
    /// The non-radiative rate times `k³/6π`, with the host's wavenumber `k`.
    pub dissipation: f64,
    /// The induced moment along the emitter's own, over that.
    pub induced: num_complex::Complex64,
}

pub(crate) struct Emitter {
    moment: Point,
    /// The regions of the emitter and of the host.
    home: usize,
    host: usize,
    /// For each region, what reads `∮ w ∂ₙu₀` as a value and `∮ w n` as a gradient.
    pub(crate) surfaces: Vec<Probe>,
    /// And `∮ u₀ ∂ₙu₀` with `∮ x ∂ₙu₀`.
    incident: Vec<(f64, Point)>,
    /// The particle's radius over the emitter's distance from it.
    nearness: f64,
}

impl Emitter {
    pub(crate) fn of<T: Scalar>(problem: &Problem<'_, T>, applied: &Applied) -> Option<Self> {
        let Excitation::Emitter { position, moment } = applied.background.excitation else {
            return None;
        };
        let mesh = problem.mesh();
        // Around the axis, all but the emitter's own direction cancels.
        let kept = |vector: Point| {
            if mesh.is_revolved() {
                scaled(dot(vector, moment) / dot(moment, moment), moment)
            } else {
                vector
            }
        };
        let (integration, regions) = (flux_integration(problem.space), problem.media.len());
        let (mut sample, mut gap) = (integration.sample(), f64::INFINITY);
        let (mut weights, mut incident) = (
            vec![BTreeMap::<u32, [f64; 4]>::new(); regions],
            vec![(0.0, [0.0; 3]); regions],
        );
        for &facet in &applied.crossed {
            let sample = sample.move_to_facet(facet);
            let (weights, incident) = (
                &mut weights[sample.region()],
                &mut incident[sample.region()],
            );
            for q in 0..sample.count() {
                let (point, normal) = (sample.point(q), scaled(sample.weight(q), sample.normal(q)));
                let (value, gradient) = applied.background.of_emitter(point);
                let (flux, [x, y, z]) = (dot(gradient, normal), kept(normal));
                *incident = (
                    incident.0 + value * flux,
                    add_scaled(incident.1, flux, kept(add_scaled(point, -1.0, position))),
                );
                gap = gap.min(distance(point, position));
                for (&node, basis) in sample.nodes().iter().zip(sample.values(q)) {
                    (weights
                        .entry(node)
                        .or_default()
                        .iter_mut()
                        .zip([flux, x, y, z]))
                    .for_each(|(sum, term)| *sum += basis * term);
                }
            }
        }
        let host = mesh.region(applied.host);
        let measure: f64 = (0..regions)
            .filter(|&region| region != host)
            .map(|region| problem.media[region].measure)
            .sum();
        Some(Self {
            home: mesh
                .locate(position)
                .map_or(host, |(cell, _)| mesh.region(cell)),
            surfaces: weights
                .into_iter()
                .map(|weights| Probe::weighing(weights.into_iter().collect()))
                .collect(),
            nearness: 0.62 * measure.cbrt() / gap,
            moment,
            host,
            incident,
        })
    }

    /// Also gives the larger relative error of the rates, and their sensitivity.
    pub(super) fn emission<T: Scalar>(
        &self,
        estimator: &Estimator<'_, T>,
        at_surfaces: &[Sampled<T>],
        within: f64,
        reaction: T,
        absorbs: bool,
    ) -> (Emission, [f64; 2]) {
        let epsilon = |region: usize| {
            estimator.problem.scalar(region).unwrap_or_default() * estimator.factors[region]
        };
        let (host, home) = (epsilon(self.host), epsilon(self.home));
        let (mut sum, mut far, mut doubt) = (reaction, self.moment.map(T::real), 0.0);
        for (region, (sampled, &(energy, moment))) in
            at_surfaces.iter().zip(&self.incident).enumerate()
        {
            let (value, normals) = sampled.reading;
            let excess = epsilon(region) / host - T::one();
            sum += epsilon(region) * (value + T::real(energy));
            far =
                [0, 1, 2].map(|axis| far[axis] - excess * (normals[axis] + T::real(moment[axis])));
            doubt +=
                excess.abs() * (estimator.raise(within) * sampled.pollution[1] + sampled.basis[1]);
        }
        let along: T = (0..3).map(|axis| far[axis] * self.moment[axis]).sum();
        let ([_, far], strength) = (sizes((sum, far)), norm(self.moment));
        // A dipole in another medium than the host has that medium's ε in its potential.
        let unit = (host / home).square() / (strength * strength);
        let all = || (0..self.incident.len()).map(epsilon);
        let tangent = all().fold(0.0, |largest: f64, epsilon| {
            largest.max(epsilon.im().abs() / epsilon.abs())
        });
        // Among dielectrics the error has the phase of their ε, and of the differences that drive it. Damping and
        // resonances give it any.
        let steps = all().flat_map(|first| all().map(move |second| first - second));
        let phase = steps.fold(tangent, |largest, step| {
            largest.max(step.im().abs() / step.abs())
        });
        let imaginary = if all().any(|epsilon| epsilon.re() < 0.0) {
            1.0
        } else {
            (3.0 * phase).min(1.0)
        };
        let is_lossy = tangent > 0.0 || absorbs;
        let loss = if is_lossy { sum.im() } else { 0.0 };
        let errors = [
            2.0 * doubt / far.max(SMALL.sqrt() * strength),
            if is_lossy {
                imaginary * estimator.norms.stationary_error() / loss.abs()
            } else {
                0.0
            },
        ];
        let rates = Emission {
            radiative: unit * far * far,
            dissipation: unit * loss / host.abs(),
            induced: (along * host / home / (strength * strength) - T::one()).into(),
        };
        let sensitivity =
            2.0 * self.nearness.max(1.0) * (estimator.norms.energy / sum.abs()).max(1.0);
        (rates, [errors[0].max(errors[1]), sensitivity])
    }
}
