//! Outputs as columns of numbers.

use crate::outputs::{Output, Outputs, Path};
use crate::report::{Sweep, released};
use std::collections::HashMap;
use std::io::{self, Write};

/// The columns that any of the `rows` has, of those that are `wanted`: their names, and each row's cells.
pub(super) fn columns<'a>(
    rows: impl Iterator<Item = &'a Outputs> + Clone,
    wanted: impl Fn(&Path) -> bool,
) -> (Vec<String>, impl Iterator<Item = Vec<Option<f64>>>) {
    let numbers = |row: &'a Outputs| row.0.iter().flat_map(Output::numbers);
    let (mut places, mut columns) = (HashMap::new(), Vec::new());
    for (path, _, is_reported) in rows.clone().flat_map(numbers) {
        places.entry(path).or_insert_with_key(|path| {
            let column = released::column(path, is_reported).filter(|_| wanted(path));
            columns.extend(column.map(|(rank, name)| (rank, name, path.clone())));
            None
        });
    }
    columns.sort_by_key(|column| column.0);
    let mut names = Vec::new();
    for (_, name, path) in columns {
        places.insert(path, Some(names.len()));
        names.push(name);
    }
    let width = names.len();
    let cells = rows.map(move |row| {
        let mut cells = vec![None; width];
        for (path, value, _) in numbers(row) {
            places[&path]
                .into_iter()
                .for_each(|place: usize| cells[place] = Some(value));
        }
        cells
    });
    (names, cells)
}

/// With all its digits; empty where there is none.
pub(super) fn cell(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!("{number:?}"))
}

/// No name is a formula: a parameter's is letters, digits and `_`, and a column's starts with an output's.
pub(crate) fn csv(sweep: &Sweep, file: &mut dyn Write) -> io::Result<()> {
    let (names, rows) = columns(sweep.points.iter().map(|point| &point.outputs), |_| true);
    let mut table = csv::Writer::from_writer(file);
    let parameters = [&sweep.parameter]
        .into_iter()
        .chain(&sweep.second_parameter);
    table.write_record(parameters.chain(&names))?;
    for (point, cells) in sweep.points.iter().zip(rows) {
        let values = [point.value].into_iter().chain(point.second_value);
        table.write_record(values.map(Some).chain(cells).map(cell))?;
    }
    table.flush()
}
