//! The table and the plot of `converge`.

use super::table::{cell, columns};
use crate::outputs::Path;
use crate::report::Convergence;
use signfem_plot::{Axis, Chart, Figure, Series};
use std::io::{self, Write};

/// The measures with their rates, and then each output's estimate.
pub(crate) fn csv(convergence: &Convergence, file: &mut dyn Write) -> io::Result<()> {
    let (levels, measures) = (&convergence.levels, convergence.table());
    let is_estimate =
        |path: &Path| matches!(&path.0[..], [_, .., last] if *last == "estimate".into());
    let (names, estimates) = columns(levels.iter().map(|level| &level.outputs), is_estimate);
    let rated = (measures[0].iter())
        .flat_map(|measure| [measure.name.into(), format!("{}_rate", measure.name)]);
    let mut table = csv::Writer::from_writer(file);
    table.write_record(
        ["longest_edge".into(), "unknowns".into()]
            .into_iter()
            .chain(rated)
            .chain(names),
    )?;
    for ((level, measures), estimates) in levels.iter().zip(&measures).zip(estimates) {
        let size = [
            cell(Some(level.mesh.longest_edge)),
            level.unknowns.to_string(),
        ];
        let rated = measures
            .iter()
            .flat_map(|measure| [measure.value, measure.rate]);
        table.write_record(size.into_iter().chain(rated.chain(estimates).map(cell)))?;
    }
    table.flush()
}

pub(crate) fn figure(convergence: &Convergence) -> Figure<'static> {
    let table = convergence.table();
    let mut chart = Chart::new(Axis::log("longest edge h"), Axis::log("relative error"));
    for (column, finest) in table[table.len() - 1].iter().enumerate() {
        let name = match finest.name {
            "h1" => "H¹ error".to_owned(),
            "l2" => "L² error".to_owned(),
            "estimate" => "estimate".to_owned(),
            name => format!("change of the {name}"),
        };
        let label = finest
            .rate
            .map_or(name.clone(), |rate| format!("{name}, rate {rate:.2}"));
        let rows = convergence.levels.iter().zip(&table);
        chart = chart.series(Series::new(
            label,
            rows.filter_map(|(level, row)| Some([level.mesh.longest_edge, row[column].value?])),
        ));
    }
    chart.into()
}
