//! A real rational function of s = −iω, in partial fractions.

use super::least_squares::{Triangle, dot};
use signfem_expression::Complex64;

/// A resonance's width goes with Im ε, so that counts for more where it is small: down to this part of |ε|.
const FAINT: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) frequency: f64,
    pub(super) epsilon: Complex64,
    /// Of the real and the imaginary part.
    weights: [f64; 2],
}

impl Sample {
    pub(super) fn new(frequency: f64, epsilon: Complex64) -> Self {
        let size = epsilon.norm().max(1.0);
        let loss = (epsilon.im / size).max(FAINT);
        Self {
            frequency,
            epsilon,
            weights: [1.0 / size, 1.0 / (size * loss.sqrt())],
        }
    }

    /// The two real equations that a complex one stands for.
    pub(super) fn equations(&self, terms: &[Complex64]) -> [Vec<f64>; 2] {
        [
            terms.iter().map(|term| term.re * self.weights[0]).collect(),
            terms.iter().map(|term| term.im * self.weights[1]).collect(),
        ]
    }
}

pub(super) fn on_axis(frequency: f64) -> Complex64 {
    Complex64::new(0.0, -frequency)
}

/// The functions that real coefficients multiply: one for a real pole, two for a pair, and 1.
pub(super) fn basis(poles: &[Complex64], s: Complex64) -> Vec<Complex64> {
    let mut terms = Vec::with_capacity(4 * poles.len() + 3);
    for pole in poles {
        let (upper, lower) = ((s - pole).inv(), (s - pole.conj()).inv());
        if pole.im == 0.0 {
            terms.push(upper);
        } else {
            terms.extend([upper + lower, Complex64::I * (upper - lower)]);
        }
    }
    terms.push(Complex64::ONE);
    terms
}

/// The least-squares problem for the coefficients.
pub(super) fn residue_problem(poles: &[Complex64], samples: &[Sample]) -> Triangle {
    let rows = samples.iter().flat_map(|sample| {
        let mut terms = basis(poles, on_axis(sample.frequency));
        terms.push(sample.epsilon);
        sample.equations(&terms)
    });
    Triangle::new(&rows.collect::<Vec<_>>())
}

#[derive(Clone, Debug)]
pub(super) struct Rational {
    /// With Re ≤ 0. One above the real axis stands for a conjugate pair.
    pub(super) poles: Vec<Complex64>,
    pub(super) coefficients: Vec<f64>,
}

impl Rational {
    /// The nearest with these poles, passive or not.
    pub(super) fn fitted(poles: Vec<Complex64>, samples: &[Sample]) -> Self {
        Self {
            coefficients: residue_problem(&poles, samples).solution(),
            poles,
        }
    }

    pub(super) fn at(&self, s: Complex64) -> Complex64 {
        (basis(&self.poles, s).iter().zip(&self.coefficients))
            .map(|(term, coefficient)| term * coefficient)
            .sum()
    }

    /// The weighted root mean square.
    pub(super) fn misfit(&self, samples: &[Sample]) -> f64 {
        let square = |sample: &Sample| {
            let error = self.at(on_axis(sample.frequency)) - sample.epsilon;
            let parts = [error.re * sample.weights[0], error.im * sample.weights[1]];
            dot(&parts, &parts)
        };
        (samples.iter().map(square).sum::<f64>() / samples.len() as f64).sqrt()
    }
}
