//! Plane meshes that fill a disc.

use std::f64::consts::{PI, TAU};

use crate::curves::{Arc, Bend};
use crate::vector::{add_scaled, cross, difference, distance, midpoint, norm};
use crate::{Facet, Mesh, MeshError, Point};

/// A point this near to a circle, as a part of its radius, lies on it.
const ROUNDING: f64 = 1e-9;
/// The widest arc of a new circle.
const WIDEST: f64 = PI / 8.0;

impl Mesh {
    /// The ends of a facet in 2D, with its cell on the left.
    fn ends(&self, facet: Facet) -> [u32; 2] {
        [1, 2].map(|step| self.cell(facet.cell as usize)[(usize::from(facet.local) + step) % 3])
    }

    /// The centre and the radius of the circle that is its whole boundary, if there is one.
    pub fn outer_circle(&self) -> Option<(Point, f64)> {
        let on = |facet: Facet, share: f64| {
            let mut place = [0.0; 4];
            (
                place[(usize::from(facet.local) + 1) % 3],
                place[(usize::from(facet.local) + 2) % 3],
            ) = (1.0 - share, share);
            self.cell_map(facet.cell as usize).point(place)
        };
        let facets = Some(self.boundary_facets()).filter(|_| self.space_dimension() == 2)?;
        let points: Vec<Point> = facets
            .iter()
            .flat_map(|&facet| [0.0, 0.3].map(|share| on(facet, share)))
            .collect();
        let farthest = |from: &dyn Fn(Point) -> f64| {
            (points.iter().copied()).max_by(|&a, &b| from(a).total_cmp(&from(b)))
        };
        let b = difference(farthest(&|point| distance(point, points[0]))?, points[0]);
        let c = difference(
            farthest(&|point| cross(b, difference(point, points[0]))[2].abs())?,
            points[0],
        );
        let ([bb, cc], area) = ([b, c].map(|side| norm(side).powi(2)), 2.0 * cross(b, c)[2]);
        let center = add_scaled(
            points[0],
            area.recip(),
            [c[1] * bb - b[1] * cc, b[0] * cc - c[0] * bb, 0.0],
        );
        let radius = distance(points[0], center);
        (points
            .iter()
            .all(|&point| (distance(point, center) - radius).abs() <= ROUNDING * radius))
        .then_some((center, radius))
    }

    /// The plane mesh with layers of cells around it, out to a circle about the middle of its box, whose
    /// radius is `margin` times the least. The new cells take the regions of those inside them.
    ///
    /// # Errors
    /// If the mesh has a hole, or the middle of its box does not see all of its boundary.
    pub fn within_circle(&self, margin: f64) -> Result<Mesh, MeshError> {
        let ([low, high], facets) = (self.bounding_box(), self.boundary_facets());
        let center = midpoint(low, high);
        let ray = |vertex: u32| difference(self.vertices[vertex as usize], center);
        let angle = |vertex: u32| ray(vertex)[1].atan2(ray(vertex)[0]);
        let opening = |facet: &Facet| {
            let [from, to] = self.ends(*facet);
            (angle(to) - angle(from)).rem_euclid(TAU)
        };
        if self.space_dimension() != 2
            || (facets.iter().map(opening).sum::<f64>() - TAU).abs() > 1e-6
            || facets.iter().any(|facet| opening(facet) >= PI)
        {
            return Err(MeshError::NotStarShaped);
        }
        let wide: Vec<usize> = facets
            .iter()
            .filter(|facet| opening(facet) > WIDEST)
            .map(|facet| facet.cell as usize)
            .collect();
        if !wide.is_empty() {
            return self.bisect(&wide)?.within_circle(margin);
        }
        let mut rim: Vec<u32> = facets.iter().map(|&facet| self.ends(facet)[0]).collect();
        rim.sort_unstable();
        let distances = || rim.iter().map(|&vertex| norm(ray(vertex)));
        let radius = margin.max(1.05) * distances().fold(0.0, f64::max);
        // Cells about twice as long as they are wide.
        let layers = ((radius / distances().fold(radius, f64::min)).ln() * rim.len() as f64
            / (2.0 * TAU))
            .ceil() as usize;
        let (mut vertices, mut cells, mut regions) = (
            self.vertices.clone(),
            self.cells.clone(),
            self.cell_regions.clone(),
        );
        for layer in 1..=layers {
            let stretch =
                |vertex: u32| (radius / norm(ray(vertex))).powf(layer as f64 / layers as f64);
            vertices.extend(
                rim.iter()
                    .map(|&vertex| add_scaled(center, stretch(vertex), ray(vertex))),
            );
        }
        let at = |layer: usize, vertex: u32| match layer {
            0 => vertex,
            _ => {
                (self.vertex_count()
                    + (layer - 1) * rim.len()
                    + rim.partition_point(|&other| other < vertex)) as u32
            }
        };
        let mut bends = self.curves.edges.clone();
        for facet in &facets {
            let ([a, b], half) = (self.ends(*facet), opening(facet) / 2.0);
            for layer in 0..layers {
                cells.extend([
                    at(layer, a),
                    at(layer + 1, a),
                    at(layer + 1, b),
                    at(layer, a),
                    at(layer + 1, b),
                    at(layer, b),
                ]);
                regions.extend([self.cell_regions[facet.cell as usize]; 2]);
            }
            bends.push((
                [at(layers, a), at(layers, b)],
                Bend::Arc(Arc {
                    radii: [radius; 2],
                    middle: angle(a) + half,
                    half,
                }),
            ));
        }
        let mut mesh =
            Mesh::new(2, vertices, cells)?.with_regions(self.region_names.clone(), regions)?;
        mesh.cusps.clone_from(&self.cusps);
        mesh.set_curves(bends);
        mesh.check_curves()
    }
}
