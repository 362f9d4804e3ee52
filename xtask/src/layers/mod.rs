//! Holds the code to the layers of `docs/architecture.md`.

mod crates;
mod imports;
mod modules;
mod stages;
