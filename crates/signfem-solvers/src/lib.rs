#![doc = include_str!("../README.md")]

mod backend;
mod cholesky;
mod condensation;
mod conjugate_gradient;
pub mod dense;
mod dense_lu;
mod entry;
mod error;
mod lbfgs;
#[cfg(feature = "sprs-ldl")]
mod ldl;
mod multifrontal;
mod ordering;
mod pivoted;
mod quadratic;
mod sparse;

pub use backend::{Backend, Factorisation, Faer, Plan};
pub use cholesky::Cholesky;
pub use condensation::{Condensation, Condensed};
pub use conjugate_gradient::conjugate_gradient;
pub use entry::Entry;
pub use error::SolverError;
pub use lbfgs::lbfgs;
#[cfg(feature = "sprs-ldl")]
pub use ldl::SprsLdl;
pub use ordering::nested_dissection;
pub use pivoted::Pivoted;
pub use quadratic::{Minimum, Quadratic, Stop};
pub use sparse::sparse_product;
