//! A wave's complex media as sums of real ones.

use num_complex::Complex64;
use signfem_assembly::{Coefficient, Field};
use signfem_space::Scalar;

use crate::problem::{Problem, unit};

/// One real medium for each region: a part of its coefficient, or of its reaction.
pub(super) struct Layer {
    pub(super) is_reaction: bool,
    /// Whether it is the part that is in phase with the medium, and so positive.
    pub(super) is_energy: bool,
    /// One of the two is zero.
    pub(super) coefficients: Vec<Coefficient<f64>>,
    pub(super) reactions: Vec<Field<f64>>,
    /// What multiplies each region's.
    pub(super) phases: Vec<Complex64>,
}

/// The coefficients and the reactions without their phases. Where a phase varies, a further layer has the rest.
pub(super) fn layers<T: Scalar>(problem: &Problem<'_, T>) -> Vec<Layer> {
    let (mesh, regions) = (problem.mesh(), problem.media.len());
    let mut sums = vec![T::zero(); regions];
    for cell in 0..mesh.cell_count() {
        let reaction = &problem.reactions[mesh.region(cell)];
        sums[mesh.region(cell)] +=
            (reaction.as_constant()).unwrap_or_else(|| reaction.at(mesh.centroid(cell)));
    }
    let layer = |is_reaction: bool, turn: Complex64| {
        let phase = |region: usize| {
            let medium = &problem.media[region];
            let phase = match is_reaction {
                true if sums[region].is_zero() => T::one(),
                true => unit(sums[region]),
                false => medium.phase.unwrap_or(medium.least_lossy),
            };
            turn * phase.into()
        };
        let phases: Vec<Complex64> = (0..regions).map(phase).collect();
        let part = |phase: Complex64| move |value: T| (phase.conj() * value.into()).re;
        let coefficient = |(coefficient, &phase): (&Coefficient<T>, _)| match is_reaction {
            true => 0.0.into(),
            false => coefficient.map(move |tensor| tensor.map(part(phase))),
        };
        let reaction = |(reaction, &phase): (&Field<T>, _)| match is_reaction {
            true => reaction.map(part(phase)),
            false => 0.0.into(),
        };
        Layer {
            is_reaction,
            is_energy: turn == Complex64::ONE,
            coefficients: (problem.coefficients.iter().zip(&phases))
                .map(coefficient)
                .collect(),
            reactions: problem
                .reactions
                .iter()
                .zip(&phases)
                .map(reaction)
                .collect(),
            phases,
        }
    };
    let mut layers = vec![layer(false, Complex64::ONE), layer(true, Complex64::ONE)];
    if problem.media.iter().any(|medium| medium.phase.is_none()) {
        layers.push(layer(false, Complex64::I));
    }
    if (problem.reactions.iter()).any(|reaction| reaction.as_constant().is_none()) {
        layers.push(layer(true, Complex64::I));
    }
    layers
}
