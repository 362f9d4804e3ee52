//! Facets, and which cells they join.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;

use crate::MeshError;

/// The entry of the neighbour table for a facet on the boundary.
pub(crate) const NO_NEIGHBOUR: u32 = u32::MAX;

/// A side of a cell: an edge of a triangle, or a face of a tetrahedron.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facet {
    /// The cell.
    pub cell: u32,
    /// The position in the cell of the vertex opposite the facet.
    pub local: u8,
}

impl Facet {
    #[inline]
    pub(crate) fn pack(self) -> u32 {
        self.cell << 2 | u32::from(self.local)
    }

    #[inline]
    pub(crate) fn unpack(packed: u32) -> Facet {
        Facet {
            cell: packed >> 2,
            local: (packed & 3) as u8,
        }
    }

    /// Its place in a table with an entry for each facet of each cell.
    #[inline]
    pub(crate) fn slot(self, dimension: usize) -> usize {
        self.cell as usize * (dimension + 1) + self.local as usize
    }
}

/// The pairs of local vertices that make a cell's edges.
pub(crate) fn local_edges(dimension: usize) -> &'static [[usize; 2]] {
    const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]];
    &EDGES[..3 * (dimension - 1)]
}

/// The name of the edge between two vertices, whichever comes first.
#[inline]
pub(crate) fn edge_key(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// A facet's vertices in ascending order (in 2D the last is `u32::MAX`), and on which side of them
/// the cell lies.
#[inline]
pub(crate) fn facet_key(cell: &[u32], local: usize) -> ([u32; 3], bool) {
    let vertex = |i: usize| {
        cell.get(i + usize::from(i >= local))
            .copied()
            .unwrap_or(u32::MAX)
    };
    let (a, b, c) = (vertex(0), vertex(1), vertex(2));
    let side = (local % 2 == 1) ^ (a > b) ^ (a > c) ^ (b > c);
    let middle = a.min(b).max(a.max(b).min(c));
    ([a.min(b).min(c), middle, a.max(b).max(c)], side)
}

/// Pairs the facets by sorting them into one small bucket for each lowest vertex.
pub(crate) fn neighbour_table(
    dimension: usize,
    vertex_count: usize,
    cells: &[u32],
) -> Result<Vec<u32>, MeshError> {
    let table: Vec<AtomicU32> = cells.iter().map(|_| AtomicU32::new(NO_NEIGHBOUR)).collect();
    let parts = rayon::current_num_threads()
        .min(1 + cells.len() / 50_000)
        .min(4);
    let fault = (0..parts).into_par_iter().find_map_first(|part| {
        let vertices = vertex_count * part / parts..vertex_count * (part + 1) / parts;
        let (ends, mut entries) = match dimension {
            2 => buckets::<3>(cells, vertices),
            _ => buckets::<4>(cells, vertices),
        };
        let mut start = 0;
        ends.into_iter().find_map(|end| {
            let bucket = &mut entries[start..end as usize];
            start = end as usize;
            pair(dimension, cells, bucket, &table).err()
        })
    });
    match fault {
        Some(fault) => Err(fault),
        None => Ok(table.into_iter().map(AtomicU32::into_inner).collect()),
    }
}

/// A facet in the bucket of its lowest vertex: its other two, then its side above its packed name.
type Entry = [u32; 3];
const SIDE: u32 = 1 << 31;

/// The facets whose lowest vertex is in `vertices`, and where each vertex's bucket ends.
fn buckets<const WIDTH: usize>(
    cells: &[u32],
    vertices: std::ops::Range<usize>,
) -> (Vec<u32>, Vec<Entry>) {
    let cells = cells.as_chunks::<WIDTH>().0;
    let bucket = |key: [u32; 3]| (key[0] as usize).wrapping_sub(vertices.start);
    let mut cursors = vec![0_u32; vertices.len()];
    for cell in cells {
        for local in 0..WIDTH {
            if let Some(count) = cursors.get_mut(bucket(facet_key(cell, local).0)) {
                *count += 1;
            }
        }
    }
    let mut total = 0;
    for cursor in &mut cursors {
        total += std::mem::replace(cursor, total);
    }
    let mut entries = vec![[0; 3]; total as usize];
    for (index, cell) in cells.iter().enumerate() {
        for local in 0..WIDTH {
            let (key, side) = facet_key(cell, local);
            if let Some(cursor) = cursors.get_mut(bucket(key)) {
                let facet = Facet {
                    cell: index as u32,
                    local: local as u8,
                };
                entries[*cursor as usize] =
                    [key[1], key[2], facet.pack() | (SIDE * u32::from(side))];
                *cursor += 1;
            }
        }
    }
    (cursors, entries)
}

fn pair(
    dimension: usize,
    cells: &[u32],
    bucket: &mut [Entry],
    table: &[AtomicU32],
) -> Result<(), MeshError> {
    bucket.sort_unstable_by_key(|entry| u64::from(entry[0]) << 32 | u64::from(entry[1]));
    let facet = |entry: Entry| Facet::unpack(entry[2] & !SIDE);
    for same in bucket.chunk_by_mut(|a, b| a[0] == b[0] && a[1] == b[1]) {
        match *same {
            [_] => {}
            [a, b] if (a[2] ^ b[2]) & SIDE != 0 => {
                let (a, b) = (facet(a), facet(b));
                table[a.slot(dimension)].store(b.pack(), Ordering::Relaxed);
                table[b.slot(dimension)].store(a.pack(), Ordering::Relaxed);
            }
            _ => {
                // Of three cells on one facet, two are on the same side.
                same.sort_unstable();
                let first = usize::from((same[0][2] ^ same[1][2]) & SIDE != 0);
                let (a, b) = (facet(same[first]), facet(same[first + 1]));
                let (cell, other) = (b.cell as usize, a.cell as usize);
                return Err(if cells[a.slot(dimension)] == cells[b.slot(dimension)] {
                    MeshError::DuplicateCell { cell, other }
                } else {
                    MeshError::OverlappingCells { cell, other }
                });
            }
        }
    }
    Ok(())
}
