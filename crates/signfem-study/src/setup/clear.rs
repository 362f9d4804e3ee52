//! A faint loss where there may be none, as in water around a wave's particle. It is dropped, and estimated.

use signfem_problem::{Permittivity, Problem};
use signfem_space::Complex64;
use std::borrow::Cow;

/// Of Im ε over Re ε. With more, a wave fades within some tens of wavelengths.
pub(crate) const FAINT: f64 = 1e-2;

fn faint(epsilon: &Permittivity) -> Option<Complex64> {
    let Permittivity::Scalar(scalar) = epsilon else {
        return None;
    };
    (scalar.constant()).filter(|value| value.im > 0.0 && value.im <= FAINT * value.re)
}

/// The problem without a faint loss in these `regions`.
pub(crate) fn cleared<'a>(problem: &'a Problem, regions: &[usize]) -> Cow<'a, Problem> {
    let mut problem = Cow::Borrowed(problem);
    for &region in regions {
        let lossy = problem.regions[region].epsilon.value.clone();
        let Some(value) = faint(&lossy) else {
            continue;
        };
        let (problem, clear) = (problem.to_mut(), Permittivity::Scalar(value.re.into()));
        (problem.host.iter_mut().filter(|host| host.value == lossy))
            .for_each(|host| host.value = clear.clone());
        problem.regions[region].epsilon.value = clear;
    }
    problem
}

/// The largest part of an ε that this drops.
pub(crate) fn dropped_loss(problem: &Problem, regions: &[usize]) -> f64 {
    let dropped = (regions.iter()).filter_map(|&region| faint(&problem.regions[region].epsilon));
    dropped.fold(0.0, |largest, value| largest.max(value.im / value.re))
}
