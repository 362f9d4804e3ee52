//! The solution as a function on the mesh.

use std::sync::Arc;

use signfem_assembly::{ErrorNorms, ErrorSums, Exact};
use signfem_mesh::{Barycentric, Point};
use signfem_space::{Scalar, Space};

use super::remainder::Remainder;
use crate::corner::{CornerFields, patched_cells};
use crate::discrete::{Applied, Background, InfiniteField, Radiation};
use crate::error::{ControlError, Quantity, check_region_count};
use crate::method::Statistics;
use crate::problem::Side;
use crate::warning::Warning;

/// A function that is continuous on each side. Tikhonov's may jump a little across the interface.
#[derive(Debug, Clone)]
pub struct Solution<'s, T> {
    pub(crate) space: &'s Space<'s>,
    pub(crate) sides: Vec<Side>,
    pub(crate) values: [Vec<T>; 2],
    pub(crate) corners: CornerFields,
    pub(crate) control: Option<Vec<T>>,
    /// The energy of the jump's harmonic extension into the side with the smaller `|ε|`.
    pub(crate) jump_energy: f64,
    /// As in the damped system's leftover.
    pub(crate) reaction: T,
    pub(crate) discarded: f64,
    /// What each region's `ε` was multiplied by, to limit its contrast. Empty stands for ones.
    pub(crate) factors: Vec<T>,
    pub(crate) applied: Option<Applied>,
    pub(crate) infinite: Option<Arc<InfiniteField>>,
    /// A bound on the part of the energy that the infinite elements miss.
    pub(crate) truncation: f64,
    pub(crate) radiation: Option<Radiation>,
    pub(crate) statistics: Statistics,
    pub(crate) warnings: Vec<Warning>,
}

impl<'s, T: Scalar> Solution<'s, T> {
    /// A value for each node of the space, of which those in the cells of `side` are the solution's,
    /// less its [background](Self::background).
    pub fn values(&self, side: Side) -> &[T] {
        &self.values[side as usize]
    }

    /// What an emitter or a substrate adds to the function of the nodes' values.
    pub fn background(&self) -> Background {
        (self.applied.as_ref())
            .map_or_else(Background::default, |applied| applied.background.clone())
    }

    /// What it takes, beside the [values](Self::values), to read the solution anywhere.
    pub fn remainder(&self) -> Remainder {
        let with_terms = |radiation: &Radiation| {
            let values = self.values(self.side(radiation.circle.host));
            (radiation.clone(), radiation.on_circle(values))
        };
        Remainder {
            corners: self.corners.clone(),
            applied: self.applied.clone(),
            infinite: self.infinite.clone(),
            radiation: self.radiation.as_ref().map(with_terms),
        }
    }

    /// The solution inside the corner elements.
    pub fn corner_fields(&self) -> &CornerFields {
        &self.corners
    }

    /// Whether each cell lies in one of those; empty if there are none.
    pub(crate) fn patched_cells(&self) -> Vec<bool> {
        patched_cells(
            self.space.mesh(),
            self.corners.0.iter().map(|field| &*field.element),
        )
    }

    /// Those of `cells` that lie in none.
    pub(crate) fn ordinary(&self, cells: impl Iterator<Item = u32>) -> Vec<u32> {
        let is_patched = self.patched_cells();
        cells
            .filter(|&cell| is_patched.get(cell as usize) != Some(&true))
            .collect()
    }

    /// The side of a region.
    pub fn side(&self, region: usize) -> Side {
        self.sides[region]
    }

    /// Tikhonov's control at each node; zero off the control side.
    pub fn control(&self) -> Option<&[T]> {
        self.control.as_deref()
    }

    /// How the solve went.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Reasons to doubt the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The value and gradient at `point`; `None` outside the mesh.
    pub fn evaluate(&self, point: Point) -> Option<(T, [T; 3])> {
        let (cell, place) = self.space.mesh().locate(point)?;
        Some(self.evaluate_in(cell, place))
    }

    pub(crate) fn evaluate_in(&self, cell: usize, place: Barycentric) -> (T, [T; 3]) {
        let values = self.values(self.side(self.space.mesh().region(cell)));
        let held = (self.corners.at(self.space.mesh(), cell, place))
            .unwrap_or_else(|| self.space.evaluate(values, cell, place));
        (self.applied.as_ref()).map_or(held, |applied| {
            applied.complete(self.space, (cell, place), held, T::one())
        })
    }

    /// The errors against an `exact` solution for each region.
    pub fn errors(&self, exact: &[Exact<T>]) -> Result<ErrorNorms, ControlError> {
        let mesh = self.space.mesh();
        check_region_count(mesh, exact.len())?;
        let cells = self.ordinary(0..mesh.cell_count() as u32);
        let mut sums = ErrorSums::over(self.space, &cells, &self.by_region(), exact)
            .map_err(|error| ControlError::assembling(mesh, Quantity::ExactSolution, error))?;
        for field in &self.corners.0 {
            field.integrate(|station, weight| {
                let known = exact[field.element.sectors[station.edge].region].at(station.point);
                // Beside a curved arm, a formula may be read outside its region.
                if known
                    .1
                    .iter()
                    .chain([&known.0])
                    .all(|part| part.is_finite())
                {
                    sums.add(weight, 2, known, station.reading());
                }
            });
        }
        Ok(sums.norms())
    }

    /// The values that each region reads.
    pub(crate) fn by_region(&self) -> Vec<&[T]> {
        self.sides.iter().map(|&side| self.values(side)).collect()
    }
}
