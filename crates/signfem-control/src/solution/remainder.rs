//! A solution beyond the function of its nodes' values.

use std::sync::Arc;

use num_complex::Complex64;
use signfem_mesh::{Barycentric, CellMap, Point};
use signfem_space::Space;

use crate::corner::CornerFields;
use crate::discrete::{Applied, InfiniteField, Radiation};

/// A value with its gradient.
type Reading = (Complex64, [Complex64; 3]);

/// All of a [`Solution`](crate::Solution) but its nodes' values: the corner elements, what is applied,
/// and the field beyond an open boundary. It borrows no space, so its methods must be given the solution's.
#[derive(Debug, Clone)]
pub struct Remainder {
    pub(super) corners: CornerFields,
    pub(super) applied: Option<Applied>,
    pub(super) infinite: Option<Arc<InfiniteField>>,
    /// With the scattered field's terms on the circle.
    pub(super) radiation: Option<(Radiation, Vec<Complex64>)>,
}

impl Remainder {
    /// The solution's value and gradient at a place in a cell, where `of_node` gives the nodes' values.
    pub fn within(
        &self,
        space: &Space<'_>,
        (cell, map, place): (usize, &CellMap, Barycentric),
        of_node: impl Fn(u32) -> Complex64,
    ) -> Reading {
        let held = (self.corners.at(space.mesh(), cell, place))
            .unwrap_or_else(|| space.evaluate_with(of_node, (cell, map), place));
        (self.applied.as_ref()).map_or(held, |applied| {
            applied.complete_with(space, (cell, map, place), held, Complex64::ONE)
        })
    }

    /// The same at a point beyond the open boundary. `None` within it, in a closed domain, and where the
    /// boundary is not star-shaped.
    pub fn beyond(&self, space: &Space<'_>, point: Point) -> Option<Reading> {
        match &self.radiation {
            Some((radiation, terms)) => radiation.beyond(terms, point),
            None => self
                .infinite
                .as_ref()?
                .at(self.applied.as_ref()?, space, point),
        }
    }
}
