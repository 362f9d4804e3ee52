//! The complex wavelength at which the materials have a mode's contrast.

use signfem_problem::Problem;
use signfem_space::Complex64;

/// The search for a start goes in steps of this ratio, as far as `STEPS` of them each way: a factor of 20.
const RATIO: f64 = 1.01;
const STEPS: i32 = 300;
/// Newton's method doubles its digits in each.
const ITERATIONS: usize = 30;

/// With the size of its error.
pub(super) struct Resonant {
    pub(super) wavelength: Complex64,
    pub(super) error: f64,
}

/// The one nearest to the problem's wavelength. `None` unless the negative regions are of one material, and all
/// materials can be continued.
pub(super) fn of(problem: &Problem, contrast: f64, estimate: f64) -> Option<Resonant> {
    let near = problem.wavelength?;
    let given = problem.contrasts(near.into())?;
    let metal = given.iter().position(|ratio| ratio.re < 0.0)?;
    let miss = |wavelength: Complex64| Some(problem.contrasts(wavelength)?[metal] - contrast);
    let crosses = |&step: &i32| {
        let [low, high] = [step, step + 1].map(|step| miss((near * RATIO.powi(step)).into()));
        low.zip(high)
            .is_some_and(|(low, high)| low.re * high.re <= 0.0)
    };
    let mut starts = (0..STEPS)
        .flat_map(|step| [step, -1 - step])
        .filter(crosses);
    let (wavelength, slope) = starts.find_map(|step| root(miss, near * RATIO.powi(step)))?;

    // The contrast was found with the other materials as they are at the problem's wavelength, and without
    // their loss. It changes by no larger a part than they do.
    let (found, mut drift) = (problem.contrasts(wavelength)?, 0.0_f64);
    for (old, new) in given.iter().zip(&found) {
        if old.re >= 0.0 {
            drift = drift.max((new / old.norm() - 1.0).norm());
        } else if (*old, *new) != (given[metal], found[metal]) {
            return None;
        }
    }
    let error = (estimate + drift) * contrast.abs() / slope.norm();
    Some(Resonant { wavelength, error })
}

/// A zero that does not grow in time, with the slope there.
fn root(
    function: impl Fn(Complex64) -> Option<Complex64>,
    start: f64,
) -> Option<(Complex64, Complex64)> {
    let (mut at, width) = (Complex64::from(start), 1e-5 * start);
    for _ in 0..ITERATIONS {
        let slope = (function(at + width)? - function(at - width)?) / (2.0 * width);
        let step = function(at)? / slope;
        // A longer step could leave for another zero.
        at -= step * (0.05 * start / step.norm()).min(1.0);
        if step.norm() < 1e-11 * start {
            return (at.im >= 0.0).then_some((at, slope));
        }
    }
    None
}
