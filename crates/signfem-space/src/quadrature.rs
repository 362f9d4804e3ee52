//! Quadrature on a simplex: symmetric rules, and rules graded towards a singular vertex.

use fenris_quadrature::{polyquad, univariate};
use signfem_mesh::Barycentric;

/// Points of a simplex with positive weights that sum to one: multiply by the simplex's measure.
#[derive(Debug, Clone)]
pub struct Quadrature {
    points: Vec<Barycentric>,
    weights: Vec<f64>,
}

impl Quadrature {
    /// A rule that is exact to `degree` on a segment, triangle or tetrahedron.
    ///
    /// # Panics
    /// If `dimension` is not 1, 2 or 3.
    pub fn simplex(dimension: usize, degree: usize) -> Self {
        let tabulated = match dimension {
            1 => Ok(Self::from_biunit(univariate::gauss(degree / 2 + 1))),
            2 => polyquad::triangle(degree.max(1)).map(Self::from_biunit),
            3 => polyquad::tetrahedron(degree.max(1)).map(Self::from_biunit),
            _ => panic!("no simplex of dimension {dimension} is supported"),
        };
        tabulated.unwrap_or_else(|_| Self::cone(dimension, degree, 0, &[0.0, 1.0]))
    }

    /// A rule for an integrand like `rᵖ` at `vertex` of a triangle or tetrahedron: layers that shrink
    /// towards it, down to `depth` times the simplex's size. Each is exact to `degree` at least.
    pub fn graded(dimension: usize, degree: usize, vertex: usize, depth: f64) -> Self {
        const RATIO: f64 = 0.25;
        let inner =
            |&radius: &f64| (radius > depth.max(f64::MIN_POSITIVE)).then_some(radius * RATIO);
        let mut radii: Vec<f64> = std::iter::successors(Some(1.0), inner)
            .chain([0.0])
            .collect();
        radii.reverse();
        Self::cone(dimension, degree.max(9), vertex, &radii)
    }

    /// The points.
    #[inline]
    pub fn points(&self) -> &[Barycentric] {
        &self.points
    }

    /// The weight of each point.
    #[inline]
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// From a rule on the simplex with the corner (−1, …, −1) and legs of length two.
    fn from_biunit<const D: usize>((weights, points): (Vec<f64>, Vec<[f64; D]>)) -> Self {
        let total: f64 = weights.iter().sum();
        let barycentric = |point: &[f64; D]| {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                point
                    .get(axis)
                    .map_or(0.0, |coordinate| 0.5 * (coordinate + 1.0))
            });
            [1.0 - x - y - z, x, y, z]
        };
        Self {
            points: points.iter().map(barycentric).collect(),
            weights: weights.iter().map(|weight| weight / total).collect(),
        }
    }

    /// The simplex as a cone from `vertex`: Gauss points between successive `radii`, times a rule on the base.
    fn cone(dimension: usize, degree: usize, vertex: usize, radii: &[f64]) -> Self {
        let (base, line) = (
            Self::simplex(dimension - 1, degree),
            Self::simplex(1, degree + dimension - 1),
        );
        let mut rule = Self {
            points: Vec::new(),
            weights: Vec::new(),
        };
        for layer in radii.windows(2) {
            for (along, line_weight) in line.points.iter().zip(&line.weights) {
                let radius = along[0] * layer[0] + along[1] * layer[1];
                let weight = line_weight
                    * (layer[1] - layer[0])
                    * dimension as f64
                    * radius.powi(dimension as i32 - 1);
                for (across, base_weight) in base.points.iter().zip(&base.weights) {
                    let mut point = [
                        1.0 - radius,
                        radius * across[0],
                        radius * across[1],
                        radius * across[2],
                    ];
                    point.swap(0, vertex);
                    rule.points.push(point);
                    rule.weights.push(weight * base_weight);
                }
            }
        }
        rule
    }
}
