//! The degree at which the mesher's cells resolve the shapes. A poor forecast costs a round of refinement, and no accuracy.

use crate::tolerance::Tolerance;
use signfem_problem::{Problem, Shape};

/// A lower degree needs many cells for a near field. A higher one costs more for each unknown than it saves.
pub(crate) const DEGREES: [usize; 2] = [3, 6];
/// On the mesher's cells, which turn by 20° along a curve, each degree lowers the field's error so many times.
const GAIN: f64 = 8.0;
/// A gap, a tip or a corner makes the field strong, and its error about so many times larger. A plasmon multiplies it again.
const HOT_SPOT: f64 = 2.5;
/// A probe's error is about so many times the field's.
const AT_PROBES: f64 = 2.0;
/// The part of the tolerance that is left to the mesh, beside a reduced basis and the estimates' margin.
const SHARE: f64 = 0.45;

/// The error that the field may have, where its square times the `sensitivity` is that of a stationary output.
pub(crate) fn field_error(problem: &Problem, tolerance: Tolerance, sensitivity: f64) -> f64 {
    let of_integrals = (SHARE * tolerance.sufficient() / sensitivity).sqrt();
    let first_order = if problem.probes.is_empty() {
        tolerance.weights()[0]
    } else {
        AT_PROBES
    };
    of_integrals.min(tolerance.value / first_order)
}

/// The least degree that lowers the field's error by this `factor` from degree zero, on shapes that have or lack
/// a hot spot, and a plasmon.
pub(crate) fn least_degree(factor: f64, causes: [bool; 2]) -> usize {
    let causes = causes.map(i32::from).iter().sum();
    let degree = (factor * HOT_SPOT.powi(causes)).log(GAIN).ceil();
    (degree as usize).clamp(DEGREES[0], DEGREES[1])
}

pub(crate) fn has_corners(problem: &Problem) -> bool {
    (problem.regions.iter().flat_map(|region| &region.shapes)).any(|shape| !is_smooth(shape))
}

fn is_smooth(shape: &Shape) -> bool {
    match shape {
        Shape::Revolved(meridian) => is_smooth(meridian),
        Shape::Circle { .. } | Shape::Ellipse { .. } | Shape::Rounded { .. } => true,
        _ => false,
    }
}
