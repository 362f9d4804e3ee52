//! Finite elements for −div(ε∇u) = f, where ε may change sign.
//!
//! This crate is the `signfem` command, and the other crates under short names. Each of them can
//! also be used alone. To run a problem file, start at [`study`]; to pose a problem in Rust, at
//! [`control`].
//!
//! ```
//! use signfem::problem::{Overrides, ProblemFile};
//!
//! let circle = signfem::Example::named("circle").expect("a built-in example");
//! let file = ProblemFile::from_text("circle.toml", circle.text);
//! let problem = file.problem(&Overrides::default().set("kappa", -3))?;
//! let report = signfem::study::Study::new().solve(&problem)?.report;
//! assert!(report.error.is_some_and(|error| error.h1 < 0.05));
//! # Ok::<(), signfem::study::StudyError>(())
//! ```

#[doc(hidden)]
pub mod cli;
mod example;

pub use example::Example;
pub use signfem_analysis as analysis;
pub use signfem_assembly as assembly;
pub use signfem_control as control;
pub use signfem_expression as expression;
pub use signfem_formats as formats;
pub use signfem_layers as layers;
pub use signfem_maxwell as maxwell;
pub use signfem_mesh as mesh;
pub use signfem_plot as plot;
pub use signfem_problem as problem;
pub use signfem_solvers as solvers;
pub use signfem_solvers::{Complex64, ndarray, sprs};
pub use signfem_space as space;
pub use signfem_study as study;
pub use signfem_vtk as vtk;
