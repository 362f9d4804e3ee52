//! The paper's method: minimise `J(w) = ½ ∫_Σ |u − u₂|² + λ ∫ ε̃|∇w|²` over controls `w`.
//!
//! The equation is multiplied by −1 if need be, so that `ε` is positive off the control side.

mod direct;
mod iterative;
mod state;
#[cfg(test)]
mod tests;

use ndarray::{Array2, Axis};
use signfem_assembly::{Assembler, Coefficient};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use crate::discrete::{Discrete, Interface, loose_components};
use crate::error::{ControlError, Flaw, Quantity};
use crate::options::Options;
use crate::problem::{ROUNDING, Side, side_magnitudes, survey};

/// A side that is tied to the boundary, as the paper requires; between two such, the smaller.
pub(crate) fn choose_control_side<T: Scalar>(discrete: &Discrete<'_, T>) -> Side {
    let problem = discrete.problem;
    let drawbacks = Side::BOTH.map(|side| {
        let is_tied = discrete
            .tied
            .iter()
            .any(|facet| problem.side(problem.mesh().region(facet.cell as usize)) == side);
        (
            !is_tied,
            problem
                .media
                .iter()
                .filter(|medium| medium.side == side)
                .map(|medium| medium.measure)
                .sum::<f64>(),
        )
    });
    // Sides of equal size must not be told apart by rounding.
    let [positive, (loose, measure)] = drawbacks;
    if positive < (loose, measure * (1.0 - 1e-6)) {
        Side::Positive
    } else {
        Side::Negative
    }
}

/// What both ways to the minimiser share.
pub(crate) struct ControlProblem<'p, T> {
    discrete: &'p Discrete<'p, T>,
    interface: &'p Interface,
    options: &'p Options,
    side: Side,
    lambda: f64,
    /// `ε̃` in each region.
    extension: Vec<Coefficient<f64>>,
    /// Where the control side floats, `shift · M` is added to each side's matrix. That makes all of
    /// them definite, and cancels where the traces agree.
    shift: f64,
    /// `ε_min` over the control side's mean `|ε|`.
    weaker_share: f64,
}

impl<'p, T: Scalar> ControlProblem<'p, T> {
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        interface: &'p Interface,
        side: Side,
        lambda: f64,
        options: &'p Options,
    ) -> Result<Self, ControlError> {
        let (problem, mesh) = (discrete.problem, discrete.problem.mesh());
        if !problem.media.iter().all(|medium| {
            medium
                .phase
                .is_some_and(|phase| phase.im().abs() <= ROUNDING)
        }) {
            return Err(ControlError::Unsupported(
                "the tikhonov method needs a real epsilon: use the default method",
            ));
        }
        if !discrete.has_phases() {
            return Err(ControlError::Unsupported(
                "the tikhonov method needs a Robin alpha with the sign of the epsilon beside it, or that side may be indefinite: use the default method",
            ));
        }
        let means = side_magnitudes(&problem.media);
        let on_control_side = options
            .extension
            .clone()
            .unwrap_or_else(|| means[side.other() as usize].into());
        let regions = discrete.magnitudes().into_iter().zip(&problem.media);
        let extension: Vec<_> = regions
            .map(|(magnitude, medium)| {
                if medium.side == side {
                    on_control_side.clone()
                } else {
                    magnitude
                }
            })
            .collect();
        if options.extension.is_some()
            && let Some(region) = survey(mesh, &extension, Quantity::Extension)?
                .iter()
                .position(|medium| medium.side == Side::Negative)
        {
            return Err(ControlError::throughout(
                mesh,
                region,
                Quantity::Extension,
                Flaw::NotPositive,
            ));
        }
        let floats = !loose_components(mesh, &discrete.tied, |region| problem.side(region) == side)
            .is_empty();
        let weaker = means[0].min(means[1]);
        let shift = if floats {
            weaker / interface.diameter
        } else {
            0.0
        };
        Ok(Self {
            discrete,
            interface,
            options,
            side,
            lambda,
            extension,
            shift,
            weaker_share: weaker / means[side as usize],
        })
    }

    fn numbering(&self, side: Side, last: &[u32]) -> Numbering<'p> {
        self.discrete
            .numbering(|region| self.discrete.problem.side(region) == side, last)
    }

    /// The matrix of `ε̃`, without the shift.
    fn extended_matrix(&self, numbering: &Numbering<'_>) -> CsMat<f64> {
        self.discrete
            .matrix(&Assembler::new(numbering), &self.extension, T::abs)
    }

    /// The load that the Dirichlet data put on that matrix.
    fn extended_lifting(&self, numbering: &Numbering<'_>) -> Array2<T> {
        let extension: Vec<_> = self
            .extension
            .iter()
            .map(|coefficient| coefficient.map(|tensor| tensor.map(T::real)))
            .collect();
        ndarray::Array1::from(
            self.discrete
                .lifting(numbering, &extension, |alpha| T::real(alpha.abs())),
        )
        .insert_axis(Axis(1))
    }

    /// A load of the problem, for the equation multiplied by the other side's sign.
    fn oriented(&self, load: Array2<T>) -> Array2<T> {
        load.mapv_into(|entry| entry * self.side.other().sign())
    }

    /// Each side's entry, from the other side's and the control side's.
    fn by_side<V>(&self, other: V, control: V) -> [V; 2] {
        if self.side == Side::Negative {
            [other, control]
        } else {
            [control, other]
        }
    }
}
