//! Outputs in words, each with the digits that its estimate supports.

use super::list::Outputs;
use super::output::Output;
use super::quantity::Quantity;
use crate::digits::{place, rounded, spell_complex, spell_estimate, supported, unit_to};

/// Above this estimate a number shows no fewer digits, so that its leading one stays.
pub(super) const NO_DIGIT: f64 = 0.3;

impl Outputs {
    /// The rows of a summary, each with its title.
    #[doc(hidden)]
    pub fn rows(&self, unit: Option<&str>) -> impl Iterator<Item = (&str, String)> {
        (self.0.iter())
            .filter_map(move |output| Some((output.title.as_deref()?, output.remarked_row(unit))))
    }

    /// The one row that stands for a point of a sweep.
    #[doc(hidden)]
    pub fn headline(&self, unit: Option<&str>) -> Option<String> {
        let output = (self.principal()).or(self.0.iter().find(|output| output.title.is_some()))?;
        let is_named =
            output.index().is_none() && output.quantities[0].label.as_deref() != Some("");
        Some(match output.title.as_ref().filter(|_| !is_named) {
            Some(title) => format!("{title} {}", output.row(unit)),
            None => output.row(unit),
        })
    }

    /// What a sweep says once of its headlines.
    #[doc(hidden)]
    pub fn remark(&self) -> Option<&str> {
        self.principal()?.remark.as_deref()
    }

    /// A peak of the spectrum, of this `height`.
    #[doc(hidden)]
    pub fn peak(&self, height: &str, unit: Option<&str>) -> Option<String> {
        let output = self.principal()?;
        let words = [output.spectrum.as_ref()?.name.to_string(), height.into()];
        Some(Vec::from_iter(words.into_iter().chain(unit_to(unit, output.power))).join(" "))
    }
}

impl Output {
    fn row(&self, unit: Option<&str>) -> String {
        let excess = (self.total_estimate()).map_or(1.0, |estimate| (estimate / NO_DIGIT).max(1.0));
        let spelled = |quantity: &Quantity| {
            let label = quantity.label.as_ref()?;
            let value = spell_complex(quantity.re, quantity.im, |part| {
                match quantity.resolution.or(quantity.uncertainty) {
                    Some(uncertainty) => supported(part, uncertainty / excess),
                    None => rounded(part),
                }
            });
            (!quantity.is_minor || value != "0")
                .then(|| format!("{label} {value}").trim_start().to_owned())
        };
        // Numbers without names are the sides of a box.
        let are_named =
            (self.quantities.iter()).any(|quantity| quantity.label.as_deref() > Some(""));
        let values = Vec::from_iter(self.quantities.iter().filter_map(spelled));
        if values.is_empty() {
            return String::new();
        }
        let words = [
            Some(values.join(if are_named { ", " } else { " × " })),
            unit_to(unit, self.power),
            self.point
                .as_ref()
                .map(|point| format!("at {}", place(point))),
            self.total_estimate().map(spell_estimate),
        ];
        Vec::from_iter(words.into_iter().flatten()).join(" ")
    }

    fn remarked_row(&self, unit: Option<&str>) -> String {
        let parts = [
            Some(self.row(unit)).filter(|row| !row.is_empty()),
            self.remark.as_deref().map(String::from),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("; ")
    }
}
