//! The corner elements are interpolated more finely until that serves every point.

use num_complex::Complex64;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use crate::corner::Interpolant;
use crate::discrete::Discrete;
use crate::estimate::estimate;
use crate::options::Options;
use crate::solution::solve_and;

/// The interpolant's tolerance is on all leading modes, and a solution feels about this many times less.
const ROOM: f64 = 4.0;
/// The first tolerance lies in this range. A solve that is exact by chance says nothing of the other points.
const FIRST_TOLERANCES: [f64; 2] = [1e-8, 1e-3];
/// Or it is this part of the error that suffices. A few more samples cost less than a second interpolant.
const FIRST_SHARE: f64 = 0.01;
/// The interpolation's error that will do, as a part of the mesh's. Its measure is a coarser fit's, and about ten
/// times the truth.
pub(super) const INTERPOLATION: f64 = 0.5;
/// The part of an error that suffices which a basis or an interpolant may take, however fine the mesh.
pub(super) const SPARE: f64 = 0.05;

/// What a point got from one interpolant.
pub(super) enum Served<A> {
    /// With the interpolation's error, over what will do.
    Answer(A, f64),
    /// The interpolant has no blend for it.
    Unblended,
    /// The basis failed it.
    Alone,
}

/// From the error that suffices. Without one, from the relative error of the energy that the mesh itself has, in a
/// solve of the problem as it stands.
pub(super) fn first_tolerance<T: Scalar>(
    discrete: &Discrete<'_, T>,
    options: &Options,
    context: Context<'_>,
) -> f64 {
    let (problem, [least, most]) = (discrete.problem, FIRST_TOLERANCES);
    if discrete.corners.is_empty() {
        return most;
    }
    if let Some(sufficient) = options.sufficient {
        return (FIRST_SHARE * sufficient).clamp(least, most);
    }
    let found = solve_and(
        problem,
        discrete.corners.clone(),
        options,
        context.muted(),
        |solution, _| Ok(estimate(problem, &solution).relative),
    );
    found.map_or(least, |field| (ROOM * field * field).clamp(least, most))
}

/// The answer at each of the `points`, which give a factor on every region's `ε`; `None` where no basis has one.
///
/// `serve` gets some of the points, with their interpolant and its tolerance. Those that it fails get another. Each
/// serves its own samples exactly, so that ends.
pub(super) fn interpolated<T: Scalar, A, E>(
    discrete: &Discrete<'_, T>,
    points: &[&[T]],
    mut tolerance: f64,
    context: Context<'_>,
    mut serve: impl FnMut(&[usize], Option<&Interpolant>, f64) -> Result<Vec<Served<A>>, E>,
) -> Result<Vec<Option<A>>, E> {
    let (corners, mut open) = (&discrete.corners, Vec::from_iter(0..points.len()));
    let mut answers = Vec::from_iter(points.iter().map(|_| None));
    let complex = |&point: &usize| -> Vec<Complex64> {
        points[point].iter().map(|&factor| factor.into()).collect()
    };
    while !open.is_empty() {
        let interpolant = (!corners.is_empty()).then(|| {
            context.stage("interpolating the corner elements");
            let points = Vec::from_iter(open.iter().map(complex));
            Interpolant::new(corners, &points, tolerance, context)
        });
        let served = serve(&open, interpolant.as_ref(), tolerance)?;
        let (mut again, mut worst) = (Vec::new(), 0.0_f64);
        for (index, (point, served)) in open.into_iter().zip(served).enumerate() {
            match served {
                Served::Answer(_, excess) if excess > 1.0 => {
                    worst = worst.max(excess);
                    again.push(point);
                }
                Served::Answer(answer, _) => answers[point] = Some(answer),
                Served::Unblended
                    if interpolant.iter().all(|all| !all.failures.contains(&index)) =>
                {
                    again.push(point)
                }
                Served::Unblended | Served::Alone => {}
            }
        }
        // With a margin, since the error follows the tolerance only roughly.
        (open, tolerance) = (again, tolerance / (4.0 * worst).max(1.0));
    }
    Ok(answers)
}
