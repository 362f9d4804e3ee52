//! Multifrontal Cholesky on the tree of a nested dissection, stopped before the kept unknowns.
//!
//! Beside a library's sparse Cholesky this gives three things: the Schur complement is what the
//! root leaves over, even where it is singular; subtrees run on separate threads, in the
//! factorisation and in the solves; and a solve for a few rows visits only their ancestors.

mod buffer;
mod factor;
mod front;
mod numeric;
mod panel;
mod rounded;
mod sweeps;

pub(crate) use factor::plan_multifrontal;
