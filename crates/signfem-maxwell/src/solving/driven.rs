//! The outputs under some light, at all points on one mesh.

use signfem_layers::StackError;
use signfem_solvers::Context;

use super::orders::Series;
use super::refinement::{Goal, Refined, most_cells, refine};
use super::task::Task;
use crate::error::MaxwellError;
use crate::geometry::{Band, Plan};
use crate::outputs::Evaluation;
use crate::problem::{Body, Options, Setting, Source};
use crate::warning::Warning;

/// Beside a critical corner, refinement gains little. Past so many cells it is given up.
const CRITICAL_CELLS: usize = 800;

/// The cells along a beam that enters the body, over its width.
const BEAM_WIDTHS: f64 = 3.0;

/// A point's estimate, as far as a finer mesh is to lower it.
fn pressing(task: Task<'_>, evaluation: &Evaluation) -> f64 {
    let is_critical = (evaluation.outputs.warnings.iter())
        .any(|warning| matches!(warning, Warning::Corner { .. }));
    if is_critical && task.discrete.meridian.zones.len() > CRITICAL_CELLS {
        0.0
    } else {
        evaluation.outputs.estimate()
    }
}

struct Driven<'a>(&'a [Setting]);

impl Goal for Driven<'_> {
    type Answer = Series;

    fn solve(&self, task: Task<'_>) -> Result<(Series, f64), MaxwellError> {
        let series = task.series(self.0)?;
        let largest = series
            .evaluations
            .iter()
            .fold(0.0, |most, evaluation| pressing(task, evaluation).max(most));
        Ok((series, largest))
    }

    /// From the worst point, and from the two farthest along the sweep that miss the tolerance too, if
    /// they differ in more than their light.
    fn indicators(&self, task: Task<'_>, series: &Series) -> Result<Vec<f64>, MaxwellError> {
        let (count, estimate) = (self.0.len(), |point: usize| {
            pressing(task, &series.evaluations[point])
        });
        let worst_of = |points: &mut dyn Iterator<Item = usize>| {
            points.max_by(|&a, &b| estimate(a).total_cmp(&estimate(b)))
        };
        let mut points = Vec::new();
        while let Some(point) = worst_of(&mut (0..count).filter(|point| {
            estimate(*point) > task.options.tolerance
                && points
                    .iter()
                    .all(|&other: &usize| 3 * other.abs_diff(*point) > count)
        })) {
            points.push(point);
        }
        if self
            .0
            .iter()
            .all(|setting| setting.has_matrix_of(&self.0[0]))
        {
            points.truncate(1);
        }
        let mut largest = vec![0.0_f64; task.discrete.meridian.zones.len()];
        for point in points {
            let indicators =
                task.indicators(&self.0[point], &series.numbers, &series.evaluations[point])?;
            let scale = estimate(point) / indicators.iter().sum::<f64>();
            largest
                .iter_mut()
                .zip(indicators)
                .for_each(|(largest, indicator)| *largest = largest.max(scale * indicator));
        }
        Ok(largest)
    }
}

/// The wavenumbers of some `settings`, of which there is at least one.
pub fn band(settings: &[Setting]) -> Band {
    let distinct = settings
        .chunk_by(Setting::has_matrix_of)
        .map(|alike| &alike[0]);
    Band::new(&Vec::from_iter(distinct.map(|setting| {
        (setting.wavenumber, &setting.stack, &setting.media[..])
    })))
}

/// There is at least one setting, and all have the same geometry.
pub fn solve(
    body: &Body,
    settings: &[Setting],
    options: &Options,
    context: Context<'_>,
) -> Result<Refined<Series>, MaxwellError> {
    let beams = || {
        settings.iter().filter_map(|setting| match setting.source {
            Source::Electron(beam) => Some(beam),
            _ => None,
        })
    };
    let mut band = band(settings);
    beams().for_each(|beam| band.admit(beam, body.radius(), options.grid_error()));
    let mut plan = Plan::new(
        body,
        band,
        options,
        settings[0].emitter(),
        most_cells(options, context)?,
    )?;
    let mut entering: Vec<_> = beams()
        .filter(|beam| beam.distance - 2.0 * beam.width < body.radius())
        .collect();
    entering.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    entering.dedup_by(|next, kept| {
        next.distance < kept.distance + 2.0 * kept.width && next.width >= kept.width
    });
    for beam in entering {
        plan.follow(beam.distance, BEAM_WIDTHS * beam.width)?;
    }
    let is_lossy = |material: usize| {
        settings
            .iter()
            .any(|setting| !setting.media[material].is_lossless_dielectric())
    };
    if plan.ball().is_some_and(|ball| is_lossy(ball.material)) {
        return Err(StackError::LossyEmitter.into());
    }
    match refine(&Driven(settings), plan, options, context) {
        Err(MaxwellError::Background) if beams().count() > 0 => Err(MaxwellError::NarrowBeam),
        refined => refined,
    }
}
