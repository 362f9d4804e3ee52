//! Parallel finite-element assembly: matrices, loads, norms and residuals.
