//! What was read from the solution of one harmonic, and the sum over the harmonics.

use crate::setup::harmonic::Harmonic;
use signfem_control::{
    Emission, Estimates, Examination, Response, Scattering, SweepPoint, Warning,
};
use signfem_mesh::Point;
use signfem_space::Scalar;

pub(crate) struct Findings<T> {
    pub(super) probes: Vec<(T, [T; 3])>,
    pub(super) response: Option<Response<T>>,
    pub(super) emission: Option<Emission>,
    pub(super) effective: Option<[[T; 3]; 3]>,
    pub(super) scattering: Option<Scattering>,
    pub(super) estimates: Estimates,
    pub(super) warnings: Vec<Warning>,
    pub(crate) unknowns: usize,
    pub(crate) converged: bool,
}

impl<T: Scalar> From<&Examination<'_, T>> for Findings<T> {
    fn from(found: &Examination<'_, T>) -> Self {
        let statistics = found.solution.statistics();
        Self {
            probes: found.probes.clone(),
            response: found.response,
            emission: found.emission,
            effective: found.effective,
            scattering: found.scattering.clone(),
            estimates: found.estimates.clone(),
            warnings: found.solution.warnings().to_vec(),
            unknowns: statistics.unknowns,
            converged: statistics.converged,
        }
    }
}

impl<T: Scalar> From<&SweepPoint<T>> for Findings<T> {
    fn from(found: &SweepPoint<T>) -> Self {
        Self {
            probes: found.probes.clone(),
            response: found.response,
            emission: found.emission,
            effective: found.effective,
            scattering: found.scattering.clone(),
            estimates: found.estimates.clone(),
            warnings: found.warnings.clone(),
            unknowns: found.unknowns,
            converged: found.converged,
        }
    }
}

impl<T: Scalar> Findings<T> {
    /// The sum of the `harmonics`' findings, in space, where the probes are at `points`. With two, `spot`
    /// is their joint hot spot.
    pub(crate) fn sum(
        harmonics: &[Harmonic],
        found: impl IntoIterator<Item = impl Into<Self>>,
        points: &[Point],
        spot: Option<(f64, Point)>,
    ) -> Self {
        let parts = harmonics
            .iter()
            .zip(found)
            .map(|(harmonic, found)| found.into().lifted(harmonic, points));
        let mut sum = parts.reduce(Self::plus).expect("a harmonic");
        if let Some(response) = &mut sum.response {
            let (enhancement, place) = spot.unwrap_or((response.enhancement, response.place));
            (response.enhancement, response.place) = (enhancement, harmonics[0].in_space(place));
        }
        sum
    }

    /// As its share of the whole.
    fn lifted(mut self, harmonic: &Harmonic, points: &[Point]) -> Self {
        let Some([x, y]) = harmonic.azimuth else {
            return self;
        };
        for ((probe, scales), &point) in self
            .probes
            .iter_mut()
            .zip(&mut self.estimates.scales)
            .zip(points)
        {
            *probe = harmonic.lifted(harmonic.towards(point), *probe);
            *scales = scales.map(|scale| scale * (1.0 + harmonic.order as f64).sqrt());
        }
        if let Some(response) = &mut self.response {
            let sign = harmonic.drive.iter().sum::<f64>().signum();
            let direction = if harmonic.order == 0 {
                [0.0, 0.0, 1.0]
            } else {
                [x, y, 0.0]
            };
            response.moment = direction
                .map(|part| response.polarizability * (part * sign * harmonic.share.sqrt()));
            response.polarizability = response.polarizability * harmonic.share;
            response.absorption *= harmonic.share;
        }
        if let Some(emission) = &mut self.emission {
            emission.radiative *= harmonic.share;
            emission.dissipation *= harmonic.share;
        }
        self
    }

    fn plus(mut self, other: Self) -> Self {
        let (own, theirs) = (&mut self.estimates, other.estimates);
        let add = |a: [T; 3], b: [T; 3]| [0, 1, 2].map(|axis| a[axis] + b[axis]);
        for (index, (probe, (value, gradient))) in
            self.probes.iter_mut().zip(other.probes).enumerate()
        {
            *probe = (probe.0 + value, add(probe.1, gradient));
            let sizes = [
                probe.0.abs(),
                probe.1.iter().map(|part| part.square()).sum::<f64>().sqrt(),
            ];
            let [value, gradient] = [0, 1].map(|which| {
                let scales = [own.scales[index][which], theirs.scales[index][which]];
                relative(
                    [own.probes[index], theirs.probes[index]],
                    scales,
                    sizes[which],
                )
            });
            (own.probes[index], own.scales[index]) =
                (value.0.max(gradient.0), [value.1, gradient.1]);
        }
        if let Some((response, other)) = self.response.as_mut().zip(other.response) {
            let sizes = [response.polarizability.abs(), other.polarizability.abs()];
            response.polarizability += other.polarizability;
            response.absorption += other.absorption;
            response.moment = add(response.moment, other.moment);
            let both = own.polarizability.zip(theirs.polarizability);
            own.polarizability = both.map(|(a, b)| {
                relative([a, b], sizes, response.polarizability.abs())
                    .0
                    .max(a.min(b))
            });
        }
        if let Some((emission, other)) = self.emission.as_mut().zip(other.emission) {
            emission.radiative += other.radiative;
            emission.dissipation += other.dissipation;
            own.emission = own.emission.zip(theirs.emission).map(|(a, b)| a.max(b));
        }
        (own.field, own.sensitivity) = (
            own.field.max(theirs.field),
            own.sensitivity.max(theirs.sensitivity),
        );
        let is_new = |new: &Warning| {
            self.warnings
                .iter()
                .all(|old| std::mem::discriminant(old) != std::mem::discriminant(new))
        };
        let new: Vec<Warning> = other.warnings.into_iter().filter(is_new).collect();
        self.warnings.extend(new);
        self.unknowns += other.unknowns;
        self.converged &= other.converged;
        self
    }
}

/// The estimate of a sum of this `size`, and what it is relative to, from those of its two terms. Where
/// they cancel, their own size stands in, as a probe's usual size does.
fn relative(estimates: [f64; 2], scales: [f64; 2], size: f64) -> (f64, f64) {
    let (error, usual) = (
        estimates[0] * scales[0] + estimates[1] * scales[1],
        scales[0] + scales[1],
    );
    let scale = size.max(if size < 2.0 * error {
        usual
    } else {
        1e-2 * usual
    });
    (if error == 0.0 { 0.0 } else { error / scale }, scale)
}
