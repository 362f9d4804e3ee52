//! Titles and notes, and what they say about the columns.

use super::annotation::is_unit_or_factor;
use super::axis::{ANGSTROMS, Axis, with_plain_units};
use super::cells::{SEPARATORS, is_among, quoted, trimmed, words};
use super::columns::{Columns, names_in};
use super::name::{Name, Role, SHORT_WAVELENGTH, WAVELENGTH};

/// The text of a note, without its mark. A `;` is one unless it is the `separator`.
pub(super) fn note(line: &str, separator: char) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let marks = ["#", "%", "!", "//", "```", ";"];
    let mark = marks
        .into_iter()
        .find(|&mark| line.starts_with(mark) && (mark != ";" || separator != ';'))?;
    (!is_failed_row(line)).then(|| line.trim_start_matches(mark))
}

/// Whether a row starts with a spreadsheet's error, in any language: `#DIV/0!`, `#NAME?`, `#N/A`,
/// or the `####` of a narrow column. It looks like a note, but a measurement is missing.
pub(super) fn is_failed_row(line: &str) -> bool {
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

/// A note between rows that names new columns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    /// It starts with a plain word such as "wavelength", as prose may.
    Possible,
    Certain,
}

/// A heading has as many names as there are columns, the first an abscissa; or only that of the missing value.
pub(super) fn heading(note: &str, columns: &Columns) -> Option<Heading> {
    let of_names = |names: &[Name]| match names {
        [only] => (matches!(only.role, Role::Index(1) | Role::Permittivity(1))
            && columns.pairs[1].is_none())
        .then_some(Heading::Certain),
        [first, ..] if names.len() == columns.count => {
            let is_abscissa = matches!(
                first.role,
                Role::Wavelength | Role::Reciprocal | Role::Abscissa
            );
            let is_certain = Axis::alone(&first.annotation).is_some() || first.text == "wl";
            is_abscissa.then_some(if is_certain {
                Heading::Certain
            } else {
                Heading::Possible
            })
        }
        _ => None,
    };
    names_in(trimmed(note).trim_end_matches(':'))
        .filter_map(|(_, names)| of_names(&names))
        .max()
}

/// The units that the titles and notes name, of those that the abscissa can have.
#[derive(Default)]
pub(super) struct Mentions {
    /// As in "wavelengths in µm", "unit: nm" or "vs. eV".
    pub(super) stated: Vec<(Axis, String)>,
    /// As in "converted from µm". A measure, such as "30 nm thick", is neither.
    pub(super) hinted: Vec<(Axis, String)>,
}

impl Mentions {
    /// Any unit in a line that `follows_header` is meant for it.
    pub(super) fn add(&mut self, line: &str, is_reciprocal: bool, follows_header: bool) {
        let plain = with_plain_units(line);
        let words: Vec<&str> = words(&plain).collect();
        let is_history = (words.iter())
            .any(|word| is_among(word, "from converted original originally was were not"));
        let subjects = [
            WAVELENGTH,
            SHORT_WAVELENGTH,
            "energy energies frequency frequencies wavenumber wavenumbers vs versus against",
        ];
        let is_link =
            |word: &&&str| is_among(word, "in is are of the all given values unit units column");
        let has_brackets = [["(a)", "[a]"], ["(m)", "[m]"]]
            .map(|forms| forms.iter().any(|form| plain.contains(form)));
        for (place, &word) in words.iter().enumerate() {
            let is_last = place + 1 == words.len();
            let is_introduced =
                is_last && place > 0 && is_among(words[place - 1], "in unit units vs");
            let unit = match word {
                "a" if is_introduced || has_brackets[0] => Some(ANGSTROMS),
                "m" if !is_introduced && !has_brackets[1] => None,
                _ => Axis::named(word),
            };
            let Some(unit) = unit else {
                continue;
            };
            let subject = words[..place].iter().rfind(|word| !is_link(word));
            let is_stated = match subject {
                Some(subject) => subjects.iter().any(|list| is_among(subject, list)),
                None => is_last || place > 0,
            };
            let is_measure = place > 0 && words[place - 1].starts_with(char::is_numeric);
            // Short words are as likely initials, or the time of day.
            let is_vague = is_measure || is_among(word, "a m aa pm ang");
            let list = match () {
                _ if unit.is_reciprocal != is_reciprocal => continue,
                _ if !is_history && (is_stated || (follows_header && !is_vague)) => {
                    &mut self.stated
                }
                _ if !is_vague => &mut self.hinted,
                _ => continue,
            };
            if list.iter().all(|old| old.0 != unit) {
                list.push((unit, quoted(line)));
            }
        }
    }
}

/// Whether a title or note gives a value a unit or a factor, as in "k in cm-1".
pub(super) fn scales_values(line: &str) -> bool {
    line.to_lowercase().split([',', ';']).any(|clause| {
        words(clause).next().is_some_and(|first| {
            let rest = clause.split_once(first).unwrap_or_default().1;
            is_among(first, "n k eps eps1 eps2 epsilon ε")
                && is_unit_or_factor(&rest.replace(" is ", " "))
        })
    })
}
