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
        "The interface with a corner, with λ = h^1.3 (κ = −5) and λ = h^0.4 (κ = −3.1) and the control on the positive side.",
    ),
];
const CAPTION: &str = "A coarse mesh, and the errors of P1 against h = N^(−1/2) for N vertices. The triangles have the slopes that the paper reports.";

/// The errors of a case on its meshes.
pub struct Study {
    pub case: &'static Case,
    levels: Vec<Level>,
}

struct Level {
    vertices: f64,
    /// By method and norm.
    errors: [[f64; 2]; 3],
}

impl Study {
    /// The error against h, coarse to fine.
    pub fn curve(&self, method: Method, norm: usize) -> Vec<[f64; 2]> {
        let point = |level: &Level| {
            [
                level.vertices.powf(-0.5),
                level.errors[method as usize][norm],
            ]
        };
        self.levels.iter().map(point).collect()
    }

    fn chart(&self, norm: usize) -> Chart {
        let series = |method: Method| method.series(self.curve(method, norm));
        Chart::new(
            Axis::log("h"),
            Axis::log(format!("relative {} error", NORMS[norm])),
        )
        .title(self.case.contrast())
        .series(series(Method::Tikhonov))
        .slope(self.case.claimed[norm])
        .series(series(Method::Residual))
        .series(series(Method::Galerkin).dashed())
    }

    fn tabulate(&self, table: &mut Table) {
        for Level { vertices, errors } in &self.levels {
            for (method, [l2, h1]) in Method::ALL.iter().zip(errors) {
                let numbers = [vertices.powf(-0.5), *l2, *h1].map(|number| format!("{number:.4e}"));
                let cells = [
                    self.case.kappa.to_string(),
                    method.name().to_owned(),
                    vertices.to_string(),
                ];
                table.push(cells.into_iter().chain(numbers));
            }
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
        let level = |&vertices: &f64| {
            eprintln!(
                "  {}, {}, about {vertices} vertices",
                case.name,
                case.contrast()
            );
            let mut level = Level {
                vertices,
                errors: Default::default(),
            };
            for method in Method::ALL {
                let report =
                    self.signfem
                        .report("solve", &case.file(), &case.options(vertices, method))?;
                level.vertices = number(&report, "/vertices")?;
                level.errors[method as usize] =
                    [number(&report, "/error/l2")?, number(&report, "/error/h1")?];
            }
            Ok(level)
        };
        let sizes = case
            .vertices
            .iter()
            .filter(|&&vertices| vertices <= self.most_unknowns);
        Ok(Study {
            case,
            levels: sizes.map(level).collect::<Result<_>>()?,
        })
    }
}
