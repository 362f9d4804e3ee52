//! What multiplies a term of an affine system.

use num_complex::Complex64;

#[derive(Clone)]
pub(super) struct Weight {
    /// A fixed number,
    pub(super) unit: Complex64,
    /// and the scales with these indices.
    pub(super) scales: Vec<usize>,
    /// For a term of the damping, the two sides of its rows.
    pub(super) class: Option<Class>,
}

/// Each side's part, and the bits of its mean `|ε|`; within a part, of one.
pub(super) type Class = [(usize, u64); 2];

impl Weight {
    /// For a term of Galerkin's equations.
    pub(super) fn of(scales: impl IntoIterator<Item = usize>) -> Self {
        Self {
            unit: Complex64::ONE,
            scales: scales.into_iter().collect(),
            class: None,
        }
    }

    pub(super) fn times(&self, unit: Complex64) -> Self {
        Self {
            unit: self.unit * unit,
            ..self.clone()
        }
    }

    /// How the scales change the weight `1/max|ε|` of the term's rows.
    pub(super) fn of_rows(&self, scales: &[Complex64]) -> Option<f64> {
        let [(a, first), (b, second)] = self
            .class?
            .map(|(part, bits)| (scales[part].norm(), f64::from_bits(bits)));
        Some(first.max(second) / (a * first).max(b * second))
    }

    /// With the damping's strength `s`.
    pub(super) fn at(&self, scales: &[Complex64], strength: f64) -> Complex64 {
        let damping = (self.of_rows(scales)).map_or(self.unit, |weight| {
            self.unit * Complex64::I * strength * weight
        });
        (self.scales.iter()).fold(damping, |product, &scale| product * scales[scale])
    }
}
