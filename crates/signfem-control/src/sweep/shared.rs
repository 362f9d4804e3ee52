//! A sweep whose points share one skeleton.

use ndarray::Array2;
use signfem_space::Scalar;

use super::estimates::Judge;
use super::modal::Modal;
use super::outputs::{functionals, polarizabilities, readings};
use super::point::{SweepPoint, Traced};
use crate::answer::{Host, Probe};
use crate::budget::{DenseStage, dense_bytes, dense_is_cheaper};
use crate::discrete::blocks::complex;
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::method::solve_dense;
use crate::options::{Method, Observer, Options};
use crate::problem::ROUNDING;
use crate::reduction::{Dense, Skeleton};

/// The entries that the points of one batch may hold on the skeleton.
const BATCH_ENTRIES: usize = 1 << 23;

type Points<T> = Vec<Result<SweepPoint<T>, ControlError>>;

/// `None` where the points cannot share their factorisations, or are cheaper apart.
pub(super) fn sweep<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[Vec<T>],
    probes: &[Probe],
    options: &Options,
    observer: &dyn Observer,
) -> Result<Option<Points<T>>, ControlError> {
    let parts = Skeleton::partition(discrete, |a, b| {
        factors
            .iter()
            .all(|point| (point[a] - point[b]).abs() <= ROUNDING * point[a].abs())
    });
    let size = discrete.shared_nodes(&parts).len();
    if factors.is_empty()
        || !can_share(discrete, factors, options)
        || !dense_is_cheaper(discrete.problem.space, size, factors.len().div_ceil(8))
    {
        return Ok(None);
    }
    let skeleton = Skeleton::new(
        discrete,
        parts,
        options,
        dense_bytes::<T>(size, DenseStage::Sweep),
    )?;
    let leaders: Vec<usize> = (0..skeleton.parts.len())
        .filter_map(|part| {
            skeleton
                .part_of_region
                .iter()
                .position(|&other| other == part)
        })
        .collect();
    let factors: Vec<Vec<T>> = (factors.iter())
        .map(|point| leaders.iter().map(|&region| point[region]).collect())
        .collect();

    observer.stage("sweeping");
    let functionals = functionals(&skeleton, probes);
    let modal = (skeleton.parts.len() == 2)
        .then(|| Modal::new(&skeleton, &functionals))
        .transpose()?;
    let host = discrete
        .applied()
        .map(|applied| Host::new(discrete.problem, applied));
    let judge = Judge {
        skeleton: &skeleton,
        host: host.as_ref(),
        probes,
        coordinates: modal.as_ref().map(|modal| &modal.vectors),
    };
    let mut points = Vec::new();
    for batch in factors.chunks((BATCH_ENTRIES / (1 + size * (8 + functionals.ncols()))).max(1)) {
        let progress = |done: usize| observer.progress(points.len() + done, Some(factors.len()));
        let mut known = match &modal {
            Some(modal) => modal.trace(batch, options.method, &progress)?,
            None => Vec::new(),
        }
        .into_iter();
        let trace = |(done, point): (usize, &Vec<T>)| {
            let traced = match known.next() {
                Some(traced) if traced.outcome.statistics.converged => traced,
                known => {
                    progress(done);
                    let traced = dense_point(&skeleton, point, &functionals, options)?;
                    Traced {
                        adjoints: known.map_or(traced.adjoints, |known| known.adjoints),
                        ..traced
                    }
                }
            };
            let is_finite = traced.outcome.traces[0]
                .iter()
                .all(|value| value.is_finite());
            is_finite.then_some(traced).ok_or(ControlError::Singular)
        };
        let traced: Vec<_> = batch.iter().enumerate().map(trace).collect();
        let mut measured = measure(
            &judge,
            &traced.iter().flatten().collect::<Vec<_>>(),
            options.method,
        )
        .into_iter();
        points.extend(
            (traced.into_iter())
                .map(|traced| traced.map(|_| measured.next().expect("one for each trace"))),
        );
    }
    Ok(Some(points))
}

fn can_share<T: Scalar>(discrete: &Discrete<'_, T>, factors: &[Vec<T>], options: &Options) -> bool {
    let changes = |region: usize| factors.iter().any(|point| point[region] != T::one());
    !matches!(options.method, Method::Tikhonov { .. })
        && discrete.has_phases()
        && discrete.floating.is_empty()
        && !(0..discrete.problem.media.len())
            .any(|region| changes(region) && discrete.has_own_robin_term(region))
        && (discrete.exterior.is_none() || discrete.given.iter().all(T::is_zero))
}

/// One point by dense algebra on the skeleton.
fn dense_point<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[T],
    functionals: &Array2<f64>,
    options: &Options,
) -> Result<Traced<T>, ControlError> {
    let interface = Interface::new(
        skeleton.discrete,
        &skeleton.by_region(&skeleton.sides(factors)),
    );
    let dense = Dense::new(skeleton, factors.to_vec())?;
    let (outcome, system) = solve_dense(&dense, &interface, options, &())?;
    let loads = complex(functionals);
    let adjoints = if loads.is_empty() {
        loads
    } else {
        system.solve(&loads, 1e-3)
    };
    Ok(Traced {
        factors: factors.to_vec(),
        outcome,
        adjoints,
    })
}

fn measure<T: Scalar>(
    judge: &Judge<'_, T>,
    points: &[&Traced<T>],
    method: Method,
) -> Vec<SweepPoint<T>> {
    if points.is_empty() {
        return Vec::new();
    }
    let (skeleton, discrete) = (judge.skeleton, judge.skeleton.discrete);
    let traces = Array2::from_shape_fn((skeleton.nodes.len(), points.len()), |(row, point)| {
        points[point].outcome.traces[0][[row, 0]]
    });
    let readings = readings(skeleton, points, &traces, judge.probes);
    let polarizabilities = judge
        .host
        .map(|host| polarizabilities(skeleton, points, &traces, host));
    let verdicts = judge.judge(points, &traces, &readings, polarizabilities.as_deref());
    let (unknowns, doubt) = (discrete.unknowns(), discrete.exterior_warning());
    (points.iter().zip(readings).zip(verdicts))
        .map(|((point, probes), (estimates, response))| SweepPoint {
            probes,
            polarizability: response.map(|response| response.polarizability),
            response,
            estimates,
            unknowns,
            converged: point.outcome.statistics.converged,
            factorised_once: true,
            warnings: doubt
                .into_iter()
                .chain(point.outcome.warning(method))
                .collect(),
        })
        .collect()
}
