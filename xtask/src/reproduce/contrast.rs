//! Figure 5: the error against the contrast, on one mesh.

use anyhow::{Context, Result};
use signfem_plot::{Axis, Chart, Figure, MeshPicture};

use super::Reproduction;
use super::cases::{FLAT, Method};
use crate::process::number;
use crate::table::Table;

const VERTICES: f64 = 300.0;
/// On either side of −1, where there is no solution. `FROM:TO:COUNT`.
const RANGES: [&str; 2] = ["-1.4:-1.005:317", "-0.995:-0.7:237"];
const CAPTION: &str = "The flat interface on one mesh, for contrasts on either side of −1. The problem is well-posed at all of them: Galerkin's spikes are resonances of this mesh alone.";

impl Reproduction {
    pub fn contrast(&mut self) -> Result<()> {
        let size = FLAT.size(VERTICES);
        let mesh = self.mesh_by_sign(&FLAT, VERTICES)?;
        let mut table = Table::new(["kappa", "method", "h1"]);
        let mut figure = Figure::new(3)
            .panel(MeshPicture::new(&mesh).title(format!("N = {}", mesh.vertex_count())));
        for range in RANGES {
            let mut chart = Chart::new(Axis::linear("κ"), Axis::log("relative H¹ error"));
            for method in [Method::Galerkin, Method::Residual] {
                let options = [
                    format!("--size={size}"),
                    format!("--vary=kappa={range}"),
                    format!("--method={}", method.name()),
                ];
                let report = self.signfem.report("sweep", &FLAT.file(), &options)?;
                let mut curve = Vec::new();
                for point in report["points"]
                    .as_array()
                    .context("the sweep has no points")?
                {
                    let [kappa, error] = [number(point, "/value")?, number(point, "/error/h1")?];
                    table.push([
                        format!("{kappa:.5}"),
                        method.name().to_owned(),
                        format!("{error:.4e}"),
                    ]);
                    curve.push([kappa, error]);
                }
                chart = chart.series(method.series(curve).without_markers());
            }
            figure = figure.panel(chart);
        }
        self.page.figure(&figure, CAPTION, Some(&table))
    }
}
