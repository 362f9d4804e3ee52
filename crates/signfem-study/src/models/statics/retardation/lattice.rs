//! The corrections to a lattice's effective permittivity.

use super::particle::{radius_of, shielding};
use signfem_space::Complex64;
use std::f64::consts::PI;

/// The relative error of `effective`, in a cell of this `period` and of these `regions`, each a measure and an ε.
/// The `wavenumber` is that in vacuum.
///
/// The first term is Rytov's for layers of equal thickness, and grows towards Bragg's condition. The second is
/// the permeability that eddy currents give.
pub(super) fn error(
    effective: Complex64,
    period: f64,
    regions: &[(f64, Complex64)],
    wavenumber: f64,
    dimension: usize,
) -> f64 {
    let whole: f64 = regions.iter().map(|region| region.0).sum();
    let mean = |of: &dyn Fn(f64, Complex64) -> Complex64| -> Complex64 {
        (regions
            .iter()
            .map(|&(measure, epsilon)| measure / whole * of(measure, epsilon)))
        .sum()
    };
    let average = mean(&|_, epsilon| epsilon);
    let variance = mean(&|_, epsilon| (epsilon - average).norm_sqr().into()).re;
    let square = (wavenumber * period).powi(2);
    // A metal shuts the field out, and so counts for no more than the whole.
    let dispersion = square * (variance / effective.norm()).min(effective.norm()) / 48.0;
    let to_bragg = 1.0 - square * effective.re / (PI * PI);
    if to_bragg <= 0.0 && variance > 0.0 {
        return 1.0;
    }
    let eddies = mean(&|measure, epsilon| {
        let phase = (wavenumber * radius_of(measure, dimension)).powi(2);
        shielding(phase * epsilon, dimension) - shielding(phase * effective, dimension)
    });
    (dispersion / to_bragg).max(eddies.norm()).min(1.0)
}
