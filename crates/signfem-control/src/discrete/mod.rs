//! The problem on the nodes of its space: boundary data, matrices, loads, and the residual along Σ.

mod applied;
pub(crate) mod blocks;
mod boundary;
mod exterior;
mod floating;
mod interface;
mod noise;
mod rays;
mod strip;
mod system;
mod vertices;

pub(crate) use applied::Applied;
pub(crate) use boundary::Boundary;
pub(crate) use floating::loose_components;
pub(crate) use interface::{Interface, interface_facets, interface_mass};
pub(crate) use noise::{noise, noise_block};
pub(crate) use strip::{Scale, Strip};
pub(crate) use system::{Discrete, SCALED, UNSCALED};
pub(crate) use vertices::vertices_on;
