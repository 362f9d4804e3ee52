//! The methods against closed forms, rates of convergence, and each other.

mod accuracy;
mod cases;
mod general;
mod optics;
mod refusals;
mod resonances;
mod solvers;
