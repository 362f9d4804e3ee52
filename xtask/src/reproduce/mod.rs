//! `cargo xtask reproduce`: the figures of Ciarlet, Lassounon and Rihani (2022), and two of our own.

mod adaptivity;
mod cases;
mod contrast;
mod convergence;
mod page;
mod rates;
mod sketch;

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use signfem_mesh::Mesh;

use crate::process::output;
use crate::signfem::{Choice, Signfem};
use crate::workspace::target_folder;
use cases::Case;
use page::Page;

#[derive(clap::Args)]
pub struct Options {
    /// Leaves out meshes with more unknowns than about this, for a quick trial
    #[arg(long, value_name = "N", default_value_t = 2_000_000, value_parser = clap::value_parser!(u32).range(3000..))]
    most_unknowns: u32,
    #[command(flatten)]
    binary: Choice,
}

/// What all figures share.
struct Reproduction {
    signfem: Signfem,
    most_unknowns: f64,
    page: Page,
}

impl Reproduction {
    /// The mesh that a problem file gives at this size.
    fn mesh(&self, file: &Path, size: f64) -> Result<Mesh> {
        let folder = tempfile::tempdir()?;
        let mut command = self.signfem.command("mesh", file);
        output(
            command
                .arg(format!("--size={size}"))
                .arg("--out")
                .arg(folder.path()),
        )?;
        let name = Path::new(file.file_name().unwrap_or_default()).with_extension("msh");
        Ok(signfem_formats::read(folder.path().join(name))?.into_mesh())
    }

    /// A case's mesh of about so many vertices, with the two sides as its regions.
    fn mesh_by_sign(&self, case: &Case, vertices: f64) -> Result<Mesh> {
        let mesh = self.mesh(&case.file(), case.size(vertices))?;
        let is_negative = |cell| mesh.region_names()[mesh.region(cell)] == case.negative_region;
        let sides = (0..mesh.cell_count())
            .map(|cell| is_negative(cell).into())
            .collect();
        Ok(mesh.with_regions(vec!["ε = 1".to_owned(), "ε = κ".to_owned()], sides)?)
    }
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
