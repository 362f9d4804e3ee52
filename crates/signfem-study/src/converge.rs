//! The command `converge`.

use crate::domain::{check_refinements, refined};
use crate::output::{Job, convergence, pictures};
use crate::report::{Convergence, Probe, Rates, Solve, Timings, timed};
use crate::{Report, Study, StudyError};
use signfem_problem::{Origin, Problem};
use std::time::Instant;

const FILES: [&str; 4] = [
    "-converge.csv",
    "-converge.svg",
    "-converge.png",
    "-converge.json",
];
/// Below this, an estimate may be all rounding.
const ROUNDING: f64 = 1e-8;

impl Study<'_> {
    /// Solves a problem on its mesh and on `levels − 1` more, each with the last one's edges halved.
    /// A tolerance is ignored. Writes `NAME-converge.csv`, `.svg`, `.png` and `.json`.
    pub fn converge(
        &self,
        problem: &Problem,
        levels: usize,
    ) -> Result<Report<Convergence>, StudyError> {
        let (start, mut timings) = (Instant::now(), Timings::default());
        let origin = Origin::named("--levels");
        if levels < 2 {
            return Err(origin.error("a rate takes two levels or more").into());
        }
        let mut domain = timed(&mut timings.mesh, || self.domain(problem))?;
        check_refinements(&domain.mesh, levels - 1, &origin)?;
        let output = self.open(&problem.name, &problem.inputs, &FILES)?;

        let (mut reports, mut critical) = (Vec::new(), None);
        for level in 1..=levels {
            self.observer.stage(&format!(
                "solving level {level} of {levels}, {} cells",
                domain.mesh.cell_count()
            ));
            let mut solved = Study::new().solve_on(problem, domain)?;
            if level == 1 {
                critical = solved.assess(problem)?.warning();
            }
            timings.add(&solved.report.timings);
            solved.report.warnings.splice(..0, critical.clone());
            reports.push(solved.report);
            domain = solved.domain;
            domain.mesh = timed(&mut timings.mesh, || {
                refined(domain.mesh, usize::from(level < levels), &origin)
            })?;
        }

        let mut warnings = reports[levels - 1].warnings.clone();
        let body = Convergence {
            rates: Rates::last(&reports),
            levels: reports,
            timings,
        };
        if body.levels[levels - 1].estimate > ROUNDING
            && body.rates.estimate.is_some_and(|rate| rate <= 0.0)
        {
            warnings.push(
                "the estimate did not fall on the last mesh: the answers are not converging yet"
                    .to_owned(),
            );
        }
        let mut report = Report::new(body, warnings);
        let body = &report.body;
        let jobs: [Job; 3] = [
            &|file| convergence::csv(body, file),
            &|file| pictures::svg(convergence::figure(body), file),
            &|file| pictures::png(convergence::figure(body), file),
        ];
        report.files = timed(&mut timings.output, || output.write(&jobs))?;
        timings.total = start.elapsed().as_secs_f64();
        report.body.timings = timings;
        output.write_report(&mut report)?;
        Ok(report)
    }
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
    fn last(levels: &[Report<Solve>]) -> Self {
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
