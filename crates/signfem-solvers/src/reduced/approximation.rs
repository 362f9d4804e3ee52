//! One point's solution on a growing basis, with its last change.

use ndarray::Array2;
use num_complex::Complex64;

use super::basis::ReducedBasis;
use super::projected::Projected;
use super::system::{System, load_columns};
use crate::blocks::{Block, padded};

/// The part of its energy that no solution's error need be below.
const ROUNDING: f64 = 1e-18;

/// One point's solution on the basis, as of its last update.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Approximation {
    /// Its coordinates, with a column for each load; zero where the projected system is singular.
    pub coordinates: Array2<Complex64>,
    /// What the vectors since the update before have added to them.
    pub change: Array2<Complex64>,
    /// The energy of the solution, summed over the loads.
    pub energy: f64,
    /// The energy of the change, which stands for the error; infinite where the system is singular.
    pub error: f64,
}

impl Approximation {
    pub(super) fn unsolved<S: System>(basis: &ReducedBasis<S>) -> Self {
        let nothing = Block::zeros((0, load_columns(basis.system())));
        Self {
            coordinates: nothing.clone(),
            change: nothing,
            energy: 0.0,
            error: f64::INFINITY,
        }
    }

    /// The error that is only rounding, and always will do.
    pub fn rounding(&self) -> f64 {
        (ROUNDING * self.energy).max(f64::MIN_POSITIVE)
    }

    /// For each load, the column of its coordinates and then that of their change.
    pub fn pairs(&self) -> Array2<Complex64> {
        let pairs = (self.coordinates.iter().zip(&self.change))
            .flat_map(|(&value, &change)| [value, change]);
        let shape = (self.coordinates.nrows(), 2 * self.coordinates.ncols());
        Block::from_shape_vec(shape, pairs.collect()).expect("blocks of one shape")
    }

    /// Solves anew, and measures the change. Returns the factors, for further loads.
    pub fn update<S: System>(
        &mut self,
        basis: &ReducedBasis<S>,
        parameter: &S::Parameter,
    ) -> Projected {
        let (system, factors) = (basis.system(), basis.factorise(parameter));
        let mut coordinates = factors.solve_block(basis.load(parameter).view());
        let is_finite = coordinates.iter().all(|entry| entry.is_finite());
        if !is_finite {
            coordinates.fill(Complex64::ZERO);
        }
        self.change = &coordinates - &padded(&self.coordinates, basis.width());
        self.coordinates = coordinates;
        let pairs = self.pairs();
        (self.energy, self.error) = (0.0, if is_finite { 0.0 } else { f64::INFINITY });
        for term in 0..system.matrices().len() {
            let coefficient = system.energy_coefficient(term, parameter);
            if coefficient != 0.0 {
                let [energy, _, error] = basis.forms(term, &pairs);
                self.energy += coefficient * energy.re.max(0.0);
                self.error += coefficient * error.re.max(0.0);
            }
        }
        factors
    }
}
