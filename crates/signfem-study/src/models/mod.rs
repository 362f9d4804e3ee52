//! One folder for each physics, behind one trait. Nothing after this stage asks which physics it has.

mod family;
mod field;
mod model;
pub(crate) mod scalar;
pub(crate) mod statics;
pub(crate) mod wave;

pub(crate) use family::Family;
pub use field::ModeFields;
pub(crate) use field::{Field, Reading, Shown};
pub(crate) use model::{Model, Setup, Solution};

/// Evaluates an expression in which the name stands for the problem's [`Model`].
macro_rules! with_model {
    ($problem:expr, $model:ident => $body:expr) => {
        match $problem.wave {
            None => {
                type $model = $crate::models::scalar::Scalar<$crate::models::statics::Statics>;
                $body
            }
            Some(_) => {
                type $model = $crate::models::scalar::Scalar<$crate::models::wave::Wave>;
                $body
            }
        }
    };
}
pub(crate) use with_model;
