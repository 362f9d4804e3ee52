//! The best of several runs of a program that reports its own time.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde_json::Value;

use super::Bench;
use crate::process::{measure, number};
use crate::table::rounded;

const ENOUGH: Duration = Duration::from_secs(30);

pub struct Timing {
    pub name: String,
    pub seconds: f64,
    /// The peak of the whole process.
    pub gigabytes: f64,
    pub report: Value,
}

impl Bench<'_> {
    /// The program's output ends with a JSON object, which has its seconds at `path`.
    pub fn time(&self, name: &str, command: &mut Command, path: &str) -> Result<Timing> {
        let mut run = || {
            let finished = measure(command)?;
            let start = finished.output.rfind("\n{").unwrap_or(0);
            let mut values =
                serde_json::Deserializer::from_str(&finished.output[start..]).into_iter();
            let report: Value = values.next().context("it printed no report")??;
            anyhow::Ok(Timing {
                name: name.to_owned(),
                seconds: number(&report, path)?,
                gigabytes: finished.peak_bytes / 1e9,
                report,
            })
        };
        let start = Instant::now();
        let mut best = run()?;
        for _ in (1..self.settings.repeats).take_while(|_| start.elapsed() < ENOUGH) {
            best = std::cmp::min_by(best, run()?, |a, b| a.seconds.total_cmp(&b.seconds));
        }
        eprintln!(
            "  {name}: {} s, {} GB",
            rounded(best.seconds),
            rounded(best.gigabytes)
        );
        Ok(best)
    }
}
