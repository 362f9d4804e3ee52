//! The header of a table: its separator, and what each column holds.

use super::axis::Axis;

/// A space stands for any run of white space.
pub(super) const SEPARATORS: [char; 5] = [';', '\t', ',', '|', ' '];

/// Names that hold spaces or brackets, with the word for each.
#[rustfmt::skip]
const PHRASES: [(&str, &str); 19] = [
    ("refractive index", "n"), ("index of refraction", "n"), ("extinction coefficient", "k"),
    ("photon energy", "energy"), ("wave number", "wavenumber"), ("re(n)", "n"), ("im(n)", "k"),
    ("epsilon", "eps"), ("ε", "eps"), ("ϵ", "eps"), ("′′", "″"), ("''", "″"), ("eps'", "eps′"),
    ("re(eps)", "eps1"), ("real(eps)", "eps1"), ("re eps", "eps1"),
    ("im(eps)", "eps2"), ("imag(eps)", "eps2"), ("im eps", "eps2"),
];

pub(super) struct Columns {
    pub(super) separator: char,
    pub(super) count: usize,
    /// For n and for k, or for ε′ and ε″: the column of the wavelength, and that of the value.
    pub(super) pairs: [Option<[usize; 2]>; 2],
    pub(super) is_permittivity: bool,
    /// The units that the wavelength's columns state.
    pub(super) units: Vec<Axis>,
    /// Whether those are energies or frequencies, which mean nothing without a unit.
    pub(super) needs_unit: bool,
    /// The first column that is none of these.
    pub(super) other: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Wavelength,
    Reciprocal,
    Index(usize),
    Permittivity(usize),
    Empty,
    Other,
}

fn role(name: &str) -> Role {
    let bare = name.split(['(', '[']).next().unwrap_or_default().trim();
    let mut words: Vec<&str> = bare
        .split([' ', ',', '_', '/'])
        .filter(|word| !word.is_empty())
        .collect();
    // As from "refractive index, n".
    words.dedup();
    match (
        words.first().copied().unwrap_or_default(),
        words.concat().as_str(),
    ) {
        ("wl" | "wavelength" | "lambda" | "λ", _) => Role::Wavelength,
        (_, "n") => Role::Index(0),
        (_, "k") => Role::Index(1),
        (_, "eps1" | "eps′" | "epsre" | "epsreal" | "e1" | "reeps") => Role::Permittivity(0),
        (_, "eps2" | "eps″" | "epsim" | "epsimag" | "e2" | "imeps") => Role::Permittivity(1),
        ("energy" | "e" | "ev" | "frequency" | "freq" | "f" | "wavenumber", _) => Role::Reciprocal,
        (_, "") => Role::Empty,
        _ => Role::Other,
    }
}

impl Columns {
    /// The columns, if this line is a header.
    pub(super) fn of(line: &str) -> Option<Self> {
        let line = line.trim_start_matches(['#', '%']).to_lowercase();
        if !line.contains(|letter: char| letter.is_alphabetic() && letter != 'e') {
            return None;
        }
        let line = PHRASES
            .iter()
            .fold(line, |line, (phrase, word)| line.replace(phrase, word));
        let line = with_units_attached(&line);
        SEPARATORS
            .iter()
            .find_map(|&separator| Self::separated(&line, separator))
    }

    fn separated(line: &str, separator: char) -> Option<Self> {
        let names = fields(line, separator);
        let roles: Vec<Role> = names.iter().map(|name| role(name)).collect();
        let all = |wanted: Role| -> Vec<usize> {
            (0..roles.len())
                .filter(|&column| roles[column] == wanted)
                .collect()
        };
        // Of two descriptions of the same, the wavelength and the index are read.
        let needs_unit = !roles.contains(&Role::Wavelength);
        let wavelengths = all(if needs_unit {
            Role::Reciprocal
        } else {
            Role::Wavelength
        });
        let is_permittivity = !roles.iter().any(|role| matches!(role, Role::Index(_)));
        let values = [0, 1].map(|part| {
            all(if is_permittivity {
                Role::Permittivity(part)
            } else {
                Role::Index(part)
            })
        });
        let is_unread = |&column: &usize| {
            roles[column] != Role::Empty
                && !wavelengths.contains(&column)
                && !values.iter().any(|own| own.contains(&column))
        };
        // A title such as "n and k against wavelength" is no header.
        if values.iter().all(Vec::is_empty)
            || values.iter().any(|own| own.len() > 1)
            || wavelengths.len() > 8
            || (separator == ' ' && roles.contains(&Role::Other))
        {
            return None;
        }
        let first = *wavelengths.first()?;
        let wavelength_of = |column| wavelengths.iter().copied().rfind(|&own| own < column);
        let pairs = values.each_ref().map(|own| {
            own.first()
                .map(|&column| [wavelength_of(column).unwrap_or(first), column])
        });
        Some(Self {
            separator,
            count: names.len(),
            units: pairs
                .iter()
                .flatten()
                .filter_map(|pair| Axis::in_name(&names[pair[0]]))
                .collect(),
            other: (0..names.len())
                .find(is_unread)
                .map(|column| names[column].clone()),
            pairs,
            is_permittivity,
            needs_unit,
        })
    }

    /// The units that a row below the header gives the wavelength's columns.
    pub(super) fn units_in(&self, line: &str) -> Vec<Axis> {
        let cells = fields(&line.to_lowercase(), self.separator);
        self.pairs
            .iter()
            .flatten()
            .filter_map(|pair| Axis::in_name(cells.get(pair[0])?))
            .collect()
    }
}

/// With no separator inside round or square brackets, and no space before them.
fn with_units_attached(line: &str) -> String {
    let (mut attached, mut inside) = (String::new(), false);
    for letter in line.chars() {
        if matches!(letter, '(' | '[') {
            attached.truncate(attached.trim_end_matches(' ').len());
        }
        inside = (inside || matches!(letter, '(' | '[')) && !matches!(letter, ')' | ']');
        attached.push(if inside && SEPARATORS.contains(&letter) {
            '_'
        } else {
            letter
        });
    }
    attached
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
