//! A few numbers by which the elements of one patch are compared.

use std::f64::consts::TAU;

use ndarray::{Array3, Axis, s};
use num_complex::Complex64;

use super::element::CornerElement;
use super::fan::Matrix;

/// The leading modes that an element is measured on. They make up a resolved solution.
const MODES: usize = 8;
/// The `−ln ξ` at which fields are compared: from where the roughest modes are left to the core, and in the core.
const SHALLOW: [f64; 4] = [0.04, 0.2, 0.7, 2.0];
const DEEP: [f64; 2] = [5.0, 12.0];

/// As rows, each with about the energy one.
pub(super) fn leading_modes(element: &CornerElement) -> Matrix {
    let (fan, count) = (&element.fan, MODES.min(element.fan.exponents.len()));
    let mut modes = fan.shapes.slice(s![..count, ..]).to_owned();
    for (mut mode, exponent) in modes.axis_iter_mut(Axis(0)).zip(&fan.exponents) {
        let sizes = mode.iter().map(|entry| entry.norm());
        let largest = sizes.fold(f64::MIN_POSITIVE, f64::max);
        mode /= Complex64::from(largest * (1.0 + exponent.norm()).sqrt());
    }
    modes
}

/// The fields whose traces are these rows, above the core and in it: `Du` on some rings, so that the squares sum to
/// about the energies. The core also has the values at the corner.
pub(super) fn fields(element: &CornerElement, traces: &Matrix) -> [Vec<Complex64>; 2] {
    let (count, nodes) = traces.dim();
    let depths = [&SHALLOW[..], &DEEP, &[f64::INFINITY]].concat();
    let mut profiles = Array3::zeros((3 * depths.len(), nodes, count));
    let scales = Vec::from_iter(depths.iter().map(|depth| (-depth).exp()));
    element.add_profiles(&mut profiles, &scales, &traces.t().to_owned());
    let ring = |ring: usize| {
        let weight = (TAU * depths[ring] / nodes as f64).sqrt();
        &profiles.index_axis(Axis(0), 3 * ring + 1) * Complex64::from(weight)
    };
    let corner = depths.len() - 1;
    let values = profiles.slice(s![3 * corner, 0, ..]).to_vec();
    [
        (0..SHALLOW.len()).flat_map(ring).collect(),
        (SHALLOW.len()..corner)
            .flat_map(ring)
            .chain(values)
            .collect(),
    ]
}
