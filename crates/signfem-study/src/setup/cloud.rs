//! How a particle is spread in space, from points that fill it evenly.

use signfem_mesh::vector::{add_scaled, difference, norm};
use signfem_mesh::{Mesh, Point};
use std::f64::consts::{PI, TAU};

/// So many give its means to a few percent.
const POINTS: usize = 256;
/// The powers of 1/φ₄, where φ₄⁵ = φ₄ + 1: their multiples fill four dimensions evenly.
const STEPS: [f64; 4] = [
    0.856_674_883_854_5,
    0.733_891_856_627_1,
    0.628_706_721_037_8,
    0.538_597_257_223_6,
];

pub(crate) type Matrix = [[f64; 3]; 3];

/// In space, also for a solid of revolution.
pub(crate) struct Cloud {
    /// Each region's area or volume; zero outside the particle.
    pub(crate) measures: Vec<f64>,
    pub(crate) center: Point,
    pub(crate) covariance: Matrix,
    /// The mean over pairs of points of the term in k² of Green's tensor: (I + r̂r̂)/8πr, or in 2D
    /// (2r̂r̂ − I)/8π − I ln r/4π.
    pub(crate) coupling: Matrix,
}

impl Cloud {
    pub(crate) fn of(mesh: &Mesh, is_particle: impl Fn(usize) -> bool) -> Self {
        let mut measures = mesh.region_measures();
        (measures.iter_mut().enumerate())
            .for_each(|(region, measure)| *measure *= f64::from(is_particle(region)));
        let points = weighted_points(mesh, &measures);
        let total: f64 = points.iter().map(|point| point.1).sum();
        let center = (points.iter()).fold([0.0; 3], |sum, &(point, weight)| {
            add_scaled(sum, weight / total, point)
        });
        let (mut covariance, mut coupling, mut pairs) = ([[0.0; 3]; 3], [[0.0; 3]; 3], 0.0);
        for (index, &(point, weight)) in points.iter().enumerate() {
            add(
                &mut covariance,
                0.0,
                weight / total,
                difference(point, center),
            );
            for &(other, other_weight) in &points[..index] {
                let (ray, both) = (difference(point, other), weight * other_weight);
                let length = norm(ray);
                let [even, along] = match mesh.space_dimension() {
                    3 => [length.recip(); 2],
                    _ => [-1.0 - 2.0 * length.ln(), 2.0],
                };
                add(
                    &mut coupling,
                    both * even,
                    both * along / (length * length),
                    ray,
                );
                pairs += both;
            }
        }
        let coupling = coupling.map(|row| row.map(|entry| entry / (8.0 * PI * pairs)));
        Self {
            measures,
            center,
            covariance,
            coupling,
        }
    }
}

/// Adds `even` I + `along` v vᵀ.
fn add(sum: &mut Matrix, even: f64, along: f64, vector: Point) {
    for (axis, row) in sum.iter_mut().enumerate() {
        *row = add_scaled(*row, along * vector[axis], vector);
        row[axis] += even;
    }
}

/// Each cell gets points by its measure. Their weights make up for the girth that varies within it.
fn weighted_points(mesh: &Mesh, measures: &[f64]) -> Vec<(Point, f64)> {
    let (share, dimension) = (
        measures.iter().sum::<f64>() / POINTS as f64,
        mesh.dimension(),
    );
    let (mut points, mut covered) = (Vec::new(), 0.0);
    for cell in (0..mesh.cell_count()).filter(|&cell| measures[mesh.region(cell)] > 0.0) {
        covered += mesh.cell_measure(cell);
        while (points.len() as f64 + 0.5) * share < covered {
            let [turn, mut cuts @ ..] =
                STEPS.map(|step| (0.5 + step * points.len() as f64).fract());
            cuts[dimension..].fill(1.0);
            cuts.sort_by(f64::total_cmp);
            let point = (mesh.cell_map(cell)).point([
                cuts[0],
                cuts[1] - cuts[0],
                cuts[2] - cuts[1],
                1.0 - cuts[2],
            ]);
            let (sin, cos) = (TAU * turn).sin_cos();
            let in_space = if mesh.is_revolved() {
                [point[0] * cos, point[0] * sin, point[1]]
            } else {
                point
            };
            points.push((
                in_space,
                mesh.girth(point) / mesh.girth(mesh.centroid(cell)),
            ));
        }
    }
    points
}
