//! The library's outputs and warnings as an answer.

use super::decay::Rates;
use super::light::{energy_loss, stand_in};
use super::media::optics;
use super::posedness::assess;
use super::sides::Probe;
use super::statement::Statement;
use crate::answer::Answer;
use crate::outputs::{Chart, Estimate, LARGE, Output, Outputs, Quantity, common};
use crate::setup::domain::Domain;
use crate::warning::{Stop, Warning};
use signfem_maxwell::{self as library, CrossSections, Effort};
use signfem_problem::Illumination;
use std::sync::Arc;

/// What one point's answer is made of.
pub(super) struct Measured<'a> {
    pub(super) statement: &'a Statement<'a>,
    pub(super) probes: &'a [Probe],
    /// From the mesh, if one was needed.
    pub(super) solved: Option<(&'a library::Outputs, &'a Effort)>,
    /// Over a bare stack they take the place of the mesh's.
    pub(super) exact: Option<Rates>,
}

impl Measured<'_> {
    pub(super) fn answer(&self, domain: &Domain, is_reduced: bool) -> Answer {
        let Statement { problem, media, .. } = self.statement;
        let (outputs, effort) = self.solved.unzip();
        let decay = outputs.and_then(|outputs| outputs.decay.as_ref());
        let rates = self.exact.or(decay.map(Rates::of));
        // An emitter's field is enhanced by the root of its radiation, and so much may a resonance add to a loss.
        let sensitivity = rates.map_or(1.0, |rates| {
            (rates.radiative[0] + rates.radiative[1]).sqrt()
        });
        let lost = 2.0 * self.statement.faint_loss * sensitivity.max(1.0);
        let estimate = |reducible: f64| Estimate {
            total: reducible + lost,
            reducible,
        };
        let mut list = Vec::new();
        if let Some(sections) = outputs.and_then(|outputs| outputs.cross_sections.as_ref()) {
            list.extend(self.cross_sections(sections, estimate));
        }
        list.extend(
            rates
                .into_iter()
                .flat_map(|rates| self.decay(rates, decay, estimate)),
        );
        let electron = outputs.and_then(|outputs| outputs.electron.zip(energy_loss(problem)));
        list.extend(
            electron.map(|(found, energy)| self.electron(found, energy, estimate(found.estimate))),
        );
        if let Some(surface) = outputs.and_then(|outputs| outputs.surface) {
            list.push(common::surface(
                surface.intensity,
                surface.intensity_squared,
                estimate(surface.estimate),
            ));
            list.extend((surface.largest).map(|largest| {
                common::enhancement(largest.value, &largest.place, estimate(largest.estimate))
            }));
        }
        let probes = outputs.into_iter().flat_map(|outputs| &outputs.probes);
        list.extend(
            probes
                .enumerate()
                .map(|(index, probe)| self.probe(index, probe, estimate(probe.estimate))),
        );
        let bound = || {
            list.iter()
                .filter(|output| output.subject.is_some())
                .filter_map(|output| output.estimate)
        };
        let reducible = bound().fold(0.0, |most, estimate| estimate.reducible.max(most));
        list.push(common::field(reducible + lost, false));

        let mut answer = Answer {
            outputs: Outputs(list),
            warnings: Vec::new(),
            dimension: 3,
            host: None,
            degree: *domain.degree,
            unknowns: effort.map_or(0, |effort| effort.unknowns * effort.orders.len()),
            converged: true,
            is_reduced,
        };
        if effort.is_some() {
            answer.warn_of_posedness(&Arc::new(assess(problem, media, &domain.mesh)));
        }
        let is_critical = !answer.warnings.is_empty();
        let tolerance = problem.solver.tolerance;
        answer.warn(doubts(
            outputs.map_or(&[], |outputs| &outputs.warnings),
            is_critical,
        ));
        answer.warn(
            tolerance
                .filter(|&tolerance| reducible > tolerance)
                .map(|tolerance| Warning::Stopped {
                    stop: Stop::Spent,
                    estimate: reducible,
                    tolerance,
                }),
        );
        answer
            .warn((lost > 0.5 * tolerance.unwrap_or(LARGE)).then_some(Warning::DroppedLoss(lost)));
        answer.warn(
            [
                domain.warnings.clone(),
                Warning::of_tables(problem),
                media.gains(problem),
            ]
            .concat(),
        );
        answer.warn_of_estimates();
        answer
    }

    fn is_layered(&self) -> bool {
        let problem = self.statement.problem;
        problem.substrate.is_some() || !optics(problem).layers.is_empty()
    }

    /// What goes up and down, under these `keys`, and what is `collected` there.
    fn directed(
        &self,
        keys: [&'static str; 2],
        parts: [f64; 2],
        collected: [Option<f64>; 2],
        estimate: f64,
    ) -> Vec<Quantity> {
        let quantity = |key, value: f64| Quantity::real(key, value).within_part(estimate, value);
        let is_split = self.is_layered() && parts.iter().all(|&part| part > 0.0);
        let halves = [0, 1].map(|side| match quantity(keys[side], parts[side]) {
            half if is_split => half.shown(["up", "down"][side]).dashed(),
            half => half,
        });
        let names = [
            ("collected", "collected"),
            ("collected_below", "collected below"),
        ];
        let collected = (names.into_iter().zip(collected))
            .filter_map(|((key, name), value)| Some(quantity(key, value?).shown(name)));
        halves.into_iter().chain(collected).collect()
    }

    fn regions(&self, absorption: &[f64]) -> impl Iterator<Item = Output> {
        (self.statement.problem.regions.iter().zip(absorption))
            .map(|(region, &part)| common::region(region.name.to_string(), part))
    }

    fn cross_sections(
        &self,
        sections: &CrossSections,
        estimate: impl Fn(f64) -> Estimate,
    ) -> Vec<Output> {
        let whole = estimate(sections.estimate);
        let mut output = common::cross_section(sections.absorption, sections.scattering, whole, 3);
        output.quantities.extend(self.directed(
            ["scattering_up", "scattering_down"],
            [sections.scattering_up, sections.scattering_down],
            [sections.collected, sections.collected_below],
            whole.total,
        ));
        let of_work = estimate(sections.work_estimate);
        let extinction =
            Quantity::real("extinction", sections.work).within_part(of_work.total, sections.work);
        let theorem = Output {
            estimate: Some(of_work),
            power: 2,
            remark: Some("with guided waves and the layers' loss".into()),
            ..Output::new(["optical_theorem"], [extinction.labelled("extinction")])
        };
        let theorem = self.is_layered().then(|| theorem.titled("optical theorem"));
        ([output].into_iter().chain(theorem))
            .chain(self.regions(&sections.region_absorption))
            .collect()
    }

    fn decay(
        &self,
        rates: Rates,
        solved: Option<&library::Decay>,
        estimate: impl Fn(f64) -> Estimate,
    ) -> Vec<Output> {
        let collected = solved.map_or([None; 2], |decay| [decay.collected, decay.collected_below]);
        let of_mesh = solved
            .filter(|_| collected != [None; 2])
            .map_or(0.0, |decay| decay.estimate);
        let (whole, radiative) = (
            estimate(rates.estimate.max(of_mesh)),
            rates.radiative[0] + rates.radiative[1],
        );
        let intrinsic = match optics(self.statement.problem).light {
            Illumination::Emitter { quantum_yield, .. } => quantum_yield,
            _ => 1.0,
        };
        let mut output = common::decay(radiative, rates.nonradiative, whole);
        let absorption = solved.map_or(&[][..], |decay| &decay.region_absorption);
        (output.quantities).extend(common::yields(radiative, rates.total, intrinsic, whole));
        if self.is_layered() || self.exact.is_some() {
            // It is a difference of the other rates, and has their error.
            let within =
                |key, value: f64| Quantity::real(key, value).within(whole.total * rates.total);
            let guided = (rates.nonradiative - absorption.iter().sum::<f64>()).max(0.0);
            output.quantities[1] =
                within("nonradiative", rates.nonradiative).shown("non-radiative");
            output.quantities.push(within("guided", guided));
        }
        (output.quantities).extend(self.directed(
            ["radiative_up", "radiative_down"],
            rates.radiative,
            collected,
            whole.total,
        ));
        [output]
            .into_iter()
            .chain(self.regions(absorption))
            .collect()
    }

    /// For each eV, where it loses this `energy`.
    fn electron(&self, found: library::Electron, energy: f64, estimate: Estimate) -> Output {
        let parts = [
            ("loss", "loss", Some(found.loss)),
            ("photons", "photons", Some(found.photons)),
            ("collected", "collected", found.collected),
            ("collected_below", "collected below", found.collected_below),
        ];
        let quantity = |(key, name, part): (_, _, Option<f64>)| {
            let value = part? / energy;
            Some(
                Quantity::real(key, value)
                    .within_part(estimate.total, value)
                    .shown(name),
            )
        };
        Output::new(["electron"], parts.into_iter().filter_map(quantity))
            .estimated(estimate, "the electron's probabilities")
            .titled("electron, per eV")
            .charted(Chart::linear("probability per eV", 0))
            .peaked("loss", found.loss / energy, estimate.total)
    }

    fn probe(&self, index: usize, probe: &library::Probe, estimate: Estimate) -> Output {
        let (problem, name) = (self.statement.problem, format!("probe {}", index + 1));
        let size = probe
            .field
            .iter()
            .fold(0.0, |sum: f64, part| sum.hypot(part.norm()));
        let magnitude = Quantity::real("E_magnitude", size).within(estimate.total * size);
        let parts = (probe.field.iter().enumerate()).map(|(axis, &part)| {
            Quantity::complex("field", part)
                .at(&[axis])
                .within(estimate.total * size)
        });
        let magnitude = magnitude.labelled("|E| =").drawn(name);
        // A mean over lights has only the root of the mean square.
        let quantities = match stand_in(problem) {
            Some(_) => vec![magnitude],
            None => [magnitude.derived()].into_iter().chain(parts).collect(),
        };
        let side = (self.probes[index].side).map(|part| problem.region_names().swap_remove(part));
        common::probe(index, quantities, estimate, &problem.probes[index], side)
            .charted(Chart::linear("|E|", 0))
    }
}

/// Those of the library's that the estimates and the assessment do not raise.
pub(super) fn doubts(warnings: &[library::Warning], is_critical: bool) -> Vec<Warning> {
    let is_new = |warning: &&library::Warning| match warning {
        library::Warning::Tolerance { .. } => false,
        library::Warning::Corner { .. } => !is_critical,
        _ => true,
    };
    (warnings
        .iter()
        .filter(is_new)
        .copied()
        .map(Warning::Maxwell))
    .collect()
}
