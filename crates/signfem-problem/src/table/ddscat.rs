//! DDSCAT's dielectric tables: a title, a line such as `1 2 3 0 0 = …` that numbers the columns of the wavelength,
//! n, k, ε′ and ε″, a line of names, and rows in µm.

use super::cells::{SEPARATORS, quoted, trimmed};
use super::columns::{Columns, names_in};
use super::name::{Name, Role};

/// A larger number is no column's.
const MOST_COLUMNS: usize = 20;
/// Some write nanometres all the same. In µm, a table that starts here would have no infrared but the farthest.
pub(super) const LIKELY_NANOMETRES: f64 = 100.0;

/// The columns, if this line numbers them.
pub(super) fn columns(line: &str) -> Option<Columns> {
    let cells = trimmed(line.split_once('=')?.0)
        .split(SEPARATORS)
        .filter(|cell| !cell.is_empty());
    let places: Vec<usize> = cells
        .map(|cell| cell.trim_matches('"').parse().ok())
        .collect::<Option<_>>()?;
    if places.len() < 5 || places[5..].iter().any(|&place| place != 0) {
        return None;
    }
    let mut names = vec![Name::of("unread"); MOST_COLUMNS];
    for (&place, name) in places
        .iter()
        .zip(["wl", "n", "k", "eps1", "eps2"])
        .filter(|entry| *entry.0 > 0)
    {
        *names
            .get_mut(place - 1)
            .filter(|old| old.role == Role::Other)? = Name::of(name);
    }
    let mut columns = Columns::named(names, '\t')?;
    (columns.separator, columns.other) = (' ', None);
    Some(columns)
}

/// Takes the units from the line of names, which must not contradict the numbers.
pub(super) fn take_names(columns: &mut Columns, line: &str) {
    let Some((_, names)) = names_in(line).max_by_key(|(_, names)| {
        names
            .iter()
            .filter(|name| !matches!(name.role, Role::Other | Role::Empty))
            .count()
    }) else {
        return;
    };
    let names: Vec<Name> = names
        .into_iter()
        .filter(|name| name.role != Role::Empty)
        .collect();
    if !columns.take_names(&names) {
        columns.fault = Some(format!(
            "the names {} contradict the columns that are numbered here",
            quoted(line)
        ));
    }
}
