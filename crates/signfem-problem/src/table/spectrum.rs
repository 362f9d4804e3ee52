//! A spectrum that was measured.

use super::axis::{Axis, with_plain_units};
use super::cells::{SEPARATORS, fields, trimmed, with_units_attached, words};
use super::numbers::Numbers;
use crate::document::{read_bytes, unreadable};
use crate::origin::Source;
use crate::{ProblemError, Unit, pasted};
use std::path::{Path, PathBuf};

/// Two columns of numbers, such as wavelengths and absorbances, to be laid over a sweep.
#[derive(Clone, Debug)]
pub struct MeasuredSpectrum {
    path: PathBuf,
    /// If a header states the first column's unit.
    axis: Option<Axis>,
    rows: Vec<[f64; 2]>,
}

impl MeasuredSpectrum {
    /// Reads a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ProblemError> {
        let path = path.as_ref();
        Self::parse(
            path,
            &read_bytes(path).map_err(|error| unreadable(path, &error))?,
        )
    }

    /// Takes the first two columns, with the separators, decimal marks and units of an
    /// [`OpticalTable`](crate::OpticalTable). Any text may stand above the rows.
    pub fn parse(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ProblemError> {
        let path = path.as_ref();
        let text = signfem_formats::decode_text_lossy(bytes);
        let source = Source::new(path, &pasted::with_plain_spaces(&pasted::unfenced(&text)));
        let (mut numbers, mut headers, mut rows) = (Numbers::default(), Vec::new(), Vec::new());
        for line in source.lines().filter(|line| !trimmed(line).is_empty()) {
            if let Some(separator) = numbers.separator {
                if !line.trim_start().starts_with('#') {
                    rows.push(
                        row(&mut numbers, &line, separator)
                            .map_err(|cause| line.origin.error(cause))?,
                    );
                }
                continue;
            }
            // In `400,5 0,25` the comma is no separator.
            let mut separators = SEPARATORS
                .into_iter()
                .filter(|&mark| mark != ',')
                .chain([',']);
            let first = separators.find_map(|separator| {
                numbers = Numbers::default();
                Some((separator, row(&mut numbers, &line, separator).ok()?))
            });
            match first {
                Some((separator, first)) => {
                    (numbers.separator, rows) = (Some(separator), vec![first])
                }
                None => headers.push(line.value),
            }
        }
        if rows.len() < 2 {
            return Err(source.whole().error(
                "a spectrum needs rows of two numbers, such as a wavelength and an absorbance",
            ));
        }
        Ok(Self {
            path: path.into(),
            // The units may have a line of their own, below the names.
            axis: headers.into_iter().rev().take(2).find_map(unit_of),
            rows,
        })
    }

    /// What it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its points, ascending. With the `unit` of a wavelength, the first column is converted from its own, if it
    /// states one.
    pub fn points(&self, unit: Option<Unit>) -> Vec<[f64; 2]> {
        let converted = |&[place, value]: &[f64; 2]| match self.axis.zip(unit) {
            Some((axis, unit)) => [
                axis.wavelength(place) * axis.unit() / unit.nanometres(),
                value,
            ],
            None => [place, value],
        };
        let mut points = Vec::from_iter(self.rows.iter().map(converted));
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points
    }
}

fn row(numbers: &mut Numbers, line: &str, separator: char) -> Result<[f64; 2], String> {
    let cells = fields(line, separator);
    let mut number = |place: usize| {
        let cell = cells.get(place).filter(|cell| !cell.ends_with(','));
        (numbers.number(cell.map_or("", String::as_str))?)
            .ok_or_else(|| "this is not a row of two numbers; start a note with `#`".to_owned())
    };
    Ok([number(0)?, number(1)?])
}

/// That of the first column.
fn unit_of(header: &str) -> Option<Axis> {
    let header = with_units_attached(&with_plain_units(header));
    let separator = SEPARATORS.into_iter().find(|&mark| header.contains(mark));
    let names = header.trim_start_matches(['#', '%', '!', ' ']);
    words(fields(names, separator.unwrap_or(' ')).first()?).find_map(Axis::named)
}
