//! The problem file of signfem.
