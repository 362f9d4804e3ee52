//! Maxwell's equations against Mie's series, closed forms and identities.

mod emitters;
mod estimates;
mod layers;
mod modes;
mod refusals;
#[path = "../../examples/mie/series.rs"]
mod series;
mod spheres;
mod support;
mod sweeps;
