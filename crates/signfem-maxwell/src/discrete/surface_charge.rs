//! The surface charge, which is the jump of E·n.

use num_complex::Complex64;
use signfem_mesh::vector::norm;
use signfem_mesh::{Facet, Point};

use super::field::Field;
use super::surface::tangent;

/// Enough to draw a polynomial of the highest degree.
const SAMPLES: u32 = 8;

/// The charge at a point of a region's surface. It has no estimate.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Charge {
    /// The point in space.
    pub point: Point,
    /// Its radius and its height along the axis.
    pub place: [f64; 2],
    /// The charge for each area, over ε₀.
    pub density: Complex64,
}

impl Field<'_> {
    /// The charge along the regions' surfaces, in the half-plane that leaves the axis `toward` a direction. There is a line
    /// of samples for each edge of the mesh.
    pub fn surface_charge(&self, toward: Point) -> Vec<Vec<Charge>> {
        let (meridian, [x, y, _]) = (&self.discrete.meridian, self.axes.components(toward));
        let (sin, cos) = y.atan2(x).sin_cos();
        let shares = (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES));
        let line = |facets: [Facet; 2]| {
            let places = facets.map(|facet| {
                Vec::from_iter(shares.clone().map(|share| meridian.along(facet, share)))
            });
            let [first, second] = [0, 1]
                .map(|side| self.on_rings(facets[side].cell as usize, &places[side], &[toward]));
            // The cell's corners run anticlockwise, so it lies on the left of a facet that runs with them.
            let after =
                meridian.mesh.cell(facets[0].cell as usize)[(usize::from(facets[0].local) + 1) % 3];
            let sign = if meridian.ends(facets[0])[0] == after {
                1.0
            } else {
                -1.0
            };
            let map = meridian.mesh.cell_map(facets[0].cell as usize);
            let sample = |(index, share): (usize, f64)| {
                let ([r, z, _], along) = (
                    map.point(places[0][index]),
                    tangent(meridian, facets[0], share),
                );
                let normal = self.axes.vector(
                    [along[1] * cos, along[1] * sin, -along[0]]
                        .map(|part| (sign * part / norm(along)).into()),
                );
                Charge {
                    point: self.axes.point([r * cos, r * sin, z]),
                    place: [r, z],
                    density: (0..3)
                        .map(|i| (second[index].electric[i] - first[index].electric[i]) * normal[i])
                        .sum(),
                }
            };
            shares.clone().enumerate().map(sample).collect()
        };
        let is_regions = |facets: &[Facet; 2]| {
            meridian
                .sides(*facets)
                .iter()
                .any(|&side| side < meridian.regions)
        };
        meridian.interfaces().filter(is_regions).map(line).collect()
    }
}
