//! The field on a region's surface: its means, and its largest value.

use super::hot_spot::Intensity;
use crate::models::scalar::sum::Sum;
use crate::models::scalar::surface::Surface;
use crate::outputs::{Estimate, Output, common};
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, difference, dot};
use signfem_space::Complex64;

/// The steps along an edge at which its largest field is sought.
const STEPS: usize = 64;
/// The error at the ends of an edge is up to so many times that at Gauss's points.
const AT_ENDS: f64 = 3.0;

/// At one point, over the applied field.
struct Sample {
    /// Of the azimuthal orders 0 and 1.
    gradients: [[Complex64; 3]; 2],
    /// Of |E|.
    error: f64,
}

fn samples(sum: &Sum, surface: &Surface) -> Vec<Sample> {
    let (first, applied) = (sum.problem.probes.len(), sum.applied());
    let sample = |probe: usize| {
        let (mut gradients, mut error) = ([[Complex64::ZERO; 3]; 2], 0.0);
        for (harmonic, outputs) in sum.each() {
            gradients[harmonic.order] = outputs.probes[probe].1.map(|slope| slope / applied);
            let scale = outputs.estimates.scales[probe][1] * (1.0 + harmonic.order as f64).sqrt();
            error += outputs.estimates.probes[probe] * scale / applied;
        }
        Sample { gradients, error }
    };
    (first..first + surface.places.len()).map(sample).collect()
}

pub(super) fn means(sum: &Sum) -> Option<Output> {
    let surface = sum.discrete.surface.as_ref()?;
    let (mut means, mut errors) = ([0.0; 2], [0.0; 2]);
    for (sample, weight) in samples(sum, surface).iter().zip(&surface.weights) {
        let [square, fourth] = Intensity::of(sample.gradients).means();
        means = [means[0] + weight * square, means[1] + weight * fourth];
        errors[0] += weight * 2.0 * square.sqrt() * sample.error;
        errors[1] += weight * 4.0 * fourth.powf(0.75) * sample.error;
    }
    let estimate = (errors[0] / means[0]).max(errors[1] / means[1]);
    Some(common::surface(means[0], means[1], raised(sum, estimate)))
}

fn raised(sum: &Sum, estimate: f64) -> Estimate {
    sum.outline()
        .added_to(sum.unresolved.raised_at_probe(estimate))
}

/// The largest |E|/|E₀| on a surface that is made of edges, with its place in the mesh and its estimate. Along an
/// edge the field is the polynomial through its samples.
pub(super) fn largest(sum: &Sum) -> Option<(f64, Point, Estimate)> {
    let mesh = &sum.discrete.domain.mesh;
    let surface = (sum.discrete.surface.as_ref()).filter(|_| mesh.dimension() == 2)?;
    let (samples, mut start) = (samples(sum, surface), 0);
    // The largest that is found, and the largest that the errors allow.
    let (mut best, mut allowed) = ((0.0, [0.0; 3]), 0.0_f64);
    for &(facet, count) in &surface.facets {
        let (places, samples) = (
            &surface.places[start..][..count],
            &samples[start..][..count],
        );
        start += count;
        let ends = Vec::from_iter(
            mesh.facet_vertices(facet)
                .map(|vertex| mesh.vertices()[vertex as usize]),
        );
        let chord = difference(ends[1], ends[0]);
        let along = |&place: &Point| dot(difference(place, ends[0]), chord) / dot(chord, chord);
        let nodes = Vec::from_iter(places.iter().map(along));
        let error = AT_ENDS
            * samples
                .iter()
                .fold(0.0, |worst, sample| sample.error.max(worst));
        for at in (0..=STEPS).map(|step| step as f64 / STEPS as f64) {
            let (mut gradients, mut place) = ([[Complex64::ZERO; 3]; 2], [0.0; 3]);
            for ((sample, &node), &point) in samples.iter().zip(&nodes).zip(places) {
                let others = nodes.iter().filter(|&&other| other != node);
                let factor: f64 = others.map(|other| (at - other) / (node - other)).product();
                let slopes = gradients
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(sample.gradients.as_flattened());
                slopes.for_each(|(sum, slope)| *sum += factor * slope);
                place = add_scaled(place, factor, point);
            }
            let (square, cos) = Intensity::of(gradients).largest();
            allowed = allowed.max(square.sqrt() + error);
            if square.sqrt() > best.0 {
                let [radius, height, _] = place;
                let turned = [radius * cos, height, radius * (1.0 - cos * cos).sqrt()];
                best = (square.sqrt(), turned);
            }
        }
    }
    Some((best.0, best.1, raised(sum, allowed / best.0 - 1.0)))
}
