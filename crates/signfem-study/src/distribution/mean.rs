//! The answers at some nodes as one, output by output.

use super::rule::{Nodes, Rule};
use crate::answer::Answer;
use crate::outputs::{Estimate, Output, Outputs, Quantity};
use crate::warning::{Topic, Warning};

/// A doubt is passed on if it holds for this part of the particles.
const DOUBTFUL: f64 = 1e-3;
/// That of retardation is itself a tenth, and the largest particles always have it.
const RETARDED: f64 = 0.3;

pub(super) struct Mean {
    pub(super) answer: Answer,
    /// The largest of an output that a tolerance holds,
    pub(super) estimate: f64,
    /// and the part of that which the particles have by themselves.
    inherited: f64,
}

/// One quantity at each node.
struct Series {
    /// The real parts and the imaginary ones.
    parts: [Vec<f64>; 2],
    /// What the output's estimate is relative to. That is more than the value in a probe's small components.
    sizes: Vec<f64>,
}

impl Series {
    fn new(outputs: &[&Output], index: usize) -> Self {
        let quantities = || outputs.iter().map(|output| &output.quantities[index]);
        let size = |(quantity, output): (&Quantity, &&Output)| {
            let stated = (quantity.uncertainty.zip(output.total_estimate()))
                .map(|(error, estimate)| error / estimate);
            let own = quantity.re.hypot(quantity.im.unwrap_or(0.0));
            stated.filter(|&stated| stated > 1.001 * own).unwrap_or(own)
        };
        Self {
            parts: [
                quantities().map(|quantity| quantity.re).collect(),
                quantities()
                    .map(|quantity| quantity.im.unwrap_or(0.0))
                    .collect(),
            ],
            sizes: quantities().zip(outputs).map(size).collect(),
        }
    }
}

fn weighted(weights: &[f64], values: impl IntoIterator<Item = f64>) -> f64 {
    weights
        .iter()
        .zip(values)
        .map(|(weight, value)| weight.abs() * value)
        .sum()
}

/// The field's estimate is no output's: it only says that the meshes are resolved.
fn is_held(output: &Output) -> bool {
    output.estimate.is_some() && !output.path.0.is_empty()
}

fn reducible(output: &Output) -> f64 {
    output.estimate.map_or(0.0, |estimate| estimate.reducible)
}

impl Mean {
    /// The first of the `answers` is that of the most typical particle.
    pub(super) fn new(nodes: &Nodes, answers: &[&Answer]) -> Self {
        let everywhere = |first: &Output| {
            let is_same = |other: &&Output| {
                other.path == first.path && other.quantities.len() == first.quantities.len()
            };
            answers
                .iter()
                .map(|answer| answer.outputs.0.iter().find(is_same))
                .collect()
        };
        let outputs: Vec<Vec<&Output>> =
            answers[0].outputs.0.iter().filter_map(everywhere).collect();
        let shares = nodes.shares(answers.len());

        let (mut scaled, mut noise, mut inherited) = (Vec::new(), vec![0.0; answers.len()], 0.0);
        for outputs in outputs.iter().filter(|outputs| is_held(outputs[0])) {
            for index in (0..outputs[0].quantities.len())
                .filter(|&index| !outputs[0].quantities[index].is_derived)
            {
                let Series { parts, sizes } = Series::new(outputs, index);
                let scale = weighted(&shares, sizes.iter().copied());
                if !scale.is_normal() {
                    continue;
                }
                let errors = sizes
                    .iter()
                    .zip(outputs)
                    .map(|(size, output)| size * reducible(output) / scale);
                inherited = weighted(&shares, errors.clone()).max(inherited);
                (noise.iter_mut().zip(errors))
                    .for_each(|(noise, error)| *noise = error.max(*noise));
                let parts = parts
                    .into_iter()
                    .filter(|part| part.iter().any(|&value| value != 0.0));
                scaled.extend(
                    parts.map(|part| Vec::from_iter(part.iter().map(|value| value / scale))),
                );
            }
        }
        let rule = nodes.rule(&scaled, &noise);
        let outputs = Vec::from_iter(outputs.iter().map(|outputs| mean(outputs, &rule, &shares)));
        let held = outputs.iter().filter(|output| is_held(output));
        Self {
            estimate: held.map(reducible).fold(0.0, f64::max),
            inherited,
            answer: Answer {
                outputs: Outputs(outputs),
                warnings: warnings(answers, &shares),
                converged: answers.iter().all(|answer| answer.converged),
                is_reduced: answers.iter().all(|answer| answer.is_reduced),
                ..answers[0].clone()
            },
        }
    }

    /// Whether it meets the `goal`, or the particles' own errors are this `share` of its estimate, so that more of
    /// them would not help.
    pub(super) fn meets(&self, goal: f64, share: f64) -> bool {
        self.estimate <= goal.max(self.inherited / share)
    }
}

/// Its estimate has the rule's error, and the particles' own as the weights pass them on.
fn mean(outputs: &[&Output], rule: &Rule, shares: &[f64]) -> Output {
    let (mut mean, weights) = (outputs[0].clone(), &rule.0[0]);
    if mean.path.0.is_empty() || mean.path.0 == ["error".into()] {
        // These are errors themselves, which are not smooth.
        for (index, quantity) in mean.quantities.iter_mut().enumerate() {
            quantity.re = weighted(
                shares,
                outputs.iter().map(|output| output.quantities[index].re),
            );
        }
        let total = mean.quantities[0].re;
        mean.estimate = mean.estimate.map(|_| Estimate {
            total,
            reducible: total,
        });
        return mean;
    }
    let mut estimate = Estimate {
        total: 0.0,
        reducible: 0.0,
    };
    for (index, quantity) in mean.quantities.iter_mut().enumerate() {
        let Series { parts, sizes } = Series::new(outputs, index);
        let [[re, of_re], [im, of_im]] = parts.each_ref().map(|part| rule.mean(part));
        let (of_rule, each) = (of_re.hypot(of_im), || {
            outputs.iter().map(|output| &output.quantities[index])
        });
        let is_relative_to_more =
            (0..sizes.len()).any(|node| sizes[node] > parts[0][node].hypot(parts[1][node]));
        let scale = re
            .hypot(im)
            .max(f64::from(is_relative_to_more) * weighted(shares, sizes.iter().copied()));
        let relative = |of: fn(&Output) -> f64| {
            let errors = sizes
                .iter()
                .zip(outputs)
                .map(|(size, output)| size * of(output));
            (weighted(weights, errors) + of_rule) / scale.max(f64::MIN_POSITIVE)
        };
        if !quantity.is_derived {
            estimate.total = estimate
                .total
                .max(relative(|output| output.total_estimate().unwrap_or(0.0)));
            estimate.reducible = estimate.reducible.max(relative(reducible));
        }
        let passed_on = |of: fn(&Quantity) -> Option<f64>| {
            let errors: Option<Vec<f64>> = each().map(of).collect();
            Some(weighted(weights, errors?) + of_rule)
        };
        quantity.uncertainty = passed_on(|quantity| quantity.uncertainty);
        quantity.resolution = passed_on(|quantity| quantity.resolution);
        (quantity.re, quantity.im) = (
            re,
            each().any(|quantity| quantity.im.is_some()).then_some(im),
        );
    }
    mean.estimate = mean.estimate.map(|_| estimate);
    if let Some(spectrum) = &mut mean.spectrum {
        let each = || outputs.iter().filter_map(|output| output.spectrum.as_ref());
        let [value, of_rule] = rule.mean(&Vec::from_iter(each().map(|own| own.value)));
        let passed_on = weighted(weights, each().map(|own| own.estimate * own.value.abs()));
        (spectrum.value, spectrum.estimate) = (value, (passed_on + of_rule) / value.abs());
    }
    mean
}

/// Of each kind that enough particles have, the one of the most typical. The mean has estimates of its own.
fn warnings(answers: &[&Answer], shares: &[f64]) -> Vec<Warning> {
    let mut kinds: Vec<(_, f64, &Warning)> = Vec::new();
    for (answer, &share) in answers.iter().zip(shares) {
        for warning in &answer.warnings {
            let kind = warning.kind();
            match kinds.iter_mut().find(|known| known.0 == kind) {
                Some(known) => known.1 += share,
                None => kinds.push((kind, share, warning)),
            }
        }
    }
    kinds.retain(|(kind, share, _)| match kind.topic {
        Topic::Estimate => false,
        Topic::Size | Topic::Tolerance => *share > RETARDED,
        _ => *share > DOUBTFUL,
    });
    kinds.into_iter().map(|known| known.2.clone()).collect()
}
