//! One file for each command.

pub(crate) mod check;
mod context;
pub(crate) mod converge;
pub(crate) mod mesh;
pub(crate) mod modes;
pub(crate) mod solve;
pub(crate) mod sweep;
pub(crate) mod tmatrix;

pub(crate) use context::Context;
