//! A sweep's basis with its points, and the error that they aim at before their estimates are known.

use signfem_solvers::Context;
use signfem_solvers::reduced::{Greedy, Tolerance};
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::error::ControlError;
use crate::reduction::Projection;
use crate::stability::NEAR;

pub(super) struct Growth<'a, T> {
    pub(super) projection: Projection<'a, T>,
    pub(super) scalings: Vec<Scaling<T>>,
    pub(super) greedy: Greedy,
}

impl<'a, T: Scalar> Growth<'a, T> {
    pub(super) fn new(
        projection: Projection<'a, T>,
        scalings: Vec<Scaling<T>>,
        is_economical: bool,
    ) -> Self {
        // A tenth of the error that a smooth function would have on so many nodes.
        let space = projection.affine.numbering.space();
        let size = space.degree() as f64
            * (space.node_count() as f64).powf(-1.0 / space.mesh().dimension() as f64);
        let mut tolerance = Tolerance::new(1e-2 * size.powi(2 * space.degree() as i32));
        tolerance.is_provisional = true;
        tolerance.polishes =
            !is_economical || scalings.iter().any(|scaling| scaling.strength.floor < NEAR);
        Self {
            greedy: Greedy::new(&projection.basis, scalings.len(), tolerance),
            projection,
            scalings,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.greedy.is_full(&self.projection.basis)
    }

    /// Grows the basis until every point's error will do, or it is time to ask the estimates.
    pub(super) fn grow(&mut self, context: Context<'_>) -> Result<(), ControlError> {
        let parameters: Vec<_> = self.scalings.iter().map(Scaling::parameter).collect();
        let basis = &mut self.projection.basis;
        (self.greedy.grow(basis, &parameters, context)).map_err(ControlError::of_basis)
    }
}
