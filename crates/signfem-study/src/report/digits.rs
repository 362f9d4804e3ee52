//! Numbers as they stand in messages and summaries.

/// A point as `(x, y)` or `(x, y, z)`, to five digits of its largest coordinate.
pub fn place(point: &[f64]) -> String {
    let largest = point
        .iter()
        .fold(0.0_f64, |largest, x| largest.max(x.abs()));
    let coordinate = |&x: &f64| {
        if x.abs() <= 1e-9 * largest {
            "0".into()
        } else {
            rounded(x)
        }
    };
    format!(
        "({})",
        point.iter().map(coordinate).collect::<Vec<_>>().join(", ")
    )
}

/// A number to five digits, in its shortest spelling.
pub fn rounded(number: f64) -> String {
    let number: f64 = format!("{number:.4e}").parse().unwrap_or(number);
    format!("{number:?}").trim_end_matches(".0").into()
}
