//! The loops around a physics, each written once: over azimuthal orders, over meshes, and a sweep's rounds.

mod adaptive;
mod loops;
mod orders;
mod rounds;

use crate::models::scalar::Scalar;
use crate::models::statics::Statics;
use crate::models::{Model, maxwell, wave};
use loops::Loops;
use signfem_problem::Problem;

pub(crate) fn model_of(problem: &Problem) -> &'static dyn Model {
    if problem.optics.is_some() {
        &maxwell::Revolved
    } else if problem.wave.is_some() {
        &Loops::<Scalar<wave::Wave>>::NEW
    } else {
        &Loops::<Scalar<Statics>>::NEW
    }
}
