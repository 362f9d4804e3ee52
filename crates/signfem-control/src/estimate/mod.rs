//! The residuals and energies of a solution, and the errors that they stand for.

mod cells;
mod corners;
mod estimates;
mod estimator;
mod floor;
mod forms;
mod gram;
mod marking;
mod wave;

pub use cells::Estimate;
pub(crate) use cells::{CellResiduals, estimate};
pub(crate) use corners::CornerGauge;
pub use estimates::Estimates;
pub(crate) use estimator::{Estimator, MOST, Neglect, Norms, SMALL, Sampled, bounded};
pub(crate) use floor::floor;
pub(crate) use forms::{Forms, ResidualForm};
pub(crate) use gram::quadratic;
pub use marking::Marking;
pub(crate) use wave::{WaveIntegrals, loss_changes};
