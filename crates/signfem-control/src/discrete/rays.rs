//! The rays along which the open boundary goes to infinity: their centre, and the degree on them.
//!
//! On the ray `c + r/t`, the field of a charge at `c + p` is analytic in `t` but where `r − t p` has
//! zero length in the host's metric. Polynomials on `0 ≤ t ≤ 1` converge like a power of the Bernstein
//! ellipse through that point, and the particle's charges lie on its surface.

use num_complex::Complex64;
use signfem_assembly::Integration;
use signfem_mesh::vector::{bounding_box, cross, difference, dot, midpoint, norm};
use signfem_mesh::{Facet, Point};
use signfem_space::Scalar;

use super::applied::Applied;
use crate::problem::{Problem, magnitude};
use crate::warning::Warning;

/// The least cosine between a ray and the boundary's normal.
pub(super) const GRAZING: f64 = 0.02;
/// Of the boundary and of the particle, so many points are compared.
const SAMPLES: usize = 200;
/// In 2D and in 3D, where the boundary holds far more of the nodes.
const HIGHEST_DEGREE: [usize; 2] = [32, 12];
/// The energy's error is brought below ten to the minus this, less twice the space's degree.
const DIGITS: [usize; 2] = [8, 4];
/// A bound on the energy's relative error above this draws a warning.
const DOUBTFUL: f64 = 1e-3;
/// The ellipse that is assumed where the host itself has sources or varies.
const UNEVEN_HOST: f64 = 3.0;

pub(super) struct Rays {
    pub(super) center: Point,
    /// Of the polynomials in `t`.
    pub(super) degree: usize,
    /// A bound on the part of the energy that they miss.
    pub(super) truncation: f64,
    pub(super) warning: Option<Warning>,
}

impl Rays {
    /// `border` has the facets on the boundary and between regions.
    pub(super) fn choose<T: Scalar>(
        problem: &Problem<'_, T>,
        applied: &Applied,
        border: &[Facet],
    ) -> Self {
        let (mesh, dimension) = (problem.mesh(), problem.mesh().dimension());
        let region = |facet: Facet| mesh.region(facet.cell as usize);
        let mut is_host = vec![false; problem.media.len()];
        applied
            .facets
            .iter()
            .for_each(|&facet| is_host[region(facet)] = true);
        let on_particle = |facet: &&Facet| {
            is_host[region(**facet)]
                && mesh.neighbour(**facet).map_or(
                    applied.facets.binary_search(facet).is_err() && !mesh.is_on_axis(**facet),
                    |other| !is_host[region(other)],
                )
        };
        let charges: Vec<Point> = (border.iter().filter(on_particle))
            .flat_map(|&facet| mesh.facet_vertices(facet))
            .map(|vertex| mesh.vertices()[vertex as usize])
            .collect();
        let integration = Integration::new(problem.space, 2);
        let (mut sample, mut outline) = (integration.sample(), Vec::new());
        for &facet in &applied.facets {
            let sample = sample.move_to_facet(facet);
            outline.extend((0..sample.count()).map(|q| (sample.point(q), sample.normal(q))));
        }

        let host = applied.host;
        let tensor =
            magnitude(&problem.coefficients[mesh.region(host)], dimension).at(mesh.centroid(host));
        let size = tensor.mean(dimension);
        let rows = [0, 1, 2].map(|axis| {
            let unit = [0, 1, 2].map(|other| f64::from(axis == other));
            if axis < dimension {
                tensor.apply(unit).map(|entry| entry / size)
            } else {
                unit
            }
        });
        let inverse = [0, 1, 2].map(|axis| cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]));
        let inner = |a: Point, b: Point| dot(a, inverse.map(|row| dot(row, b)));
        let rate = |mut center: Point| {
            // The axis and a substrate's surface must be made of rays.
            if mesh.is_revolved() {
                center[0] = 0.0;
            }
            if applied.background.excitation.has_substrate() {
                center[dimension - 1] = applied.origin()[dimension - 1];
            }
            let sees = |&(point, normal): &(Point, Point)| {
                let ray = difference(point, center);
                dot(ray, normal) > GRAZING * norm(ray)
            };
            let ellipses = thinned(&outline).flat_map(|&(point, _)| {
                thinned(&charges).map(move |&charge| {
                    let (ray, charge) = (difference(point, center), difference(charge, center));
                    bernstein(inner(charge, charge), inner(charge, ray), inner(ray, ray))
                })
            });
            (
                outline.iter().all(sees),
                ellipses.fold(f64::INFINITY, f64::min),
                center,
            )
        };
        let middle = |[low, high]: [Point; 2]| midpoint(low, high);
        let candidates = [
            Some(applied.origin()),
            (!charges.is_empty()).then(|| middle(bounding_box(charges.iter().copied()))),
            Some(middle(mesh.bounding_box())),
        ];
        let (is_star, mut ellipse, center) = (candidates.into_iter().flatten().map(rate))
            .max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .expect("there are candidates");

        let hosts: Vec<usize> = (0..is_host.len())
            .filter(|&region| is_host[region])
            .collect();
        let is_even = |&region: &usize| {
            problem.coefficients[region].is_constant() && !problem.has_source(region)
        };
        if hosts.len() > 1 || !hosts.iter().all(is_even) {
            ellipse = ellipse.min(UNEVEN_HOST);
        }
        let digits = (DIGITS[dimension - 2] + 2 * problem.space.degree()) as f64;
        let degree = ((digits / (2.0 * ellipse.log10().max(0.0))).ceil() as usize)
            .max(mesh.space_dimension() + problem.space.azimuthal_order())
            .min(HIGHEST_DEGREE[dimension - 2]);
        let truncation = ellipse.powi(-2 * degree as i32);
        let is_near = truncation > DOUBTFUL;
        Self {
            center,
            degree,
            // Beyond that the warning stands for it.
            truncation: truncation.min(DOUBTFUL),
            warning: (!is_star)
                .then_some(Warning::NotStarShaped)
                .or(is_near.then_some(Warning::NearOpenBoundary)),
        }
    }
}

fn thinned<V>(items: &[V]) -> impl Iterator<Item = &V> {
    items.iter().step_by(items.len().div_ceil(SAMPLES).max(1))
}

/// The parameter of the ellipse about `[0, 1]` through the roots of `a t² − 2 b t + c`.
fn bernstein(a: f64, b: f64, c: f64) -> f64 {
    let root = Complex64::new(b, (a * c - b * b).max(0.0).sqrt()) / a;
    let axis = root.norm() + (root - 1.0).norm();
    if axis.is_finite() {
        axis + (axis * axis - 1.0).max(0.0).sqrt()
    } else {
        f64::INFINITY
    }
}
