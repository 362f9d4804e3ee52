//! One figure beside another, and the table of them.

use super::timing::Timing;
use crate::table::{Table, rounded};

/// A bound on the ratio, or on the figure itself where there is nothing to compare it with.
#[derive(Clone, Copy)]
pub enum Target {
    None,
    RatioAtMost(f64),
    /// The inverse ratio is shown.
    FasterBy(f64),
    AtMost(f64),
}

pub struct Comparison {
    pub what: String,
    pub unit: &'static str,
    pub ours: f64,
    /// The other's name and figure.
    pub against: Option<(String, f64)>,
    pub target: Target,
}

pub fn time(what: String, ours: &Timing, other: Option<&Timing>, target: Target) -> Comparison {
    let against = other.map(|other| (other.name.clone(), other.seconds));
    Comparison {
        what,
        unit: "s",
        ours: ours.seconds,
        against,
        target,
    }
}

pub fn memory(ours: &Timing, other: Option<&Timing>, target: Target) -> Comparison {
    let against = other.map(|other| (other.name.clone(), other.gigabytes));
    Comparison {
        what: "peak memory".to_owned(),
        unit: "GB",
        ours: ours.gigabytes,
        against,
        target,
    }
}

/// A figure of signfem's that has only a bound.
pub fn alone(what: &str, ours: f64, unit: &'static str, target: Target) -> Comparison {
    Comparison {
        what: what.to_owned(),
        unit,
        ours,
        against: None,
        target,
    }
}

impl Comparison {
    fn ratio(&self) -> Option<f64> {
        self.against.as_ref().map(|(_, other)| self.ours / other)
    }

    /// The target in words, and whether it is met, if that is known.
    fn verdict(&self) -> (String, Option<bool>) {
        match self.target {
            Target::None => (String::new(), None),
            Target::RatioAtMost(most) => (
                format!("≤ {most} ×"),
                self.ratio().map(|ratio| ratio <= most),
            ),
            Target::FasterBy(least) => (
                format!("≥ {least} × faster"),
                self.ratio().map(|ratio| ratio * least <= 1.0),
            ),
            Target::AtMost(most) => (format!("≤ {most} {}", self.unit), Some(self.ours <= most)),
        }
    }

    fn cells(&self) -> [String; 7] {
        let figure = |value| format!("{} {}", rounded(value), self.unit);
        let (name, other) = match &self.against {
            Some((name, other)) => (name.clone(), figure(*other)),
            None => ("no peer ran".to_owned(), String::new()),
        };
        let ratio = self.ratio().map(|ratio| match self.target {
            Target::FasterBy(_) => format!("{} × faster", rounded(1.0 / ratio)),
            _ => format!("{} ×", rounded(ratio)),
        });
        let (target, met) = self.verdict();
        let met = met.map_or("", |met| if met { "yes" } else { "NO" });
        [
            self.what.clone(),
            figure(self.ours),
            name,
            other,
            ratio.unwrap_or_default(),
            target,
            met.to_owned(),
        ]
    }
}

pub fn table(rows: &[(&str, Comparison)]) -> Table {
    let mut table = Table::new([
        "Benchmark",
        "Measured",
        "signfem",
        "Against",
        "Its figure",
        "Ratio",
        "Target",
        "Met",
    ]);
    for (name, row) in rows {
        table.push([name.to_string()].into_iter().chain(row.cells()));
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_met_missed_or_left_open() {
        let met = |other: Option<f64>, target| {
            let against = other.map(|other| ("peer".to_owned(), other));
            let row = Comparison {
                what: String::new(),
                unit: "s",
                ours: 2.0,
                against,
                target,
            };
            row.verdict().1
        };
        assert_eq!(met(Some(5.0), Target::RatioAtMost(0.5)), Some(true));
        assert_eq!(met(Some(3.0), Target::RatioAtMost(0.5)), Some(false));
        assert_eq!(met(Some(7.0), Target::FasterBy(3.0)), Some(true));
        assert_eq!(met(Some(5.0), Target::FasterBy(3.0)), Some(false));
        assert_eq!(met(None, Target::FasterBy(3.0)), None);
        assert_eq!(met(None, Target::AtMost(1.8)), Some(false));
    }
}
