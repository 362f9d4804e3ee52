//! The warnings of many points as a short list.

use crate::answer::Answer;
use crate::error::StudyError;
use crate::report::{Peak, SweepPoint};
use crate::warning::{Kind, Values, Warning};
use signfem_problem::Problem;

/// The worst warning of each kind, with the values at which it arose unless it holds as it is for all.
pub(crate) fn merged(
    parameter: &str,
    answers: &[(f64, &[Warning])],
    failures: &[(f64, StudyError)],
) -> Vec<Warning> {
    let lost =
        (failures.iter()).map(|(value, cause)| (*value, Warning::NoAnswer(cause.to_string())));
    let doubts = (answers.iter())
        .flat_map(|(value, warnings)| warnings.iter().map(|warning| (*value, warning.clone())));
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
    let mut all = Vec::from_iter(
        (answers.iter().map(|pair| pair.0)).chain(failures.iter().map(|pair| pair.0)),
    );
    all.sort_by(f64::total_cmp);
    let merge = |(_, mut values, warnings): (Kind, Vec<f64>, Vec<Warning>)| {
        let sizes = (warnings.iter().enumerate())
            .filter_map(|(index, warning)| Some((index, warning.size()?)));
        let worst = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|pair| pair.0);
        let example = warnings[worst.unwrap_or(0)].clone();
        let (text, worst) = (example.to_string(), worst.map(|index| values[index]));
        if values.len() == all.len() && warnings.iter().all(|other| other.to_string() == text) {
            return example;
        }
        values.sort_by(f64::total_cmp);
        let place = |value: &f64| all.partition_point(|other| other < value);
        let runs = (values.chunk_by(|a, b| place(b) == place(a) + 1))
            .map(|run| [run[0], run[run.len() - 1]]);
        Warning::AtValues {
            parameter: parameter.to_owned(),
            values: Values {
                runs: runs.collect(),
                count: values.len(),
                worst,
            },
            example: example.into(),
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

/// The same of the second parameter of a map.
pub(super) fn idle_rows(parameter: &str, points: &[SweepPoint]) -> Option<Warning> {
    let mut rows = points.chunk_by(|a, b| a.second_value == b.second_value);
    let first = rows.next()?;
    let is_same = |row: &[SweepPoint]| {
        row.iter()
            .zip(first)
            .all(|(a, b)| a.outputs.equals(&b.outputs))
    };
    (first.len() < points.len() && rows.all(is_same)).then(|| Warning::Idle(parameter.to_owned()))
}

/// For each of the `peaks` of a spectrum in the wavelength that a kink of linear interpolation holds on a row.
/// The `samples` start with a wavelength and a height, and rise.
pub(super) fn pinned(problem: &Problem, samples: &[[f64; 3]], peaks: &[Peak]) -> Vec<Warning> {
    /// A kink bends the spectrum so many times as much as the steps beside it do.
    const SHARP: f64 = 2.0;
    let tables = problem.linear_rows();
    let slope = |step: usize| {
        (samples[step + 1][1] - samples[step][1]) / (samples[step + 1][0] - samples[step][0])
    };
    let on_row = |peak: &Peak, (table, rows): &(String, Vec<f64>)| {
        let row = *(rows.iter())
            .min_by(|a, b| (*a - peak.value).abs().total_cmp(&(*b - peak.value).abs()))?;
        // The row lies in this step, which has two others on each side.
        let step = (samples
            .partition_point(|sample| sample[0] <= row)
            .checked_sub(1))
        .filter(|step| (2..samples.len().saturating_sub(3)).contains(step))?;
        let beside = (slope(step - 2) - slope(step - 1)) + (slope(step + 1) - slope(step + 2));
        let is_near = (row - peak.value).abs() <= samples[step + 1][0] - samples[step][0];
        (is_near && slope(step - 1) - slope(step + 1) > SHARP * beside.abs()).then(|| {
            Warning::PeakOnRow {
                wavelength: peak.value,
                table: format!("`{table}`"),
            }
        })
    };
    (peaks.iter())
        .filter_map(|peak| tables.iter().find_map(|table| on_row(peak, table)))
        .collect()
}
