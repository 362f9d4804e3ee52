//! A coarse grid that clears most cells of holding any of a set of points, without their coordinates.

use rayon::prelude::*;
use signfem_mesh::vector::{bounding_box, difference, dot};
use signfem_mesh::{Mesh, Point};

use super::search::TOLERANCE;

pub(super) struct Occupancy {
    /// The bin of each vertex.
    bins: Vec<[u8; 3]>,
    strides: [usize; 3],
    /// At (i, j, k), the number of occupied bins with all their indices lower.
    sums: Vec<i32>,
}

impl Occupancy {
    pub fn new(mesh: &Mesh, points: impl Iterator<Item = Point>) -> Self {
        let dimension = mesh.dimension();
        let most = if dimension == 2 { 256.0 } else { 64.0 };
        let side = (mesh.vertex_count() as f64)
            .powf(1.0 / dimension as f64)
            .min(most) as usize;
        let sides = [side, side, if dimension == 2 { 1 } else { side }];
        let [low, high] = bounding_box(mesh.vertices().iter().copied());
        let extent = difference(high, low);
        let scales = [0, 1, 2].map(|axis| sides[axis] as f64 / extent[axis]);
        let bin = |point: Point| {
            let index = |axis: usize| ((point[axis] - low[axis]) * scales[axis]) as usize;
            [0, 1, 2].map(|axis| index(axis).min(sides[axis] - 1))
        };

        let strides = [1, side + 1, (side + 1) * (side + 1)];
        let mut sums = vec![0; strides[2] * (sides[2] + 1)];
        // No cell reaches further beyond its own box.
        let margin = TOLERANCE * dot(extent, [1.0; 3]);
        for point in points {
            let [from, to] = [-margin, margin].map(|shift| bin(point.map(|x| x + shift)));
            for k in from[2]..=to[2] {
                for j in from[1]..=to[1] {
                    let row = 1 + (j + 1) * strides[1] + (k + 1) * strides[2];
                    sums[row + from[0]..=row + to[0]].fill(1);
                }
            }
        }
        for (stride, side) in strides.into_iter().zip(sides) {
            for line in sums.chunks_exact_mut(stride * (side + 1)) {
                (stride..line.len()).for_each(|index| line[index] += line[index - stride]);
            }
        }
        let vertices = mesh.vertices().par_iter().with_min_len(4096);
        let bins = vertices
            .map(|&vertex| bin(vertex).map(|index| index as u8))
            .collect();
        Self {
            bins,
            strides,
            sums,
        }
    }

    /// False only if no point touches the cell with these corners.
    #[inline]
    pub fn may_touch(&self, corners: &[u32]) -> bool {
        let (mut from, mut to) = ([u8::MAX; 3], [0; 3]);
        for &corner in corners {
            let bin = self.bins[corner as usize];
            for axis in 0..3 {
                (from[axis], to[axis]) = (from[axis].min(bin[axis]), to[axis].max(bin[axis]));
            }
        }
        let ends = |axis: usize| {
            let stride = self.strides[axis];
            (
                usize::from(from[axis]) * stride,
                (usize::from(to[axis]) + 1) * stride,
            )
        };
        let (x, y, z) = (ends(0), ends(1), ends(2));
        let row = |start: usize| self.sums[start + x.1] - self.sums[start + x.0];
        let layer = |start: usize| row(start + y.1) - row(start + y.0);
        layer(z.1) > layer(z.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_cells_around_a_point_and_few_others() {
        let meshes = [
            Mesh::rectangle([0.0; 2], [3.0, 1.0], [30, 20]),
            Mesh::cuboid([-1.0; 3], [1.0; 3], [9; 3]),
        ];
        for mesh in meshes.map(Result::unwrap) {
            for vertex in (0..mesh.vertex_count()).step_by(7) {
                let grid = Occupancy::new(&mesh, [mesh.vertices()[vertex]].into_iter());
                let cells = || (0..mesh.cell_count()).map(|cell| mesh.cell(cell));
                assert!(
                    cells().all(|cell| grid.may_touch(cell) || !cell.contains(&(vertex as u32)))
                );
                assert!(
                    cells().filter(|cell| grid.may_touch(cell)).count() < mesh.cell_count() / 10
                );
            }
        }
    }
}
