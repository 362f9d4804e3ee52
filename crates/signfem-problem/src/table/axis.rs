//! What the first column of a table measures.

use super::cells::{is_among, words};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(crate) symbol: &'static str,
    /// The wavelength at which it is one.
    nanometres: f64,
    /// Whether it is an energy, a frequency or a wavenumber.
    pub(crate) is_reciprocal: bool,
}

const LIGHT: f64 = 299_792_458.0;
const PHOTON: f64 = 1_239.841_984;

pub(super) const ANGSTROMS: Axis = Axis::length("Å", 0.1);
pub(super) const NANOMETRES: Axis = Axis::length("nm", 1.0);
pub(super) const MICROMETRES: Axis = Axis::length("µm", 1e3);
pub(super) const CENTIMETRES: Axis = Axis::length("cm", 1e7);
pub(super) const ELECTRONVOLTS: Axis = Axis::reciprocal("eV", PHOTON);
pub(super) const WAVENUMBERS: Axis = Axis::reciprocal("1/cm", 1e7);

/// Each with its words, in lower case and in the singular.
const UNITS: [(Axis, &str); 17] = [
    (Axis::length("pm", 1e-3), "pm picometer picometre"),
    (
        ANGSTROMS,
        "å aa ang angs angstrom ångström ångstrom angström angstroem",
    ),
    (NANOMETRES, "nm nanometer nanometre"),
    (
        MICROMETRES,
        "µm μm um µ μ mum mkm micron micrometer micrometre mikrometer",
    ),
    (Axis::length("mm", 1e6), "mm millimeter millimetre"),
    (CENTIMETRES, "cm centimeter centimetre"),
    (Axis::length("m", 1e9), "m meter metre"),
    (Axis::reciprocal("meV", 1e3 * PHOTON), "mev"),
    (ELECTRONVOLTS, "ev electronvolt"),
    (Axis::reciprocal("keV", 1e-3 * PHOTON), "kev"),
    (Axis::reciprocal("Hz", 1e9 * LIGHT), "hz hertz"),
    (Axis::reciprocal("MHz", 1e3 * LIGHT), "mhz"),
    (Axis::reciprocal("GHz", LIGHT), "ghz"),
    (Axis::reciprocal("THz", 1e-3 * LIGHT), "thz terahertz"),
    (Axis::reciprocal("PHz", 1e-6 * LIGHT), "phz"),
    (Axis::reciprocal("rad/s", TAU * 1e9 * LIGHT), "radians"),
    (WAVENUMBERS, "kayser"),
];

/// Units that are not written as one word: by their signs, in TeX, or in UTF-8 that was taken for a code page.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 21] = [
    ("−", "-"), ("$", ""), ("1/cm", " kayser"), ("cm-1", "kayser"), ("cm^-1", "kayser"), ("cm^{-1}", "kayser"),
    ("cm^(-1)", "kayser"), ("cm**-1", "kayser"), ("cm⁻¹", "kayser"), ("rad/sec", "radians"), ("rad/s", "radians"),
    ("\\mu", "mu"), ("mu m", "um"), ("mu_m", "um"), ("µ_m", "um"), ("μ_m", "um"), ("âµ", "u"), ("î¼", "u"),
    ("ã…", "å"), ("a\u{30a}", "å"), ("a°", "å"),
];

/// A text in lower case, with each unit as one word.
pub(super) fn with_plain_units(text: &str) -> String {
    (SPELLINGS.iter()).fold(text.to_lowercase(), |text, (spelling, word)| {
        text.replace(spelling, word)
    })
}

impl Axis {
    const fn length(symbol: &'static str, nanometres: f64) -> Self {
        Self {
            symbol,
            nanometres,
            is_reciprocal: false,
        }
    }

    const fn reciprocal(symbol: &'static str, nanometres: f64) -> Self {
        Self {
            symbol,
            nanometres,
            is_reciprocal: true,
        }
    }

    /// The unit of a word from [`with_plain_units`].
    pub(super) fn named(word: &str) -> Option<Self> {
        let singular = word
            .strip_suffix('s')
            .filter(|stem| stem.len() > 4)
            .unwrap_or(word);
        let is_named = |unit: &&(Self, &str)| is_among(word, unit.1) || is_among(singular, unit.1);
        UNITS.iter().find(is_named).map(|unit| unit.0)
    }

    /// The unit, if the text is nothing else.
    pub(super) fn alone(text: &str) -> Option<Self> {
        let text = with_plain_units(text);
        match words(&text).collect::<Vec<_>>()[..] {
            _ if text.contains(['?', '\u{fffd}']) => None,
            ["a"] => Some(ANGSTROMS),
            [word] => Self::named(word),
            _ => None,
        }
    }

    /// A number of the column as a wavelength, in units of [`Self::unit`].
    pub(super) fn wavelength(self, number: f64) -> f64 {
        if self.is_reciprocal {
            self.nanometres / number
        } else {
            number
        }
    }

    /// The nanometres in a unit of those wavelengths.
    pub(super) fn unit(self) -> f64 {
        if self.is_reciprocal {
            1.0
        } else {
            self.nanometres
        }
    }
}
