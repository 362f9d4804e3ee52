//! One order at many points, on a reduced basis for each level.
//!
//! Both bases grow alike, and would have the same error. So the companion's is the rougher one, and its last step is taken
//! back: then the levels' difference holds the bases' error too.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_solvers::Factor;
use signfem_solvers::reduced::{Anchored, Approximation, Factoring, ReducedBasis, System};

use super::affine::Affine;
use super::loads::Loads;
use super::task::Task;
use crate::discrete::{CellMatrices, Kind, Level};
use crate::error::MaxwellError;
use crate::outputs::{Functionals, Response};
use crate::problem::Setting;

/// The last change of the field on the answer's basis and on the companion's, as parts of the tolerance.
const SHARES: [f64; 2] = [0.1, 0.2];
/// However weak an order is, its field is followed to this.
const ROUGHEST: f64 = 0.03;
/// A factor costs about as much as so many steps.
const STEPS_PER_FACTOR: usize = 8;
/// A step costs about as much for so many unknowns as for one point. Where the points would cost most, the basis is first
/// grown for some of them. The others then seldom need more than a check.
const UNKNOWNS_PER_POINT: usize = 50;
/// A factor serves as well at a point whose coefficients are this near, relatively.
const NEAR: f64 = 0.15;

/// `None` if a basis could not serve the points. The order has at most this `amplitude` of the incident field.
///
/// The levels are of these `kinds`.
pub fn solve(
    task: Task<'_>,
    settings: &[&Setting],
    order: usize,
    loads: &Loads,
    amplitude: f64,
    kinds: [Kind; 2],
) -> Result<Option<[Response; 2]>, MaxwellError> {
    let discrete = task.discrete;
    if loads.are_zero() {
        return Ok(None);
    }
    let cells = CellMatrices::of_functions(discrete.order(order), |unknown| {
        kinds
            .iter()
            .any(|kind| kind.has(&discrete.elements, unknown))
    });
    // An emitter's own near field fills the energy, and the field that radiates is this much fainter.
    let faintness = discrete.meridian.ball.map_or(1.0, |ball| {
        (ball.radius * settings[0].wavenumber).powf(1.5).min(1.0)
    });

    let respond = |index: usize| {
        let accuracy = (task.basis_accuracy * SHARES[index] * faintness / amplitude)
            .min(ROUGHEST * SHARES[index]);
        let own;
        let level = match discrete
            .levels
            .iter()
            .find(|level| level.kind == kinds[index])
        {
            Some(level) => level,
            None => {
                own = Level::new(&discrete.meridian, &discrete.elements, kinds[index])?;
                &own
            }
        };
        let system = Affine::new(discrete, level, &cells, settings, loads);
        let grown = grow(task, level, &cells, settings, system, accuracy)?;
        Ok::<_, MaxwellError>(grown.map(|(vectors, found)| {
            let coordinates = |found: Approximation| {
                if index == 0 {
                    found.coordinates
                } else {
                    found.coordinates - found.change
                }
            };
            let coefficients = found.into_iter().map(coordinates).collect();
            let basis = level.extend(vectors.mapv(Complex64::from).view());
            Response {
                functionals: Functionals::new(discrete, order, basis.view()),
                coefficients,
            }
        }))
    };
    let (answer, companion) = rayon::join(|| respond(0), || respond(1));
    Ok(answer?.zip(companion?).map(Into::into))
}

/// A basis, and each point's solution on its first vectors.
type Grown = (Array2<f64>, Vec<Approximation>);

fn grow(
    task: Task<'_>,
    level: &Level,
    cells: &CellMatrices<'_>,
    settings: &[&Setting],
    system: Affine<'_>,
    accuracy: f64,
) -> Result<Option<Grown>, MaxwellError> {
    let (count, context) = (settings.len(), task.context);
    let bytes = size_of::<Complex64>() * (level.analysis.entries() + 2 * level.rows.pattern.nnz());
    let factoring = Factoring::new(STEPS_PER_FACTOR, context.check_memory(bytes)? / (4 * bytes));

    let mut basis = ReducedBasis::new(system, context)?;
    let mut stages = vec![Vec::from_iter(0..count)];
    let few = (level.kept.len() / UNKNOWNS_PER_POINT).max(16);
    if count > 4 * few && factoring.most_factors > 4 {
        stages.insert(
            0,
            (0..few)
                .map(|pilot| pilot * (count - 1) / (few - 1))
                .collect(),
        );
    }
    let matrices = vec![OnceLock::new(); count];
    let pilots: Mutex<Vec<(usize, Arc<Factor<'_, Complex64>>)>> = Mutex::default();
    let pilots = || pilots.lock().unwrap_or_else(PoisonError::into_inner);
    let mut found = Vec::new();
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
        found = anchored.approximations().to_vec();
    }
    Ok(Some((basis.vectors(), found)))
}
