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

/// A number with the digits that an `uncertainty` of this size leaves: the last is about as large as it.
pub fn supported(number: f64, uncertainty: f64) -> String {
    const MOST_DIGITS: f64 = 10.0;
    let leading = number.abs().log10().floor();
    let last = uncertainty.log10().round().max(leading + 1.0 - MOST_DIGITS);
    if number == 0.0 || number.abs() < 0.5 * 10.0_f64.powf(last) {
        return "0".to_owned();
    }
    let digits = (leading - last).max(0.0) as usize;
    let scientific = format!("{number:.digits$e}");
    match scientific.parse::<f64>() {
        _ if last <= 0.0 && leading >= -4.0 => format!("{number:.0$}", -last as usize),
        Ok(whole) if last > 0.0 && leading < 6.0 => whole.to_string(),
        _ => scientific,
    }
}

/// With each part spelled by `spell`. An imaginary part that comes out as zero is left out.
pub fn spell_complex(re: f64, im: Option<f64>, spell: impl Fn(f64) -> String) -> String {
    match im
        .map(|im| (im, spell(im.abs())))
        .filter(|(_, size)| size != "0")
    {
        Some((im, size)) => format!("{} {} {size}i", spell(re), if im < 0.0 { '-' } else { '+' }),
        None => spell(re),
    }
}

/// As it follows a value.
pub fn spell_estimate(relative: f64) -> String {
    format!("(estimate {relative:.1e})")
}

/// The unit of length to this `power`; `None` for a pure number.
pub(crate) fn unit_to(unit: Option<&str>, power: usize) -> Option<String> {
    Some(format!(
        "{}{}",
        unit?,
        ["", "²", "³"][power.checked_sub(1)?]
    ))
}
