//! A quantity between its rows.

/// Pairs of a wavelength and a value, ascending. Two wavelengths a rounding step apart make a jump.
pub(super) type Column = Vec<[f64; 2]>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Interpolation {
    #[default]
    Linear,
    Spline,
    /// A rational function, fitted to all rows.
    Causal,
}

/// Between two equal rows a spline may rise by 3/4 of this part of their value: room for a smooth extremum,
/// but not for the ringing beside an absorption edge.
const SWING: f64 = 0.1;

/// At a wavelength within the column; zero if that is empty. Cubic if there are `slopes`, else linear.
pub(super) fn interpolate(column: &[[f64; 2]], slopes: Option<&[f64]>, wavelength: f64) -> f64 {
    let above = column.partition_point(|row| row[0] < wavelength);
    let Some(&[right, high]) = column.get(above) else {
        return 0.0;
    };
    if right == wavelength || above == 0 {
        return high;
    }
    let [left, low] = column[above - 1];
    let Some(slopes) = slopes else {
        return low + (high - low) * (wavelength - left) / (right - left);
    };
    let (width, t) = (right - left, (wavelength - left) / (right - left));
    // In Bézier's form the curve lies between its control values, so it keeps their sign.
    let floor = if low.min(high) >= 0.0 { 0.0 } else { f64::MIN };
    let first = (low + slopes[above - 1] * width / 3.0).max(floor);
    let second = (high - slopes[above] * width / 3.0).max(floor);
    let s = 1.0 - t;
    s * s * (s * low + 3.0 * t * first) + t * t * (3.0 * s * second + t * high)
}

/// The spline's slope at each row. It starts afresh at a jump.
pub(super) fn slopes(column: &[[f64; 2]]) -> Vec<f64> {
    let limited = |piece: &[[f64; 2]]| {
        let mut slopes = not_a_knot(piece);
        for (left, pair) in piece.windows(2).enumerate() {
            let (width, low, high) = (pair[1][0] - pair[0][0], pair[0][1], pair[1][1]);
            let rise = (high - low).abs().max(SWING * low.abs().min(high.abs()));
            for slope in &mut slopes[left..left + 2] {
                *slope = slope.abs().min(3.0 * rise / width).copysign(*slope);
            }
            if low.min(high) >= 0.0 {
                slopes[left] = slopes[left].max(-3.0 * low / width);
                slopes[left + 1] = slopes[left + 1].min(3.0 * high / width);
            }
        }
        slopes
    };
    (column.chunk_by(|a, b| a[0].next_up() < b[0]))
        .flat_map(limited)
        .collect()
}

/// The slopes of the C² spline whose first two and last two pieces are one cubic each.
fn not_a_knot(rows: &[[f64; 2]]) -> Vec<f64> {
    let widths: Vec<f64> = rows
        .windows(2)
        .map(|pair| pair[1][0] - pair[0][0])
        .collect();
    let secants: Vec<f64> = (rows.windows(2).zip(&widths))
        .map(|(pair, width)| (pair[1][1] - pair[0][1]) / width)
        .collect();
    match secants[..] {
        [] => return vec![0.0; rows.len()],
        [secant] => return vec![secant; 2],
        [left, right] => {
            let middle = (widths[1] * left + widths[0] * right) / (widths[0] + widths[1]);
            return vec![2.0 * left - middle, middle, 2.0 * right - middle];
        }
        _ => {}
    }
    // An equation: the factors of the slopes before, at and after a row, and its right side.
    let end = |outer: usize, inner: usize| {
        let (near, far) = (widths[outer], widths[inner]);
        let right = (3.0 * near + 2.0 * far) * far * secants[outer] + near * near * secants[inner];
        [near + far, far, near + far, right / (near + far)]
    };
    let last = widths.len();
    let equation = |row: usize| match row {
        0 => end(0, 1),
        _ if row == last => end(last - 1, last - 2),
        _ => {
            let (before, after) = (widths[row - 1], widths[row]);
            let right = 3.0 * (after * secants[row - 1] + before * secants[row]);
            [after, 2.0 * (before + after), before, right]
        }
    };
    let (mut factors, mut slopes) = (Vec::new(), Vec::new());
    let (mut factor, mut slope) = (0.0, 0.0);
    for [before, at, after, right] in (0..=last).map(equation) {
        let pivot = at - before * factor;
        (factor, slope) = (after / pivot, (right - before * slope) / pivot);
        factors.push(factor);
        slopes.push(slope);
    }
    for row in (0..last).rev() {
        slopes[row] -= factors[row] * slopes[row + 1];
    }
    slopes
}
