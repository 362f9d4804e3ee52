//! Sparse factorisations, Schur complements and minimisers of quadratics.
