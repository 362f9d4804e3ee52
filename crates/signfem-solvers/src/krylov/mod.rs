//! Krylov methods. Each sees its matrix and its preconditioner only through their products.
//!
//! | The matrix is | Use |
//! |---|---|
//! | Hermitian and positive definite | [`conjugate_gradient`] |
//! | complex symmetric | [`cocg`] |
//! | any other, with a positive definite preconditioner | [`Gmres`] |

mod cocg;
mod conjugate_gradient;
mod gmres;
mod vectors;

pub use cocg::{Iterate, cocg, overlaps};
pub use conjugate_gradient::conjugate_gradient;
pub use gmres::Gmres;
