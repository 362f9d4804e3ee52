//! What the term `cu` does to the equation.

use signfem_assembly::Field;
use signfem_mesh::Mesh;
use signfem_space::Scalar;

use super::medium::Medium;
use crate::error::{ControlError, Flaw, Quantity};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reaction {
    None,
    /// It has the sign of `ε`, and only makes solutions decay.
    Screening,
    /// It has the other sign somewhere, so that solutions oscillate, and a closed domain resonates.
    Oscillating,
}

impl Reaction {
    /// From the middle of each cell.
    pub(super) fn of<T: Scalar>(
        mesh: &Mesh,
        reactions: &[Field<T>],
        media: &[Medium<T>],
    ) -> Result<Self, ControlError> {
        if reactions
            .iter()
            .all(|reaction| reaction.as_constant() == Some(T::zero()))
        {
            return Ok(Self::None);
        }
        (0..mesh.cell_count()).try_fold(Self::Screening, |kind, cell| {
            let (region, point) = (mesh.region(cell), || mesh.centroid(cell));
            let value = reactions[region]
                .as_constant()
                .unwrap_or_else(|| reactions[region].at(point()));
            if !value.is_finite() {
                return Err(ControlError::data(
                    mesh,
                    region,
                    Quantity::Reaction,
                    Flaw::NotFinite,
                    point(),
                ));
            }
            Ok(if (value * media[region].least_lossy.conj()).re() < 0.0 {
                Self::Oscillating
            } else {
                kind
            })
        })
    }
}
