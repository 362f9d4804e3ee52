//! `cargo xtask bench`: signfem beside its peers, on the same mesh files.

mod benchmarks;
mod case;
mod colloid;
mod comparison;
mod context;
mod corner;
mod factorisation;
mod measures;
mod mesher;
mod meshes;
mod mie;
mod ours;
mod package;
mod particles;
mod peers;
mod python;
mod revolved;
mod settings;
mod shared_basis;
mod spectra;
mod timing;
mod wave;

use anyhow::{Result, ensure};
use clap::builder::PossibleValuesParser;

use crate::signfem::Choice;
use crate::workspace::target_folder;
use benchmarks::BENCHMARKS;
use context::Bench;
use mesher::Mesher;
use python::Python;
use settings::{Settings, THREADS};

#[derive(clap::Args)]
#[command(after_help = "\
The peers are installed with pip under target/bench, where the meshes are kept too.
SIGNFEM_BENCH_PYTHON may name a Python that has them already. FreeFem++ must be on the PATH.
treams and smuthi each need older packages than the others, and get a Python of their own, which
SIGNFEM_BENCH_TREAMS and SIGNFEM_BENCH_SMUTHI may name. smuthi builds only with gfortran, and up to Python 3.10:
  python3 -m venv treams && treams/bin/pip install treams
  python3.10 -m venv smuthi && smuthi/bin/pip install 'numpy<2' 'setuptools<60' wheel smuthi")]
pub struct Options {
    /// The benchmarks to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(BENCHMARKS.iter().map(|benchmark| benchmark.0)))]
    names: Vec<String>,
    #[command(flatten)]
    settings: Settings,
    /// What makes the mesh files [default: gmsh if it can be installed]
    #[arg(long)]
    mesher: Option<Mesher>,
    #[command(flatten)]
    binary: Choice,
}

pub fn run(options: &Options) -> Result<()> {
    let settings = &options.settings;
    ensure!(settings.scale > 0.0, "--scale must be positive");
    let folder = target_folder("bench")?;
    let python = Python::new(&folder);
    let bench = Bench {
        settings,
        signfem: options.binary.build()?,
        mesher: options.mesher.unwrap_or_else(|| Mesher::available(&python)),
        python,
        folder,
    };
    let mut rows = Vec::new();
    let mut failed = Vec::new();
    for &(name, benchmark) in BENCHMARKS {
        if options.names.is_empty() || options.names.iter().any(|chosen| chosen == name) {
            eprintln!("{name}");
            match benchmark(&bench) {
                Ok(found) => rows.extend(found.into_iter().map(|row| (name, row))),
                Err(error) => {
                    eprintln!("  failed: {error:#}");
                    failed.push(name);
                }
            }
        }
    }
    println!("\n{}", comparison::table(&rows).markdown());
    println!(
        "Mesh files by {:?}; {THREADS} threads; the best of up to {} runs.",
        bench.mesher, settings.repeats
    );
    if settings.scale != 1.0 {
        println!(
            "Sizes are scaled by {}: the targets are meant for the full ones.",
            settings.scale
        );
    }
    ensure!(failed.is_empty(), "these failed: {}", failed.join(", "));
    Ok(())
}
