//! A uniform medium, and the waves in it.

use num_complex::Complex64;

/// A medium whose amplitude falls by less than this over a radian carries light far enough for a far field.
const TRANSPARENT: f64 = 1e-3;

/// A relative permittivity and permeability.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Medium {
    /// ε.
    pub epsilon: Complex64,
    /// μ.
    pub mu: Complex64,
}

/// Which field of a wave in the xz plane lies along y.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Polarization {
    /// E, which points along y.
    S,
    /// H. Then E points along the direction of travel × y.
    P,
}

impl Medium {
    /// A medium with μ = 1.
    pub fn new(epsilon: impl Into<Complex64>) -> Self {
        Self {
            epsilon: epsilon.into(),
            mu: Complex64::ONE,
        }
    }

    /// The same with this μ.
    #[must_use]
    pub fn with_mu(self, mu: impl Into<Complex64>) -> Self {
        Self {
            mu: mu.into(),
            ..self
        }
    }

    /// The refractive index.
    pub fn index(&self) -> Complex64 {
        self.normal_index(Complex64::ZERO)
    }

    /// k_z/k₀ of the wave that decays or carries power towards +z, where k_x/k₀ is `transverse`.
    ///
    /// The root's cut lies along the negative imaginary axis, so it continues to the slight gain that a
    /// material has at a complex frequency.
    pub fn normal_index(&self, transverse: Complex64) -> Complex64 {
        let root = (self.epsilon * self.mu - transverse * transverse).sqrt();
        let is_backward = self.epsilon.re < 0.0 && self.mu.re < 0.0;
        let forward = if is_backward { -root.re } else { root.re };
        if forward + root.im < 0.0 { -root } else { root }
    }

    /// Whether ε and μ are finite and not zero.
    pub fn is_valid(&self) -> bool {
        [self.epsilon, self.mu]
            .iter()
            .all(|value| value.norm_sqr().is_normal())
    }

    /// Whether ε and μ are positive, but for a loss that leaves Im n under a thousandth of Re n.
    pub fn is_transparent(&self) -> bool {
        [self.epsilon, self.mu]
            .iter()
            .all(|value| value.im.abs() < 2.0 * TRANSPARENT * value.re)
    }

    /// Whether ε and μ are real and positive.
    pub fn is_lossless_dielectric(&self) -> bool {
        [self.epsilon, self.mu]
            .iter()
            .all(|value| value.im == 0.0 && value.re > 0.0)
    }

    /// The w for which the field u along y and ∂u/∂z over w are continuous.
    pub(crate) fn weight(&self, polarization: Polarization) -> Complex64 {
        match polarization {
            Polarization::S => self.mu,
            Polarization::P => self.epsilon,
        }
    }
}
