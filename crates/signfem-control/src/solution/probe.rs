//! The value and gradient at a place, as weights on its cell's nodes.

use signfem_mesh::{Barycentric, Mesh, Point};
use signfem_space::{Scalar, Space};

use crate::error::ControlError;

/// A value with its gradient.
pub(crate) type Reading<T> = (T, [T; 3]);

pub(crate) struct Probe {
    pub(crate) cell: usize,
    pub(crate) place: Barycentric,
    /// Each node of the cell, with its function's value and gradient.
    pub(crate) weights: Vec<(u32, [f64; 4])>,
}

impl Probe {
    pub(crate) fn new(space: &Space<'_>, cell: usize, place: Barycentric) -> Self {
        let (table, frame) = (
            space.element().tabulate(&[place]),
            space.frame(&space.mesh().cell_map(cell), place),
        );
        let weights = table
            .values(0)
            .iter()
            .zip(table.gradients(0))
            .map(|(&value, &slope)| {
                let [x, y, z] = frame.whole_gradient(value, slope);
                [value, x, y, z]
            });
        Self {
            cell,
            place,
            weights: space
                .cell_nodes(cell)
                .iter()
                .copied()
                .zip(weights)
                .collect(),
        }
    }

    /// One that reads a sum over these nodes, and stands nowhere.
    pub(crate) fn weighing(weights: Vec<(u32, [f64; 4])>) -> Self {
        Self {
            cell: 0,
            place: [0.0; 4],
            weights,
        }
    }

    pub(crate) fn locate(space: &Space<'_>, points: &[Point]) -> Result<Vec<Self>, ControlError> {
        let locate = |&point: &Point| {
            space
                .mesh()
                .locate(point)
                .map(|(cell, place)| Self::new(space, cell, place))
        };
        let probes: Option<Vec<Self>> = points.iter().map(locate).collect();
        probes.ok_or(ControlError::Unsupported("a probe lies outside the domain"))
    }

    /// Its cell, and the cells beside that in the same region.
    pub(crate) fn patch(&self, mesh: &Mesh) -> impl Iterator<Item = usize> {
        let beside = mesh
            .cell_facets(self.cell)
            .filter_map(|facet| Some(mesh.neighbour(facet)?.cell as usize));
        std::iter::once(self.cell)
            .chain(beside.filter(|&cell| mesh.region(cell) == mesh.region(self.cell)))
    }

    /// Of the function with these node values.
    pub(crate) fn read<T: Scalar>(&self, value: impl Fn(u32) -> T) -> Reading<T> {
        let mut sums = [T::zero(); 4];
        for &(node, weights) in &self.weights {
            let value = value(node);
            sums.iter_mut()
                .zip(weights)
                .for_each(|(sum, weight)| *sum += value * weight);
        }
        let [value, gradient @ ..] = sums;
        (value, gradient)
    }
}

/// The size of the value and the length of the gradient.
pub(crate) fn sizes<T: Scalar>((value, gradient): Reading<T>) -> [f64; 2] {
    [
        value.abs(),
        gradient
            .iter()
            .map(|part| part.square())
            .sum::<f64>()
            .sqrt(),
    ]
}
