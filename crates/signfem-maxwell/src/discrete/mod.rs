//! The equations of each azimuthal order on a meridian.

mod algebra;
mod charge;
mod damping;
mod discretisation;
mod elements;
mod emitter;
mod field;
mod flux;
mod grid;
mod harmonics;
mod level;
mod matrices;
mod order;
mod pieces;
mod sources;

pub(crate) use algebra::{adjoint_product, complex_product};
pub(crate) use damping::Damping;
pub(crate) use discretisation::Discretisation;
pub use field::Field;
pub(crate) use flux::spurious_charge;
pub(crate) use harmonics::{Harmonics, angular_weight};
pub(crate) use level::Level;
pub(crate) use matrices::CellMatrices;
pub(crate) use order::cartesian;
pub(crate) use sources::{Incident, known_fields};
