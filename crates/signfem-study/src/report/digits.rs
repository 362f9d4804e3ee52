//! Numbers as they stand in messages and summaries.

use signfem_mesh::vector::describe_to;

/// A point as `(x, y)` or `(x, y, z)`, to five digits of its largest coordinate.
pub fn place(point: &[f64]) -> String {
    let largest = point
        .iter()
        .fold(0.0_f64, |largest, x| largest.max(x.abs()));
    describe_to(point, 5, 1e-9 * largest)
}

/// A number to five digits, in its shortest spelling.
pub fn rounded(number: f64) -> String {
    let number: f64 = format!("{number:.4e}").parse().unwrap_or(number);
    format!("{number:?}").trim_end_matches(".0").into()
}
