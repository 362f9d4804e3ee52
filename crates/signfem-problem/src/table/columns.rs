//! The header of a table: its separator, and what each column holds.

use super::annotation::{Annotation, is_dimensionless, is_unit_or_factor};
use super::axis::Axis;
use super::cells::{OPENING, SEPARATORS, fields, quoted, with_units_attached};
use super::name::{Name, Role};

/// Names that hold spaces or quotes, each as one word.
#[rustfmt::skip]
const PHRASES: [(&str, &str); 19] = [
    ("refractive index", "refractive_index"), ("index of refraction", "index_of_refraction"),
    (" coefficient", "_coefficient"), ("photon energy", "energy"), ("wave number", "wavenumber"),
    ("wave length", "wavelength"), ("angular frequency", "angular_frequency"),
    ("epsilon", "eps"), ("ε", "eps"), ("ϵ", "eps"), ("′′", "″"), ("''", "″"), ("eps'", "eps′"), ("eps_r'", "eps′"),
    ("re eps", "re_eps"), ("im eps", "im_eps"), ("\u{a0}", " "), ("（", "("), ("）", ")"),
];
/// A line with more abscissas is no header.
const MOST_ABSCISSAS: usize = 8;

pub(super) struct Columns {
    pub(super) separator: char,
    /// The most cells in a row.
    pub(super) count: usize,
    /// For n and for k, or for ε′ and ε″: the column of the wavelength, and that of the value.
    pub(super) pairs: [Option<[usize; 2]>; 2],
    pub(super) is_permittivity: bool,
    /// Whether the absorption coefficient stands for k.
    pub(super) is_absorption: bool,
    /// What the two values are multiplied by.
    pub(super) factors: [Option<f64>; 2],
    /// The units that the wavelength's columns state.
    pub(super) units: Vec<Axis>,
    /// Whether those are energies or frequencies, which mean nothing without a unit.
    pub(super) needs_unit: bool,
    /// The first column that is none of these.
    pub(super) other: Option<String>,
    /// Words beside the names that were not understood, quoted.
    pub(super) remarks: Vec<String>,
    /// Why no row can be read under it. It may yet prove to be a title.
    pub(super) fault: Option<String>,
    names: Vec<Name>,
    /// The columns that have a name.
    named: Vec<usize>,
}

/// The names in a line, for each separator in turn.
pub(super) fn names_in(line: &str) -> impl Iterator<Item = (char, Vec<Name>)> {
    let line = line
        .trim_start_matches(['#', '%', '!'])
        .trim_start_matches("//");
    // One `;` starts a note; more separate cells.
    let line = Some(line.trim_start().trim_start_matches(';'))
        .filter(|rest| line.trim_start().starts_with(';') && !rest.contains(';'))
        .unwrap_or(line);
    let line = (PHRASES.iter()).fold(line.to_lowercase(), |line, (phrase, word)| {
        line.replace(phrase, word)
    });
    let line = with_units_attached(&line);
    SEPARATORS.into_iter().map(move |separator| {
        let mut names: Vec<Name> = Vec::new();
        for cell in fields(&line, separator) {
            match names
                .last_mut()
                .filter(|last| separator == ' ' && continues(last, &cell))
            {
                Some(last) => *last = Name::of(&format!("{} {cell}", last.text)),
                None => names.push(Name::of(&cell)),
            }
        }
        (separator, names)
    })
}

/// Whether a word after a space belongs to the name before it, as in `wavelength in nm`.
fn continues(name: &Name, word: &str) -> bool {
    let rest = name.annotation.trim_matches([' ', ',']);
    let fits = |unit: Axis| unit.is_reciprocal == (name.role == Role::Reciprocal);
    matches!(name.role, Role::Wavelength | Role::Reciprocal)
        && matches!(rest, "" | "in" | "/")
        && ((rest.is_empty() && matches!(word, "in" | "/"))
            || (word != "a" && Axis::alone(word).is_some_and(fits)))
}

impl Columns {
    /// The columns, if this line is a header.
    pub(super) fn of(line: &str) -> Option<Self> {
        if !line.contains(|letter: char| letter.is_alphabetic() && !matches!(letter, 'e' | 'E')) {
            return None;
        }
        names_in(line).find_map(|(separator, names)| Self::named(names, separator))
    }

    pub(super) fn named(names: Vec<Name>, separator: char) -> Option<Self> {
        let all = |wanted: Role| -> Vec<usize> {
            let mut found: Vec<usize> = (0..names.len())
                .filter(|&column| names[column].role == wanted)
                .collect();
            if matches!(wanted, Role::Index(_) | Role::Permittivity(_))
                && found.iter().any(|&column| names[column].is_usual())
            {
                found.retain(|&column| names[column].is_usual());
            }
            found
        };
        // Of two descriptions of the same, the wavelength and the index are read.
        let (mut values, parts) = (
            [0, 1].map(|part| all(Role::Index(part))),
            [0, 1].map(|part| all(Role::Permittivity(part))),
        );
        let filled =
            |pair: &[Vec<usize>; 2]| pair.iter().filter(|columns| !columns.is_empty()).count();
        let is_permittivity = filled(&parts) > filled(&values);
        let is_absorption =
            !is_permittivity && values[1].is_empty() && !all(Role::Absorption).is_empty();
        if is_permittivity {
            values = parts;
        } else if is_absorption {
            values[1] = all(Role::Absorption);
        }
        let (role, mut wavelengths) = [Role::Wavelength, Role::Reciprocal, Role::Abscissa]
            .into_iter()
            .map(|role| (role, all(role)))
            .find(|(_, columns)| !columns.is_empty())?;
        // A title such as "n and k against wavelength" is no header.
        if filled(&values) == 0
            || values.iter().any(|columns| columns.len() > 1)
            || wavelengths.len() > MOST_ABSCISSAS
            || (separator == ' ' && names.iter().any(|name| name.role == Role::Other))
        {
            return None;
        }
        let values = values.map(|columns| columns.first().copied());
        if let [Some(first), Some(second)] = values {
            let between = first.min(second)..first.max(second);
            wavelengths.extend(
                all(Role::Abscissa)
                    .into_iter()
                    .rfind(|column| between.contains(column)),
            );
            wavelengths.sort_unstable();
        }
        let wavelength_of = |column| {
            wavelengths
                .iter()
                .copied()
                .rfind(|&before| before < column)
                .unwrap_or(wavelengths[0])
        };
        let named: Vec<usize> = (0..names.len())
            .filter(|&column| names[column].role != Role::Empty)
            .collect();
        let is_unread =
            |column: &&usize| !wavelengths.contains(column) && !values.contains(&Some(**column));
        let mut columns = Self {
            separator,
            count: names.len(),
            pairs: values.map(|value| value.map(|column| [wavelength_of(column), column])),
            is_permittivity,
            is_absorption,
            factors: [None; 2],
            units: Vec::new(),
            needs_unit: role == Role::Reciprocal,
            other: named
                .iter()
                .find(is_unread)
                .map(|&column| names[column].text.clone()),
            remarks: Vec::new(),
            fault: None,
            names,
            named,
        };
        columns.take_names(&columns.names.clone());
        Some(columns)
    }

    /// Takes in an annotation for each column; a remark quotes the text at the same place.
    fn annotate(&mut self, annotations: &[String], texts: &[String]) {
        for (part, pair) in self.pairs.into_iter().enumerate() {
            for column in pair
                .into_iter()
                .flatten()
                .filter(|&column| column < annotations.len())
            {
                match Annotation::of(&self.names[column], &annotations[column]) {
                    Ok(found) => {
                        self.units
                            .extend(found.unit.filter(|unit| !self.units.contains(unit)));
                        self.factors[part] = found.factor.or(self.factors[part]);
                        self.remarks
                            .extend(found.has_remark.then(|| quoted(&texts[column])));
                    }
                    Err(fault) => self.fault = self.fault.take().or(Some(fault)),
                }
            }
        }
    }

    /// Takes in other names for the same columns; false if one that is understood means something else.
    pub(super) fn take_names(&mut self, names: &[Name]) -> bool {
        let agrees = |&column: &usize| {
            let role = self.names[column].role;
            names.get(column).is_none_or(|name| {
                [role, Role::Other].contains(&name.role)
                    || (role, name.role) == (Role::Wavelength, Role::Abscissa)
            })
        };
        let all_agree = self.pairs.iter().flatten().flatten().all(agrees);
        // Of a name that is not understood, the brackets may still hold a unit.
        let annotation = |name: &Name| match name.role {
            Role::Other => name
                .text
                .find(OPENING)
                .map_or("", |start| &name.text[start..])
                .to_owned(),
            _ => name.annotation.clone(),
        };
        let (annotations, texts): (Vec<_>, Vec<_>) = names
            .iter()
            .map(|name| (annotation(name), name.text.clone()))
            .unzip();
        self.annotate(&annotations, &texts);
        all_agree
    }

    /// Takes in a line below the header if it is a row of units, such as `µm,-,-` or `nm;1;1`. One that `is_note`
    /// must hold nothing else.
    pub(super) fn take_units(&mut self, line: &str, is_note: bool) -> bool {
        let line = line.to_lowercase();
        let Some(&[abscissa, _]) = self.pairs.iter().flatten().next() else {
            return false;
        };
        let is_unit = |cell: &String| is_dimensionless(cell) || is_unit_or_factor(cell);
        let cells = ([self.separator].into_iter().chain(SEPARATORS))
            .filter_map(|separator| self.aligned(fields(&line, separator)).ok())
            .find(|cells| {
                cells.get(abscissa).is_some_and(|cell| {
                    (Axis::alone(cell).is_some() && (cell != "a" || cells.len() > 1))
                        || (is_unit(cell) && cells.len() > 1)
                }) && (!is_note || cells.iter().all(is_unit))
            });
        let Some(cells) = cells else {
            return false;
        };
        let bracketed: Vec<String> = cells
            .iter()
            .map(|cell| format!("({})", cell.trim_matches(['(', ')', '[', ']'])))
            .collect();
        self.annotate(&bracketed, &cells);
        true
    }

    /// The cells of a row under their names. Doubled separators, in either, only line the text up.
    pub(super) fn aligned(&self, cells: Vec<String>) -> Result<Vec<String>, String> {
        let filled: Vec<usize> = (0..cells.len())
            .filter(|&column| !cells[column].is_empty())
            .collect();
        let (Some(&first), Some(&last)) = (self.named.first(), self.named.last()) else {
            return Ok(cells);
        };
        // A first column with no name numbers the rows.
        let is_numbered = first > 0 && cells.len() == self.count;
        if filled.len() > self.named.len() || is_numbered {
            return Ok(cells);
        }
        let (end, is_complete) = (
            filled.last().copied().unwrap_or(last),
            filled.len() == self.named.len(),
        );
        // The header leaves room there for a column with no name.
        let is_beyond = (last + 1..self.count).contains(&end);
        // The bound keeps a row's cost to its length.
        if is_complete && end != last && !is_beyond && last < 8 * filled.len() {
            let mut aligned = vec![String::new(); last + 1];
            for (&from, &to) in filled.iter().zip(&self.named) {
                aligned[to].clone_from(&cells[from]);
            }
            return Ok(aligned);
        }
        let last_read = self
            .pairs
            .iter()
            .flatten()
            .flatten()
            .max()
            .copied()
            .unwrap_or(0);
        let is_stray = |&&column: &&usize| {
            let is_last_number = is_complete
                && is_beyond
                && column == end
                && cells[end].starts_with(char::is_numeric);
            is_last_number
                || ((first..last_read).contains(&column) && self.names[column].role == Role::Empty)
        };
        match filled.iter().find(is_stray) {
            Some(&column) => Err(format!(
                "{} stands under no name, and a named column is empty: put one separator between cells",
                quoted(&cells[column])
            )),
            None => Ok(cells),
        }
    }
}
