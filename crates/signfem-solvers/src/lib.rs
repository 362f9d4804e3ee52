#![doc = include_str!("../README.md")]

mod analysis;
#[doc(hidden)]
pub mod blocks;
mod by_solves;
mod cholesky;
mod chunks;
#[doc(hidden)]
pub mod compact;
mod condensation;
mod context;
pub mod dense;
mod dense_lu;
mod eigen;
mod entry;
mod error;
mod factor;
mod factorisation;
mod factoriser;
mod faer_factoriser;
pub mod krylov;
mod lanes;
mod lbfgs;
#[cfg(feature = "sprs-ldl")]
mod ldl;
mod multifrontal;
mod multigrid;
mod ordering;
mod pivoted;
mod products;
mod quadratic;
pub mod reduced;
mod refinement;
mod sparse;
mod sparse_lu;

pub use analysis::Analysis;
pub use cholesky::Cholesky;
pub use condensation::{Begun, Condensation, Condensed};
pub use context::{Context, Muted, Observer};
pub use eigen::eigenvectors;
pub use entry::Entry;
pub use error::SolverError;
pub use factor::Factor;
pub use factorisation::{Factorisation, Plan};
pub use factoriser::Factoriser;
/// Another name for [`Factoriser`].
pub use factoriser::Factoriser as Backend;
pub use faer_factoriser::Faer;
pub use krylov::conjugate_gradient;
pub use lbfgs::lbfgs;
#[cfg(feature = "sprs-ldl")]
pub use ldl::SprsLdl;
#[doc(hidden)]
pub use multigrid::Hierarchy;
pub use multigrid::Multigrid;
pub use ndarray;
pub use num_complex::Complex64;
pub use ordering::nested_dissection;
pub use pivoted::Pivoted;
pub use products::{sparse_product, weighted_product};
pub use quadratic::{Minimum, Quadratic, Stop};
pub use sparse::from_rows;
pub use sprs;
