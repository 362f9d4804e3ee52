//! Nédélec's edge elements of the first kind.
//!
//! An edge has Whitney's function and the gradients of its bubbles. A face has the gradients of its
//! bubbles, and Whitney's functions times polynomials for the rest. The gradients' curls are exactly zero.

use signfem_mesh::vector::{add_scaled, cross, scaled};
use signfem_mesh::{Barycentric, Orientation};

use super::jet::{Jet, edge_bubbles, face_polynomials, jacobi};
use super::space::{Family, Hierarchic};
use crate::frame::Frame;
use crate::scalar::Scalar;
use crate::unknowns::CellUnknowns;

/// The family of [`HCurl`].
#[derive(Debug, Clone, Copy)]
pub struct Curl;

/// Vector fields whose tangential part is continuous.
///
/// At degree p it holds the gradients of [`H1`](super::H1) of that degree, and its values and curls are
/// complete to the degree p − 1. An edge's first unknown is the circulation from its lower vertex to its higher.
pub type HCurl<'m> = Hierarchic<'m, Curl>;

impl Family for Curl {
    fn added(degree: usize) -> [usize; 3] {
        [0, 1, 2 * (degree - 1)]
    }
}

/// A value and its curl.
type Shape = ([f64; 3], [f64; 3]);

fn gradient(potential: Jet) -> Shape {
    (potential.gradient, [0.0; 3])
}

fn whitney([a, b]: [Jet; 2]) -> Shape {
    (
        add_scaled(scaled(a.value, b.gradient), -b.value, a.gradient),
        scaled(2.0, cross(a.gradient, b.gradient)),
    )
}

fn times(factor: Jet, (value, curl): Shape) -> Shape {
    (
        scaled(factor.value, value),
        add_scaled(cross(factor.gradient, value), factor.value, curl),
    )
}

fn add_face(shapes: &mut Vec<Shape>, degree: usize, [a, b, c]: [Jet; 3]) {
    let polynomials = face_polynomials(degree - 1, [a, b, c]);
    for (n, along) in jacobi(degree - 1, [1.0; 2], [a, b]).into_iter().enumerate() {
        let bubbles = n
            .checked_sub(1)
            .map_or(&[][..], |lower| &polynomials[lower]);
        shapes.extend(
            bubbles
                .iter()
                .map(|&polynomial| gradient(a * b * polynomial)),
        );
        shapes.extend(
            polynomials[n]
                .iter()
                .map(|&polynomial| times(polynomial, whitney([a, b]))),
        );
        shapes.push(times(a * along, whitney([b, c])));
    }
}

impl HCurl<'_> {
    /// The value and the curl of each of a cell's functions up to a `degree` of 1 or more, in the reference coordinates. [`Frame::gradient`] and
    /// [`Frame::curl`] carry them into space. On a triangle the curl lies along z.
    pub fn shapes(
        degree: usize,
        orientation: Orientation,
        point: Barycentric,
    ) -> Vec<([f64; 3], [f64; 3])> {
        let lambda = |corner| Jet::coordinate(2, point, corner);
        let mut shapes = Vec::with_capacity(degree * (degree + 2));
        for ends in orientation.edges().map(|ends| ends.map(lambda)) {
            shapes.push(whitney(ends));
            shapes.extend(edge_bubbles(degree, ends).map(gradient));
        }
        add_face(
            &mut shapes,
            degree,
            [0, 1, 2].map(|rank| lambda(orientation.corners()[rank])),
        );
        shapes
    }

    /// The value and the curl of a function at a `point` of a `cell`.
    pub fn evaluate<T: Scalar>(
        &self,
        coefficients: &[T],
        cell: usize,
        point: Barycentric,
    ) -> ([T; 3], [T; 3]) {
        let frame = Frame::new(&self.mesh().cell_map(cell), point);
        let (mut value, mut curl) = ([T::zero(); 3], [T::zero(); 3]);
        let shapes = Self::shapes(self.degree(), self.mesh().orientation(cell), point);
        for (&unknown, shape) in self.cell_unknowns(cell).iter().zip(shapes) {
            let (coefficient, turning) = (coefficients[unknown as usize], frame.curl(shape.1));
            for axis in 0..3 {
                value[axis] += coefficient * shape.0[axis];
                curl[axis] += coefficient * turning[axis];
            }
        }
        (frame.gradient(value), curl)
    }
}
