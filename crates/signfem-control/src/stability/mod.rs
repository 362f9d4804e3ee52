//! How near the problem is to a true resonance.
//!
//! An eigenvalue of the pencil `(K, D)` is `(κ − κ₀)/|κ + κ₀|` for a resonant contrast `κ₀`. A true
//! resonance has a smooth mode; a mesh's own has one that oscillates from cell to cell.

mod roughness;
mod smooth;

pub(crate) use roughness::RESOLVED;
pub(crate) use smooth::{FAR, NEAR, Smooth, TRIAL_MODES, add_smoothest, nearest, smooth_modes};
