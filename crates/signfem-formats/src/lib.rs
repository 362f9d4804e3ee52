//! Reads Gmsh, Medit and FreeFEM mesh files into a [`Mesh`](signfem_mesh::Mesh), and writes MSH 4.1.
//!
//! The format is told from the content. [`read`] returns the mesh with the file's groups and the list
//! of its repairs, or an error that names the file, the place and the cause.
//!
//! ```
//! let square = "4 2 0
//!     0 0 0\n 1 0 0\n 1 1 0\n 0 1 0
//!     1 2 3 7\n 1 3 4 9";
//! let file = signfem_formats::parse("square.msh", square.as_bytes())?;
//! let mesh = file.claim(&[9.into(), 7.into()])?;
//! assert_eq!([mesh.region(0), mesh.region(1)], [1, 0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`OutputFolder`] writes files of any kind whole or not at all, and [`decode_text`] decodes text as
//! editors save it.

mod build;
mod contents;
mod elements;
mod error;
mod file;
mod format;
mod freefem;
mod gmsh;
mod groups;
mod medit;
mod membership;
mod output;
mod repair;
mod scan;
mod text;

pub use error::{Cause, Place, ReadError};
pub use file::{MeshFile, parse, read};
pub use format::Format;
pub use gmsh::write_msh;
pub use groups::{Group, GroupError, GroupKey};
pub use output::{OutputError, OutputFolder, discard_unfinished};
pub use repair::Repair;
pub use text::{TextError, decode_text, decode_text_lossy};

/// The most nodes, or elements of all kinds, that a header may announce.
///
/// It leaves room for the nodes of a second-order mesh of [`MAX_CELLS`](signfem_mesh::MAX_CELLS) cells.
pub const MAX_ENTRIES: usize = 4 * signfem_mesh::MAX_CELLS;
