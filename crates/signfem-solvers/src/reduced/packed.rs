//! The projected terms in the order in which a factorisation reads them.

use ndarray::Array2;

/// The entries that are taken together.
pub(super) const LANES: usize = 8;

/// The upper triangles of symmetric matrices: row by row, and in each, a few entries of every matrix at a time.
pub(super) struct Packed {
    pub(super) width: usize,
    pub(super) chunks: Vec<[f64; LANES]>,
}

impl Packed {
    pub(super) fn new(width: usize, matrices: &[Array2<f64>]) -> Self {
        let mut chunks = Vec::with_capacity(matrices.len() * width * (width / LANES / 2 + 2));
        for row in 0..width {
            for first in (row - row % LANES..width).step_by(LANES) {
                let count = LANES.min(width - first);
                for matrix in matrices {
                    let (entries, mut chunk) =
                        (matrix.as_slice().expect("standard layout"), [0.0; LANES]);
                    chunk[..count].copy_from_slice(&entries[row * width + first..][..count]);
                    chunks.push(chunk);
                }
            }
        }
        Self { width, chunks }
    }
}
