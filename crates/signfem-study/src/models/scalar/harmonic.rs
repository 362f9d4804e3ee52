//! The parts of an excitation that are solved apart.
//!
//! On a solid of revolution, the field along the axis drives the azimuthal order 0, and the field across
//! it the order 1. Any other problem is one part; or in a mean over orientations, one for each axis.

use crate::setup::coordinates::in_space;
use signfem_mesh::vector::{dot, norm};
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Located, Problem, ProblemError};
use signfem_space::{Scalar, Space};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// A component below this part of the vector is rounding, as that of cos(π/2) is.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Copy)]
pub(crate) struct Harmonic {
    /// The azimuthal one.
    pub(crate) order: usize,
    /// The field or the emitter's moment, as the mesh takes it.
    pub(crate) drive: Point,
    /// Its part in the square of the whole.
    pub(crate) share: f64,
    /// On a solid, the direction in (x, y) from which φ counts.
    pub(crate) azimuth: Option<[f64; 2]>,
}

impl Harmonic {
    /// Those that the problem excites, by rising order.
    pub(crate) fn all(problem: &Problem, mesh: &Mesh) -> Result<Vec<Self>, ProblemError> {
        let axes = mesh.space_dimension();
        if problem.is_averaged && !mesh.is_revolved() {
            let along = |axis: usize| Self {
                order: 0,
                drive: [0, 1, 2].map(|other| f64::from(other == axis)),
                share: 1.0 / axes as f64,
                azimuth: None,
            };
            return Ok((0..axes).map(along).collect());
        }
        let drive = match (&problem.field, &problem.emitter) {
            (Some(uniform), _) => in_space(uniform, mesh)?,
            _ if problem.periodic.is_some() => [1.0, 0.0, 0.0],
            (_, emitter) => emitter.as_ref().map_or([0.0; 3], |emitter| emitter.moment),
        };
        if !mesh.is_revolved() {
            return Ok(vec![Self {
                order: 0,
                drive,
                share: 1.0,
                azimuth: None,
            }]);
        }
        let [x, y, z] = drive;
        let across = x.hypot(y).copysign(if x == 0.0 { y } else { x });
        let is_there = |part: f64| part * part > ROUNDING * ROUNDING * dot(drive, drive);
        let azimuth = Some(if is_there(across) {
            [x / across, y / across]
        } else {
            [1.0, 0.0]
        });
        let parts = [
            (z, [0.0, z, 0.0]),
            (
                across,
                [across, 0.0, across].map(|part| part * FRAC_1_SQRT_2),
            ),
        ];
        let harmonic = |(order, (size, part)): (usize, (f64, Point))| {
            is_there(size).then(|| Self {
                order,
                drive: part,
                share: size * size / dot(drive, drive),
                azimuth,
            })
        };
        Ok(parts.into_iter().enumerate().filter_map(harmonic).collect())
    }

    pub(crate) fn space<'m>(
        &self,
        order: &Located<usize>,
        mesh: &'m Mesh,
    ) -> Result<Space<'m>, ProblemError> {
        Ok(space(order, mesh)?.with_azimuthal_order(self.order))
    }

    /// The direction in (x, y) from the axis to a point.
    pub(crate) fn towards(&self, [x, y, _]: Point) -> [f64; 2] {
        let radius = norm([x, y, 0.0]);
        if radius == 0.0 {
            self.azimuth.unwrap_or_default()
        } else {
            [x / radius, y / radius]
        }
    }

    /// A value and a gradient on the mesh as those in space, on the meridian in this direction.
    pub(crate) fn lifted<T: Scalar>(
        &self,
        [x, y]: [f64; 2],
        (value, gradient): (T, [T; 3]),
    ) -> (T, [T; 3]) {
        let Some([a, b]) = self.azimuth else {
            return (value, gradient);
        };
        let [cos, sin] = if self.order == 0 {
            [1.0, 0.0]
        } else {
            [SQRT_2 * (a * x + b * y), SQRT_2 * (a * y - b * x)]
        };
        let [radial, axial, around] = [gradient[0] * cos, gradient[1] * cos, -gradient[2] * sin];
        (
            value * cos,
            [radial * x - around * y, radial * y + around * x, axial],
        )
    }

    /// The point in space at a `place` of the mesh, whose third coordinate on a solid is across the azimuth.
    pub(crate) fn in_space(&self, place: Point) -> Point {
        let [along, height, across] = place;
        self.azimuth.map_or(place, |[a, b]| {
            [a * along - b * across, b * along + a * across, height]
        })
    }
}

pub(crate) fn space<'m>(order: &Located<usize>, mesh: &'m Mesh) -> Result<Space<'m>, ProblemError> {
    Space::lagrange(mesh, order.value).map_err(|error| order.origin.error(error.to_string()))
}
