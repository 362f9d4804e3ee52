//! The corrections beside an emitter. For the lowest multipoles they are those of a ball.

use super::particle::{Particle, error};
use signfem_control::Emission;
use signfem_mesh::Point;
use signfem_mesh::vector::{difference, dot, norm};
use signfem_space::Complex64;
use std::f64::consts::PI;

/// The emission of the part of the moment that one azimuthal order takes.
pub(super) struct Driven {
    pub(super) share: f64,
    /// Of that part, in space.
    pub(super) direction: Point,
    pub(super) emission: Emission,
}

/// The larger error of the two rates of an emitter at `position`.
pub(super) fn errors(particle: &Particle, position: Point, parts: &[Driven]) -> f64 {
    let (k, ray) = (
        particle.wavenumber,
        difference(position, particle.cloud.center),
    );
    // In a gap or a core, the particle's matter is still its own size away.
    let distance = norm(ray).max((0.6 * particle.spread()).sqrt());
    let (x, volume) = (k * distance, 4.0 * PI * distance.powi(3));
    let (mut radiative, mut dissipation) = ([0.0; 2], [0.0; 2]);
    for &Driven {
        share,
        direction,
        emission,
    } in parts
    {
        let is_radial = 3.0 * dot(ray, direction).powi(2) >= dot(ray, ray);
        let (corrections, induced) = (particle.corrections(direction), emission.induced);
        let nearness = (corrections.radius / distance).min(1.0);
        let quadrupole = corrections.quadrupole * nearness.powi(5);
        // The emitter's static field at the particle, its retarded one over that, the amplitude of its dipole
        // about the particle's centre, and what the particle does to the power of its other multipoles.
        let [j0, j1] = bessel(x);
        let (field, delay, dipole, others) = if is_radial {
            (
                2.0 / volume,
                Complex64::new(1.0, -x),
                3.0 * j1,
                (1.0 + 3.0 * quadrupole).norm_sqr(),
            )
        } else {
            let magnetic = (1.0 + 2.0 * corrections.magnetic / volume).norm_sqr();
            let others = 0.625 * magnetic + 0.375 * (1.0 - 2.0 * quadrupole).norm_sqr();
            (
                -1.0 / volume,
                Complex64::new(1.0 - x * x, -x),
                1.5 * (j0 - j1),
                others,
            )
        };
        let alpha = induced / field;
        let reaction = particle.self_coupling(direction.map(Into::into));
        let feedback = delay * Complex64::cis(x) / (1.0 - alpha * reaction);
        let across = emission.radiative - (1.0 + induced).norm_sqr();
        let radiated = across
            + (dipole + induced * feedback * corrections.phase).norm_sqr()
            + (1.0 - dipole * dipole) * others;
        let in_dipole = (alpha.im * field * field).clamp(0.0, emission.dissipation.abs());
        let in_others =
            (emission.dissipation - in_dipole) * if is_radial { 1.0 + x * x / 3.0 } else { 1.0 };
        // Near the surface the higher magnetic multipoles add about this factor.
        let crowding = (1.0 - nearness * nearness).max(0.3).sqrt().recip();
        let in_eddies = f64::from(!is_radial)
            * corrections.magnetic.im
            * (x / volume).powi(2)
            * (1.0 + x * x)
            * crowding;
        let dissipated =
            in_others + in_dipole * feedback.norm_sqr() * corrections.phase + in_eddies;
        radiative = [
            radiative[0] + share * emission.radiative,
            radiative[1] + share * radiated,
        ];
        dissipation = [
            dissipation[0] + share * emission.dissipation,
            dissipation[1] + share * dissipated,
        ];
    }
    error(radiative[0], radiative[1]).max(error(dissipation[0], dissipation[1]))
}

/// j₀(x) and j₁(x)/x.
fn bessel(x: f64) -> [f64; 2] {
    let j0 = x.sin() / x;
    [
        j0,
        if x < 1e-2 {
            1.0 / 3.0 - x * x / 30.0
        } else {
            (j0 - x.cos()) / (x * x)
        },
    ]
}
