//! The medium that a uniform field is applied in, and the particle within it.

use signfem_assembly::Tensor;
use signfem_mesh::Point;
use signfem_mesh::vector::{norm, scaled};
use signfem_space::Scalar;

use super::applied::Applied;
use crate::problem::{Excitation, Problem};

/// The applied field and the medium it is applied in.
pub(crate) struct Host<T> {
    pub(crate) field: Point,
    pub(crate) region: usize,
    pub(crate) tensor: Tensor<T>,
    /// Its mean.
    pub(crate) epsilon: T,
    /// The directions in which a moment can be induced.
    pub(crate) directions: Vec<Point>,
    /// The cells of all other regions but a substrate.
    pub(crate) particle: Vec<u32>,
    /// Of those regions; or of the host, if there are none.
    pub(crate) measure: f64,
}

impl<T: Scalar> Host<T> {
    /// `None` for an emitter.
    pub(crate) fn of(problem: &Problem<'_, T>, applied: &Applied) -> Option<Self> {
        let (mesh, cell, background) = (problem.mesh(), applied.host, &applied.background);
        match background.excitation {
            Excitation::Uniform { .. } | Excitation::OverSubstrate { .. } => {}
            Excitation::Emitter { .. } => return None,
        }
        let (region, coefficient) = (mesh.region(cell), &problem.coefficients[mesh.region(cell)]);
        let tensor = coefficient.at(mesh.centroid(cell));
        let others = (0..problem.media.len())
            .filter(|&other| other != region && !background.is_substrate(other));
        let measure: f64 = others.map(|other| problem.media[other].measure).sum();
        let field = applied.field_in(region);
        let axis = |axis: usize| [0, 1, 2].map(|other| f64::from(axis == other));
        Some(Self {
            field,
            directions: if mesh.is_revolved() {
                vec![scaled(norm(field).recip(), field)]
            } else {
                (0..mesh.dimension()).map(axis).collect()
            },
            region,
            tensor,
            epsilon: tensor.mean(mesh.dimension()),
            particle: (0..mesh.cell_count() as u32)
                .filter(|&cell| mesh.region(cell as usize) != region || !coefficient.is_constant())
                .filter(|&cell| !background.is_substrate(mesh.region(cell as usize)))
                .collect(),
            measure: if measure > 0.0 {
                measure
            } else {
                problem.media[region].measure
            },
        })
    }

    /// `|ε_h| |E₀|²`, with the host's `ε` multiplied by `factor`.
    pub(crate) fn density(&self, factor: T) -> f64 {
        (self.epsilon * factor).abs() * self.strength()
    }

    /// `|E₀|²`.
    pub(crate) fn strength(&self) -> f64 {
        self.field
            .iter()
            .map(|component| component * component)
            .sum()
    }
}
