//! `cargo xtask reproduce`: the figures of Ciarlet, Lassounon and Rihani (2022), and two of our own.

mod adaptivity;
mod cases;
mod context;
mod contrast;
mod convergence;
mod page;
mod rates;
mod sketch;

use std::time::Instant;

use anyhow::Result;

use crate::signfem::Choice;
use crate::workspace::target_folder;
use context::Reproduction;
use page::Page;

#[derive(clap::Args)]
pub struct Options {
    /// Leaves out meshes with more unknowns than about this, for a quick trial
    #[arg(long, value_name = "N", default_value_t = 2_000_000, value_parser = clap::value_parser!(u32).range(3000..))]
    most_unknowns: u32,
    #[command(flatten)]
    binary: Choice,
}

pub fn run(options: &Options) -> Result<()> {
    let mut reproduction = Reproduction {
        signfem: options.binary.build()?,
        most_unknowns: options.most_unknowns.into(),
        page: Page::new(&target_folder("reproduce")?)?,
    };
    let start = Instant::now();
    reproduction.sketch()?;
    let studies = reproduction.convergence()?;
    reproduction.contrast()?;
    let adaptive = reproduction.adaptivity()?;

    let mut page = reproduction.page;
    page.table("rates", rates::CAPTION, &rates::table(&studies))?;
    page.table("adaptive-rates", adaptivity::RATES_CAPTION, &adaptive)?;
    let index = page.finish()?;
    println!(
        "Open {} ({:.0} s).",
        index.display(),
        start.elapsed().as_secs_f64()
    );
    Ok(())
}
