//! The one way from measurements to outputs and estimates.

use signfem_space::Scalar;

use super::balance::imbalance;
use super::effective::homogenise;
use super::list::Outputs;
use super::measurements::{Integrals, Measurements};
use super::response::Response;
use super::scattering::Scattering;
use crate::estimate::{Estimates, Estimator, MOST, bounded};
use crate::solution::sizes;

pub(crate) fn evaluate<T: Scalar>(measurements: &Measurements<'_, T>) -> Outputs<T> {
    let &Measurements {
        problem,
        factors,
        norms,
        within,
        ..
    } = measurements;
    let estimator = Estimator {
        problem,
        host: measurements.host(),
        factors,
        norms,
    };
    let (probe_terms, scales): (Vec<[f64; 2]>, _) =
        (measurements.probes.iter().zip(&measurements.at_probes))
            .map(|(probe, sampled)| estimator.probe(probe, sampled, within, measurements.energy_in))
            .unzip();
    let absorptions = measurements.absorptions();
    let absorption = absorptions.iter().sum();
    let mut outputs = Outputs {
        probes: (measurements.at_probes.iter())
            .map(|sampled| sampled.reading)
            .collect(),
        response: None,
        emission: None,
        effective: None,
        scattering: None,
        losses: absorptions,
        estimates: Estimates {
            field: estimator.field(),
            probes: probe_terms
                .iter()
                .map(|[mesh, basis]| mesh + basis)
                .collect(),
            probe_terms,
            scales,
            ..Estimates::default()
        },
    };
    let estimates = &mut outputs.estimates;
    match &measurements.integrals {
        Integrals::Closed => {}
        Integrals::Field(host, induced) => {
            let response = Response::new(
                problem.space,
                host,
                factors[host.region],
                induced,
                absorption,
            );
            let imbalance = imbalance(problem, host, &response);
            estimates.polarizability =
                Some(estimator.polarizability(host, response.polarizability, imbalance));
            estimates.sensitivity = estimator.sensitivity(host, response.polarizability);
            outputs.response = Some(response);
        }
        Integrals::Emitter {
            emitter,
            at_surfaces,
            reaction,
            absorbs,
        } => {
            let (emission, [error, sensitivity]) =
                emitter.emission(&estimator, at_surfaces, within, *reaction, *absorbs);
            (estimates.emission, estimates.sensitivity) = (Some(bounded(error)), sensitivity);
            outputs.emission = Some(emission);
        }
        Integrals::Lattice { forms, others } => {
            let (tensor, [error, sensitivity]) =
                homogenise(problem.mesh(), forms, &[&[norms], &others[..]].concat());
            (estimates.effective, estimates.sensitivity) =
                (Some(bounded(error)), sensitivity.min(MOST));
            estimates.field = (others.iter())
                .map(|&norms| Estimator { norms, ..estimator }.field())
                .fold(estimates.field, f64::max);
            outputs.effective = Some(tensor);
        }
        Integrals::Wave {
            radiation,
            terms,
            pollution,
        } => {
            let of_loss = estimator.raise(within) * pollution;
            let (scattering, [error, sensitivity]) =
                Scattering::new(radiation, terms, absorption, &norms, of_loss);
            (estimates.scattering, estimates.sensitivity) =
                (Some(bounded(error)), sensitivity.min(MOST));
            (outputs.losses.iter_mut()).for_each(|loss| *loss /= scattering.wavenumber);
            outputs.scattering = Some(scattering);
        }
    }
    if let Some(unbiased) = measurements.unbiased {
        add_bias(&mut outputs, unbiased);
    }
    outputs
}

/// Tikhonov's error is mostly its bias: the distance to the `unbiased` outputs, and then their error.
fn add_bias<T: Scalar>(outputs: &mut Outputs<T>, unbiased: &Outputs<T>) {
    let apart = |difference: f64, size: f64| {
        if difference == 0.0 {
            0.0
        } else {
            (difference / size).min(MOST)
        }
    };
    if let Some((biased, other)) = outputs.response.zip(unbiased.response) {
        let gap = apart(
            (biased.polarizability - other.polarizability).abs(),
            other.polarizability.abs(),
        );
        outputs.estimates.polarizability = unbiased
            .estimates
            .polarizability
            .map(|estimate| estimate + gap);
    }
    for (index, (biased, other)) in outputs.probes.iter().zip(&unbiased.probes).enumerate() {
        let gaps = sizes((
            biased.0 - other.0,
            [0, 1, 2].map(|axis| biased.1[axis] - other.1[axis]),
        ));
        let scales = unbiased.estimates.scales[index];
        outputs.estimates.probes[index] = unbiased.estimates.probes[index]
            + apart(gaps[0], scales[0]).max(apart(gaps[1], scales[1]));
    }
}
