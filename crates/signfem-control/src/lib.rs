//! Stable solvers for transmission problems whose coefficient changes sign.
