#![doc = include_str!("../README.md")]

mod file;
mod geometry;
mod material;
mod origin;
mod overrides;
mod pasted;
mod problem;
mod read;
mod region;
mod solver;
mod table;
mod unit;

pub use file::ProblemFile;
pub use geometry::{Geometry, Hole, MeshSource, Shape, Sizes};
pub use material::Material;
pub use origin::{Located, Origin, ProblemError};
pub use overrides::Overrides;
pub use problem::{Boundary, Condition, Emitter, Polarization, Problem, Substrate, Wave};
pub use region::{Name, Permittivity, Region};
pub use signfem_expression::Complex64;
pub use solver::{Backend, ControlSide, Method, Solver, SolverSettings};
pub use table::OpticalTable;
pub use unit::Unit;

/// The version of the problem file and of the report.
pub const FORMAT: u32 = 1;
/// The size of the largest problem file or table.
pub const MAX_FILE_BYTES: u64 = 16 << 20;
/// The most parameters in a problem file.
pub const MAX_PARAMETERS: usize = 1000;
