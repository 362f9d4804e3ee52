//! Maxwell's equations against Mie's series, closed forms and identities.

mod emitters;
mod estimates;
mod layers;
#[expect(dead_code, reason = "only its series is used")]
#[path = "../../examples/mie.rs"]
mod mie;
mod modes;
mod refusals;
mod spheres;
mod support;
mod sweeps;
