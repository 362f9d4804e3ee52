//! The degree and the cells with which an automatic mesh is likely to meet its tolerance at once.
//!
//! The figures are fitted to the estimates of round wires. A poor forecast costs a round of refinement, and no accuracy.

use crate::models::scalar::degree::{DEGREES, field_error, has_corners, least_degree};
use crate::tolerance::Tolerance;
use signfem_mesh::Mesh;
use signfem_problem::Problem;
use std::f64::consts::PI;

/// The field's error that the shapes would leave at degree zero.
const OF_SHAPES: f64 = 1.8;
/// Cells whose sizes differ by more than this show a gap or a tip.
const GRADED: f64 = 8.0;
/// A wave's error is about this times `(kd/4)ᵖ/p!`, where `kd` is the largest phase across a cell.
const OF_WAVES: f64 = 0.14;

/// The error that the field may have.
#[derive(Clone, Copy)]
pub(super) struct Forecast(f64);

impl Forecast {
    /// For a domain of this `size`: its radius times its mean wavenumber.
    pub(super) fn new(problem: &Problem, tolerance: Tolerance, size: f64) -> Self {
        // The field's energy over the far field's size, which is what multiplies the square of its error.
        let sensitivity = PI * size.max(1.0).powf(1.5);
        Self(field_error(problem, tolerance, sensitivity))
    }

    /// The largest phase across a cell of this `degree`.
    pub(super) fn phase(self, degree: usize) -> f64 {
        let factorial: f64 = (1..=degree).map(|factor| factor as f64).product();
        4.0 * (self.0 / OF_WAVES * factorial).powf((degree as f64).recip())
    }

    /// Of those that the shapes allow, the one with the least work once the cells with these `phases` are divided.
    pub(super) fn degree(
        self,
        problem: &Problem,
        mesh: &Mesh,
        phases: &[f64],
        has_plasmons: bool,
    ) -> usize {
        let diameters = || (0..mesh.cell_count()).map(|cell| mesh.diameter(cell));
        let is_graded =
            diameters().fold(0.0, f64::max) > GRADED * diameters().fold(f64::INFINITY, f64::min);
        let causes = [is_graded || has_corners(problem), has_plasmons];
        let least = least_degree(OF_SHAPES / self.0, causes);
        // The entries of a factor, and of the products with a basis, grow a little faster than the unknowns.
        let work = |&degree: &usize| cells(phases, self.phase(degree)) * (degree as f64).powf(2.5);
        (least..=DEGREES[1])
            .min_by(|a, b| work(a).total_cmp(&work(b)))
            .unwrap_or(least)
    }
}

/// About the cells that bisection makes of those with these `phases`, until none has more than `most`.
pub(super) fn cells(phases: &[f64], most: f64) -> f64 {
    // A bisection overshoots, and spreads to the neighbours.
    let parts = |phase: &f64| {
        if *phase > most {
            2.0 * (phase / most).powi(2)
        } else {
            1.0
        }
    };
    phases.iter().map(parts).sum()
}
