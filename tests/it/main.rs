//! The `signfem` command from end to end.

mod adaptivity;
mod command_line;
mod convergence;
mod docs;
mod folder;
mod format;
mod mesh_files;
mod optics;
mod output;
mod problems;
mod solids;
mod spectra;
mod surroundings;
mod sweeps;
mod trust;
