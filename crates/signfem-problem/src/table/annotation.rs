//! What stands beside a column's name, or below it. A unit or a factor is converted or refused; other words are
//! kept as a remark.

use super::axis::{ANGSTROMS, Axis, CENTIMETRES, WAVENUMBERS, with_plain_units};
use super::cells::{CLOSING, OPENING, is_among, quoted, words};
use super::name::{Name, RECIPROCAL, Role, SHORT_WAVELENGTH, WAVELENGTH};

/// In F/m.
const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;

/// Words that leave a value as it is: for no unit, and for its argument, as in `n(λ)`.
const NO_UNIT: &str = "a u au arb unit units unitless dimensionless none no n na rel relative riu eps0 \
                       λ lambda wl wavelength w omega ω e real imag imaginary re im part";
const OTHER_UNITS: &str = "f pf farad db per s rad mol l g kg inverse inv esu";
const ARITHMETIC: &str = "log log10 ln lg sqrt squared ppm percent times multiplied divided scaled minus negative \
                          negated 1000x 100x 10x π 2π pi 2pi";

#[derive(Default)]
pub(super) struct Annotation {
    /// Of an abscissa.
    pub(super) unit: Option<Axis>,
    /// What a value is multiplied by. It takes an absorption coefficient to 1/nm.
    pub(super) factor: Option<f64>,
    pub(super) has_remark: bool,
}

impl Annotation {
    /// Of a column that is read.
    pub(super) fn of(name: &Name, text: &str) -> Result<Self, String> {
        let (found, advice) = match name.role {
            Role::Index(0) => (
                of_value(text),
                "n is a pure number: convert the column, and name it `n`",
            ),
            Role::Index(_) => (
                of_value(text),
                "k is a pure number: convert the column, or if it is the absorption coefficient 4πk/λ, name it as in `alpha (1/cm)`",
            ),
            Role::Permittivity(_) => (of_permittivity(text), "ε is relative, or in F/m"),
            Role::Absorption => (
                of_absorption(text),
                "an absorption coefficient is in 1/cm, 1/m, 1/µm or 1/nm",
            ),
            _ => (
                of_abscissa(name, text),
                "give one unit and no factor, such as nm, um, Å, eV, THz, rad/s or 1/cm",
            ),
        };
        found.ok_or_else(|| {
            let place = if name.text.ends_with(text) {
                String::new()
            } else {
                format!("{} under ", quoted(text))
            };
            format!(
                "the unit or factor of {place}{} is not understood; {advice}",
                quoted(&name.text)
            )
        })
    }

    fn scaling(factor: f64) -> Self {
        Self {
            factor: Some(factor),
            ..Self::default()
        }
    }
}

fn of_abscissa(name: &Name, text: &str) -> Option<Annotation> {
    let plain = with_plain_units(text);
    let mut units: Vec<Axis> = words(&plain).filter_map(Axis::named).collect();
    units.dedup();
    // A lone "a" after a space or an underscore is a label.
    if units.is_empty() && Axis::alone(text) == Some(ANGSTROMS) && !text.starts_with([' ', '_']) {
        return Some(Annotation {
            unit: Some(ANGSTROMS),
            ..Annotation::default()
        });
    }
    let is_plain = |word: &str| {
        let lists = [
            WAVELENGTH,
            RECIPROCAL,
            SHORT_WAVELENGTH,
            "in of unit units vacuum vac free space light photon",
        ];
        Axis::named(word).is_some() || lists.iter().any(|list| is_among(word, list))
    };
    let brackets = || {
        (plain
            .split(OPENING)
            .skip(1)
            .flat_map(|rest| rest.split(CLOSING).next()))
        .filter(|inside| !is_dimensionless(inside))
    };
    let is_unknown = brackets().any(|inside| !words(inside).all(is_plain));
    let has_number = brackets().any(|inside| {
        inside.contains(char::is_numeric)
            && !is_range(inside)
            && words(inside).any(|word| Axis::named(word).is_some())
    });
    // A single letter or digit is a label.
    let has_remark = is_unknown || words(&plain).any(|word| !is_plain(word) && word.len() > 1);
    let is_inverted = ["1/", "-1", "⁻", "^"]
        .iter()
        .any(|sign| plain.contains(sign))
        && !has_remark;
    // `?m` is what is left of µm in ASCII.
    if units.len() > 1
        || (is_unknown && units.is_empty())
        || has_number
        || is_inverted
        || has_factor(&plain)
        || plain.contains(['?', '\u{fffd}'])
    {
        return None;
    }
    let first = words(&name.text).next().unwrap_or_default();
    let unit = match units.pop() {
        Some(CENTIMETRES) if first.starts_with("wavenumber") => Some(WAVENUMBERS),
        // ω in hertz may or may not hold a factor of 2π.
        Some(unit) if unit.symbol.ends_with("Hz") && is_among(first, "w omega ω angular") => {
            return None;
        }
        unit => unit,
    };
    Some(Annotation {
        unit,
        factor: None,
        has_remark: has_remark && !is_dimensionless(text),
    })
}

fn of_value(text: &str) -> Option<Annotation> {
    (!is_unit_or_factor(text)).then(|| Annotation {
        has_remark: !is_dimensionless(text),
        ..Annotation::default()
    })
}

fn of_permittivity(text: &str) -> Option<Annotation> {
    if is_among(&compact(text), "f/m fm-1 fm⁻¹ farad/m as/vm") {
        return Some(Annotation::scaling(VACUUM_PERMITTIVITY.recip()));
    }
    of_value(text)
}

fn of_absorption(text: &str) -> Option<Annotation> {
    let text = compact(&text.replace("coefficient", ""));
    if text.is_empty() {
        return Some(Annotation::default());
    }
    let length = ["-1", "⁻¹"]
        .iter()
        .find_map(|power| text.trim_start_matches('/').strip_suffix(power));
    let length = length.or_else(|| {
        ["1/", "/1/", "/", "per"]
            .iter()
            .find_map(|over| text.strip_prefix(over))
    })?;
    let unit = Axis::named(length).filter(|unit| !unit.is_reciprocal)?;
    Some(Annotation::scaling(unit.unit().recip()))
}

/// Without brackets, spaces and the signs that only join.
fn compact(text: &str) -> String {
    let is_kept = |letter: &char| {
        !OPENING.contains(letter) && !CLOSING.contains(letter) && !" _,^·".contains(*letter)
    };
    text.replace('−', "-").chars().filter(is_kept).collect()
}

pub(super) fn is_dimensionless(text: &str) -> bool {
    compact(text) == "1" || (!text.contains('%') && words(text).all(|word| is_among(word, NO_UNIT)))
}

/// Such as `400-800 nm`.
fn is_range(text: &str) -> bool {
    compact(text)
        .split_once(['-', '–'])
        .is_some_and(|(low, high)| {
            low.parse::<f64>().is_ok_and(|low| low != 10.0) && high.starts_with(char::is_numeric)
        })
}

fn is_unit(word: &str) -> bool {
    Axis::named(word).is_some() || is_among(word, OTHER_UNITS)
}

/// Such as `cm-1`, `dB/m`, `x10^3` or `%`; but not a measure, such as `72 nm`, nor a label, such as `s`.
pub(super) fn is_unit_or_factor(text: &str) -> bool {
    let plain = with_plain_units(text);
    let is_quotient = plain.contains(['/', '-', '⁻']);
    let is_only_units = words(&plain).any(|word| is_unit(word) && (is_quotient || word.len() > 1))
        && words(&plain).all(|word| {
            is_unit(word) || word == "in" || (is_quotient && is_among(word, "1 2 ¹ ²"))
        });
    let compact = compact(&plain);
    // These are likelier a sample's number or a crystal's face.
    let is_power_of_ten = !is_among(&compact, "1 10 100 010 001")
        && compact.trim_matches(['0', '.', '/', '+', '-']) == "1";
    is_only_units || is_power_of_ten || compact == "%" || has_factor(&plain)
}

/// A power of ten beside other words, as in `1e19 doped`, is a measure.
fn has_factor(text: &str) -> bool {
    let is_number = |part: &str| part.bytes().all(|digit| digit.is_ascii_digit());
    let is_exponential = |word: &str| {
        (word.split_once('e')).is_some_and(|(head, tail)| {
            !head.is_empty() && is_number(head.trim_start_matches('x')) && is_number(tail)
        })
    };
    let signs = [
        "10^", "10⁻", "10²", "10³", "10⁴", "10⁶", "x10", "(10-", "[10-", "*1", "×", "/10", "(e-",
        "[e-",
    ];
    let compact = text.replace([' ', '_'], "");
    let has_power =
        signs.iter().any(|sign| compact.contains(sign)) || words(text).any(is_exponential);
    let is_prose = |word: &str| {
        !word.contains(char::is_numeric)
            && !is_unit(word)
            && !is_among(word, NO_UNIT)
            && !is_among(word, "x in of by")
    };
    (has_power && !words(text).any(is_prose)) || words(text).any(|word| is_among(word, ARITHMETIC))
}
