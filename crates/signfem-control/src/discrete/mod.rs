//! The problem on the nodes of its space: boundary data, matrices, loads, and the residual along Σ.

mod applied;
mod background;
pub(crate) mod blocks;
mod boundary;
mod exterior;
mod fewest_rows;
mod floating;
mod host;
mod infinite_field;
mod interface;
mod matrices;
mod noise;
mod radiation;
mod rays;
mod strip;
mod system;
mod vertices;

pub(crate) use applied::{Applied, flux_integration};
pub use background::Background;
pub(crate) use blocks::{SCALED, UNSCALED};
pub(crate) use boundary::Boundary;
pub(crate) use floating::loose_components;
pub(crate) use host::Host;
pub(crate) use infinite_field::InfiniteField;
pub(crate) use interface::{Interface, interface_facets, interface_mass};
pub(crate) use noise::{noise, noise_block};
pub(crate) use radiation::{Radiation, harmonics};
pub(crate) use strip::{Scale, Strip};
pub(crate) use system::Discrete;
pub(crate) use vertices::vertices_on;
