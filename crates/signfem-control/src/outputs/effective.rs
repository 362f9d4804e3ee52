//! The effective permittivity of a lattice.
//!
//! With `uᵢ` the potential in a mean field of one along the axis `i`, it is the mean of `∇uᵢ·ε∇uⱼ` over
//! the cell. That is stationary, so its error is the square of the field's.

use signfem_mesh::Mesh;
use signfem_space::Scalar;

use crate::estimate::Norms;

/// From `∫ ∇uᵢ·ε∇uⱼ` and each axis's norms. Also gives the largest relative error on the diagonal, and the sensitivity.
pub(super) fn homogenise<T: Scalar>(
    mesh: &Mesh,
    forms: &[[T; 3]; 3],
    axes: &[Norms],
) -> ([[T; 3]; 3], [f64; 2]) {
    let [low, high] = mesh.bounding_box();
    let measure: f64 = (0..mesh.dimension())
        .map(|axis| high[axis] - low[axis])
        .product();
    let tensor = forms.map(|row| row.map(|form| form / measure));
    let largest = |size: fn(&Norms) -> f64| {
        let ratio = |(axis, norms): (usize, &Norms)| {
            size(norms) / (tensor[axis][axis].abs() * measure).max(f64::MIN_POSITIVE)
        };
        axes.iter().enumerate().map(ratio).fold(0.0, f64::max)
    };
    (
        tensor,
        [
            largest(Norms::stationary_error),
            largest(|norms| norms.energy),
        ],
    )
}
