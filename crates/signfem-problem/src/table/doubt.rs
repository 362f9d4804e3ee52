//! What may be wrong with a table that is read all the same.

use std::fmt;

/// A reason to warn. Each names the table; wavelengths are in the unit of the parameter `wavelength`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are plain from their variants")]
pub enum TableDoubt {
    /// It states no unit, and in the problem's no material has this index at this wavelength.
    ImplausibleUnit {
        table: String,
        unit: &'static str,
        wavelength: f64,
        n: f64,
    },
    /// It states no unit, and something in it suggests another than the problem's.
    OtherUnit {
        table: String,
        unit: &'static str,
        suggested: &'static str,
        by: String,
    },
    /// Words about its columns were not understood.
    Remark { table: String, quoted: String },
    /// The wavelength lies where two sets of rows disagree.
    Seam { table: String, between: [f64; 2] },
    /// At the wavelength, its formula disagrees with its rows.
    SpareFormula { table: String },
}

impl fmt::Display for TableDoubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "Name the unit in its header, as in `wl (um),n,k` or `wl (Å),n,k`";
        match self {
            Self::ImplausibleUnit {
                table,
                unit,
                wavelength,
                n,
            } => write!(
                formatter,
                "the table {table} states no unit and was read in {unit}, but n = {n} is implausible at {wavelength} {unit}. {ADVICE}"
            ),
            Self::OtherUnit {
                table,
                unit,
                suggested,
                by,
            } => write!(
                formatter,
                "the table {table} states no unit and was read in {unit}, but {by} suggests {suggested}. {ADVICE}"
            ),
            Self::Remark { table, quoted } => write!(
                formatter,
                "the table {table} says {quoted}, which was not understood. If that is a unit or a factor, convert the column; otherwise remove it"
            ),
            Self::Seam {
                table,
                between: [low, high],
            } => write!(
                formatter,
                "the table {table} joins sets of rows that disagree, so ε is in doubt at wavelengths from {low} to {high}. Keep one set there"
            ),
            Self::SpareFormula { table } => write!(
                formatter,
                "the table {table} gives n by rows and by a formula, which disagree. The rows were read; remove them or the formula"
            ),
        }
    }
}
