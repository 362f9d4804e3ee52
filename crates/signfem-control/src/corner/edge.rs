//! One edge of a patch's outline, and the triangle `ξ x(t)` between it and the corner.
//!
//! With `D = ξ ∂/∂ξ` and `J = x × x′`, the gradient there is `(b₀ Du + b₁ ∂ₜu)/ξ`, where `b₀` and `b₁` are
//! `x′/J` and `x/J` turned by a right angle. The energy has the coefficients `J bᵢ·εbⱼ`.

use num_complex::Complex64;
use signfem_assembly::Tensor;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference};
use signfem_space::Quadrature;

#[derive(Debug, Clone)]
pub(super) struct Edge {
    /// From the corner, anticlockwise.
    pub(super) ends: [Point; 2],
    /// Equally spaced from end to end.
    pub(super) nodes: Vec<usize>,
    pub(super) epsilon: Tensor<Complex64>,
}

/// What all points on the ray to one place of an edge share.
pub(super) struct Ray {
    pub(super) end: Point,
    pub(super) directions: [Point; 2],
    pub(super) coefficients: [Complex64; 3],
    /// The residual `R = ξ²J div ε∇u` leaves the energy `∫ t(1 − t) |R|²/(k(k + 1) e₁₁) dt` in each unit of `ln ξ`. This
    /// multiplies `|R/ξ|²` in its density.
    pub(super) of_residual: f64,
}

impl Edge {
    pub(super) fn ray(&self, t: f64) -> Ray {
        let (coefficients, degree) = (self.coefficients(t), (self.nodes.len() - 1) as f64);
        let stiffness = degree * (degree + 1.0) * coefficients[2].norm_sqr().sqrt();
        Ray {
            end: self.point(t),
            directions: self.directions(t),
            coefficients,
            of_residual: t * (1.0 - t) / (stiffness * self.jacobian()),
        }
    }

    pub(super) fn point(&self, t: f64) -> Point {
        add_scaled(self.ends[0], t, difference(self.ends[1], self.ends[0]))
    }

    pub(super) fn jacobian(&self) -> f64 {
        cross(self.ends[0], self.ends[1])[2]
    }

    /// `b₀` and `b₁`.
    pub(super) fn directions(&self, t: f64) -> [Point; 2] {
        let ([x, y, _], [dx, dy, _]) = (self.point(t), difference(self.ends[1], self.ends[0]));
        [[dy, -dx, 0.0], [-y, x, 0.0]].map(|vector| vector.map(|part| part / self.jacobian()))
    }

    /// `J bᵢ·εbⱼ` for the pairs 00, 01 and 11.
    pub(super) fn coefficients(&self, t: f64) -> [Complex64; 3] {
        let directions = self.directions(t);
        [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
            let flux = self.epsilon.apply(directions[j].map(Complex64::from));
            (flux[0] * directions[i][0] + flux[1] * directions[i][1]) * self.jacobian()
        })
    }

    /// Each node's polynomial at `t`, with its first two derivatives.
    pub(super) fn basis(&self, t: f64) -> impl Iterator<Item = [f64; 3]> + use<> {
        lagrange(self.nodes.len() - 1, t)
    }
}

/// The same for the equally spaced nodes of a degree.
pub(super) fn lagrange(degree: usize, t: f64) -> impl Iterator<Item = [f64; 3]> {
    (0..=degree).map(move |node| {
        let others = (0..=degree).filter(|&other| other != node);
        others.fold([1.0, 0.0, 0.0], |[value, first, second], other| {
            let slope = degree as f64 / (node as f64 - other as f64);
            let factor = slope * (t - other as f64 / degree as f64);
            [
                value * factor,
                first * factor + value * slope,
                second * factor + 2.0 * first * slope,
            ]
        })
    })
}

/// Gauss's points on `[0, 1]` with their weights, exact up to this degree.
pub(super) fn gauss(degree: usize) -> Vec<(f64, f64)> {
    let rule = Quadrature::simplex(1, degree);
    (rule.points().iter().map(|point| point[1]))
        .zip(rule.weights().iter().copied())
        .collect()
}
