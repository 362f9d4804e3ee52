//! The molar extinction coefficient, which a report adds for any physics.

use super::list::Outputs;
use super::output::Output;
use super::quantity::Quantity;
use signfem_problem::Unit;
use std::f64::consts::LN_10;

/// Per mole.
const AVOGADRO: f64 = 6.022_140_76e23;

impl Outputs {
    /// Where there is a 3D cross section.
    pub(crate) fn with_molar_extinction(mut self, unit: Option<Unit>) -> Self {
        let is_area =
            |output: &&Output| output.path.0 == ["cross_section".into()] && output.power == 2;
        let extinction =
            (self.0.iter().find(is_area)).and_then(|output| output.named("extinction").next());
        let molar = extinction.zip(unit).map(|(extinction, unit)| {
            // In L/(mol cm), for the decadic absorbance.
            let square_centimetres = extinction.re * (1e-7 * unit.nanometres()).powi(2);
            let molar = square_centimetres * AVOGADRO / (1e3 * LN_10);
            Output::new(
                ["cross_section", "molar_extinction"],
                [Quantity::real("", molar)],
            )
        });
        self.0.extend(molar);
        self
    }
}
