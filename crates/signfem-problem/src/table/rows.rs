//! The rows of a table. Titles may stand above the first header, and units just below a header;
//! any other line that is not understood is an error.

use super::columns::{Columns, fields, unit_in};
use crate::origin::Source;
use crate::{Located, ProblemError, Unit};
use std::sync::Arc;

type Column = Vec<[f64; 2]>;
type Samples = Vec<Located<[f64; 2]>>;

/// The columns n and k as pairs of a wavelength and a value, ascending, and the unit that is stated.
pub(super) fn read(source: &Arc<Source>) -> Result<([Column; 2], Option<Unit>), ProblemError> {
    let mut samples: [Samples; 2] = Default::default();
    let mut header: Option<Located<Columns>> = None;
    let mut numbers = Numbers::default();
    let mut promises_k = false;
    let mut follows_header = false;
    let (mut start, mut unit) = (0, None);
    for line in source.text.split('\n') {
        let origin = source.at(start..start + line.len());
        start += line.len() + 1;
        let may_be_units = std::mem::take(&mut follows_header);
        if let Some(columns) = Columns::of(line) {
            follows_header = true;
            unit = unit.or(unit_in(line));
            if columns
                .pairs
                .iter()
                .zip(&samples)
                .any(|(pair, old)| pair.is_some() && !old.is_empty())
            {
                return Err(
                    origin.error("a second set of values starts here: keep one in the file")
                );
            }
            promises_k |= columns.pairs[1].is_some();
            header = Some(origin.holds(columns));
        } else if may_be_units && is_units(line) {
            unit = unit.or(unit_in(line));
        } else if let Some(columns) = header
            .as_ref()
            .filter(|_| !line.trim_start().starts_with('#'))
        {
            let row = numbers
                .row(line, columns)
                .map_err(|message| origin.error(message))?;
            for (samples, sample) in samples.iter_mut().zip(row) {
                samples.extend(sample.map(|sample| origin.holds(sample)));
            }
        }
    }
    let Some(header) = header else {
        return Err(source
            .whole()
            .error("the table has no header: put the line `wl,n,k` above its rows"));
    };
    if let Some(other) = header.other.as_ref().filter(|_| !promises_k) {
        return Err(header.origin.error(format!(
            "the table has no column `k`; is `{other}` meant as that?"
        )));
    }
    let [n, k] = samples;
    if n.is_empty() || (promises_k && k.is_empty()) {
        let missing = if n.is_empty() { "n" } else { "k" };
        return Err(header
            .origin
            .error(format!("the table has no values of {missing}")));
    }
    // Without k the material is transparent, which a metal's lost second block must not pass for.
    if let Some(low) = n.iter().find(|sample| k.is_empty() && sample[1] < 1.0) {
        return Err(low.origin.error(
            "n is below 1, as in a metal, but the table has no `k`; add that column or block, even if it is 0",
        ));
    }
    Ok(([ascending(n)?, ascending(k)?], unit))
}

/// Such as `µm,-,-` or `nm;1;1`: it starts with no number, and has no digit but 1.
fn is_units(line: &str) -> bool {
    let first = line.chars().find(|letter| letter.is_alphanumeric());
    !first.is_some_and(char::is_numeric)
        && !line.contains(|letter: char| letter.is_numeric() && letter != '1')
}

fn ascending(mut samples: Samples) -> Result<Vec<[f64; 2]>, ProblemError> {
    samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
    samples.dedup();
    if let Some([_, second]) = samples.array_windows().find(|[a, b]| a[0] == b[0]) {
        let message = format!(
            "the wavelength {} stands twice, with different values",
            second[0]
        );
        return Err(second.origin.error(message));
    }
    Ok(samples.into_iter().map(|sample| sample.value).collect())
}

/// Reads numbers, and holds a table to one decimal mark: with both, one separates thousands.
#[derive(Default)]
struct Numbers {
    decimal_mark: Option<char>,
}

impl Numbers {
    /// The samples of n and of k in a row. An empty cell gives none.
    fn row(&mut self, line: &str, columns: &Columns) -> Result<[Option<[f64; 2]>; 2], String> {
        let cells = fields(line, columns.separator);
        let filled = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let mut row = [None; 2];
        if filled > columns.count {
            let advice = if columns.separator == ',' {
                "; with decimal commas, separate them by `;`"
            } else {
                ""
            };
            return Err(format!(
                "this row has {filled} values, but the header has {}{advice}",
                columns.count
            ));
        }
        for (sample, pair) in row.iter_mut().zip(columns.pairs).filter(|_| filled > 0) {
            let Some([wavelength, value]) = pair else {
                continue;
            };
            let (Some(wavelength), Some(value)) = (cells.get(wavelength), cells.get(value)) else {
                return Err(format!(
                    "this is not a row of {} numbers; start a note with `#`",
                    columns.count
                ));
            };
            match (self.number(wavelength)?, self.number(value)?) {
                (_, None) => {}
                (Some(wavelength), Some(value)) if wavelength > 0.0 => {
                    *sample = Some([wavelength, value])
                }
                _ => return Err("this row needs a positive wavelength".into()),
            }
        }
        Ok(row)
    }

    fn number(&mut self, cell: &str) -> Result<Option<f64>, String> {
        if cell.is_empty() {
            return Ok(None);
        }
        let value = cell.replace(',', ".").replace('−', "-").parse().ok();
        let value = value.filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| format!("`{cell:.40}` is not a finite number"))?;
        if let Some(mark) = cell.chars().find(|&letter| letter == '.' || letter == ',')
            && *self.decimal_mark.get_or_insert(mark) != mark
        {
            return Err(format!(
                "`{cell:.40}` is ambiguous, since the table has both `.` and `,` in its numbers: \
                 use one decimal mark, and no thousands separator"
            ));
        }
        Ok(Some(value))
    }
}
