//! Reasons to doubt an answer that the problem itself gives.

pub(crate) mod accuracy;
pub(crate) mod gain;
pub(crate) mod open_domain;
pub(crate) mod posedness;
pub(crate) mod retardation;
