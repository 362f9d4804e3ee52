//! The error at a singular corner, of which a residual shows only a part.

use std::collections::HashMap;

use rayon::prelude::*;
use signfem_mesh::{Mesh, Point};

use crate::assessment::Assessment;

/// So close to a critical interval no mesh resolves the corner, whatever its weight.
const LEAST_EXPONENT: f64 = 0.1;

/// Weights that make refinement favour the cells at singular corners.
///
/// The problem's inverse grows like 1/λ² as a corner's exponent λ tends to zero, and the error
/// beside its residual with it. In 2D it costs few cells to refine a corner until that is harmless.
/// Edges in 3D, critical corners and those with an element get no weight.
#[derive(Debug, Clone, Default)]
pub struct Amplification(HashMap<[u64; 3], f64>);

fn key(point: Point) -> [u64; 3] {
    point.map(f64::to_bits)
}

impl Amplification {
    /// The weights of an assessment's corners.
    pub fn new(assessment: &Assessment) -> Amplification {
        let corners = assessment.corners().par_iter().filter(|corner| {
            assessment.dimension == 2 && !corner.is_critical() && !corner.has_element
        });
        let weights = corners.filter_map(|corner| {
            let exponent = corner.exponent()?.re.max(LEAST_EXPONENT);
            (exponent < 1.0).then(|| (key(corner.point), exponent.powi(-2)))
        });
        Amplification(weights.collect())
    }

    /// The weight of a cell of the assessed mesh, or of a refinement of it: 1 away from the corners.
    pub fn weight(&self, mesh: &Mesh, cell: usize) -> f64 {
        let points = mesh
            .cell(cell)
            .iter()
            .map(|&vertex| mesh.vertices()[vertex as usize]);
        points
            .filter_map(|point| self.0.get(&key(point)))
            .copied()
            .fold(1.0, f64::max)
    }
}
