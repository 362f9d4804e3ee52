//! The uniform field that is applied to an open domain.
//!
//! The unknown is the total potential, since that is the small one inside a good conductor. But a
//! curved cell cannot hold a linear function, and along a distant boundary that miss would swamp the
//! particle's field. So on the *rim*, the curved cells of that boundary, a solution is its nodes'
//! function plus what the space misses of the applied potential.

use signfem_assembly::Sample;
use signfem_mesh::vector::{add_scaled, difference, dot, scaled};
use signfem_mesh::{Barycentric, Facet, Point};
use signfem_space::{Scalar, Space};

use super::boundary::Boundary;
use super::vertices::vertices_on;
use crate::problem::{Kind, Problem};

#[derive(Debug, Clone)]
pub(crate) struct Applied {
    /// `E₀`.
    pub(crate) field: Point,
    /// Where the applied potential is zero.
    pub(crate) origin: Point,
    /// The open boundary.
    pub(crate) facets: Vec<Facet>,
    /// Rising.
    pub(crate) rim: Vec<u32>,
    /// The applied potential at each node.
    pub(crate) potential: Vec<f64>,
}

impl Applied {
    pub(crate) fn of<T: Scalar>(
        problem: &Problem<'_, T>,
        boundary: &Boundary<'_, T>,
    ) -> Option<Self> {
        let mut open = boundary
            .given
            .iter()
            .filter_map(|&(facet, condition)| match condition.0 {
                Kind::AppliedField { uniform, center } => Some((facet, uniform, center)),
                _ => None,
            })
            .peekable();
        let (mesh, &(_, field, origin)) = (problem.mesh(), open.peek()?);
        let facets: Vec<Facet> = open.map(|entry| entry.0).collect();
        let is_outer = vertices_on(mesh, &facets);
        let is_rim = |cell: usize| {
            mesh.cell(cell)
                .iter()
                .filter(|&&vertex| is_outer[vertex as usize])
                .count()
                > 1
                && mesh.is_curved(cell)
                && problem.coefficients[mesh.region(cell)].is_constant()
        };
        Some(Self {
            field,
            origin,
            facets,
            rim: (0..mesh.cell_count() as u32)
                .filter(|&cell| is_rim(cell as usize))
                .collect(),
            potential: problem
                .space
                .interpolate(|point| dot(field, difference(origin, point))),
        })
    }

    pub(crate) fn is_rim(&self, cell: usize) -> bool {
        self.rim.binary_search(&(cell as u32)).is_ok()
    }

    /// The gradient that a solution has beyond its nodes' function, at point `q` of a sample.
    pub(crate) fn missed_gradient(&self, sample: &Sample<'_>, q: usize) -> Point {
        if !self.is_rim(sample.cell()) {
            return [0.0; 3];
        }
        add_scaled(
            scaled(-1.0, self.field),
            -1.0,
            sample.gradient_of(q, &self.potential),
        )
    }

    /// A solution's value and gradient at a place in a cell, from those of its nodes' function.
    pub(crate) fn complete<T: Scalar>(
        &self,
        space: &Space<'_>,
        (cell, place): (usize, Barycentric),
        (value, gradient): (T, [T; 3]),
    ) -> (T, [T; 3]) {
        if !self.is_rim(cell) {
            return (value, gradient);
        }
        let (held, slope) = space.evaluate(&self.potential, cell, place);
        let whole = dot(
            self.field,
            difference(self.origin, space.mesh().cell_map(cell).point(place)),
        );
        (
            value + T::real(whole - held),
            [0, 1, 2].map(|axis| gradient[axis] - T::real(self.field[axis] + slope[axis])),
        )
    }
}
