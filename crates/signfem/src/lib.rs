//! Finite elements for transmission problems whose coefficient changes sign.
