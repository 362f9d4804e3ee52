//! A solution that no longer borrows its space, and is of one type whether real or complex.

use signfem_control::{Side, Solution};
use signfem_mesh::{Barycentric, Mesh};
use signfem_space::{Scalar, Space};

/// The real or the imaginary part of a solution.
pub(crate) struct Component {
    /// The node values on the positive side and on the negative side.
    pub(crate) layers: [Vec<f64>; 2],
    pub(crate) control: Option<Vec<f64>>,
}

pub(crate) struct Potential {
    /// The real part and, for a complex problem, the imaginary part.
    pub(crate) parts: Vec<Component>,
    region_layers: Vec<usize>,
}

impl Potential {
    pub(crate) fn of<T: Scalar>(solution: &Solution<T>, mesh: &Mesh) -> Self {
        let part = |take: fn(T) -> f64| {
            let taken = |values: &[T]| values.iter().map(|&value| take(value)).collect();
            Component {
                layers: [Side::Positive, Side::Negative].map(|side| taken(solution.values(side))),
                control: solution.control().map(taken),
            }
        };
        let layer = |region| usize::from(solution.side(region) == Side::Negative);
        Self {
            parts: [Some(part(T::re)), T::IS_COMPLEX.then(|| part(T::im))]
                .into_iter()
                .flatten()
                .collect(),
            region_layers: (0..mesh.region_names().len()).map(layer).collect(),
        }
    }

    /// 0 for a cell of the positive side, 1 for one of the negative side.
    pub(crate) fn layer(&self, mesh: &Mesh, cell: usize) -> usize {
        self.region_layers[mesh.region(cell)]
    }

    /// |∇u| at a point of a cell.
    pub(crate) fn field_strength(&self, space: &Space, cell: usize, point: Barycentric) -> f64 {
        let layer = self.layer(space.mesh(), cell);
        let gradients = self
            .parts
            .iter()
            .flat_map(|part| space.evaluate(&part.layers[layer], cell, point).1);
        gradients.map(|slope| slope * slope).sum::<f64>().sqrt()
    }
}
