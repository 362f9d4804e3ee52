//! The numbers in the rows of a table.

use super::cells::{SEPARATORS, fields};
use super::columns::Columns;

/// The two samples of a row, each a wavelength and a value. An empty cell gives none.
type Row = [Option<[f64; 2]>; 2];

/// Holds a table to one separator, and to one decimal mark: with both, one separates thousands.
#[derive(Default, Clone)]
pub(super) struct Numbers {
    decimal_mark: Option<char>,
    /// The mark between thousands, once a number with both marks has shown it.
    group_mark: Option<char>,
    /// Once a row has been read. It may differ from the header's.
    pub(super) separator: Option<char>,
}

impl Numbers {
    pub(super) fn row(&mut self, line: &str, columns: &Columns) -> Result<Row, String> {
        let (fresh, separator) = (self.clone(), self.separator.unwrap_or(columns.separator));
        let found = self.separated(line, columns, separator);
        // Spaces for tabs would only hide a cell that is out of line.
        if found.is_ok()
            || fresh.separator.is_some()
            || columns.aligned(fields(line, separator)).is_err()
        {
            return found;
        }
        let other = SEPARATORS.into_iter().find_map(|separator| {
            *self = fresh.clone();
            self.separated(line, columns, separator).ok()
        });
        other.map_or(found, Ok)
    }

    fn separated(&mut self, line: &str, columns: &Columns, separator: char) -> Result<Row, String> {
        let cells = columns.aligned(fields(line, separator))?;
        let filled = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let mut row = [None; 2];
        if filled > columns.count {
            let advice = if separator == ',' {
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
                    (*sample, self.separator) = (Some([wavelength, value]), Some(separator));
                }
                _ => return Err("this row needs a positive wavelength".into()),
            }
        }
        Ok(row)
    }

    pub(super) fn number(&mut self, cell: &str) -> Result<Option<f64>, String> {
        if cell.is_empty() {
            return Ok(None);
        }
        let plain = |letter: char| match letter {
            '−' => '-',
            // The wide forms of East Asian keyboards.
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(letter) - 0xfee0) as u8),
            _ => letter,
        };
        let text: String = without_groups(cell).chars().map(plain).collect();
        let text = self.without_group_marks(text);
        // Fortran writes a `D` for the exponent.
        let value = text
            .replace(',', ".")
            .replace(['d', 'D'], "e")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| format!("`{cell:.40}` is not a finite number"))?;
        if let Some(mark) = text.chars().find(|&letter| letter == '.' || letter == ',')
            && *self.decimal_mark.get_or_insert(mark) != mark
        {
            return Err(format!(
                "`{cell:.40}` is ambiguous, since the table has both `.` and `,` in its numbers: \
                 use one decimal mark, and no thousands separator"
            ));
        }
        Ok(Some(value))
    }

    /// `1,200.5` can be read in one way only, and tells how a later `1,500` is meant.
    fn without_group_marks(&mut self, text: String) -> String {
        let has_both = text.contains('.') && text.contains(',');
        let first = text.chars().find(|letter| matches!(letter, '.' | ','));
        let Some(mark) = first.filter(|_| has_both || first == self.group_mark) else {
            return text;
        };
        let decimal_mark = if mark == '.' { ',' } else { '.' };
        let whole = text.split(decimal_mark).next().unwrap_or_default();
        let groups: Vec<&str> = whole.trim_start_matches(['-', '+']).split(mark).collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && groups.concat().bytes().all(|digit| digit.is_ascii_digit());
        if !is_grouped {
            return text;
        }
        self.group_mark = Some(mark);
        whole.replace(mark, "") + &text[whole.len()..]
    }
}

/// Without the spaces between thousands, which no other number has.
fn without_groups(cell: &str) -> String {
    let whole = cell.split(['.', ',']).next().unwrap_or_default();
    let groups: Vec<&str> = whole
        .split([' ', '\u{a0}', '\u{2009}', '\u{202f}'])
        .collect();
    let is_grouped = groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    if is_grouped {
        groups.concat() + &cell[whole.len()..]
    } else {
        cell.to_owned()
    }
}
