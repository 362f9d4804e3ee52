//! The tabulated `.mat` files of Woollam's ellipsometers: a title, the unit, then `NK` or `E1E2`.

use super::axis::Axis;
use super::cells::{quoted, trimmed};
use super::columns::Columns;

/// The columns, if this `line` names the values as that format does.
pub(super) fn columns(line: &str, above: &str) -> Option<Columns> {
    let is = |word: &str| trimmed(line).eq_ignore_ascii_case(word);
    let header = [("nk", "wl n k"), ("e1e2", "wl e1 e2")]
        .into_iter()
        .find(|kind| is(kind.0))?
        .1;
    let mut columns = Columns::of(header)?;
    match Axis::alone(above) {
        Some(unit) => columns.units.push(unit),
        None => {
            columns.fault = Some(format!(
                "the line above must be the unit, such as `nm`, `eV` or `Angstroms`, but is {}",
                quoted(above)
            ));
        }
    }
    Some(columns)
}
