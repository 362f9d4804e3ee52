//! The warnings of many points as a short list.

use crate::answer::Answer;
use crate::error::StudyError;
use crate::warning::{Kind, Warning};

/// One warning of each kind, with the values at which it arose unless it holds as it is for all.
pub(super) fn merged(
    parameter: &str,
    answers: &[(f64, Answer)],
    failures: &[(f64, StudyError)],
) -> Vec<Warning> {
    let lost =
        (failures.iter()).map(|(value, cause)| (*value, Warning::NoAnswer(cause.to_string())));
    let doubts = (answers.iter()).flat_map(|(value, answer)| {
        answer
            .warnings
            .iter()
            .map(|warning| (*value, warning.clone()))
    });
    let mut kinds: Vec<(Kind, Vec<f64>, Vec<Warning>)> = Vec::new();
    for (value, warning) in lost.chain(doubts) {
        let kind = warning.kind();
        // Two of a kind at one point are about different things.
        match (kinds.iter_mut()).find(|known| known.0 == kind && known.1.last() != Some(&value)) {
            Some((_, values, warnings)) => {
                values.push(value);
                warnings.push(warning);
            }
            None => kinds.push((kind, vec![value], vec![warning])),
        }
    }
    let merge = |(_, values, mut warnings): (Kind, Vec<f64>, Vec<Warning>)| {
        let first = warnings.swap_remove(0);
        let text = first.to_string();
        if values.len() == answers.len() + failures.len()
            && warnings.iter().all(|other| other.to_string() == text)
        {
            return first;
        }
        Warning::AtValues {
            parameter: parameter.to_owned(),
            values,
            first: first.into(),
        }
    };
    kinds.into_iter().map(merge).collect()
}

/// If the parameter changes nothing, as a shape's size does beside a mesh file.
pub(super) fn idle(parameter: &str, answers: &[(f64, Answer)]) -> Option<Warning> {
    let ((_, first), others) = answers.split_first()?;
    (!others.is_empty()
        && others
            .iter()
            .all(|(_, other)| other.outputs.equals(&first.outputs)))
    .then(|| Warning::Idle(parameter.to_owned()))
}
