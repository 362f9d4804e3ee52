//! The report of `converge`, and its rates.

use super::{Probe, Report, Solve, Timings};
use serde::Serialize;

/// The report of `converge`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// A solve on each mesh, the coarsest first.
    pub levels: Vec<Report<Solve>>,
    /// The rates between the last two.
    pub rates: Rates,
    /// The time taken.
    pub timings: Timings,
}

/// The powers of the mesh size with which errors fall.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// Of the L² error, if the exact solution is given.
    pub l2: Option<f64>,
    /// Of the gradient's error, if the exact solution is given.
    pub h1: Option<f64>,
    /// Of the estimate.
    pub estimate: Option<f64>,
    /// Of the change in the probes' values, which takes three levels.
    pub probes: Option<f64>,
    /// Of the change in the polarizability, which takes three levels.
    pub polarizability: Option<f64>,
}

/// What a level is measured by. Each falls like a power of the mesh size.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Measure {
    /// Its key among the rates: `h1`, `l2`, `estimate`, `probes` or `polarizability`.
    pub name: &'static str,
    /// Its value, where the level has one.
    pub value: Option<f64>,
    /// log₂ of the previous level's value over this one.
    pub rate: Option<f64>,
}

impl Convergence {
    /// For each level, the measures that the finest has. For the probes and the polarizability,
    /// that is their relative change from the previous level.
    pub fn table(&self) -> Vec<Vec<Measure>> {
        let rows: Vec<_> = (1..=self.levels.len())
            .map(|count| measures(&self.levels[..count]))
            .collect();
        let has_column = |column: usize| rows.last().is_some_and(|row| row[column].value.is_some());
        let shown = |row: &[Measure; 5]| {
            (0..row.len())
                .filter(|&column| has_column(column))
                .map(|column| row[column])
                .collect()
        };
        rows.iter().map(shown).collect()
    }
}

impl Rates {
    pub(crate) fn last(levels: &[Report<Solve>]) -> Self {
        let [h1, l2, estimate, probes, polarizability] =
            measures(levels).map(|measure| measure.rate);
        Self {
            l2,
            h1,
            estimate,
            probes,
            polarizability,
        }
    }
}

/// Those of the last of some levels.
fn measures(levels: &[Report<Solve>]) -> [Measure; 5] {
    let (last, previous) = (values(levels), values(&levels[..levels.len() - 1]));
    let names = ["h1", "l2", "estimate", "probes", "polarizability"];
    std::array::from_fn(|i| {
        let rate = previous[i]
            .zip(last[i])
            .map(|(previous, last)| (previous / last).log2());
        Measure {
            name: names[i],
            value: last[i],
            rate: rate.filter(|rate| rate.is_finite()),
        }
    })
}

fn values(levels: &[Report<Solve>]) -> [Option<f64>; 5] {
    let Some((last, earlier)) = levels.split_last() else {
        return [None; 5];
    };
    let change = |numbers: fn(&Solve) -> Vec<f64>| {
        let (new, old) = (numbers(last), numbers(earlier.last()?));
        let difference: f64 = new
            .iter()
            .zip(old)
            .map(|(new, old)| (new - old).powi(2))
            .sum();
        Some((difference / new.iter().map(|new| new * new).sum::<f64>()).sqrt())
            .filter(|change| change.is_finite())
    };
    [
        last.error.map(|error| error.h1),
        last.error.map(|error| error.l2),
        Some(last.estimate),
        change(|level| {
            level
                .probes
                .iter()
                .flat_map(|probe: &Probe| [probe.value, probe.value_im.unwrap_or(0.0)])
                .collect()
        }),
        change(|level| {
            level
                .response
                .iter()
                .flat_map(|response| [response.polarizability.re, response.polarizability.im])
                .collect()
        }),
    ]
}
