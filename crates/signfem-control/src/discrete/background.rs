//! The part of a potential that is known beforehand, and is left out of the unknowns.
//!
//! That is an emitter's own potential, and in a substrate the slope across its surface, which depends
//! on both `ε`. Each solves the equation within a region, so all that it leaves is its flux through the
//! facets between regions.

use std::f64::consts::PI;

use num_complex::Complex64;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, difference, dot, norm, scaled};
use signfem_space::Scalar;

use super::blocks::{SCALED, UNSCALED};
use crate::error::ControlError;
use crate::problem::{Excitation, Problem};

/// What a solution has beyond the function of its nodes' values: an emitter's own potential, and in a
/// substrate the applied potential's slope across its surface. Otherwise it is zero.
#[derive(Debug, Clone, Default)]
pub struct Background {
    pub(crate) excitation: Excitation,
    /// The coordinate across a substrate's surface.
    pub(crate) vertical: usize,
    /// Whether each region is a substrate.
    below: Vec<bool>,
    /// Each region's `ε`, where it counts.
    epsilons: Vec<Complex64>,
    /// `ε_h E₀` across the substrate's surface.
    displacement: Complex64,
}

impl Background {
    /// `has_walls` tells whether the mesh has a boundary that is not open.
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        excitation: Excitation,
        host: usize,
        has_walls: bool,
    ) -> Result<Self, ControlError> {
        let (mesh, regions) = (problem.mesh(), problem.media.len());
        let (vertical, mut below) = (mesh.dimension() - 1, vec![false; regions]);
        if excitation.has_substrate() {
            (0..mesh.cell_count()).for_each(|cell| {
                below[mesh.region(cell)] |=
                    mesh.centroid(cell)[vertical] < excitation.center()[vertical]
            });
        }
        let counts = |region: usize| match excitation {
            Excitation::Uniform { .. } => false,
            Excitation::OverSubstrate { .. } => below[region] || region == host,
            Excitation::Emitter { .. } => true,
        };
        let epsilon = |region: usize| {
            if counts(region) {
                problem.scalar(region).map(Into::into)
            } else {
                Some(Complex64::ZERO)
            }
        };
        let epsilons: Vec<Complex64> = (0..regions).map(epsilon).collect::<Option<_>>().ok_or(ControlError::Unsupported(
            "epsilon must be a constant scalar in a substrate and its host, and with an emitter in every region",
        ))?;
        if has_walls && excitation.has_background() {
            return Err(ControlError::Unsupported(
                "holes cannot be used with a substrate or an emitter",
            ));
        }
        Ok(Self {
            displacement: epsilons[host]
                * excitation.field()[vertical]
                * f64::from(excitation.has_substrate()),
            excitation,
            vertical,
            below,
            epsilons,
        })
    }

    /// Its value and gradient at a point of a region.
    pub fn at<T: Scalar>(&self, region: usize, point: Point) -> (T, [T; 3]) {
        self.scaled_at(region, point, T::one())
    }

    /// The same with the region's `ε` multiplied by `factor`, and the host's as it is.
    pub(crate) fn scaled_at<T: Scalar>(
        &self,
        region: usize,
        point: Point,
        factor: T,
    ) -> (T, [T; 3]) {
        if self.is_substrate(region) {
            let slope = -T::from_complex(self.displacement / self.epsilons[region]) / factor;
            let mut gradient = [T::zero(); 3];
            gradient[self.vertical] = slope;
            return (
                slope * (point[self.vertical] - self.excitation.center()[self.vertical]),
                gradient,
            );
        }
        let (value, gradient) = self.of_emitter(point);
        (T::real(value), gradient.map(T::real))
    }

    pub(crate) fn of_emitter(&self, point: Point) -> (f64, Point) {
        let ray = difference(point, self.excitation.center());
        let moment = match self.excitation {
            Excitation::Emitter { moment, .. } if ray != [0.0; 3] => moment,
            _ => return (0.0, [0.0; 3]),
        };
        let scale = (4.0 * PI * norm(ray).powi(3)).recip();
        let value = scale * dot(moment, ray);
        (
            value,
            add_scaled(scaled(scale, moment), -3.0 * value / dot(ray, ray), ray),
        )
    }

    pub(crate) fn is_substrate(&self, region: usize) -> bool {
        self.below.get(region) == Some(&true)
    }

    /// Whether a flux that the host's `ε` multiplies enters a substrate.
    pub(crate) fn enters_substrate(&self) -> bool {
        self.displacement != Complex64::ZERO
    }

    pub(crate) fn has_flux(&self) -> bool {
        self.enters_substrate() || matches!(self.excitation, Excitation::Emitter { .. })
    }

    /// Its flux out of `region` along `normal`, in the columns of a load.
    pub(crate) fn flux<T: Scalar>(&self, region: usize, [point, normal]: [Point; 2]) -> [T; 2] {
        let mut flux = [T::zero(); 2];
        if self.is_substrate(region) {
            flux[UNSCALED] = -T::from_complex(self.displacement) * normal[self.vertical];
        } else {
            flux[SCALED] =
                T::from_complex(self.epsilons[region]) * dot(self.of_emitter(point).1, normal);
        }
        flux
    }
}
