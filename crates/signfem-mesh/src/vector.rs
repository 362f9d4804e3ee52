//! Arithmetic on [`Point`]s.

use crate::Point;

/// a − b.
#[inline]
pub fn difference(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// a + factor · b.
#[inline]
pub fn add_scaled(a: Point, factor: f64, b: Point) -> Point {
    [
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
    ]
}

/// factor · a.
#[inline]
pub fn scaled(factor: f64, a: Point) -> Point {
    [factor * a[0], factor * a[1], factor * a[2]]
}

/// (a + b) / 2.
#[inline]
pub fn midpoint(a: Point, b: Point) -> Point {
    scaled(0.5, add_scaled(a, 1.0, b))
}

/// a · b.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a × b.
#[inline]
pub fn cross(a: Point, b: Point) -> Point {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// |a|.
#[inline]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// |a − b|.
#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(difference(a, b))
}

/// The angle between two vectors, from 0 to π.
#[inline]
pub fn angle(a: Point, b: Point) -> f64 {
    norm(cross(a, b)).atan2(dot(a, b))
}

/// The determinant of the matrix with these rows, or columns.
#[inline]
pub fn determinant([a, b, c]: [Point; 3]) -> f64 {
    dot(a, cross(b, c))
}

/// The lowest and the highest corner of the smallest box that holds the points.
pub fn bounding_box(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let empty = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
    points.into_iter().fold(empty, |[low, high], point| {
        [
            [0, 1, 2].map(|i| low[i].min(point[i])),
            [0, 1, 2].map(|i| high[i].max(point[i])),
        ]
    })
}

/// Coordinates for a message, such as `(0.5, -1.25e-9)`: six digits of the largest.
pub fn describe(coordinates: &[f64]) -> String {
    let largest = coordinates
        .iter()
        .fold(0.0, |largest: f64, x| largest.max(x.abs()));
    spell(coordinates, 6, 1e-12 * largest, 1e6)
}

/// Like [`describe`], to `digits` significant digits and with 0 for what is no larger than `noise`.
/// Large numbers are written out, up to 1e16.
pub fn describe_to(coordinates: &[f64], digits: usize, noise: f64) -> String {
    spell(coordinates, digits, noise, 1e16)
}

fn spell(coordinates: &[f64], digits: usize, noise: f64, exponent_from: f64) -> String {
    let decimals = digits.saturating_sub(1);
    let number = |&x: &f64| {
        let rounded: f64 = format!("{x:.decimals$e}").parse().unwrap_or(x);
        match rounded.abs() {
            size if size <= noise => "0".to_owned(),
            size if (1e-4..exponent_from).contains(&size) => rounded.to_string(),
            _ => format!("{rounded:e}"),
        }
    };
    format!(
        "({})",
        coordinates
            .iter()
            .map(number)
            .collect::<Vec<_>>()
            .join(", ")
    )
}
