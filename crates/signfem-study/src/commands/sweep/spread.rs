//! The points of a sweep as means over `[distribution]`.

use super::part::{SweepPart, elsewhere};
use super::points::Points;
use crate::answer::Answer;
use crate::distribution::{Failure, Integral, Node, Row};
use crate::error::StudyError;
use crate::report::Timings;
use signfem_problem::Problem;
use signfem_solvers::{Muted, Observer};
use std::collections::HashMap;

/// Some values of the sweep, at one node.
pub(super) type Wanted = (Vec<f64>, Node);

/// Answers on their way to the means.
#[derive(Default)]
pub(super) struct Known {
    /// By the bits of the value and of the node.
    answers: HashMap<Vec<u64>, Result<Answer, Failure>>,
    timings: Timings,
}

fn key(value: f64, node: &[f64]) -> Vec<u64> {
    // Adding zero turns −0 into 0.
    node.iter()
        .chain([&value])
        .map(|number| (number + 0.0).to_bits())
        .collect()
}

impl Known {
    pub(super) fn of(parts: Vec<SweepPart>) -> Self {
        let mut known = Self::default();
        parts.into_iter().for_each(|part| known.add(part));
        known
    }

    fn add(&mut self, part: SweepPart) {
        let failure = |(value, error): (f64, StudyError)| {
            (value, Err((error.to_string(), error.is_bad_input())))
        };
        let answers = (part.answers.into_iter()).map(|(value, answer)| (value, Ok(answer)));
        let all = answers.chain(part.failures.into_iter().map(failure));
        self.answers
            .extend(all.map(|(value, answer)| (key(value, &part.node), answer)));
        self.timings.add(&part.timings);
    }

    /// The means at the `points`, or what must be solved first.
    pub(super) fn means(&self, points: &Points) -> Result<SweepPart, Vec<Wanted>> {
        let (mut whole, mut wanted) = (SweepPart::default(), Vec::new());
        for group in points.groups() {
            let (values, problems): (Vec<f64>, Vec<&Problem>) = group
                .iter()
                .map(|(value, problem)| (*value, problem))
                .unzip();
            let known = |node: &[f64]| -> Option<Row> {
                (values
                    .iter()
                    .map(|&value| self.answers.get(&key(value, node)).cloned()))
                .collect()
            };
            let integral = Integral {
                problems: &problems,
                known: &known,
            };
            match integral.over(&[]) {
                Err(nodes) => wanted.extend(nodes.into_iter().map(|node| (values.clone(), node))),
                Ok(row) => {
                    for (&value, mean) in values.iter().zip(row) {
                        match mean {
                            Ok(answer) => whole.answers.push((value, answer)),
                            Err((message, is_bad_input)) => {
                                whole
                                    .failures
                                    .push(elsewhere((value, message, is_bad_input)))
                            }
                        }
                    }
                }
            }
        }
        whole.timings = self.timings;
        if wanted.is_empty() {
            Ok(whole)
        } else {
            Err(wanted)
        }
    }
}

/// Solves all that the means need here.
pub(super) fn solve(points: &Points, observer: &dyn Observer) -> SweepPart {
    let (mut known, mut done) = (Known::default(), 0);
    observer.stage("averaging over the distribution");
    loop {
        let wanted = match known.means(points) {
            Ok(whole) => return whole,
            Err(wanted) => wanted,
        };
        let total = done + wanted.len();
        for (values, node) in wanted {
            observer.progress(done, Some(total));
            known.add(points.at_node(&values, &node, &Muted(observer)));
            done += 1;
        }
    }
}

/// The mean for one problem.
pub(in crate::commands) fn mean(
    problem: &Problem,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<Answer, StudyError> {
    let mut whole = solve(&Points::alone(problem), observer);
    timings.add(&whole.timings);
    match whole.answers.pop() {
        Some((_, answer)) => Ok(answer),
        None => Err(whole.failures.swap_remove(0).1),
    }
}
