//! The points that can share a basis.

pub(super) use signfem_solvers::reduced::groups;
