//! From a table's rows as they are written to n and k against the wavelength.

use super::axis::{Axis, MICROMETRES};
use super::cells::{quoted, trimmed};
use super::columns::Columns;
use super::contents::Contents;
use super::ddscat::LIKELY_NANOMETRES;
use super::notes::{Mentions, scales_values};
use super::rows::Rows;
use super::sets::overlaps;
use crate::origin::{Result, Source};
use crate::{Located, ProblemError};
use std::f64::consts::PI;
use std::sync::Arc;

/// More would hide the other warnings.
const MOST_REMARKS: usize = 4;

pub(super) fn convert(mut rows: Rows, source: &Arc<Source>) -> Result<Contents> {
    let header = rows.header.take().ok_or_else(|| no_header(source))?;
    let (axis, hints) = axis(&header, &rows)?;
    check(&header, &rows)?;
    let absorption = (rows.is_absorption)
        .then(|| {
            axis.filter(|_| rows.factors[1].is_some()).ok_or_else(|| {
                (header.origin).error("an absorption coefficient and its wavelength need their units, as in `wl (nm),n,alpha (1/cm)`")
            })
        })
        .transpose()?;
    let (mut seams, lacks_loss) = (Vec::new(), rows.samples[1].is_empty());
    for (part, samples) in rows.samples.iter_mut().enumerate() {
        for sample in samples.iter_mut() {
            let wavelength = axis.map_or(sample[0], |axis| axis.wavelength(sample[0]));
            let to_k = absorption
                .filter(|_| part == 1)
                .map(|axis| wavelength * axis.unit() / (4.0 * PI));
            sample.value = [
                wavelength,
                sample[1] * rows.factors[part].unwrap_or(1.0) * to_k.unwrap_or(1.0),
            ];
            if !sample[1].is_finite() {
                return Err(sample.origin.error("this value is too large for its unit"));
            }
        }
        for starts in [&rows.after_notes[part], &rows.after_gaps[part]] {
            seams.extend(overlaps(samples, starts, lacks_loss)?);
        }
    }
    let mut contents = Contents::of_samples(rows.samples, axis)?;
    if header.is_permittivity {
        contents.take_roots(&header.origin)?;
    }
    contents.written_as = contents
        .written_as
        .or(absorption.map(|_| "n and the absorption coefficient"));
    contents.seams.extend(seams);
    contents.hints = hints;
    // A line that gave the unit was understood.
    let states_unit = |remark: &String| {
        let mut mentions = Mentions::default();
        mentions.add(remark, header.needs_unit, true);
        rows.units.is_empty() && !mentions.stated.is_empty()
    };
    let scalings = rows
        .prose
        .iter()
        .filter(|line| scales_values(line.0))
        .map(|line| quoted(line.0));
    for remark in rows
        .remarks
        .iter()
        .filter(|remark| !states_unit(remark))
        .cloned()
        .chain(scalings)
    {
        if contents.remarks.len() < MOST_REMARKS && !contents.remarks.contains(&remark) {
            contents.remarks.push(remark);
        }
    }
    Ok(contents)
}

/// Points at the line that was likely meant as one.
fn no_header(source: &Arc<Source>) -> ProblemError {
    const ADVICE: &str = "put a line such as `wl (nm),n,k` above its rows, with `energy (eV)` or `frequency (THz)` \
                          if that comes first, and `eps1,eps2` if the values are those of ε";
    let is_row = |line: &Located<&str>| {
        trimmed(line).starts_with(|letter: char| letter.is_numeric() || letter == '.')
    };
    let above = source.lines().take_while(|line| !is_row(line));
    match above.filter(|line| line.contains(char::is_alphabetic)).last() {
        Some(line) => line.origin.error(format!(
            "the table has no header, since {} does not name a wavelength and one set of values: {ADVICE}",
            quoted(&line)
        )),
        None => source.whole().error(format!("the table has no header: {ADVICE}")),
    }
}

type Hints = Vec<(Axis, String)>;

/// The one unit that the headers state; or else the titles and notes, or the format.
fn axis(header: &Located<Columns>, rows: &Rows) -> Result<(Option<Axis>, Hints)> {
    let mut mentions = Mentions::default();
    for &(line, follows_header) in rows.prose.iter().filter(|_| rows.units.is_empty()) {
        mentions.add(line, header.needs_unit, follows_header);
    }
    let Mentions {
        mut stated,
        mut hinted,
    } = mentions;
    if stated.len() > 1 {
        hinted.append(&mut stated);
    }
    let mut axis = match rows.units[..] {
        [first, second, ..] => {
            return Err(header.origin.error(format!(
                "the table has both {} and {}: give n and k in one unit",
                first.symbol, second.symbol
            )));
        }
        [unit] => Some(unit),
        [] => stated.first().map(|statement| statement.0),
    };
    if header.needs_unit && !axis.is_some_and(|unit| unit.is_reciprocal) {
        return Err(header.origin.error(
            "an energy or a frequency needs its unit, as in `energy (eV)` or `frequency (THz)`",
        ));
    }
    if rows.is_ddscat && axis.is_none() {
        hinted.push((MICROMETRES, "DDSCAT's format".into()));
        axis = (rows.samples[0]
            .iter()
            .any(|sample| sample[0] < LIKELY_NANOMETRES))
        .then_some(MICROMETRES);
    }
    Ok((axis, if axis.is_some() { Vec::new() } else { hinted }))
}

fn check(header: &Located<Columns>, rows: &Rows) -> Result<()> {
    let ([first, second], promises_second) = (&rows.samples, rows.promises_second);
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
        return match rows.factors {
            [Some(_), None] | [None, Some(_)] => Err(header
                .origin
                .error("only one of eps1 and eps2 is in F/m: give both that unit, or neither")),
            _ => Ok(()),
        };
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
