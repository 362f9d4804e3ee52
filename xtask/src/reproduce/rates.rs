//! The paper's rates beside the measured ones.

use super::cases::Method;
use super::convergence::{NORMS, Study};
use crate::table::Table;

pub const CAPTION: &str = "Rates in h, fitted to the three finest meshes. A rate within 10% of the paper's agrees with it. The errors on the finest mesh are in brackets.";

/// The exponent of the power law that fits the points best, by least squares on their logarithms.
pub fn fitted_exponent(points: &[[f64; 2]]) -> f64 {
    let logs: Vec<[f64; 2]> = points.iter().map(|point| point.map(f64::ln)).collect();
    let mean = logs.iter().map(|log| log[0]).sum::<f64>() / logs.len() as f64;
    let moment = |i: usize| logs.iter().map(|log| (log[0] - mean) * log[i]).sum::<f64>();
    moment(1) / moment(0)
}

fn verdict(measured: f64, claimed: f64) -> &'static str {
    match measured / claimed {
        0.9..=1.1 => "agrees",
        1.1.. => "differs: faster",
        0.25.. => "differs: slower",
        _ => "differs: hardly converges",
    }
}

pub fn table(studies: &[Study]) -> Table {
    let mut table = Table::new([
        "Case",
        "Norm",
        "The paper reports",
        "The paper's λ",
        "Verdict",
        "Galerkin",
        "Default",
        "Corner element",
    ]);
    for study in studies {
        for (norm, claimed) in study.case.claimed.into_iter().enumerate() {
            let [paper, galerkin, residual, element] = Method::ALL.map(|method| {
                let curve = study.curve(method, norm);
                let fit = |finest: &[[f64; 2]; 3]| {
                    let rate = fitted_exponent(finest);
                    (rate, format!("{rate:.2} ({:.1e})", finest[2][1]))
                };
                curve.last_chunk().map(fit).unwrap_or_default()
            });
            let case = format!("{}, {}", study.case.name, study.case.contrast());
            let verdict = verdict(paper.0, claimed).to_owned();
            table.push([
                case,
                NORMS[norm].to_owned(),
                format!("{claimed:.2}"),
                paper.1,
                verdict,
                galerkin.1,
                residual.1,
                element.1,
            ]);
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_gets_its_exponent_and_its_verdict() {
        let rate = fitted_exponent(&[0.3, 0.1, 0.07].map(|h: f64| [h, 5.0 * h.powf(1.5)]));
        assert!((rate - 1.5).abs() < 1e-12);
        let verdicts = [1.0, 1.6, 2.0, 20.0].map(|claimed| verdict(rate, claimed));
        assert_eq!(
            verdicts,
            [
                "differs: faster",
                "agrees",
                "differs: slower",
                "differs: hardly converges"
            ]
        );
    }
}
