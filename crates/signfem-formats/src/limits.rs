//! How much a file may hold.

/// The most nodes, or elements of all kinds, that a header may announce.
///
/// It leaves room for the nodes of a second-order mesh of [`MAX_CELLS`](signfem_mesh::MAX_CELLS) cells.
pub const MAX_ENTRIES: usize = 4 * signfem_mesh::MAX_CELLS;
