//! The table and the plot of `converge`.

use crate::report::{Convergence, Solve};
use signfem_plot::{Axis, Chart, Figure, Series};
use std::io::{self, Write};

pub(crate) fn csv(convergence: &Convergence, file: &mut dyn Write) -> io::Result<()> {
    let table = convergence.table();
    let names = table[0]
        .iter()
        .map(|measure| format!(",{0},{0}_rate", measure.name));
    let outputs = estimates(&convergence.levels[0]).map(|(name, _)| format!(",{name}_estimate"));
    writeln!(
        file,
        "longest_edge,unknowns{}",
        names.chain(outputs).collect::<String>()
    )?;
    for (level, row) in convergence.levels.iter().zip(table) {
        let numbers = row
            .iter()
            .flat_map(|measure| [measure.value, measure.rate])
            .chain(estimates(level).map(|(_, estimate)| Some(estimate)));
        let cells =
            numbers.map(|number| number.map_or(",".to_owned(), |number| format!(",{number:?}")));
        writeln!(
            file,
            "{:?},{}{}",
            level.mesh.longest_edge,
            level.unknowns,
            cells.collect::<String>()
        )?;
    }
    Ok(())
}

/// Each output's name and estimate.
fn estimates(level: &Solve) -> impl Iterator<Item = (String, f64)> {
    let probes = (1..)
        .zip(&level.probes)
        .map(|(number, probe)| (format!("probe_{number}"), probe.estimate));
    (level
        .response
        .iter()
        .map(|response| ("polarizability".to_owned(), response.estimate)))
    .chain(probes)
    .chain(
        level
            .decay
            .map(|decay| ("decay".to_owned(), decay.estimate)),
    )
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
