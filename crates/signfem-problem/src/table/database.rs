//! The YAML files of the refractiveindex.info database.

use super::axis::MICROMETRES;
use super::contents::Contents;
use super::formula::Formula;
use super::sets::Samples;
use crate::origin::Source;
use crate::{Located, Origin, ProblemError};
use std::collections::HashMap;
use std::sync::Arc;
use yaml_rust2::parser::{Event, Parser};

/// The values that are read lie three levels deep.
const DEEPEST: usize = 16;
const MOST_COEFFICIENTS: usize = 100;

type Entry = Located<HashMap<String, Located<String>>>;

pub(super) fn is_database(source: &Source) -> bool {
    source.text.lines().any(|line| line.trim_end() == "DATA:") && source.text.contains("type:")
}

/// n and k against the wavelength in µm, or a formula in place of n.
pub(super) fn read(source: &Arc<Source>) -> Result<Contents, ProblemError> {
    let (mut samples, mut formula): ([Samples; 2], _) = (Default::default(), None);
    for entry in entries(source)? {
        let required = |key: &str| {
            entry.get(key).ok_or_else(|| {
                entry
                    .origin
                    .error(format!("this entry of DATA has no `{key}`"))
            })
        };
        let kind = required("type")?;
        let number = kind
            .strip_prefix("formula ")
            .and_then(|number| number.trim().parse().ok())
            .filter(|number| (1..=9).contains(number));
        let parts: &[usize] = match kind.trim() {
            "tabulated nk" => &[0, 1],
            "tabulated k" => &[1],
            word if word == "tabulated n" || number.is_some() => &[0],
            _ => return Err(kind.origin.error("the type must be `tabulated nk`, `tabulated n`, `tabulated k`, or `formula` 1 to 9")),
        };
        let is_second = match number {
            Some(_) => formula.is_some(),
            None => parts.iter().any(|&part| !samples[part].is_empty()),
        };
        if is_second {
            return Err(kind
                .origin
                .error("a second set of values starts here: keep one in the file"));
        }
        if let Some(number) = number {
            let (range, given) = (required("wavelength_range")?, required("coefficients")?);
            let ends = numbers(range, &range.origin)?
                .try_into()
                .ok()
                .filter(|&[low, high]: &[f64; 2]| 0.0 < low && low <= high);
            let coefficients = Some(numbers(given, &given.origin)?)
                .filter(|all| (1..=MOST_COEFFICIENTS).contains(&all.len()));
            formula = Some(Formula {
                number,
                range: ends.ok_or_else(|| {
                    range
                        .origin
                        .error("the range needs two positive wavelengths, the shorter first")
                })?,
                coefficients: coefficients.ok_or_else(|| {
                    given.origin.error(format!(
                        "a formula has from 1 to {MOST_COEFFICIENTS} coefficients"
                    ))
                })?,
            });
            continue;
        }
        let data = required("data")?;
        for line in data.lines().filter(|line| !line.trim().is_empty()) {
            let row = numbers(line, &data.origin)?;
            if row.len() != 1 + parts.len() || row[0] <= 0.0 {
                return Err(data.origin.error(format!(
                    "the row `{:.60}` needs a positive wavelength, and {} more",
                    line.trim(),
                    parts.len()
                )));
            }
            (parts.iter().zip(&row[1..]))
                .for_each(|(&part, &value)| samples[part].push(data.origin.holds([row[0], value])));
        }
    }
    if samples[0].is_empty() && formula.is_none() {
        return Err(source.whole().error("the file has no values of n"));
    }
    let mut contents = Contents::of_samples(samples, Some(MICROMETRES))?;
    if contents.n.is_empty() {
        contents.formula = formula;
    } else {
        contents.spare_formula = formula;
    }
    Ok(contents)
}

fn numbers(text: &str, origin: &Origin) -> Result<Vec<f64>, ProblemError> {
    let number = |word: &str| {
        word.parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| origin.error(format!("`{word:.40}` is not a finite number")))
    };
    text.split_whitespace().map(number).collect()
}

/// The mappings in the list `DATA`. The events are read one by one, so nothing is ever expanded.
fn entries(source: &Arc<Source>) -> Result<Vec<Entry>, ProblemError> {
    let starts: Vec<usize> = [0]
        .into_iter()
        .chain(source.text.match_indices('\n').map(|end| end.0 + 1))
        .collect();
    let at = |line: usize| {
        let start = starts[line.clamp(1, starts.len()) - 1];
        source.at(start
            ..starts
                .get(line)
                .map_or(source.text.len(), |next| next - 1)
                .max(start))
    };
    let (mut parser, mut entries) = (Parser::new_from_str(&source.text), Vec::<Entry>::new());
    // For each open collection: whether it is a mapping, and the key whose value comes next.
    let mut open: Vec<(bool, Option<String>)> = Vec::new();
    loop {
        let (event, place) = parser.next_token().map_err(|error| {
            at(error.marker().line()).error(format!("not valid YAML: {}", error.info()))
        })?;
        let (origin, in_data) = (
            at(place.line()),
            matches!(&open[..], [(true, Some(key)), (false, _), ..] if key == "DATA"),
        );
        match event {
            Event::StreamEnd => return Ok(entries),
            Event::Alias(_) => {
                return Err(origin.error("YAML aliases are not read: write the value out"));
            }
            Event::MappingStart(..) | Event::SequenceStart(..) if open.len() == DEEPEST => {
                return Err(
                    origin.error(format!("the file nests deeper than the limit of {DEEPEST}"))
                );
            }
            Event::MappingStart(..) => {
                entries.extend((in_data && open.len() == 2).then(|| origin.holds(HashMap::new())));
                open.push((true, None));
            }
            Event::SequenceStart(..) => open.push((false, None)),
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                open.last_mut()
                    .into_iter()
                    .for_each(|parent| parent.1 = None);
            }
            Event::Scalar(text, ..) => {
                let entry = entries.last_mut().filter(|_| in_data && open.len() == 3);
                if let Some((true, key)) = open.last_mut() {
                    match (key.take(), entry) {
                        (None, _) => *key = Some(text),
                        (Some(key), Some(entry)) => {
                            drop(entry.value.insert(key, origin.holds(text)))
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
}
