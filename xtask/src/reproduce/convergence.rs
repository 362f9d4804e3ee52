//! Figures 2 to 4: errors against h.

use anyhow::Result;
use signfem_plot::{Axis, Chart, Figure, MeshPicture};

use super::Reproduction;
use super::cases::{CIRCLE, CORNERS, Case, FLAT, Method};
use crate::process::number;
use crate::table::Table;

pub const NORMS: [&str; 2] = ["L²", "H¹"];

const FIGURES: [(&[Case], &str); 3] = [
    (
        &[FLAT],
        "The flat interface, with λ = 0.002 h² and the control on the negative side.",
    ),
    (
        &[CIRCLE],
        "The circular interface, with λ = 0.002 h² and the control on the negative side. The three methods coincide.",
    ),
    (
        &CORNERS,
        "The interface with a corner, with λ = h^1.3 (κ = −5) and λ = h^0.4 (κ = −3.1) and the control on the positive side. The corner element has the same meshes, unrefined.",
    ),
];
const CAPTION: &str = "A coarse mesh, and the errors of P1 against h = N^(−1/2) for N vertices. The triangles have the slopes that the paper reports.";

/// The errors of a case on its meshes.
pub struct Study {
    pub case: &'static Case,
    levels: Vec<Level>,
}

/// One method on one mesh.
struct Level {
    method: Method,
    vertices: f64,
    /// By norm.
    errors: [f64; 2],
}

impl Study {
    /// The error against h, coarse to fine.
    pub fn curve(&self, method: Method, norm: usize) -> Vec<[f64; 2]> {
        let levels = self.levels.iter().filter(|level| level.method == method);
        levels
            .map(|level| [level.vertices.powf(-0.5), level.errors[norm]])
            .collect()
    }

    fn chart(&self, norm: usize) -> Chart {
        let series = |method: Method| method.series(self.curve(method, norm));
        let chart = Chart::new(
            Axis::log("h"),
            Axis::log(format!("relative {} error", NORMS[norm])),
        )
        .title(self.case.contrast())
        .series(series(Method::Tikhonov))
        .slope(self.case.claimed[norm])
        .series(series(Method::Residual))
        .series(series(Method::Galerkin).dashed());
        match self.case.has_corner {
            true => chart.series(series(Method::CornerElement)),
            false => chart,
        }
    }

    fn tabulate(&self, table: &mut Table) {
        for level in &self.levels {
            let [l2, h1] = level.errors;
            let numbers = [level.vertices.powf(-0.5), l2, h1].map(|number| format!("{number:.4e}"));
            let cells = [
                self.case.kappa.to_string(),
                level.method.name().to_owned(),
                level.vertices.to_string(),
            ];
            table.push(cells.into_iter().chain(numbers));
        }
    }
}

impl Reproduction {
    pub fn convergence(&mut self) -> Result<Vec<Study>> {
        let mut all = Vec::new();
        for (cases, caption) in FIGURES {
            let studies = cases
                .iter()
                .map(|case| self.study(case))
                .collect::<Result<Vec<_>>>()?;
            // Where a figure has two rows, they show the two coarsest meshes.
            let mesh = |(row, case): (usize, &Case)| self.mesh_by_sign(case, case.vertices[row]);
            let meshes = cases
                .iter()
                .enumerate()
                .map(mesh)
                .collect::<Result<Vec<_>>>()?;
            let mut table = Table::new(["kappa", "method", "vertices", "h", "l2", "h1"]);
            let mut figure = Figure::new(3);
            for (study, mesh) in studies.iter().zip(&meshes) {
                study.tabulate(&mut table);
                let picture = MeshPicture::new(mesh).title(format!("N = {}", mesh.vertex_count()));
                figure = figure
                    .panel(picture)
                    .panel(study.chart(0))
                    .panel(study.chart(1));
            }
            self.page
                .figure(&figure, &format!("{caption} {CAPTION}"), Some(&table))?;
            all.extend(studies);
        }
        Ok(all)
    }

    fn study(&self, case: &'static Case) -> Result<Study> {
        let sizes = case
            .vertices
            .iter()
            .filter(|&&vertices| vertices <= self.most_unknowns);
        let mut levels = Vec::new();
        for &vertices in sizes {
            eprintln!(
                "  {}, {}, about {vertices} vertices",
                case.name,
                case.contrast()
            );
            for method in case.methods() {
                let options = case.options(vertices, method);
                let report = self.signfem.report("solve", &case.file(), &options)?;
                levels.push(Level {
                    method,
                    vertices: number(&report, "/vertices")?,
                    errors: [number(&report, "/error/l2")?, number(&report, "/error/h1")?],
                });
            }
        }
        Ok(Study { case, levels })
    }
}
