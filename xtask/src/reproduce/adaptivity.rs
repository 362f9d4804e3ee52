//! Figure 6: adaptive refinement beside uniform, at the corner.

use anyhow::{Context, Result};
use serde_json::Value;
use signfem_plot::{Axis, Chart, Figure, Series};

use super::Reproduction;
use super::cases::{CORNERS, Case, Method};
use super::rates::fitted_exponent;
use crate::process::number;
use crate::table::Table;

const MOST_UNKNOWNS: f64 = 3e4;
const CAPTION: &str = "The corner with the default method, on uniform meshes and with --tolerance, which refines and switches the corner element on. The triangles have the optimal slopes, −k/2 for degree k.";
pub const RATES_CAPTION: &str = "Exponents of the H¹ error in the number of unknowns at the corner, fitted to the last factor of ten. The last errors are in brackets.";

/// The H¹ error against the number of unknowns.
type Curve = Vec<[f64; 2]>;

impl Reproduction {
    /// Returns the table of rates.
    pub fn adaptivity(&mut self) -> Result<Table> {
        let mut data = Table::new(["kappa", "order", "refinement", "unknowns", "h1"]);
        let mut rates = Table::new([
            "Case", "Degree", "Optimal", "Uniform", "Adaptive", "Unknowns",
        ]);
        let mut figure = Figure::new(2);
        for case in &CORNERS {
            let mut chart = Chart::new(Axis::log("unknowns"), Axis::log("relative H¹ error"))
                .title(case.contrast());
            for order in [1, 2] {
                eprintln!("  refining the corner, {}, P{order}", case.contrast());
                let (uniform, adaptive) = (self.uniform(case, order)?, self.adaptive(case, order)?);
                let (optimal, colour) = (-f64::from(order) / 2.0, usize::from(order - 1));
                for (name, curve) in [("uniform", &uniform), ("adaptive", &adaptive)] {
                    for [unknowns, error] in curve {
                        data.push([
                            case.kappa.to_string(),
                            order.to_string(),
                            name.to_owned(),
                            unknowns.to_string(),
                            format!("{error:.4e}"),
                        ]);
                    }
                }
                let unknowns = adaptive.last().map_or(0.0, |last| last[0]).to_string();
                rates.push([
                    case.contrast(),
                    order.to_string(),
                    format!("{optimal:.2}"),
                    rate(&uniform),
                    rate(&adaptive),
                    unknowns,
                ]);
                chart = chart
                    .series(
                        Series::new(format!("P{order}, uniform"), uniform)
                            .colour(colour)
                            .dashed(),
                    )
                    .series(
                        Series::new(format!("P{order}, adaptive"), adaptive)
                            .colour(colour)
                            .without_markers(),
                    )
                    .slope(optimal);
            }
            figure = figure.panel(chart);
        }
        self.page.figure(&figure, CAPTION, Some(&data))?;
        Ok(rates)
    }

    fn uniform(&self, case: &Case, order: u8) -> Result<Curve> {
        let most = MOST_UNKNOWNS.min(self.most_unknowns);
        let levels = case.vertices.iter().filter(|&&unknowns| unknowns <= most);
        levels
            .map(|&unknowns| point(&self.solve(case, order, unknowns, &[])?))
            .collect()
    }

    fn adaptive(&self, case: &Case, order: u8) -> Result<Curve> {
        // A tolerance that is never met, so that it runs up to the limit.
        let options = [
            "--tolerance=1e-9".to_owned(),
            format!("--max-unknowns={}", MOST_UNKNOWNS.min(self.most_unknowns)),
        ];
        let report = self.solve(case, order, case.vertices[0], &options)?;
        report["steps"]
            .as_array()
            .context("the report has no steps")?
            .iter()
            .map(point)
            .collect()
    }

    fn solve(&self, case: &Case, order: u8, unknowns: f64, more: &[String]) -> Result<Value> {
        let mut options = case.options(unknowns / f64::from(order * order), Method::Residual);
        options.push(format!("--order={order}"));
        options.extend_from_slice(more);
        self.signfem.report("solve", &case.file(), &options)
    }
}

fn point(report: &Value) -> Result<[f64; 2]> {
    Ok([number(report, "/unknowns")?, number(report, "/error/h1")?])
}

fn rate(curve: &Curve) -> String {
    let [most, error] = curve.last().copied().unwrap_or([f64::NAN; 2]);
    let start = curve
        .iter()
        .rposition(|point| point[0] <= most / 10.0)
        .unwrap_or(0);
    format!("{:.2} ({error:.1e})", fitted_exponent(&curve[start..]))
}
