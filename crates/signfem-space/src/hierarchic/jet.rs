//! Polynomials in barycentric coordinates, with their gradients.

use std::ops::{Add, Mul, Sub};

use signfem_mesh::Barycentric;
use signfem_mesh::vector::{add_scaled, scaled};

/// A value, and its gradient in the reference coordinates.
#[derive(Debug, Clone, Copy)]
pub struct Jet {
    pub value: f64,
    pub gradient: [f64; 3],
}

impl Jet {
    const ONE: Jet = Jet {
        value: 1.0,
        gradient: [0.0; 3],
    };

    /// The barycentric coordinate of a corner.
    pub fn coordinate(dimension: usize, point: Barycentric, corner: usize) -> Jet {
        let slope = |axis: usize| {
            f64::from(corner == axis + 1) - f64::from(corner == 0 && axis < dimension)
        };
        Jet {
            value: point[corner],
            gradient: [0, 1, 2].map(slope),
        }
    }

    fn times(self, factor: f64) -> Jet {
        Jet {
            value: factor * self.value,
            gradient: scaled(factor, self.gradient),
        }
    }
}

impl Add for Jet {
    type Output = Jet;

    fn add(self, other: Jet) -> Jet {
        Jet {
            value: self.value + other.value,
            gradient: add_scaled(self.gradient, 1.0, other.gradient),
        }
    }
}

impl Sub for Jet {
    type Output = Jet;

    fn sub(self, other: Jet) -> Jet {
        self.add(other.times(-1.0))
    }
}

impl Mul for Jet {
    type Output = Jet;

    fn mul(self, other: Jet) -> Jet {
        Jet {
            value: self.value * other.value,
            gradient: add_scaled(
                scaled(other.value, self.gradient),
                self.value,
                other.gradient,
            ),
        }
    }
}

/// The first `count` of (a + b)ⁿ Pₙ((b − a)/(a + b)), which are orthogonal with the weight a^α b^β, for α + β > 0.
pub fn jacobi(count: usize, [alpha, beta]: [f64; 2], [a, b]: [Jet; 2]) -> Vec<Jet> {
    let (x, t) = (b - a, a + b);
    let mut values = Vec::with_capacity(count);
    let (mut before, mut last) = (Jet::ONE.times(0.0), Jet::ONE);
    for n in (1..=count).map(|n| n as f64) {
        values.push(last);
        let s = 2.0 * n + alpha + beta;
        let linear = (x.times(s * (s - 2.0)) + t.times(alpha * alpha - beta * beta)).times(s - 1.0);
        let next =
            linear * last - (t * t * before).times(2.0 * (n + alpha - 1.0) * (n + beta - 1.0) * s);
        (before, last) = (
            last,
            next.times(1.0 / (2.0 * n * (n + alpha + beta) * (s - 2.0))),
        );
    }
    values
}

/// The functions of an edge that vanish at its ends, of the degrees 2 to `degree`.
pub fn edge_bubbles(degree: usize, [a, b]: [Jet; 2]) -> impl Iterator<Item = Jet> {
    (jacobi(degree - 1, [1.0; 2], [a, b]).into_iter()).map(move |polynomial| a * b * polynomial)
}

/// λ_c times a basis of the polynomials on a face: entry n has the n + 1 that the degree n adds.
pub fn face_polynomials(count: usize, [a, b, c]: [Jet; 3]) -> Vec<Vec<Jet>> {
    let mut by_degree = vec![Vec::new(); count];
    for (i, along) in jacobi(count, [1.0; 2], [a, b]).into_iter().enumerate() {
        let across = jacobi(count - i, [2.0 * i as f64 + 3.0, 1.0], [a + b, c]);
        (by_degree[i..].iter_mut().zip(across))
            .for_each(|(list, across)| list.push(along * across * c));
    }
    by_degree
}
