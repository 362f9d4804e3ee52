//! Numbering along a space-filling curve.

use rayon::prelude::*;

use crate::curves::Curves;
use crate::topology::NO_NEIGHBOUR;
use crate::{Facet, Mesh, Point};

impl Mesh {
    /// The same mesh with its vertices and cells numbered along a Z-order curve, so that those
    /// near in space are near in memory. Each cell keeps the order of its own vertices.
    #[must_use]
    pub fn renumbered(&self) -> Mesh {
        let width = self.dimension + 1;
        let [low, high] = self.bounding_box();
        let extent = (0..3).map(|i| high[i] - low[i]).fold(0.0, f64::max);
        let (old_vertices, new_vertices) = order_by(self.vertex_count(), |vertex| {
            z_order(
                self.dimension,
                [0, 1, 2].map(|i| (self.vertices[vertex][i] - low[i]) / extent),
            )
        });
        let (old_cells, new_cells) = order_by(self.cell_count(), |cell| {
            self.cell(cell)
                .iter()
                .map(|&v| new_vertices[v as usize])
                .fold(u32::MAX, u32::min)
        });
        let moved = |facet: Facet| Facet {
            cell: new_cells[facet.cell as usize],
            ..facet
        };
        let (cells, neighbours) = rayon::join(
            || {
                gather(&old_cells, width, &self.cells, |vertex| {
                    new_vertices[vertex as usize]
                })
            },
            || {
                gather(&old_cells, width, &self.neighbours, |packed| match packed {
                    NO_NEIGHBOUR => NO_NEIGHBOUR,
                    _ => moved(Facet::unpack(packed)).pack(),
                })
            },
        );
        let mut mesh = Mesh {
            dimension: self.dimension,
            vertices: old_vertices
                .par_iter()
                .map(|&vertex| self.vertices[vertex as usize])
                .collect(),
            cells,
            neighbours,
            region_names: self.region_names.clone(),
            cell_regions: gather(&old_cells, 1, &self.cell_regions, |region| region),
            facet_groups: Vec::new(),
            curves: Curves::default(),
            cusps: self.cusps.clone(),
            is_revolved: self.is_revolved,
            images: self.images.renumbered(&old_vertices),
            bisection_marks: old_cells
                .iter()
                .map_while(|&c| self.bisection_marks.get(c as usize).copied())
                .collect(),
        };
        for group in &self.facet_groups {
            mesh.extend_group(
                group.name().to_owned(),
                group.facets().iter().copied().map(moved).collect(),
            );
        }
        let edges = self.curves.edges.iter();
        mesh.set_curves(
            edges
                .map(|&(ends, bend)| (ends.map(|v| new_vertices[v as usize]), bend))
                .collect(),
        );
        mesh
    }
}

/// The indices sorted by a key, and each index's place among them.
fn order_by(count: usize, key: impl Fn(usize) -> u32 + Send + Sync) -> (Vec<u32>, Vec<u32>) {
    // Buckets by the leading bits leave sorts that fit in the cache.
    const BITS: u32 = 11;
    let keys: Vec<u32> = (0..count).into_par_iter().map(key).collect();
    let used = u32::BITS - keys.iter().fold(0, |all, key| all | key).leading_zeros();
    let bucket = |key: u32| (key >> used.saturating_sub(BITS)) as usize;
    let mut sizes = vec![0; 1 << BITS];
    keys.iter().for_each(|&key| sizes[bucket(key)] += 1);
    let mut keyed = vec![0_u64; count];
    let mut rest = keyed.as_mut_slice();
    let mut buckets: Vec<_> = sizes
        .iter()
        .filter_map(|&size| rest.split_off_mut(..size))
        .collect();
    for (index, &key) in keys.iter().enumerate() {
        sizes[bucket(key)] -= 1;
        buckets[bucket(key)][sizes[bucket(key)]] = u64::from(key) << 32 | index as u64;
    }
    buckets
        .into_par_iter()
        .for_each(|bucket| bucket.sort_unstable());
    let (mut old, mut new) = (keys, vec![0; count]);
    for (place, (index, entry)) in old.iter_mut().zip(keyed).enumerate() {
        *index = entry as u32;
        new[*index as usize] = place as u32;
    }
    (old, new)
}

/// The rows of a table in another order, with their entries translated.
fn gather(
    rows: &[u32],
    width: usize,
    table: &[u32],
    translate: impl Fn(u32) -> u32 + Sync,
) -> Vec<u32> {
    const RUN: usize = 1024;
    let mut gathered = vec![0; table.len()];
    // Two passes, as each has only one load that misses the cache, and many of those can wait at once.
    gathered
        .par_chunks_mut(RUN * width)
        .zip(rows.par_chunks(RUN))
        .for_each(|(targets, rows)| {
            for (target, &row) in targets.chunks_exact_mut(width).zip(rows) {
                for (index, entry) in target.iter_mut().enumerate() {
                    *entry = table[row as usize * width + index];
                }
            }
            targets
                .iter_mut()
                .for_each(|entry| *entry = translate(*entry));
        });
    gathered
}

/// Interleaves the leading bits of the coordinates of a point in the unit cube.
pub(crate) fn z_order(dimension: usize, point: Point) -> u32 {
    let (top, steps) = match dimension {
        2 => (
            65535.0,
            [
                (8, 0x00ff_00ff),
                (4, 0x0f0f_0f0f),
                (2, 0x3333_3333),
                (1, 0x5555_5555),
            ],
        ),
        _ => (
            1023.0,
            [
                (16, 0x0300_00ff),
                (8, 0x0300_f00f),
                (4, 0x030c_30c3),
                (2, 0x0924_9249),
            ],
        ),
    };
    let spread = |x: f64| {
        steps.iter().fold((x * top) as u32, |bits, (shift, mask)| {
            (bits | bits << shift) & mask
        })
    };
    spread(point[0]) | spread(point[1]) << 1 | spread(point[2]) << 2
}
