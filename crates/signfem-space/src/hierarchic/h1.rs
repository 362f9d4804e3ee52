//! Continuous elements.

use signfem_mesh::{Barycentric, Orientation};

use super::jet::{Jet, edge_bubbles, face_polynomials};
use super::space::{Family, Hierarchic};
use crate::frame::Frame;
use crate::scalar::Scalar;
use crate::unknowns::CellUnknowns;

/// The family of [`H1`].
#[derive(Debug, Clone, Copy)]
pub struct Continuous;

/// The continuous functions that are polynomials on each cell. The first unknowns are the values at the vertices.
pub type H1<'m> = Hierarchic<'m, Continuous>;

impl Family for Continuous {
    fn added(degree: usize) -> [usize; 3] {
        if degree == 1 {
            [1, 0, 0]
        } else {
            [0, 1, degree - 2]
        }
    }
}

impl H1<'_> {
    /// The value and the reference gradient of each of a cell's functions up to a `degree` of 1 or more.
    pub fn shapes(
        degree: usize,
        orientation: Orientation,
        point: Barycentric,
    ) -> Vec<(f64, [f64; 3])> {
        let lambda = |corner| Jet::coordinate(2, point, corner);
        let mut shapes: Vec<Jet> = (0..3).map(lambda).collect();
        for ends in orientation.edges() {
            shapes.extend(edge_bubbles(degree, ends.map(lambda)));
        }
        let [a, b, c] = [0, 1, 2].map(|rank| lambda(orientation.corners()[rank]));
        let polynomials = face_polynomials(degree.saturating_sub(2), [a, b, c]);
        shapes.extend(
            polynomials
                .into_iter()
                .flatten()
                .map(|polynomial| a * b * polynomial),
        );
        shapes
            .iter()
            .map(|shape| (shape.value, shape.gradient))
            .collect()
    }

    /// The value and the gradient of a function at a `point` of a `cell`.
    pub fn evaluate<T: Scalar>(
        &self,
        coefficients: &[T],
        cell: usize,
        point: Barycentric,
    ) -> (T, [T; 3]) {
        let (mut value, mut gradient) = (T::zero(), [T::zero(); 3]);
        let shapes = Self::shapes(self.degree(), self.mesh().orientation(cell), point);
        for (&unknown, (shape, slopes)) in self.cell_unknowns(cell).iter().zip(shapes) {
            let coefficient = coefficients[unknown as usize];
            value += coefficient * shape;
            (0..3).for_each(|axis| gradient[axis] += coefficient * slopes[axis]);
        }
        (
            value,
            Frame::new(&self.mesh().cell_map(cell), point).gradient(gradient),
        )
    }
}
