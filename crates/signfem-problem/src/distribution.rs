//! How a parameter varies from particle to particle.

/// Beyond so many deviations lies a part in 10⁹, which no resonance lifts to a tolerance.
const REACH: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Law {
    Normal { deviation: f64 },
    Lognormal { deviation: f64 },
    Uniform { width: f64 },
}

/// An entry of `[distribution]`. Its values are a function of a score, which is normal or uniform about zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Spread {
    pub(crate) parameter: String,
    pub(crate) mean: f64,
    pub(crate) law: Law,
}

impl Spread {
    /// The parameter's name.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The parameter's value at a score.
    pub fn value(&self, score: f64) -> f64 {
        match self.law {
            Law::Normal { deviation } => self.mean + deviation * score,
            Law::Uniform { width } => self.mean + 0.5 * width * score,
            Law::Lognormal { .. } => {
                self.mean * (self.shape() * (score - 0.5 * self.shape())).exp()
            }
        }
    }

    /// The density of the scores, but for a factor.
    pub fn density(&self, score: f64) -> f64 {
        match self.law {
            Law::Uniform { .. } => 1.0,
            _ => (-0.5 * score * score).exp(),
        }
    }

    /// The scores that count.
    pub fn span(&self) -> [f64; 2] {
        match self.law {
            Law::Uniform { .. } => [-1.0, 1.0],
            // Scattering goes with the sixth power of a size, which shifts a lognormal's weight so far.
            _ => [-REACH, REACH + 6.0 * self.shape()],
        }
    }

    /// The deviation of a lognormal's logarithm.
    fn shape(&self) -> f64 {
        match self.law {
            Law::Lognormal { deviation } => (deviation / self.mean).powi(2).ln_1p().sqrt(),
            _ => 0.0,
        }
    }
}
