//! The strongest field around a solid in an oblique field, where two harmonics add.

use crate::models::scalar::sum::Sum;
use signfem_mesh::Point;
use signfem_space::{Complex64, Scalar};
use std::f64::consts::SQRT_2;

/// |E|² round a circle about the axis: the coefficients of a parabola in cos φ.
pub(super) struct Intensity([f64; 3]);

impl Intensity {
    /// From the gradients of the azimuthal orders 0 and 1.
    pub(super) fn of([a, b]: [[Complex64; 3]; 2]) -> Self {
        Self([
            a[0].square() + a[1].square() + a[2].square() + 2.0 * b[2].square(),
            2.0 * SQRT_2 * (a[0] * b[0].conj() + a[1] * b[1].conj()).re,
            2.0 * (b[0].square() + b[1].square() - b[2].square()),
        ])
    }

    /// With its cos φ.
    pub(super) fn largest(&self) -> (f64, f64) {
        let [constant, slope, curvature] = self.0;
        let c = if curvature < 0.0 {
            (-0.5 * slope / curvature).clamp(-1.0, 1.0)
        } else {
            slope.signum()
        };
        (constant + c * (slope + c * curvature), c)
    }

    /// Those of |E|² and |E|⁴.
    pub(super) fn means(&self) -> [f64; 2] {
        let [a, b, c] = self.0;
        [a + 0.5 * c, a * a + 0.5 * b * b + a * c + 0.375 * c * c]
    }
}

/// The largest `|E|/|E₀|` and its place in the mesh. `None` for one harmonic, whose solve has its own.
pub(super) fn joint(sum: &Sum) -> Option<(f64, Point)> {
    let (spaces, mesh) = (&sum.discrete.spaces, &sum.discrete.domain.mesh);
    let [first, second] = sum.terms else {
        return None;
    };
    let orders = [first.layers(mesh)?, second.layers(mesh)?];
    let mut gradients =
        [(); 2].map(|()| vec![[Complex64::ZERO; 3]; spaces[0].element().nodes().len()]);
    let mut best = (0.0, 0, 1.0);
    // The gradient of a harmonic function is largest on its region's border.
    for &cell in sum.discrete.border_cells() {
        for (order, (values, layers)) in orders.iter().enumerate() {
            spaces[order].nodal_gradients(
                &values[layers[mesh.region(cell)]],
                cell,
                &mut gradients[order],
            );
        }
        for ((a, b), &node) in gradients[0]
            .iter()
            .zip(&gradients[1])
            .zip(spaces[0].cell_nodes(cell))
        {
            let (square, c) = Intensity::of([*a, *b]).largest();
            if square > best.0 {
                best = (square, node, c);
            }
        }
    }
    let (square, node, c) = best;
    let [radius, height, _] = spaces[0].node_points()[node as usize];
    Some((
        square.sqrt() / sum.applied(),
        [radius * c, height, radius * (1.0 - c * c).sqrt()],
    ))
}
