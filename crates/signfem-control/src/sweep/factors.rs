//! The factors that a point can be solved with.

use signfem_space::Scalar;

use crate::discrete::Discrete;
use crate::error::{ControlError, Flaw, Quantity};
use crate::problem::Condition;

/// An `ε` of zero becomes this part of the least other, which moves the answer by as much.
const VANISHING: f64 = 1e-10;

/// Refuses a factor that is not finite, and one of zero unless the solution has a limit there.
pub(super) fn usable<T: Scalar>(
    discrete: &Discrete<'_, T>,
    factors: &[T],
) -> Result<Vec<T>, ControlError> {
    let (problem, mesh) = (discrete.problem, discrete.problem.mesh());
    let sizes =
        (problem.media.iter().zip(factors)).map(|(medium, factor)| medium.magnitude * factor.abs());
    let least = sizes
        .filter(|&size| size > 0.0)
        .fold(f64::INFINITY, f64::min);
    // No flux can leave such a region, so none may be fed into it.
    let is_fed = |region: usize| {
        let mut facets =
            (discrete.border.iter()).filter(|facet| mesh.region(facet.cell as usize) == region);
        problem.has_source(region)
            || facets.any(|&facet| {
                problem.surroundings.is_open_at(facet)
                    || (discrete.boundary.condition(facet)).is_some_and(Condition::may_feed)
            })
    };
    let usable = |(region, &factor): (usize, &T)| {
        let flaw = match factor {
            _ if !factor.is_finite() => Flaw::NotFinite,
            _ if !factor.is_zero() => return Ok(factor),
            _ if is_fed(region) || !least.is_finite() => Flaw::Vanishes,
            _ => {
                let medium = &problem.media[region];
                return Ok(medium.least_lossy.conj() * (VANISHING * least / medium.magnitude));
            }
        };
        Err(ControlError::throughout(
            mesh,
            region,
            Quantity::Epsilon,
            flaw,
        ))
    };
    factors.iter().enumerate().map(usable).collect()
}
