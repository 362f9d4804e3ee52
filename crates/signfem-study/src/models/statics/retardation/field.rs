//! The corrections in a uniform field.

use super::particle::{Particle, error};
use signfem_mesh::Point;
use signfem_space::Complex64;

/// The response to the part of the field that one azimuthal order takes.
pub(super) struct Driven {
    pub(super) share: f64,
    /// Of that part, in space.
    pub(super) direction: Point,
    pub(super) moment: [Complex64; 3],
    pub(super) loss: f64,
}

/// The errors of the cross sections and of the polarizability.
pub(super) fn errors(particle: &Particle, parts: &[Driven]) -> [f64; 2] {
    let (mut alphas, mut losses, mut squares) = ([Complex64::ZERO; 2], [0.0; 2], [0.0; 2]);
    for &Driven {
        share,
        direction,
        moment,
        loss,
    } in parts
    {
        let alpha: Complex64 = (0..3).map(|axis| moment[axis] * direction[axis]).sum();
        let square: f64 = moment.iter().map(Complex64::norm_sqr).sum();
        let corrections = particle.corrections(direction);
        let feedback = if square > 0.0 {
            alpha / (alpha - particle.self_coupling(moment))
        } else {
            Complex64::ONE
        };
        let (phase, magnetic) = (corrections.phase, corrections.magnetic);
        let quadrupole = 0.5
            * particle.measure()
            * (particle.wavenumber * corrections.radius).powi(2)
            * corrections.quadrupole;
        // A wire's magnetic moment radiates twice as well as its electric one.
        let magnetic_square = if particle.dimension == 2 { 2.0 } else { 1.0 } * magnetic.norm_sqr();
        alphas = [
            alphas[0] + share * alpha,
            alphas[1] + share * alpha * feedback * phase,
        ];
        losses = [
            losses[0] + share * loss,
            losses[1] + share * (loss * feedback.norm_sqr() * phase + magnetic.im + quadrupole.im),
        ];
        squares = [
            squares[0] + share * square,
            squares[1] + share * (square * (feedback * phase).norm_sqr() + magnetic_square),
        ];
    }
    // Without loss in a material, what a corner absorbs or rounding leaves is no measure.
    let is_lossy = particle.contrasts.iter().any(|contrast| contrast.im != 0.0);
    let of_loss = if is_lossy {
        error(losses[0], losses[1])
    } else {
        0.0
    };
    [
        of_loss.max(error(squares[0], squares[1])),
        (alphas[0] / alphas[1] - 1.0).norm(),
    ]
}
