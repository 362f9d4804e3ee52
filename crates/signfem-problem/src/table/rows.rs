//! A table of rows, line by line. Titles may stand above the first header, and units just below a header;
//! any other line that is not understood is an error.

use super::axis::Axis;
use super::cells::{quoted, trimmed};
use super::columns::Columns;
use super::notes::{Heading, heading, is_failed_row, note};
use super::numbers::Numbers;
use super::sets::Samples;
use super::{ddscat, woollam};
use crate::Located;
use crate::origin::{Result, Source};
use std::sync::Arc;

/// A table as it is written.
#[derive(Default)]
pub(super) struct Rows<'a> {
    /// The last one; `None` if there is none.
    pub(super) header: Option<Located<Columns>>,
    /// n and k, or what stands for them.
    pub(super) samples: [Samples; 2],
    /// For each of those: what it is multiplied by, and the samples that follow a note or an empty line.
    pub(super) factors: [Option<f64>; 2],
    pub(super) after_notes: [Vec<usize>; 2],
    pub(super) after_gaps: [Vec<usize>; 2],
    pub(super) is_absorption: bool,
    pub(super) is_ddscat: bool,
    /// Whether any header has a column for the second value.
    pub(super) promises_second: bool,
    /// Those that the headers state.
    pub(super) units: Vec<Axis>,
    pub(super) remarks: Vec<String>,
    /// Titles and notes, each with whether it stands right below a header.
    pub(super) prose: Vec<(&'a str, bool)>,
    numbers: Numbers,
    /// The lines since the header that are not empty, until it has a row.
    below_header: Option<usize>,
    /// A note since the last row that names columns which are not understood.
    heading: Option<Located<&'a str>>,
}

impl<'a> Rows<'a> {
    pub(super) fn read(source: &'a Arc<Source>) -> Result<Self> {
        let (mut rows, mut above) = (Self::default(), "");
        for line in source.lines() {
            if trimmed(&line).is_empty() {
                mark(&mut rows.after_gaps, &rows.samples);
            } else {
                rows.take(&line, above)?;
                above = line.value;
            }
        }
        rows.settle_header()?;
        Ok(rows)
    }

    fn has_rows(&self) -> bool {
        self.samples.iter().any(|column| !column.is_empty())
    }

    fn take(&mut self, line: &Located<&'a str>, above: &str) -> Result<()> {
        let is_number =
            trimmed(line).starts_with(|letter: char| letter.is_numeric() || letter == '.');
        let follows_header = self.below_header == Some(0);
        self.below_header = self.below_header.map(|count| count + 1);
        if let Some(columns) = self
            .header
            .as_mut()
            .filter(|_| self.is_ddscat && follows_header && !is_number)
        {
            ddscat::take_names(&mut columns.value, line);
            return Ok(());
        }
        let numbered = ddscat::columns(line).filter(|_| !self.has_rows());
        let is_ddscat = numbered.is_some();
        let named = || {
            woollam::columns(line, above)
                .filter(|columns| self.header.is_none() || columns.fault.is_none())
        };
        if let Some(columns) = numbered.or_else(named).or_else(|| Columns::of(line)) {
            if !self.is_reminder(line, &columns) {
                self.is_ddscat |= is_ddscat;
                return self.start(line.origin.holds(columns));
            }
            mark(&mut self.after_notes, &self.samples);
            mark(&mut self.after_gaps, &self.samples);
            return Ok(());
        }
        let Some(columns) = &mut self.header else {
            self.prose.push((line.value, false));
            return Ok(());
        };
        let note = note(line, self.numbers.separator.unwrap_or(columns.separator));
        let is_words = !is_number
            && !line.contains(|letter: char| letter.is_numeric() && !"1¹".contains(letter));
        let may_be_units =
            self.below_header.is_some() && !is_failed_row(line) && (note.is_some() || is_words);
        if may_be_units
            && columns
                .value
                .take_units(note.unwrap_or(line), note.is_some())
        {
            return Ok(());
        }
        let is_rule = !line.contains(char::is_alphanumeric) && self.below_header.is_some();
        if note.is_none() && !is_rule && !(may_be_units && follows_header) {
            return self.row(line);
        }
        if note.is_none() && !is_rule {
            self.remarks.push(quoted(line));
        }
        match note
            .filter(|_| self.below_header.is_none())
            .and_then(|note| heading(note, columns))
        {
            Some(Heading::Certain) => self.heading = Some(line.clone()),
            Some(Heading::Possible) => self.remarks.push(quoted(line)),
            None => {}
        }
        self.prose.push((line.value, follows_header));
        mark(&mut self.after_notes, &self.samples);
        mark(&mut self.after_gaps, &self.samples);
        Ok(())
    }

    /// Whether a line is a note among the rows that only says again what their header did.
    fn is_reminder(&self, line: &str, columns: &Columns) -> bool {
        let says = |columns: &Columns| {
            (
                columns.pairs,
                columns.is_permittivity,
                columns.is_absorption,
                columns.factors,
            )
        };
        self.below_header.is_none()
            && note(line, columns.separator).is_some()
            && columns.fault.is_none()
            && columns.remarks.is_empty()
            && columns.units.iter().all(|unit| self.units.contains(unit))
            && (self.header.as_ref()).is_some_and(|header| says(header) == says(columns))
    }

    fn start(&mut self, header: Located<Columns>) -> Result<()> {
        let has_rows = self.has_rows();
        let repeats = (header.pairs.iter().zip(&self.samples))
            .any(|(pair, old)| pair.is_some() && !old.is_empty());
        if repeats
            || (self.header.as_ref())
                .is_some_and(|old| has_rows && old.is_permittivity != header.is_permittivity)
        {
            return Err(header
                .origin
                .error("a second set of values starts here: keep one in the file"));
        }
        // A header with no rows was a title, whose unit holds unless this one has another.
        if let Some(old) = self.header.take().filter(|_| self.below_header.is_some()) {
            self.add_units(&old.units);
        }
        if !has_rows && !header.units.is_empty() {
            self.units.clear();
        }
        if let Some(unit) = (self.units.iter())
            .find(|unit| unit.is_reciprocal && header.units.is_empty() && !header.needs_unit)
        {
            return Err(header.origin.error(format!(
                "this header has wavelengths, but one above has {}: remove the wrong one, or name the unit here, as in `wl (nm),n,k`",
                unit.symbol
            )));
        }
        self.promises_second |= header.pairs[1].is_some();
        (self.below_header, self.numbers.separator, self.heading) = (Some(0), None, None);
        self.header = Some(header);
        Ok(())
    }

    fn add_units(&mut self, units: &[Axis]) {
        for unit in units {
            if !self.units.contains(unit) {
                self.units.push(*unit);
            }
        }
    }

    /// Takes in what the header says, once no row of units can follow.
    fn settle_header(&mut self) -> Result<()> {
        let Some(header) = self
            .header
            .as_ref()
            .filter(|_| self.below_header.take().is_some())
        else {
            return Ok(());
        };
        if let Some(fault) = &header.fault {
            return Err(header.origin.error(fault));
        }
        for part in (0..2).filter(|&part| header.pairs[part].is_some()) {
            self.factors[part] = header.factors[part];
        }
        self.is_absorption |= header.is_absorption;
        self.remarks.extend_from_slice(&header.remarks);
        self.add_units(&header.units.clone());
        Ok(())
    }

    fn row(&mut self, line: &Located<&str>) -> Result<()> {
        self.settle_header()?;
        if let Some(heading) = &self.heading {
            return Err(heading.origin.error(format!(
                "a second set of values starts here, under {}: keep one in the file, or if it is k, head it as in `wl,k`",
                quoted(heading)
            )));
        }
        if let Some(columns) = &self.header {
            let row = self
                .numbers
                .row(line, columns)
                .map_err(|message| line.origin.error(message))?;
            for (samples, sample) in self.samples.iter_mut().zip(row) {
                samples.extend(sample.map(|sample| line.origin.holds(sample)));
            }
        }
        Ok(())
    }
}

/// Notes that the next samples start a block.
fn mark(starts: &mut [Vec<usize>; 2], samples: &[Samples; 2]) {
    for (starts, samples) in starts.iter_mut().zip(samples) {
        starts.push(samples.len());
    }
}
