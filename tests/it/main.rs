//! The `signfem` command from end to end.

mod adaptivity;
mod command_line;
mod conductors;
mod convergence;
mod corners;
mod docs;
mod estimates;
mod folder;
mod format;
mod lattices;
mod machine;
mod mesh_files;
mod optics;
mod output;
mod problems;
mod reactions;
mod regions;
mod retardation;
mod silence;
mod solids;
mod spectra;
mod surroundings;
mod sweeps;
mod trust;
mod waves;
