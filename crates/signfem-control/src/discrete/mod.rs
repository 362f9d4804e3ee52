//! The problem on the nodes of its space: boundary data, matrices, loads, and the residual along Σ.

mod boundary;
mod floating;
mod interface;
mod noise;
mod strip;
mod system;

pub(crate) use boundary::Boundary;
pub(crate) use floating::loose_components;
pub(crate) use interface::{Interface, interface_facets};
pub(crate) use noise::noise_block;
pub(crate) use strip::Strip;
pub(crate) use system::{Discrete, SCALED, UNSCALED};
