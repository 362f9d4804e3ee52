//! The summaries of `check` and `converge`.

use super::summary::{Summary, Text};
use crate::study::report::{Check, Convergence, Corner, place, rounded, spell_complex};

const MOST_CORNERS: usize = 12;

fn interval(&[low, high]: &[f64; 2]) -> String {
    format!("[{}, {}]", rounded(low), rounded(high))
}

fn corner(corner: &Corner) -> String {
    let mut text = format!("{}° at {}", rounded(corner.angle), place(&corner.point));
    if corner.on_boundary {
        text += &format!(
            ", on the boundary beside {}° positive",
            rounded(corner.positive_angle)
        );
    }
    let findings = [
        corner
            .undecided
            .as_ref()
            .map(|obstacle| format!("cannot decide, {obstacle}")),
        corner.critical_interval.map(|ends| match ends {
            [low, high] if low == high => format!("critical only at {}", rounded(low)),
            _ => format!("critical in {}", interval(&ends)),
        }),
        corner.exponent.map(|re| {
            format!(
                "exponent {}",
                spell_complex(re, corner.exponent_im, rounded)
            )
        }),
    ];
    format!(
        "{text}: {}",
        findings
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    )
}

impl Summary for Check {
    fn describe(&self, text: &mut Text) {
        text.mesh(&self.mesh);
        let noun = if self.mesh.dimension == 2 {
            "corner"
        } else {
            "edge"
        };
        self.corners
            .iter()
            .take(MOST_CORNERS)
            .for_each(|one| text.row(if one.tip { "tip" } else { noun }, corner(one)));
        if self.corners.len() > MOST_CORNERS {
            text.row(
                "",
                format!(
                    "(the worst {MOST_CORNERS} of {}; --json lists all)",
                    self.corners.len()
                ),
            );
        }
        if !self.critical_intervals.is_empty() {
            let intervals: Vec<_> = self.critical_intervals.iter().map(interval).collect();
            text.row(
                "critical",
                format!("κ = ε₋/ε₊ in {}", intervals.join(" and ")),
            );
        }
        text.row("verdict", &self.verdict);
        self.remedy
            .iter()
            .for_each(|remedy| text.row("remedy", remedy));
        self.notes.iter().for_each(|note| text.row("note", note));
    }
}

impl Summary for Convergence {
    fn describe(&self, text: &mut Text) {
        let table = self.table();
        let names = table[0]
            .iter()
            .map(|measure| format!("{:>16}{:>7}", measure.name, "rate"));
        text.row(
            "longest edge",
            format!("{:>9}{}", "unknowns", names.collect::<String>()),
        );
        for (level, row) in self.levels.iter().zip(&table) {
            let cells = row.iter().map(|measure| {
                let value = measure
                    .value
                    .map_or(String::new(), |value| format!("{value:.3e}"));
                format!(
                    "{value:>16}{:>7}",
                    measure
                        .rate
                        .map_or(String::new(), |rate| format!("{rate:.2}"))
                )
            });
            let row = format!("{:>9}{}", level.unknowns, cells.collect::<String>());
            text.row(&rounded(level.mesh.longest_edge), row.trim_end());
        }
        if table[0].iter().any(|measure| measure.value.is_none()) {
            text.row(
                "",
                "(probes, polarizability: the relative change from the level before)",
            );
        }
        self.levels
            .last()
            .into_iter()
            .for_each(|finest| text.outputs(finest));
        text.time(&self.timings);
    }

    fn converged(&self) -> bool {
        self.levels.iter().all(|level| level.converged)
    }
}
