//! The degree and the cells with which an automatic mesh is likely to meet its tolerance at once.
//!
//! The figures are fitted to the estimates of round wires. A poor forecast costs a round of refinement, and no accuracy.

use crate::tolerance::Tolerance;
use signfem_mesh::Mesh;
use signfem_problem::{Problem, Shape};
use std::f64::consts::PI;

/// A lower degree needs many cells for a near field. A higher one costs more for each unknown than it saves.
const DEGREES: [usize; 2] = [3, 6];
/// On the mesher's cells, which turn by 20° along a curve, the field's error at degree `p` is about the first over
/// the `p`th power of the second.
const OF_SHAPES: [f64; 2] = [1.8, 8.0];
/// Cells whose sizes differ by more than this show a gap or a tip,
const GRADED: f64 = 8.0;
/// where the field is strong, and its error about so many times larger. So does a corner, and a plasmon multiplies it again.
const HOT_SPOT: f64 = 2.5;
/// A wave's error is about this times `(kd/4)ᵖ/p!`, where `kd` is the largest phase across a cell.
const OF_WAVES: f64 = 0.14;
/// A probe's error is about so many times the field's.
const AT_PROBES: f64 = 2.0;
/// The part of the tolerance that is left to the mesh, beside a reduced basis and the estimates' margin.
const SHARE: f64 = 0.45;

/// The error that the field may have.
#[derive(Clone, Copy)]
pub(super) struct Forecast(f64);

impl Forecast {
    /// For a domain of this `size`: its radius times its mean wavenumber.
    pub(super) fn new(problem: &Problem, tolerance: Tolerance, size: f64) -> Self {
        // The field's energy over the far field's size, which is what multiplies the square of its error.
        let sensitivity = PI * size.max(1.0).powf(1.5);
        let of_sections = (SHARE * tolerance.sufficient() / sensitivity).sqrt();
        let first_order = if problem.probes.is_empty() {
            tolerance.weights()[0]
        } else {
            AT_PROBES
        };
        Self(of_sections.min(tolerance.value / first_order))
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
        let has_corners = (problem.regions.iter().flat_map(|region| &region.shapes)).any(|shape| {
            !matches!(
                **shape,
                Shape::Circle { .. } | Shape::Ellipse { .. } | Shape::Rounded { .. }
            )
        });
        let causes = i32::from(is_graded || has_corners) + i32::from(has_plasmons);
        let error = OF_SHAPES[0] * HOT_SPOT.powi(causes);
        let least =
            ((error / self.0).log(OF_SHAPES[1]).ceil() as usize).clamp(DEGREES[0], DEGREES[1]);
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
