//! A sweep's basis with its points, and the error that they aim at before their estimates are known.

use signfem_solvers::reduced::{Greedy, Tolerance};
use signfem_space::Scalar;

use super::state::State;
use crate::error::ControlError;
use crate::options::Observer;
use crate::reduction::Projection;
use crate::stability::NEAR;

pub(super) struct Growth<'a, T> {
    pub(super) projection: Projection<'a, T>,
    pub(super) states: Vec<State<T>>,
    pub(super) greedy: Greedy,
    pub(super) checked: [usize; 1],
}

impl<'a, T: Scalar> Growth<'a, T> {
    pub(super) fn new(
        projection: Projection<'a, T>,
        states: Vec<State<T>>,
        is_economical: bool,
    ) -> Self {
        // A tenth of the error that a smooth function would have on so many nodes.
        let space = projection.affine.numbering.space();
        let size = space.degree() as f64
            * (space.node_count() as f64).powf(-1.0 / space.mesh().dimension() as f64);
        let mut tolerance = Tolerance::new(1e-2 * size.powi(2 * space.degree() as i32));
        tolerance.is_provisional = true;
        tolerance.polishes =
            !is_economical || states.iter().any(|state| state.strength.floor < NEAR);
        Self {
            greedy: Greedy::new(&projection.basis, states.len(), tolerance),
            projection,
            states,
            checked: [0],
        }
    }

    // ADAPTER
    pub(super) fn is_dear(&self) -> bool {
        self.greedy.is_dear()
    }

    pub(super) fn allowed(&self, state: &State<T>) -> f64 {
        state.goal
    }

    pub(super) fn rounding(state: &State<T>) -> f64 {
        state.rounding
    }
    // END

    pub(super) fn is_full(&self) -> bool {
        self.greedy.is_full(&self.projection.basis)
    }

    /// Grows the basis until every point's error will do, or it is time to ask the estimates.
    pub(super) fn grow(&mut self, observer: &dyn Observer) -> Result<(), ControlError> {
        // ADAPTER
        let context = signfem_solvers::Context::new(observer, None);
        for (point, state) in self.states.iter().enumerate() {
            if let Some(error) = state.allowed {
                self.greedy.allow(point, error);
            }
        }
        // END
        let parameters: Vec<_> = self.states.iter().map(State::parameter).collect();
        (self
            .greedy
            .grow(&mut self.projection.basis.reduced, &parameters, context))
        .map_err(ControlError::of_basis)?;
        // ADAPTER
        self.checked = [self.greedy.earlier_width()];
        for (point, state) in self.states.iter_mut().enumerate() {
            let approximation = &self.greedy.approximations()[point];
            state.solution = approximation.coordinates.clone();
            state.change = approximation.change.clone();
            (state.error, state.rounding) = (approximation.error, approximation.rounding());
            state.goal = self.greedy.allowed(point);
        }
        // END
        Ok(())
    }
}
