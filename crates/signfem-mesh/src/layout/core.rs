//! The lattice's core: its part far from the outline. Those triangles are known, so the Delaunay
//! triangulation is spared them, and has a hollow there.

use spade::Triangulation as _;

use super::lattice::Lattice;
use super::triangulation::{Delaunay, Role, Vertex};
use crate::Point;

/// The rings of points around the core, which take up what refinement does at the seam.
const MARGIN: u8 = 8;

pub struct Core {
    lattice: Lattice,
    /// How many rings each point is from the lattice's edge. Beyond `MARGIN` is the core.
    depths: Vec<u8>,
}

impl Core {
    pub fn of(lattice: Lattice) -> Core {
        let mut depths = vec![0; lattice.points.len()];
        for &point in lattice.triangles.as_flattened() {
            depths[point as usize] += 1;
        }
        for depth in &mut depths {
            *depth = if *depth == 6 { MARGIN + 1 } else { 0 };
        }
        for ring in 0..MARGIN {
            for triangle in &lattice.triangles {
                let corners = triangle.map(|point| point as usize);
                if corners.iter().any(|&point| depths[point] == ring) {
                    corners
                        .iter()
                        .for_each(|&point| depths[point] = depths[point].min(ring + 1));
                }
            }
        }
        Core { lattice, depths }
    }

    /// Leaves every point to the triangulation.
    pub fn give_up(&mut self) {
        self.depths.fill(0);
    }

    /// The lattice's other points, for the triangulation.
    pub fn surroundings(&self) -> Vec<Vertex> {
        let outside = (0..self.depths.len()).filter(|&point| self.depths[point] <= MARGIN);
        outside
            .map(|point| {
                let role = if self.depths[point] == MARGIN {
                    Role::Rim
                } else {
                    Role::Lattice
                };
                Vertex::new(self.lattice.points[point], role(self.lattice.labels[point]))
            })
            .collect()
    }

    /// Whether refinement has kept clear of the rim, so that the core still fits the hollow.
    pub fn fits(delaunay: &Delaunay) -> bool {
        (delaunay.vertices())
            .filter(|vertex| matches!(vertex.data().role, Role::Rim(_)))
            .flat_map(|vertex| vertex.out_edges())
            .all(|edge| edge.to().data().role.lattice().is_some())
    }

    /// Adds the core to a mesh whose vertices from `first` on are the [surroundings](Self::surroundings).
    pub fn add_to(
        self,
        first: u32,
        points: &mut Vec<Point>,
        cells: &mut Vec<u32>,
        labels: &mut Vec<u32>,
    ) {
        let is_inside = |point: usize| self.depths[point] > MARGIN;
        let mut next = first;
        let number = |point: usize| {
            if is_inside(point) {
                points.push(self.lattice.points[point]);
                points.len() as u32 - 1
            } else {
                next += 1;
                next - 1
            }
        };
        let numbers: Vec<u32> = (0..self.depths.len()).map(number).collect();
        for triangle in &self.lattice.triangles {
            let corners = triangle.map(|point| point as usize);
            if corners.into_iter().any(is_inside) {
                cells.extend(corners.map(|point| numbers[point]));
                labels.push(self.lattice.labels[corners[0]]);
            }
        }
    }
}
