//! What is applied to an open domain.
//!
//! The unknown is the total potential, since that is the small one inside a good conductor. But a
//! curved cell cannot hold a linear function, and along a distant boundary that miss would swamp the
//! particle's field. So on the *rim*, the curved cells of that boundary, a solution is its nodes'
//! function plus what the space misses of the applied potential.

use signfem_assembly::{Assembler, Integration, Sample};
use signfem_mesh::vector::{add_scaled, difference, dot, scaled};
use signfem_mesh::{Barycentric, CellMap, Facet, Point};
use signfem_space::{Numbering, Scalar, Space};

use super::background::Background;
use super::vertices::vertices_on;
use crate::error::ControlError;
use crate::problem::{Problem, Surroundings};

#[derive(Debug, Clone)]
pub(crate) struct Applied {
    pub(crate) background: Background,
    /// A cell of the host, on the open boundary.
    pub(crate) host: usize,
    /// The facets between regions, from both sides, if the background has a flux through them.
    pub(crate) crossed: Vec<Facet>,
    /// The open boundary.
    pub(crate) facets: Vec<Facet>,
    /// Rising.
    pub(crate) rim: Vec<u32>,
    /// The applied potential at each node.
    pub(crate) potential: Vec<f64>,
}

impl Applied {
    /// `border` has the facets on the boundary and between regions.
    pub(crate) fn of<T: Scalar>(
        problem: &Problem<'_, T>,
        border: &[Facet],
    ) -> Result<Option<Self>, ControlError> {
        let Surroundings::Open {
            ref facets,
            excitation,
        } = problem.surroundings
        else {
            return Ok(None);
        };
        let mesh = problem.mesh();
        let (origin, vertical) = (excitation.center(), mesh.dimension() - 1);
        let is_above = |&cell: &usize| {
            !excitation.has_substrate() || mesh.centroid(cell)[vertical] > origin[vertical]
        };
        let host = (facets
            .iter()
            .map(|facet| facet.cell as usize)
            .find(is_above))
        .ok_or(ControlError::Unsupported(
            "the mesh has no host above its substrate",
        ))?;
        let is_wall = |facet: &Facet| {
            mesh.neighbour(*facet).is_none()
                && !mesh.is_on_axis(*facet)
                && facets.binary_search(facet).is_err()
        };
        let background = Background::new(
            problem,
            excitation,
            mesh.region(host),
            border.iter().any(is_wall),
        )?;
        let potential = |point| {
            let mut ray = difference(origin, point);
            if excitation.has_substrate() {
                ray[vertical] = ray[vertical].min(0.0);
            }
            dot(excitation.field(), ray)
        };
        let is_outer = vertices_on(mesh, facets);
        let is_rim = |cell: usize| {
            mesh.cell(cell)
                .iter()
                .filter(|&&vertex| is_outer[vertex as usize])
                .count()
                > 1
                && mesh.is_curved(cell)
                && problem.coefficients[mesh.region(cell)].is_constant()
        };
        Ok(Some(Self {
            crossed: (border.iter().copied())
                .filter(|&facet| background.has_flux() && mesh.neighbour(facet).is_some())
                .collect(),
            rim: (0..mesh.cell_count() as u32)
                .filter(|&cell| is_rim(cell as usize))
                .collect(),
            potential: problem.space.interpolate(potential),
            background,
            host,
            facets: facets.clone(),
        }))
    }

    /// Where the applied potential is zero.
    pub(crate) fn origin(&self) -> Point {
        self.background.excitation.center()
    }

    /// `E₀`; in a substrate, without the background's part.
    pub(crate) fn field_in(&self, region: usize) -> Point {
        let mut field = self.background.excitation.field();
        if self.background.is_substrate(region) {
            field[self.background.vertical] = 0.0;
        }
        field
    }

    /// Adds the load of the background's flux to both columns.
    pub(super) fn add_flux<T: Scalar>(&self, columns: &mut [Vec<T>; 2], numbering: &Numbering<'_>) {
        let mut facets = self.crossed.clone();
        facets.retain(|facet| numbering.cells().binary_search(&facet.cell).is_ok());
        if facets.is_empty() {
            return;
        }
        let (assembler, integration) = (
            Assembler::over_facets(numbering, &facets),
            flux_integration(numbering.space()),
        );
        for (column, vector) in columns.iter_mut().enumerate() {
            assembler.add_to_vector(vector, &integration, |sample, local| {
                sample.add_load(
                    |q| {
                        -self
                            .background
                            .flux::<T>(sample.region(), [sample.point(q), sample.normal(q)])[column]
                    },
                    local,
                );
            });
        }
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
            scaled(-1.0, self.field_in(sample.region())),
            -1.0,
            sample.gradient_of(q, &self.potential),
        )
    }

    /// A solution's value and gradient at a place in a cell, from those of its nodes' function.
    /// The cell's `ε` is multiplied by `factor`.
    pub(crate) fn complete<T: Scalar>(
        &self,
        space: &Space<'_>,
        (cell, place): (usize, Barycentric),
        (value, gradient): (T, [T; 3]),
        factor: T,
    ) -> (T, [T; 3]) {
        let map = space.mesh().cell_map(cell);
        self.complete_with(space, (cell, &map, place), (value, gradient), factor)
    }

    /// The same, where the cell's map is at hand.
    pub(crate) fn complete_with<T: Scalar>(
        &self,
        space: &Space<'_>,
        (cell, map, place): (usize, &CellMap, Barycentric),
        (value, gradient): (T, [T; 3]),
        factor: T,
    ) -> (T, [T; 3]) {
        let (region, point) = (space.mesh().region(cell), map.point(place));
        let (mut known, mut slopes) = self.background.scaled_at(region, point, factor);
        if self.is_rim(cell) {
            let (field, (held, slope)) = (
                self.field_in(region),
                space.evaluate_with(|node| self.potential[node as usize], (cell, map), place),
            );
            known += T::real(dot(field, difference(self.origin(), point)) - held);
            slopes = [0, 1, 2].map(|axis| slopes[axis] - T::real(field[axis] + slope[axis]));
        }
        (
            value + known,
            [0, 1, 2].map(|axis| gradient[axis] + slopes[axis]),
        )
    }
}

/// For the background's flux. An emitter's varies on the scale of its distance, which a facet may reach.
pub(crate) fn flux_integration<'s>(space: &'s Space<'s>) -> Integration<'s> {
    Integration::new(space, 2 * space.degree() + 10)
}
