//! The factors that a point can be solved with.

use signfem_space::Scalar;

use crate::discrete::Discrete;
use crate::error::{ControlError, Flaw, Quantity};
use crate::problem::{Condition, Problem};

/// An `ε` of zero becomes this part of the least other, which moves the answer by as much.
const VANISHING: f64 = 1e-10;

/// What a point multiplies each region's `ε` and `c` by.
#[derive(Clone)]
pub(crate) struct Factors<T> {
    pub(crate) epsilon: Vec<T>,
    pub(crate) reaction: Vec<T>,
}

impl<T: Scalar> Factors<T> {
    pub(crate) fn on_epsilon(epsilon: &[T]) -> Self {
        Self {
            epsilon: epsilon.to_vec(),
            reaction: vec![T::one(); epsilon.len()],
        }
    }

    pub(crate) fn on_both(pairs: &[[T; 2]]) -> Self {
        let (epsilon, reaction) = pairs.iter().map(|&pair| <(T, T)>::from(pair)).unzip();
        Self { epsilon, reaction }
    }

    /// Refuses a factor that is not finite, and one of zero on `ε` unless the solution has a limit there.
    pub(super) fn usable(&self, discrete: &Discrete<'_, T>) -> Result<Self, ControlError> {
        if let Some(region) = self.reaction.iter().position(|factor| !factor.is_finite()) {
            let mesh = discrete.problem.mesh();
            return Err(ControlError::throughout(
                mesh,
                region,
                Quantity::Reaction,
                Flaw::NotFinite,
            ));
        }
        Ok(Self {
            epsilon: usable(discrete, &self.epsilon)?,
            reaction: self.reaction.clone(),
        })
    }

    /// The point's own problem.
    pub(super) fn applied_to<'s>(
        &self,
        problem: &Problem<'s, T>,
    ) -> Result<Problem<'s, T>, ControlError> {
        let reacting = Problem {
            reactions: problem.scaled_reactions(&self.reaction),
            ..problem.clone()
        };
        reacting.scaled(&self.epsilon)
    }
}

fn usable<T: Scalar>(discrete: &Discrete<'_, T>, factors: &[T]) -> Result<Vec<T>, ControlError> {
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
