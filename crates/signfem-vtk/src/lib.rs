//! Writes finite-element fields of any degree as VTK unstructured grids (`.vtu`), for ParaView or meshio.
//!
//! ```
//! use signfem_mesh::Mesh;
//! use signfem_space::Space;
//! use signfem_vtk::Grid;
//!
//! let mesh = Mesh::rectangle([0.0, 0.0], [2.0, 1.0], [8, 4])?;
//! let space = Space::lagrange(&mesh, 3)?;
//! let u = space.interpolate(|[x, y, _]| x * y);
//! let mut file = Vec::new();
//! Grid::new(&space)
//!     .field("u", &u)?
//!     .averaged_field("gradient", |cell, out| space.nodal_gradients(&u, cell, out))
//!     .cell_field("area", |cell| mesh.cell_measure(cell))
//!     .write(&mut file)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Degrees above 1 use VTK's Lagrange cells, which also carry curved geometry. A field that jumps
//! across an interface is written with [`Grid::layered`].

mod document;
mod grid;
mod node_order;
mod points;
mod value;

pub use grid::{Grid, VtkError};
pub use value::Value;
