//! Maxwell's equations for solids of revolution on layers. `signfem-maxwell` has its own loops.

mod blame;
mod decay;
mod field;
mod grid;
mod light;
mod media;
mod meridian;
mod model;
mod modes;
mod outputs;
mod pattern;
mod picture;
mod plane;
mod posedness;
mod sides;
mod statement;
mod tmatrix;

pub(crate) use model::Revolved;
