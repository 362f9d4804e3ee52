//! A table of rows. Titles may stand above the first header, and units just below a header;
//! any other line that is not understood is an error.

use super::axis::Axis;
use super::columns::{Columns, SEPARATORS};
use super::numbers::Numbers;
use super::samples::{Column, Samples, ascending};
use crate::origin::Source;
use crate::{Located, ProblemError};
use signfem_expression::Complex64;
use std::sync::Arc;

pub(super) struct Rows {
    /// n and k.
    pub(super) columns: [Column; 2],
    pub(super) axis: Option<Axis>,
    /// Whether they were written as ε′ and ε″.
    pub(super) is_permittivity: bool,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Rows, ProblemError> {
    let (mut samples, mut header): ([Samples; 2], Option<Located<Columns>>) = Default::default();
    let (mut numbers, mut units) = (Numbers::default(), Vec::new());
    let (mut promises_k, mut follows_header, mut start) = (false, false, 0);
    for line in source.text.split('\n') {
        let origin = source.at(start..start + line.len());
        start += line.len() + 1;
        let may_be_units = std::mem::take(&mut follows_header);
        if let Some(columns) = Columns::of(line) {
            let has_rows = samples.iter().any(|old| !old.is_empty());
            if (columns.pairs.iter().zip(&samples))
                .any(|(pair, old)| pair.is_some() && !old.is_empty())
                || header
                    .is_some_and(|old| has_rows && old.is_permittivity != columns.is_permittivity)
            {
                return Err(
                    origin.error("a second set of values starts here: keep one in the file")
                );
            }
            if !has_rows && !columns.units.is_empty() {
                units.clear();
            }
            if let Some(unit) = units.iter().find(|unit: &&Axis| {
                unit.is_reciprocal && columns.units.is_empty() && !columns.needs_unit
            }) {
                return Err(origin.error(format!(
                    "this header has wavelengths, but one above has {}: remove the wrong one, or name the unit here, as in `wl (nm),n,k`",
                    unit.symbol
                )));
            }
            units.extend(&columns.units);
            (follows_header, numbers.separator) = (true, None);
            promises_k |= columns.pairs[1].is_some();
            header = Some(origin.holds(columns));
        } else if let Some(columns) = &header {
            if may_be_units && is_units(line) && !is_failed_row(line) {
                units.extend(columns.units_in(line));
            } else if !is_note(line) {
                let row = numbers
                    .row(line, columns)
                    .map_err(|message| origin.error(message))?;
                for (samples, sample) in samples.iter_mut().zip(row) {
                    samples.extend(sample.map(|sample| origin.holds(sample)));
                }
            }
        }
    }
    let header = header.ok_or_else(|| {
        source.whole().error(
            "the table has no header: put a line such as `wl (nm),n,k` above its rows, with `energy (eV)` or \
             `frequency (THz)` if that comes first, and `eps1,eps2` if the values are those of ε",
        )
    })?;
    let axis = axis(&header, units)?;
    check(&header, &samples, promises_k)?;
    if let Some(axis) = axis {
        samples
            .iter_mut()
            .flatten()
            .for_each(|sample| sample.value[0] = axis.wavelength(sample[0]));
    }
    if let Some(far) = samples
        .iter()
        .flatten()
        .find(|sample| !sample[0].is_normal())
    {
        return Err(far.origin.error("this row needs a positive wavelength"));
    }
    let [first, second] = samples;
    let columns = [ascending(first)?, ascending(second)?];
    Ok(Rows {
        columns: if header.is_permittivity {
            indices(&header, columns)?
        } else {
            columns
        },
        axis,
        is_permittivity: header.is_permittivity,
    })
}

/// The one unit that is stated, if any.
fn axis(header: &Located<Columns>, mut units: Vec<Axis>) -> Result<Option<Axis>, ProblemError> {
    units.dedup();
    match units[..] {
        [first, second, ..] => Err(header.origin.error(format!(
            "the table has both {} and {}: give n and k in one unit",
            first.symbol, second.symbol
        ))),
        _ if header.needs_unit && !units.iter().any(|unit| unit.is_reciprocal) => {
            Err(header.origin.error(
                "an energy or a frequency needs its unit, as in `energy (eV)` or `frequency (THz)`",
            ))
        }
        _ => Ok(units.pop()),
    }
}

fn check(
    header: &Located<Columns>,
    [first, second]: &[Samples; 2],
    promises_second: bool,
) -> Result<(), ProblemError> {
    let names = if header.is_permittivity {
        ["eps1", "eps2"]
    } else {
        ["n", "k"]
    };
    if let Some(other) = header.other.as_ref().filter(|_| !promises_second) {
        return Err(header.origin.error(format!(
            "the table has no column `{}`; is `{other}` meant as that?",
            names[1]
        )));
    }
    if first.is_empty() || (second.is_empty() && (promises_second || header.is_permittivity)) {
        return Err(header.origin.error(format!(
            "the table has no values of {}",
            names[usize::from(!first.is_empty())]
        )));
    }
    if header.is_permittivity {
        return Ok(());
    }
    if let Some(negative) = first.iter().find(|sample| sample[1] < 0.0) {
        return Err(negative.origin.error("n is negative, as a metal's ε′ is: if the values are those of ε, write `eps1,eps2` in the header in place of `n,k`"));
    }
    // Without k the material is transparent, which a metal's lost second block must not pass for.
    match first.iter().find(|sample| second.is_empty() && sample[1] < 1.0) {
        Some(low) => Err(low.origin.error("n is below 1, as in a metal, but the table has no `k`; add that column or block, even if it is 0")),
        None => Ok(()),
    }
}

/// n and k from ε′ and ε″.
fn indices(
    header: &Located<Columns>,
    [real, imaginary]: [Column; 2],
) -> Result<[Column; 2], ProblemError> {
    if !real
        .iter()
        .map(|sample| sample[0])
        .eq(imaginary.iter().map(|sample| sample[0]))
    {
        return Err(header
            .origin
            .error("eps1 and eps2 must be given at the same wavelengths"));
    }
    let index = |(&[wavelength, re], &[_, im]): (&[f64; 2], &[f64; 2])| {
        // Adding zero turns −0, which would choose the other root, into 0.
        let index = Complex64::new(re, im + 0.0).sqrt();
        ([wavelength, index.re], [wavelength, index.im])
    };
    Ok(<(Column, Column)>::from_iter(real.iter().zip(&imaginary).map(index)).into())
}

fn is_note(line: &str) -> bool {
    let is_marked = |mark: &&str| line.trim_start().starts_with(mark);
    ["#", "%", "```"].iter().any(is_marked) && !is_failed_row(line)
}

/// Whether a row starts with a spreadsheet's error, in any language: `#DIV/0!`, `#NAME?`, `#N/A`,
/// or the `####` of a narrow column. It looks like a note, but a measurement is missing.
fn is_failed_row(line: &str) -> bool {
    let Some((cell, rest)) = line.trim_start().split_once(SEPARATORS) else {
        return false;
    };
    let is_error = cell.strip_prefix('#').is_some_and(|name| {
        let is_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
        (is_capitals && (name.ends_with(['!', '?']) || name.contains('/') || name == "NV"))
            || (name.len() >= 3 && name.chars().all(|letter| letter == '#'))
    });
    let has_words = rest.contains(|letter: char| letter.is_lowercase() && letter != 'e');
    is_error && rest.contains(char::is_numeric) && !has_words
}

/// Such as `µm,-,-` or `nm;1;1`: it starts with no number, and has no digit but 1.
fn is_units(line: &str) -> bool {
    let first = line.chars().find(|letter| letter.is_alphanumeric());
    !first.is_some_and(char::is_numeric)
        && !line.contains(|letter: char| letter.is_numeric() && letter != '1')
}
