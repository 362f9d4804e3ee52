//! The project's tasks: `cargo xtask --help`.
//!
//! They drive the `signfem` command as a user would, so what they show holds for the product.

mod bench;
mod process;
mod signfem;
mod table;
mod workspace;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Times signfem and its peers on the same meshes
    Bench(bench::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
    }
}
