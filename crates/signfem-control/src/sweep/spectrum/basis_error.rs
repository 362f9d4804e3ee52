//! What the last change of a solution on the basis says of its outputs' errors.

use num_complex::Complex64;
use signfem_solvers::blocks::transposed_product;
use signfem_solvers::reduced::{Approximation, ReducedBasis, System};
use signfem_space::Scalar;

use super::system::{WaveSystem, is_lossy};
use crate::discrete::blocks::Block;
use crate::estimate::SMALL;
use crate::outputs::form_scale;
use crate::solution::{Reading, sizes};

pub(super) type Basis<'a, T> = ReducedBasis<WaveSystem<'a, T>>;

/// A loss angle from which on a resonance is so wide that the anchors around it feel it.
const WIDE: f64 = 0.01;
/// A narrower one may be missing from the basis. It is stronger at a point than at an anchor by the ratio of their
/// distances from it, which rarely exceeds this.
const MOST_HIDDEN: f64 = 300.0;

/// What a point asks of the basis.
#[derive(Clone)]
pub(super) struct Goal {
    /// The relative error of each output.
    pub(super) accuracy: f64,
    /// The energy of the error.
    pub(super) energy: f64,
    /// What each probe's errors are relative to; empty until an estimate has told.
    pub(super) scales: Vec<[f64; 2]>,
}

/// What a change of the solution does to the outputs.
pub(super) struct Changes {
    /// The largest relative one.
    pub(super) largest: f64,
    /// The loss, and the error of the form that is as large as the far field.
    pub(super) loss: f64,
    pub(super) form_scale: f64,
    /// The least loss angle outside the host.
    least_angle: f64,
}

impl Goal {
    /// The square of the outputs' error over what will do, or that ratio of the energy if it is larger.
    pub(super) fn excess<T: Scalar>(
        &self,
        basis: &Basis<'_, T>,
        member: usize,
        found: &Approximation,
    ) -> f64 {
        let changes = self.changes(basis, member, &found.pairs());
        let hidden = (WIDE / changes.least_angle).clamp(1.0, MOST_HIDDEN);
        let change = hidden * changes.largest / self.accuracy;
        let energy = self.energy.min(self.accuracy * changes.form_scale);
        (change * change).max(hidden * relative(found.error, energy))
    }

    /// From `both` the coordinates and their change.
    ///
    /// The basis lacks the adjoint solutions, so every output changes at first order. Each change is taken as a
    /// complex number, which seldom vanishes by chance.
    pub(super) fn changes<T: Scalar>(
        &self,
        basis: &Basis<'_, T>,
        member: usize,
        both: &Block,
    ) -> Changes {
        let system = basis.system();
        let radiation = &system.members[member].radiation;
        let fourier = transposed_product(basis.low_rank(), both);
        let (mut power, mut cross, mut square) = (0.0, Complex64::ZERO, 0.0);
        for (terms, [incident, inverse]) in fourier
            .as_slice()
            .expect("standard layout")
            .chunks(2)
            .zip(&radiation.incident)
        {
            let (wave, change) = ((terms[0] - incident) * inverse, terms[1] * inverse);
            power += wave.norm_sqr();
            cross += wave.conj() * change;
            square += change.norm_sqr();
        }
        let (mut losses, mut least_angle) = ([Complex64::ZERO; 3], 1.0_f64);
        let mut add_loss = |(term, coefficient): (usize, Complex64)| {
            if is_lossy(coefficient) {
                (losses.iter_mut().zip(basis.forms(term, both)))
                    .for_each(|(sum, form)| *sum += coefficient.im * form);
            }
        };
        system.lossy_corner_terms(member).for_each(&mut add_loss);
        for region in 0..system.members[member].factors[0].len() {
            let terms = system.terms_of(member, region);
            terms.clone().for_each(&mut add_loss);
            if region != radiation.circle.host {
                let angles = terms
                    .take(2)
                    .map(|(_, value)| value.im.abs() / value.l1_norm());
                least_angle = least_angle.min(angles.sum());
            }
        }
        let changes = [
            relative(2.0 * cross.norm() + square, power),
            relative(2.0 * losses[1].norm() + losses[2].norm(), losses[0].norm()),
            self.at_probes(basis, member, both),
        ];
        Changes {
            largest: changes.into_iter().fold(0.0, f64::max),
            loss: losses[0].norm(),
            form_scale: form_scale(radiation, power),
            least_angle,
        }
    }

    /// The largest relative change of a probe, from the coordinates beside their change.
    fn at_probes<T: Scalar>(&self, basis: &Basis<'_, T>, member: usize, both: &Block) -> f64 {
        let member = &basis.system().members[member];
        let (wavenumber, fields) = (member.radiation.wavenumber, member.fields());
        let of_probe = |probe: usize| {
            let [size, change] =
                [0, 1].map(|column| sizes(read(basis, (probe, fields), both, column)));
            let usual = [size[0].max(SMALL), size[1].max(SMALL * wavenumber)];
            let scales = self.scales.get(probe).unwrap_or(&usual);
            relative(change[0], scales[0]).max(relative(change[1], scales[1]))
        };
        (0..basis.system().functionals().len())
            .map(of_probe)
            .fold(0.0, f64::max)
    }
}

/// At a probe, the function whose coordinates are this `column` of a block. In a corner element, `fields` weigh the samples.
pub(super) fn read<T: Scalar>(
    basis: &Basis<'_, T>,
    (probe, fields): (usize, &[Complex64]),
    block: &Block,
    column: usize,
) -> Reading<T> {
    // The block may be from when the basis was narrower.
    let weights = basis
        .functional(probe)
        .slice_move(ndarray::s![..block.nrows(), ..]);
    let fields = if weights.ncols() > 3 {
        fields
    } else {
        &[Complex64::ONE]
    };
    let [value, x, y] = [0, 1, 2].map(|part| {
        let of_sample = |(sample, field): (usize, &Complex64)| {
            field * weights.column(3 * sample + part).dot(&block.column(column))
        };
        T::from_complex(fields.iter().enumerate().map(of_sample).sum())
    });
    (value, [x, y, T::zero()])
}

pub(super) fn relative(change: f64, size: f64) -> f64 {
    if change == 0.0 { 0.0 } else { change / size }
}
