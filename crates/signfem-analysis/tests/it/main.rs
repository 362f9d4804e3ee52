//! The analysis against closed forms.

mod exponents;
mod imported;
mod shapes;
mod support;
