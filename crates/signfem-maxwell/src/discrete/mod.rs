//! The equations of each azimuthal order on a meridian.

mod algebra;
mod charge;
mod damping;
mod discretisation;
mod electron;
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
mod rows;
mod sources;
mod spherical;
mod surface;
mod surface_charge;

pub(crate) use algebra::{Columns, adjoint_product, complex_product};
pub(crate) use damping::Damping;
pub(crate) use discretisation::Discretisation;
pub use field::Field;
pub(crate) use flux::spurious_charge;
pub(crate) use harmonics::{Harmonics, angular_weight};
pub(crate) use level::{Kind, Level};
pub(crate) use matrices::CellMatrices;
pub(crate) use order::cartesian;
pub(crate) use sources::{Incident, Known};
pub(crate) use spherical::regular_wave;
pub(crate) use surface::Strip;
pub use surface_charge::Charge;
