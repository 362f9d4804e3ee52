//! Maxwell's equations against Mie's series, closed forms and identities.

mod electrons;
mod emitters;
mod estimates;
mod layers;
mod means;
#[expect(dead_code, reason = "only its series is used")]
#[path = "../../examples/mie.rs"]
mod mie;
mod modes;
mod refusals;
mod spheres;
mod support;
mod surfaces;
mod sweeps;
mod tmatrix;
