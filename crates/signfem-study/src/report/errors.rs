//! The errors against an exact solution.

use serde::{Deserialize, Serialize};

/// Relative errors.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Errors {
    /// ‖u − uₕ‖ / ‖u‖
    pub l2: f64,
    /// ‖∇(u − uₕ)‖ / ‖∇u‖
    pub h1: f64,
}
