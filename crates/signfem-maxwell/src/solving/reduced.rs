//! One order at many points, on a reduced basis for each level.
//!
//! The companion's basis is the rougher one, so the levels' difference holds the bases' error too.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_solvers::Factor;
use signfem_solvers::reduced::{Anchored, Approximation, Factoring, ReducedBasis, System};

use super::affine::{Affine, Loads};
use super::task::Task;
use crate::discrete::{CellMatrices, Level};
use crate::error::MaxwellError;
use crate::outputs::{Functionals, Response, SolvedOrder};
use crate::problem::{Family, Setting};

/// The last change of the field on the answer's basis and on the companion's, as parts of the tolerance.
const SHARES: [f64; 2] = [0.1, 0.3];
/// However weak an order is, its field is followed to this.
const ROUGHEST: f64 = 0.03;
/// A factor costs about as much as so many steps.
const STEPS_PER_FACTOR: usize = 8;
/// The basis is first grown for about so many of the points. The others then seldom need more than a check.
const PILOTS: usize = 16;
/// A factor serves as well at a point whose coefficients are this near, relatively.
const NEAR: f64 = 0.15;

/// `None` if a basis could not serve the points. The order has at most this `amplitude` of the incident field.
pub fn solve(
    task: Task<'_>,
    settings: &[&Setting],
    order: usize,
    amplitude: f64,
) -> Result<Option<SolvedOrder>, MaxwellError> {
    let discrete = task.discrete;
    let is_driven = |&family: &Family| settings.iter().any(|setting| setting.drives(order, family));
    let families: Vec<Family> = Family::BOTH.into_iter().filter(is_driven).collect();
    let loads = Loads::new(discrete, settings, order, &families);
    if loads.is_empty() {
        return Ok(None);
    }
    let cells = CellMatrices::new(discrete.order(order));
    // An emitter's own near field fills the energy, and the field that radiates is this much fainter.
    let faintness = discrete.meridian.ball.map_or(1.0, |ball| {
        (ball.radius * settings[0].wavenumber).powf(1.5).min(1.0)
    });
    let respond = |level: usize| {
        let accuracy = (task.basis_accuracy * SHARES[level] * faintness / amplitude)
            .min(ROUGHEST * SHARES[level]);
        let system = Affine::new(discrete, &discrete.levels[level], &cells, settings, &loads);
        let grown = grow(
            task,
            &discrete.levels[level],
            &cells,
            settings,
            system,
            accuracy,
        )?;
        Ok::<_, MaxwellError>(grown.map(|(vectors, coefficients)| {
            let basis = discrete.levels[level].extend(vectors.mapv(Complex64::from).view());
            Response {
                functionals: Functionals::new(discrete, order, basis.view()),
                coefficients,
            }
        }))
    };
    let (answer, companion) = rayon::join(|| respond(0), || respond(1));
    Ok(answer?.zip(companion?).map(|levels| SolvedOrder {
        order,
        families,
        levels: levels.into(),
        field: None,
    }))
}

/// A basis, and each point's coordinates on its first vectors.
type Grown = (Array2<f64>, Vec<Array2<Complex64>>);

fn grow(
    task: Task<'_>,
    level: &Level,
    cells: &CellMatrices<'_>,
    settings: &[&Setting],
    system: Affine<'_>,
    accuracy: f64,
) -> Result<Option<Grown>, MaxwellError> {
    let (count, context) = (settings.len(), task.context);
    let bytes = size_of::<Complex64>() * (level.analysis.entries() + 2 * cells.entries());
    let factoring = Factoring::new(STEPS_PER_FACTOR, context.check_memory(bytes)? / (4 * bytes));
    let mut basis = ReducedBasis::new(system, context)?;
    let mut stages = vec![Vec::from_iter(0..count)];
    if count > 2 * PILOTS && factoring.most_factors > 4 {
        stages.insert(
            0,
            (0..PILOTS)
                .map(|pilot| pilot * (count - 1) / (PILOTS - 1))
                .collect(),
        );
    }
    let matrices = vec![OnceLock::new(); count];
    let pilots: Mutex<Vec<(usize, Arc<Factor<'_, Complex64>>)>> = Mutex::default();
    let pilots = || pilots.lock().unwrap_or_else(PoisonError::into_inner);
    let mut coordinates = Vec::new();
    for points in &stages {
        let is_pilot = points.len() < count;
        let factorise = |system: &Affine<'_>, &point: &usize| {
            let known = Vec::from_iter(pilots().iter().filter(|_| !is_pilot).map(
                |(other, factor)| (system.distance(&point, other), *other, Arc::clone(factor)),
            ));
            let factor = match known
                .into_iter()
                .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            {
                Some((distance, _, factor)) if distance < NEAR => factor,
                _ => {
                    let matrix = matrices[point].get_or_init(|| cells.at(level, settings[point]));
                    Arc::new(level.analysis.ldlt(matrix)?.run_within(context)?)
                }
            };
            pilots().extend(is_pilot.then(|| (point, Arc::clone(&factor))));
            Ok(move |block: ArrayView2<'_, Complex64>| factor.substitute(block))
        };
        let excess =
            |_: &_, _, found: &Approximation| found.error / (found.energy * accuracy * accuracy);
        let mut anchored = Anchored::new(&basis, points.len(), factoring);
        anchored.grow(&mut basis, points, factorise, excess, context)?;
        if (0..points.len()).any(|point| anchored.excess(point) > 1.0) {
            return Ok(None);
        }
        coordinates = anchored
            .approximations()
            .iter()
            .map(|found| found.coordinates.clone())
            .collect();
    }
    Ok(Some((basis.vectors(), coordinates)))
}
