//! Sizes and angles.

use rayon::prelude::*;

use crate::topology::local_edges;
use crate::vector::{angle, bounding_box, cross, determinant, difference, distance};
use crate::{Mesh, Point};

/// The five-point Gauss rule on (−1, 1): points and weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_1),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 128.0 / 225.0),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_1),
];

impl Mesh {
    /// The area or volume of a cell, curved or not.
    pub fn cell_measure(&self, cell: usize) -> f64 {
        let map = self.cell_map(cell);
        if map.is_affine() && !self.is_revolved {
            return determinant(map.chords()) / if self.dimension == 2 { 2.0 } else { 6.0 };
        }
        // A product rule on the square or cube, collapsed onto the cell.
        let rule = GAUSS.map(|(point, weight)| ((1.0 + point) / 2.0, weight / 2.0));
        let layers: &[_] = if self.dimension == 2 {
            &[(0.0, 1.0)]
        } else {
            &rule
        };
        let mut measure = 0.0;
        for &(z, weight_z) in layers {
            for (v, weight_y) in rule {
                for (u, weight_x) in rule {
                    let y = v * (1.0 - z);
                    let x = u * (1.0 - y - z);
                    let weight = weight_x * (1.0 - y - z) * weight_y * (1.0 - z) * weight_z;
                    let lambda = [1.0 - x - y - z, x, y, z];
                    let girth = if self.is_revolved {
                        self.girth(map.point(lambda))
                    } else {
                        1.0
                    };
                    measure += weight * girth * determinant(map.tangents(lambda));
                }
            }
        }
        measure
    }

    /// The area or volume of each region.
    pub fn region_measures(&self) -> Vec<f64> {
        // Runs of a fixed length, so that the sums do not depend on the number of threads.
        const RUN: usize = 1 << 14;
        let run = |(index, regions): (usize, &[u32])| {
            let mut measures = vec![0.0; self.region_names.len()];
            for (cell, &region) in (index * RUN..).zip(regions) {
                measures[region as usize] += self.cell_measure(cell);
            }
            measures
        };
        let runs: Vec<_> = self
            .cell_regions
            .par_chunks(RUN)
            .enumerate()
            .map(run)
            .collect();
        (0..self.region_names.len())
            .map(|region| runs.iter().map(|run| run[region]).sum())
            .collect()
    }

    /// The lowest and the highest corner of the smallest box that holds the vertices.
    pub fn bounding_box(&self) -> [Point; 2] {
        bounding_box(self.vertices.iter().copied())
    }

    /// The greatest distance between two vertices of one cell.
    pub fn longest_edge(&self) -> f64 {
        self.each_cell(|cell| self.diameter(cell))
            .reduce(|| 0.0, f64::max)
    }

    /// The smallest angle between two facets of a cell, in degrees, taking the cells as straight.
    pub fn min_angle(&self) -> f64 {
        let smallest = |cell: usize| {
            let [a, b, c] = self.cell_map(cell).chords();
            let [first, second, third] = [cross(b, c), cross(c, a), cross(a, b)];
            let sum = [0, 1, 2]
                .map(|i| first[i] + second[i] + if self.dimension == 3 { third[i] } else { 0.0 });
            // The gradients of the barycentric coordinates are normal to the facets.
            let normals = [difference([0.0; 3], sum), first, second, third];
            let pairs = local_edges(self.dimension).iter();
            pairs
                .map(|&[i, j]| 180.0 - angle(normals[i], normals[j]).to_degrees())
                .fold(180.0, f64::min)
        };
        self.each_cell(smallest).reduce(|| 180.0, f64::min)
    }

    /// The greatest distance between two vertices of a cell.
    pub fn diameter(&self, cell: usize) -> f64 {
        let corner = |i: usize| self.vertices[self.cell(cell)[i] as usize];
        let edges = local_edges(self.dimension).iter();
        edges
            .map(|&[i, j]| distance(corner(i), corner(j)))
            .fold(0.0, f64::max)
    }

    fn each_cell(
        &self,
        value: impl Fn(usize) -> f64 + Send + Sync,
    ) -> impl ParallelIterator<Item = f64> {
        (0..self.cell_count())
            .into_par_iter()
            .with_min_len(4096)
            .map(value)
    }
}
