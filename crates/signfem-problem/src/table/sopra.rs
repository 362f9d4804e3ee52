//! The two forms of the SOPRA database: `.MAT`, which is TFCalc's, and `.nk`, on an even grid.

use super::axis::{Axis, ELECTRONVOLTS, MICROMETRES, NANOMETRES, WAVENUMBERS};
use super::cells::{quoted, trimmed};
use super::contents::Contents;
use super::numbers::Numbers;
use super::sets::Samples;
use crate::Located;
use crate::origin::{Result, Source};
use std::sync::Arc;

/// By their codes, from 1.
const UNITS: [Axis; 4] = [ELECTRONVOLTS, MICROMETRES, WAVENUMBERS, NANOMETRES];

fn starts_with(line: &str, key: &str) -> bool {
    trimmed(line)
        .get(..key.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(key))
}

pub(super) fn is_starred(source: &Source) -> bool {
    ["VERSION*", "FORMAT*"]
        .iter()
        .all(|key| source.text.lines().any(|line| starts_with(line, key)))
}

/// Records such as `DATA1*7*550*0.35*2.7*`, in nm.
pub(super) fn read_starred(source: &Arc<Source>) -> Result<Contents> {
    let (mut rows, mut numbers, mut promised) = (Vec::new(), Numbers::default(), None);
    for line in source
        .lines()
        .skip_while(|line| !starts_with(line, "VERSION*"))
    {
        let record = trimmed(&line).to_lowercase();
        let cells: Vec<&str> = record
            .trim_end_matches('*')
            .split('*')
            .map(str::trim)
            .collect();
        let mut number = |cell: &str| number(&mut numbers, &line.origin.holds(cell));
        match cells[..] {
            [""] | ["version", _] | ["format", "1"] | ["comment", ..] | ["eof"] => {}
            ["points", count] if promised.is_none() => {
                promised = Some(line.origin.holds(number(count)?))
            }
            ["data1", _, wavelength, n, k] => {
                rows.push(
                    line.origin
                        .holds([number(wavelength)?, number(n)?, number(k)?]),
                )
            }
            _ => {
                return Err(line.origin.error(format!(
                    "{} is not understood: only one table of `FORMAT*1*` is read, with rows `DATA1*row*nm*n*k*`",
                    quoted(&line)
                )));
            }
        }
    }
    match promised {
        Some(count) if *count != rows.len() as f64 => Err(count.origin.error(format!(
            "this promises {} rows, but the file has {}",
            *count,
            rows.len()
        ))),
        _ if rows.is_empty() => Err(source.whole().error("the file has no values of n")),
        _ => contents(&rows, NANOMETRES),
    }
}

/// If the first numbers are a unit's code, the ends of the grid and its intervals, and pairs of n and k follow.
pub(super) fn read_grid(source: &Arc<Source>) -> Option<Result<Contents>> {
    let is_numbers = |line: &Located<&str>| {
        trimmed(line).starts_with(|letter: char| letter.is_ascii_digit() || ".-+".contains(letter))
    };
    let mut lines = source.lines().filter(is_numbers);
    let (head, mut numbers) = (lines.next()?, Numbers::default());
    // Commas separate only if nothing else does.
    let has_spaces = trimmed(&head).contains([' ', '\t', ';']) && !head.contains(", ");
    let mut row = |line: &Located<&str>| -> Result<Vec<f64>> {
        (trimmed(line).split(|letter: char| {
            letter.is_whitespace() || letter == ';' || (letter == ',' && !has_spaces)
        }))
        .filter(|cell| !cell.is_empty())
        .map(|cell| number(&mut numbers, &line.origin.holds(cell.trim_matches('"'))))
        .collect()
    };
    let [code, first, last, intervals] = row(&head).ok()?[..] else {
        return None;
    };
    let (_, axis) = (1..).zip(UNITS).find(|unit| f64::from(unit.0) == code)?;
    let mut lines = lines.peekable();
    if intervals < 1.0 || intervals.fract() != 0.0 || row(lines.peek()?).ok()?.len() != 2 {
        return None;
    }
    let sample = |(step, line): (usize, Located<&str>)| match row(&line)?[..] {
        [n, k] => Ok(line.origin.holds([
            axis.wavelength(first + (last - first) * step as f64 / intervals),
            n,
            k,
        ])),
        _ => Err(line.origin.error("a row of a SOPRA table has n and k")),
    };
    Some(
        lines
            .enumerate()
            .map(sample)
            .collect::<Result<Vec<_>>>()
            .and_then(|rows| {
                if rows.len() as f64 != intervals + 1.0 {
                    return Err(head.origin.error(format!(
                        "a SOPRA table of {intervals} intervals has {} rows, but this has {}",
                        intervals + 1.0,
                        rows.len()
                    )));
                }
                contents(&rows, axis)
            }),
    )
}

fn number(numbers: &mut Numbers, cell: &Located<&str>) -> Result<f64> {
    let found = numbers
        .number(cell)
        .map_err(|message| cell.origin.error(message))?;
    found.ok_or_else(|| cell.origin.error("a number is missing here"))
}

/// From rows of a wavelength, n and k.
fn contents(rows: &[Located<[f64; 3]>], axis: Axis) -> Result<Contents> {
    if let Some(negative) = rows.iter().find(|row| row[1] < 0.0) {
        return Err(negative.origin.error("n is negative"));
    }
    let samples = |column: usize| -> Samples {
        rows.iter()
            .map(|row| row.origin.holds([row[0], row[column]]))
            .collect()
    };
    Contents::of_samples([1, 2].map(samples), Some(axis))
}
