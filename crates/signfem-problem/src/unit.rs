//! Units of length.

use std::fmt;

/// The unit of a problem's lengths and of its wavelength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub(crate) symbol: &'static str,
    nanometres: f64,
}

const UNITS: [(&[&str], f64); 4] = [
    (&["nm", "nanometers", "nanometres"], 1.0),
    (
        &[
            "µm",
            "μm",
            "um",
            "micron",
            "microns",
            "micrometers",
            "micrometres",
        ],
        1e3,
    ),
    (&["mm"], 1e6),
    (&["m"], 1e9),
];

impl Unit {
    pub(crate) fn named(word: &str) -> Option<Self> {
        let &(spellings, nanometres) = UNITS.iter().find(|unit| unit.0.contains(&word))?;
        Some(Self {
            symbol: spellings[0],
            nanometres,
        })
    }

    /// Its length in nanometres.
    pub fn nanometres(self) -> f64 {
        self.nanometres
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.symbol)
    }
}
