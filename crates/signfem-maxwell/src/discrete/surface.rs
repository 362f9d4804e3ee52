//! A region's surface, as the strips that its facets sweep out.

use std::f64::consts::TAU;

use signfem_mesh::vector::{difference, norm};
use signfem_mesh::{Barycentric, Facet, Point};
use signfem_space::Quadrature;

use super::flux::STEP;
use crate::geometry::Meridian;

/// A facet of the cell outside, with Gauss's points on it.
#[derive(Debug)]
pub struct Strip {
    pub facet: Facet,
    /// The cell inside.
    pub inner: usize,
    pub shares: Vec<f64>,
    pub points: Vec<Barycentric>,
    pub places: Vec<Point>,
    /// The area that each stands for.
    pub areas: Vec<f64>,
}

/// The tangent of a facet over its share, by the difference of two near points.
pub fn tangent(meridian: &Meridian, facet: Facet, share: f64) -> Point {
    let map = meridian.mesh.cell_map(facet.cell as usize);
    let [ahead, behind] = [STEP, -STEP].map(|step| map.point(meridian.along(facet, share + step)));
    difference(ahead, behind).map(|part| part / (2.0 * STEP))
}

/// Those of a `region`, with enough points to interpolate a field of this `degree`, and to integrate its square.
pub fn strips(meridian: &Meridian, region: usize, degree: usize) -> Vec<Strip> {
    let rule = Quadrature::simplex(1, 2 * degree + 5);
    let shares: Vec<f64> = rule.points().iter().map(|point| point[1]).collect();
    let strip = |facets: [Facet; 2]| {
        let inner = meridian
            .sides(facets)
            .iter()
            .position(|&side| side == region)?;
        let facet = facets[1 - inner];
        let map = meridian.mesh.cell_map(facet.cell as usize);
        let points: Vec<_> = shares
            .iter()
            .map(|&share| meridian.along(facet, share))
            .collect();
        let places: Vec<_> = points.iter().map(|&point| map.point(point)).collect();
        let area = |i: usize| {
            TAU * places[i][0] * rule.weights()[i] * norm(tangent(meridian, facet, shares[i]))
        };
        Some(Strip {
            facet,
            inner: facets[inner].cell as usize,
            areas: (0..shares.len()).map(area).collect(),
            shares: shares.clone(),
            points,
            places,
        })
    };
    meridian.interfaces().filter_map(strip).collect()
}
