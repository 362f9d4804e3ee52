//! The derivative of a cell's map at a point, inverted.

use signfem_mesh::vector::cross;
use signfem_mesh::{Barycentric, CellMap};

use crate::scalar::Scalar;

/// Carries gradients and measures from the reference simplex to a point of a cell.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    /// Row `j` is the gradient of the reference coordinate `ξⱼ`.
    inverse: [[f64; 3]; 3],
    determinant: f64,
    /// What the value and the radial slope add to the third component of a gradient.
    around: [f64; 2],
}

impl Frame {
    /// The frame of `map` at `point`.
    #[inline]
    pub fn new(map: &CellMap, point: Barycentric) -> Self {
        let [[a, b, c], [d, e, f], [g, h, i]] = map.jacobian(point);
        let cofactors = [e * i - f * h, f * g - d * i, d * h - e * g];
        let determinant = a * cofactors[0] + b * cofactors[1] + c * cofactors[2];
        let scale = determinant.recip();
        let inverse = [
            [
                cofactors[0] * scale,
                (c * h - b * i) * scale,
                (b * f - c * e) * scale,
            ],
            [
                cofactors[1] * scale,
                (a * i - c * g) * scale,
                (c * d - a * f) * scale,
            ],
            [
                cofactors[2] * scale,
                (b * g - a * h) * scale,
                (a * e - b * d) * scale,
            ],
        ];
        Self {
            inverse,
            determinant,
            around: [0.0; 2],
        }
    }

    /// The same at this `radius` in a solid of revolution, for functions of an azimuthal `order` m.
    pub(crate) fn revolved(self, radius: f64, order: usize) -> Self {
        // Such a function vanishes on the axis, where m u/r becomes m ∂ᵣu.
        let (order, is_on_axis) = (order as f64, radius < 1e-8 * self.determinant.sqrt());
        Self {
            around: if is_on_axis {
                [0.0, order]
            } else {
                [order / radius, 0.0]
            },
            ..self
        }
    }

    /// [`Self::gradient`], and in a solid of revolution m u/r as its third component.
    #[inline]
    pub fn whole_gradient<T: Scalar>(&self, value: T, reference: [T; 3]) -> [T; 3] {
        let [x, y, z] = self.gradient(reference);
        [x, y, z + value * self.around[0] + x * self.around[1]]
    }

    /// The ratio of a measure in the cell to the same on the reference simplex.
    #[inline]
    pub fn determinant(&self) -> f64 {
        self.determinant
    }

    /// The gradient in space, from the gradient in the reference coordinates.
    #[inline]
    pub fn gradient<T: Scalar>(&self, reference: [T; 3]) -> [T; 3] {
        let [x, y, z] = &self.inverse;
        let along =
            |axis: usize| reference[0] * x[axis] + reference[1] * y[axis] + reference[2] * z[axis];
        [along(0), along(1), along(2)]
    }

    /// The curl in space, from that in the reference coordinates. An edge element's value is carried as a
    /// [gradient](Self::gradient) is; the two make Piola's covariant map.
    #[inline]
    pub fn curl(&self, reference: [f64; 3]) -> [f64; 3] {
        let [x, y, z] = self.inverse;
        let columns = [cross(y, z), cross(z, x), cross(x, y)];
        [0, 1, 2].map(|axis| (0..3).map(|j| reference[j] * columns[j][axis]).sum())
    }

    /// The reference vector whose product with a reference gradient is that of `vector` with the gradient.
    #[inline]
    pub fn pull_back<T: Scalar>(&self, vector: [T; 3]) -> [T; 3] {
        let along = |row: &[f64; 3]| vector[0] * row[0] + vector[1] * row[1] + vector[2] * row[2];
        [
            along(&self.inverse[0]),
            along(&self.inverse[1]),
            along(&self.inverse[2]),
        ]
    }
}
