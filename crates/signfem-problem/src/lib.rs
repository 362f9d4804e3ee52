#![doc = include_str!("../README.md")]

mod contrasts;
mod distribution;
mod document;
mod file;
mod fill;
mod geometry;
mod limits;
mod material;
mod optics;
mod origin;
mod overrides;
mod parts;
mod pasted;
mod problem;
mod read;
mod region;
mod scene;
mod solver;
mod syntax;
mod table;
mod unit;

pub use distribution::Spread;
pub use file::ProblemFile;
pub use geometry::{Geometry, Hole, MeshSource, Shape, Sizes};
pub use limits::{FORMAT, MAX_FILE_BYTES, MAX_PARAMETERS};
pub use material::Material;
pub use optics::{Axis, Illumination, Layer, Optics, Polarized};
pub use origin::{Located, Origin, ProblemError};
pub use overrides::Overrides;
pub use problem::{Boundary, Condition, Emitter, Polarization, Problem, Substrate, Wave};
pub use region::{Name, Permittivity, Region};
pub use scene::{Feed, Scene};
pub use signfem_expression::Complex64;
pub use solver::{Backend, ControlSide, Method, Solver, SolverSettings};
#[doc(hidden)]
pub use table::TableDoubt;
pub use table::{MeasuredSpectrum, Misfit, OpticalTable};
pub use unit::Unit;
