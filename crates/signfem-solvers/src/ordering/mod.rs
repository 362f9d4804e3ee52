//! Orderings that keep a factor sparse: the cells' interiors first, then the rest by nested dissection.

mod cover;
mod graph;
mod interiors;
mod planes;
mod sides;
mod tree;

use sprs::CsMat;

use crate::error::{SolverError, check_shape};
use crate::sparse::Rows;
use interiors::Interiors;
pub(crate) use tree::{Dissection, LARGE, Tree, inverse};

/// A fill-reducing ordering of the unknowns of a symmetric `matrix`, from their `points` in space.
///
/// Entry `i` is the unknown that is eliminated `i`-th.
pub fn nested_dissection(
    matrix: &CsMat<f64>,
    points: &[[f64; 3]],
) -> Result<Vec<usize>, SolverError> {
    check_shape(matrix, points.len())?;
    let ordering = Dissection::by_planes(Rows::of(matrix), points).ordering;
    Ok(ordering
        .into_iter()
        .map(|unknown| unknown as usize)
        .collect())
}

impl Dissection {
    /// Of the leading unknowns of a symmetric pattern, one for each point.
    pub(crate) fn by_planes(rows: Rows<'_>, points: &[[f64; 3]]) -> Self {
        let interiors = Interiors::find(rows, points.len());
        interiors.prepend(planes::dissect(rows, points, &interiors.is_interior))
    }

    /// Of all unknowns of a symmetric pattern, from that alone.
    pub(crate) fn by_graph(rows: Rows<'_>) -> Result<Self, SolverError> {
        let interiors = Interiors::find(rows, rows.count());
        Ok(interiors.prepend(graph::dissect(rows, &interiors.is_interior)?))
    }
}
