//! The header of a table: its separator, and what each column holds.

use crate::Unit;

/// A space stands for any run of white space.
const SEPARATORS: [char; 5] = [';', '\t', ',', '|', ' '];

pub(super) struct Columns {
    pub(super) separator: char,
    pub(super) count: usize,
    /// For n and for k: the column of the wavelength, and that of the value.
    pub(super) pairs: [Option<[usize; 2]>; 2],
    /// The first column that is none of these.
    pub(super) other: Option<String>,
}

impl Columns {
    /// The columns, if this line is a header.
    pub(super) fn of(line: &str) -> Option<Self> {
        let line = without_units(line.trim_start_matches(['#', '%']));
        SEPARATORS
            .iter()
            .find_map(|&separator| Self::separated(&line, separator))
    }

    fn separated(line: &str, separator: char) -> Option<Self> {
        let names = fields(line, separator);
        let mut wavelengths = Vec::new();
        let mut values = [None; 2];
        let mut other = None;
        for (column, name) in names.iter().enumerate() {
            let lower = name.to_lowercase();
            let first_word = lower.split([' ', ',', '_', '/']).next().unwrap_or_default();
            match (first_word, lower.as_str()) {
                ("wl" | "wavelength" | "lambda" | "λ", _) => wavelengths.push(column),
                (_, "n" | "k") if values[usize::from(lower == "k")].replace(column).is_some() => {
                    return None;
                }
                (_, "n" | "k" | "") => {}
                _ => other = other.or(Some(name.clone())),
            }
        }
        // A title such as "n and k against wavelength" is no header.
        if values == [None; 2] || (separator == ' ' && other.is_some()) {
            return None;
        }
        let first = *wavelengths.first()?;
        let wavelength_of = |column| wavelengths.iter().copied().rfind(|&own| own < column);
        let pairs = values
            .map(|value| value.map(|column| [wavelength_of(column).unwrap_or(first), column]));
        Some(Self {
            separator,
            count: names.len(),
            pairs,
            other,
        })
    }
}

/// Drops what stands in round or square brackets.
fn without_units(line: &str) -> String {
    let mut inside = false;
    let keep = |&letter: &char| {
        let opened = inside || matches!(letter, '(' | '[');
        inside = opened && !matches!(letter, ')' | ']');
        !opened
    };
    line.chars().filter(keep).collect()
}

/// The fields of a line, without quotes and surrounding space.
pub(super) fn fields(line: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let separates = |letter: char| {
        quoted ^= letter == '"';
        !quoted && (letter == separator || (separator == ' ' && letter.is_whitespace()))
    };
    (line.split(separates))
        .filter(|field| separator != ' ' || !field.is_empty())
        .map(|field| {
            field
                .trim_matches(|c: char| c.is_whitespace() || "\"'\u{feff}".contains(c))
                .to_string()
        })
        .collect()
}

/// The first unit of length among the words of a header.
pub(super) fn unit_in(line: &str) -> Option<Unit> {
    line.split(|letter: char| !letter.is_alphabetic())
        .find_map(Unit::named)
}
