//! The methods against closed forms, rates of convergence, and each other.

mod accuracy;
mod cases;
mod corner_spectra;
mod corner_sweeps;
mod estimates;
mod general;
mod lattice_sweeps;
mod multigrid;
mod open_domain;
mod optics;
mod outputs;
mod particles;
mod reaction_sweeps;
mod reduced;
mod refusals;
mod resonances;
mod solvers;
mod swept;
