//! The methods against closed forms, rates of convergence, and each other.

mod accuracy;
mod cases;
mod estimates;
mod general;
mod multigrid;
mod open_domain;
mod optics;
mod outputs;
mod particles;
mod reduced;
mod refusals;
mod resonances;
mod solvers;
