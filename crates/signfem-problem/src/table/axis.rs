//! What the first column of a table measures.

use crate::Unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(crate) symbol: &'static str,
    /// The wavelength at which it is one.
    nanometres: f64,
    /// Whether it is an energy, a frequency or a wavenumber.
    pub(crate) is_reciprocal: bool,
}

const LIGHT: f64 = 299_792_458.0;
const ELECTRONVOLT: f64 = 1_239.841_984;

pub(super) const MICROMETRES: Axis = Axis {
    symbol: "µm",
    nanometres: 1e3,
    is_reciprocal: false,
};

impl Axis {
    /// The unit among the words of a column's name, in lower case.
    pub(super) fn in_name(name: &str) -> Option<Self> {
        let is_inverse = ["1/cm", "cm-1", "cm^-1", "cm⁻¹", "wavenumber"]
            .iter()
            .any(|word| name.contains(word));
        let of_word = |word: &str| {
            let (symbol, nanometres, is_reciprocal) = match word {
                "ev" => ("eV", ELECTRONVOLT, true),
                "mev" => ("meV", 1e3 * ELECTRONVOLT, true),
                "hz" => ("Hz", 1e9 * LIGHT, true),
                "ghz" => ("GHz", LIGHT, true),
                "thz" => ("THz", 1e-3 * LIGHT, true),
                "phz" => ("PHz", 1e-6 * LIGHT, true),
                "cm" if is_inverse => ("1/cm", 1e7, true),
                _ if is_inverse => return None,
                "cm" => ("cm", 1e7, false),
                "å" | "angstrom" => ("Å", 0.1, false),
                _ => Unit::named(word).map(|unit| (unit.symbol, unit.nanometres(), false))?,
            };
            Some(Self {
                symbol,
                nanometres,
                is_reciprocal,
            })
        };
        name.split(|letter: char| !letter.is_alphabetic())
            .find_map(of_word)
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
