//! A plane wave on a wire.
//!
//! With `a = 1/ε` and `b = μ` for `H_z`, or `a = 1/μ` and `b = ε` for `E_z`, Maxwell's equations are
//! `−div(a∇u) − k₀² b u = 0`. That is taken times −1, so that loss has a positive imaginary part, as elsewhere.

use signfem_assembly::{Coefficient, Field, Tensor};
use signfem_mesh::Mesh;
use signfem_mesh::vector::distance;
use signfem_space::Scalar;

use super::material::Material;
use super::medium::survey;
use crate::error::{ControlError, Flaw, Quantity};

/// The most skin depths across a mesh. Each takes a few unknowns along a surface, so no more fit in memory.
const MOST_DEPTHS: f64 = 1e6;

/// Where a wave's electric field points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Polarization {
    /// Across the wire. The unknown is `H_z`.
    InPlane,
    /// Along it. The unknown is `E_z`.
    Axial,
}

/// A plane wave of amplitude one, with the phase zero at the origin. Time goes as `exp(−iωt)`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// The angle from the x axis to the direction in which it travels.
    pub angle: f64,
    /// `2π` over its wavelength in vacuum.
    pub wavenumber: f64,
    /// Where its electric field points.
    pub polarization: Polarization,
}

/// One point of a [spectrum](crate::Transmission::spectrum).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Light<T> {
    /// In vacuum.
    pub wavenumber: f64,
    /// What multiplies each region's `ε` and `μ`.
    pub factors: Vec<[T; 2]>,
}

impl<T> Light<T> {
    /// The point with this vacuum `wavenumber` and these `factors`.
    pub fn new(wavenumber: f64, factors: Vec<[T; 2]>) -> Self {
        Self {
            wavenumber,
            factors,
        }
    }
}

impl Wave {
    /// The wave in this direction, with this `wavenumber` in vacuum.
    pub fn new(angle: f64, wavenumber: f64, polarization: Polarization) -> Self {
        Self {
            angle,
            wavenumber,
            polarization,
        }
    }

    /// The scalar equation's materials, from each region's `ε` and `μ`.
    pub(crate) fn materials<T: Scalar>(
        &self,
        mesh: &Mesh,
        media: Vec<(Coefficient<T>, Field<T>)>,
    ) -> Result<Vec<Material<T>>, ControlError> {
        if !T::IS_COMPLEX
            || mesh.space_dimension() != 2
            || mesh.is_periodic()
            || !self.wavenumber.is_normal()
            || self.wavenumber < 0.0
        {
            return Err(ControlError::Unsupported(
                "a wave needs complex numbers, a positive wavenumber, and a plane mesh that is not periodic",
            ));
        }
        let (is_axial, square) = (
            self.polarization == Polarization::Axial,
            self.wavenumber.powi(2),
        );
        if is_axial
            && (media.iter())
                .any(|medium| matches!(medium.0.at(mesh.centroid(0)), Tensor::Anisotropic(_)))
        {
            return Err(ControlError::Unsupported(
                "an axial wave feels only epsilon along the wire: give that number in place of the matrix",
            ));
        }
        self.check_depths(mesh, &media)?;
        let (inverted, others): (Vec<_>, Vec<_>) = (media.into_iter())
            .map(|(epsilon, mu)| {
                if is_axial {
                    (Coefficient::scalar(mu), epsilon.mean(2))
                } else {
                    (epsilon, mu)
                }
            })
            .unzip();
        survey(
            mesh,
            &inverted,
            if is_axial {
                Quantity::Mu
            } else {
                Quantity::Epsilon
            },
        )?;
        // The gradient is the field turned by a right angle, and so is the inverse of a tensor.
        let invert = |tensor: Tensor<T>| match tensor {
            Tensor::Isotropic(value) => Tensor::Isotropic(-value.recip()),
            Tensor::Anisotropic([[a, b, _], [c, d, _], _]) => {
                tensor.map(|entry| entry / (b * c - a * d))
            }
        };
        let material = |(inverted, other): (Coefficient<T>, Field<T>)| {
            Material::new(inverted.map(invert)).reaction(other.map(move |value| value * square))
        };
        Ok(inverted.into_iter().zip(others).map(material).collect())
    }

    /// Refuses a region in which the field changes over too small a part of the mesh.
    fn check_depths<T: Scalar>(
        &self,
        mesh: &Mesh,
        media: &[(Coefficient<T>, Field<T>)],
    ) -> Result<(), ControlError> {
        let [low, high] = mesh.bounding_box();
        let phase = self.wavenumber * distance(low, high);
        let mut is_seen = vec![false; media.len()];
        for cell in 0..mesh.cell_count() {
            let region = mesh.region(cell);
            if std::mem::replace(&mut is_seen[region], true) {
                continue;
            }
            let ((epsilon, mu), point) = (&media[region], mesh.centroid(cell));
            let index = (epsilon.at(point).mean(2) * mu.at(point)).abs().sqrt();
            if index.is_finite() && index * phase > MOST_DEPTHS {
                return Err(ControlError::data(
                    mesh,
                    region,
                    Quantity::Epsilon,
                    Flaw::Impenetrable,
                    point,
                ));
            }
        }
        Ok(())
    }

    /// What a point of a spectrum multiplies each region's coefficient and reaction by.
    pub(crate) fn factors<T: Scalar>(&self, light: &Light<T>) -> [Vec<T>; 2] {
        let (inverted, square) = (
            usize::from(self.polarization == Polarization::Axial),
            (light.wavenumber / self.wavenumber).powi(2),
        );
        [
            light
                .factors
                .iter()
                .map(|pair| pair[inverted].recip())
                .collect(),
            light
                .factors
                .iter()
                .map(|pair| pair[1 - inverted] * square)
                .collect(),
        ]
    }
}
