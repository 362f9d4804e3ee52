//! Static and quasi-static fields: −div(ε∇u) + cu = f, with E = −∇u.

mod charge;
mod emitter;
mod equation;
mod forecast;
mod host;
mod hot_spot;
mod modes;
mod outputs;
mod physics;
mod picture;
mod remarks;
mod retardation;
mod surface;

pub(crate) use physics::Statics;
