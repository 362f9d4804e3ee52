//! Line segments and arcs of ellipses, and where they meet.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::Point;
use crate::curves::{Arc, Bend};
use crate::vector::{
    add_scaled, angle, bounding_box, cross, difference, distance, dot, norm, scaled,
};

/// Twice the signed area of a triangle: positive if it runs anticlockwise.
pub fn turn(a: Point, b: Point, c: Point) -> f64 {
    cross(difference(b, a), difference(c, a))[2]
}

/// Where a function changes sign between two arguments.
pub fn root(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let starts_negative = function(low) < 0.0;
    for _ in 0..56 {
        let middle = (low + high) / 2.0;
        *(if (function(middle) < 0.0) == starts_negative {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    (low + high) / 2.0
}

/// A whole ellipse.
#[derive(Debug, Clone, Copy)]
pub struct Conic {
    pub center: Point,
    pub radii: [f64; 2],
}

impl Conic {
    /// From the centre to the point at an angle; exact on the axes.
    fn spoke(&self, angle: f64) -> Point {
        let clean = |x: f64| if x.abs() < 2e-15 { 0.0 } else { x };
        let (sin, cos) = angle.sin_cos();
        [self.radii[0] * clean(cos), self.radii[1] * clean(sin), 0.0]
    }

    fn point(&self, angle: f64) -> Point {
        add_scaled(self.center, 1.0, self.spoke(angle))
    }

    /// The point in coordinates that make this the unit circle.
    fn reduce(&self, point: Point) -> Point {
        [
            (point[0] - self.center[0]) / self.radii[0],
            (point[1] - self.center[1]) / self.radii[1],
            0.0,
        ]
    }

    /// Where it crosses or touches the whole line or ellipse that carries `other`.
    fn meetings(&self, other: &Curve, tolerance: f64) -> Vec<Point> {
        // The level is a trigonometric polynomial of degree two, monotone between its extrema.
        const SAMPLES: usize = 96;
        let level = |angle| other.level(self.point(angle));
        let slope = |angle| dot(level(angle).1, self.spoke(angle + PI / 2.0));
        let sample = |i: usize| 0.01 + TAU * i as f64 / SAMPLES as f64;
        let falls: Vec<bool> = (0..SAMPLES).map(|i| slope(sample(i)) < 0.0).collect();
        let extrema: Vec<f64> = (0..SAMPLES)
            .filter(|&i| falls[i] != falls[(i + 1) % SAMPLES])
            .map(|i| root(slope, sample(i), sample(i + 1)))
            .collect();
        let touches = |angle| level(angle).0.abs() <= tolerance * norm(level(angle).1);
        let mut angles = Vec::new();
        for (i, &from) in extrema.iter().enumerate() {
            let to = extrema.get(i + 1).copied().unwrap_or(extrema[0] + TAU);
            if touches(from) {
                angles.push(from);
            } else if !touches(to) && level(from).0 * level(to).0 < 0.0 {
                angles.push(root(|angle| level(angle).0, from, to));
            }
        }
        angles.into_iter().map(|angle| self.point(angle)).collect()
    }
}

/// A curve whose parameter runs from 0 to 1.
#[derive(Debug, Clone, Copy)]
pub enum Curve {
    /// From one point to another.
    Line([Point; 2]),
    /// From one angle to another: anticlockwise if that is greater.
    Arc(Conic, [f64; 2]),
}

impl Curve {
    pub fn point(&self, t: f64) -> Point {
        match *self {
            Curve::Line([_, to]) if t == 1.0 => to,
            Curve::Line([from, to]) => add_scaled(from, t, difference(to, from)),
            Curve::Arc(conic, [from, to]) => conic.point(from + t * (to - from)),
        }
    }

    pub fn velocity(&self, t: f64) -> Point {
        match *self {
            Curve::Line([from, to]) => difference(to, from),
            Curve::Arc(conic, [from, to]) => {
                scaled(to - from, conic.spoke(from + t * (to - from) + PI / 2.0))
            }
        }
    }

    pub fn is_closed(&self) -> bool {
        matches!(*self, Curve::Arc(_, [from, to]) if to - from == TAU)
    }

    /// The stretch between two parameters, whose ends are known to be at `ends`.
    pub fn between(&self, range: [f64; 2], ends: [Point; 2]) -> Curve {
        match *self {
            Curve::Line(_) => Curve::Line(ends),
            Curve::Arc(conic, [from, to]) => {
                Curve::Arc(conic, range.map(|t| from + t * (to - from)))
            }
        }
    }

    /// How the stretch between two parameters leaves its chord, with lengths multiplied by `unit`.
    pub fn bend(&self, [start, end]: [f64; 2], unit: f64) -> Option<Bend> {
        let Curve::Arc(conic, [from, to]) = *self else {
            return None;
        };
        let (middle, half) = (
            from + (start + end) / 2.0 * (to - from),
            (end - start) / 2.0 * (to - from),
        );
        Some(Bend::Arc(Arc {
            radii: conic.radii.map(|radius| radius * unit),
            middle,
            half,
        }))
    }

    /// The angles between the curve and the chord of a stretch, at its two ends.
    pub fn deviations(&self, range: [f64; 2]) -> [f64; 2] {
        // In an ellipse, the chord is parallel to the tangent at the middle parameter.
        let chord = self.velocity((range[0] + range[1]) / 2.0);
        range.map(|t| angle(self.velocity(t), chord))
    }

    /// A box that holds it.
    pub fn bounds(&self) -> [Point; 2] {
        match *self {
            Curve::Line(ends) => bounding_box(ends),
            Curve::Arc(
                Conic {
                    center,
                    radii: [x, y],
                },
                _,
            ) => [-1.0, 1.0].map(|sign| add_scaled(center, sign, [x, y, 0.0])),
        }
    }

    /// Its ends, and the points between them where it is farthest along an axis.
    pub fn extremes(&self) -> Vec<Point> {
        let mut points = vec![self.point(0.0), self.point(1.0)];
        if let Curve::Arc(conic, [from, to]) = *self {
            let [first, last] = [from.min(to), from.max(to)].map(|angle| angle / FRAC_PI_2);
            let quarters = first.ceil() as i32..=last.floor() as i32;
            points.extend(quarters.map(|quarter| conic.point(f64::from(quarter) * FRAC_PI_2)));
        }
        points
    }

    pub fn shifted(&self, shift: Point) -> Curve {
        match *self {
            Curve::Line(ends) => Curve::Line(ends.map(|end| add_scaled(end, 1.0, shift))),
            Curve::Arc(conic, angles) => {
                let center = add_scaled(conic.center, 1.0, shift);
                Curve::Arc(Conic { center, ..conic }, angles)
            }
        }
    }

    /// The area swept by the ray from `origin`; its sum around an outline is the area inside.
    pub fn swept_area(&self, origin: Point) -> f64 {
        let triangle = turn(origin, self.point(0.0), self.point(1.0));
        match *self {
            Curve::Line(_) => triangle / 2.0,
            Curve::Arc(Conic { radii, .. }, [from, to]) => {
                (triangle + radii[0] * radii[1] * (to - from - (to - from).sin())) / 2.0
            }
        }
    }

    /// The angle that it subtends at a point off it; the sum around an outline is 2π inside.
    pub fn winding(&self, point: Point) -> f64 {
        let [from, to] = [0.0, 1.0].map(|t| difference(self.point(t), point));
        let chord = cross(from, to)[2].atan2(dot(from, to));
        match self {
            Curve::Arc(conic, [from, to]) if norm(conic.reduce(point)) < 1.0 => {
                let sign = (to - from).signum();
                if self.is_closed() {
                    TAU
                } else {
                    sign * (sign * chord).rem_euclid(TAU)
                }
            }
            _ => chord,
        }
    }

    /// A function that vanishes on the whole line or ellipse, and its gradient.
    fn level(&self, point: Point) -> (f64, Point) {
        match *self {
            Curve::Line([from, to]) => (
                turn(from, to, point),
                [from[1] - to[1], to[0] - from[0], 0.0],
            ),
            Curve::Arc(conic, _) => {
                let [x, y, _] = conic.reduce(point);
                (
                    x * x + y * y - 1.0,
                    [2.0 * x / conic.radii[0], 2.0 * y / conic.radii[1], 0.0],
                )
            }
        }
    }

    /// The parameter of a point that lies on the curve, to within `tolerance`.
    pub fn parameter(&self, point: Point, tolerance: f64) -> Option<f64> {
        if let Some(end) = [0.0, 1.0]
            .into_iter()
            .find(|&t| distance(self.point(t), point) <= tolerance)
        {
            return Some(end);
        }
        let (level, gradient) = self.level(point);
        let t = match *self {
            Curve::Line([from, to]) => {
                dot(difference(point, from), difference(to, from)) / dot(gradient, gradient)
            }
            Curve::Arc(conic, [from, to]) => {
                let [x, y, _] = conic.reduce(point);
                ((y.atan2(x) - from) * (to - from).signum()).rem_euclid(TAU) / (to - from).abs()
            }
        };
        (level.abs() <= tolerance * norm(gradient) && (0.0..=1.0).contains(&t)).then_some(t)
    }

    /// The points where two curves cross or touch, or one ends on the other.
    pub fn meetings(&self, other: &Curve, tolerance: f64) -> Vec<Point> {
        let open = [self, other].into_iter().filter(|curve| !curve.is_closed());
        let mut points: Vec<Point> = open
            .flat_map(|curve| [curve.point(0.0), curve.point(1.0)])
            .collect();
        let ends = points.len();
        match (self, other) {
            (Curve::Line(ends), Curve::Line(_)) => {
                let [from, to] = ends.map(|end| other.level(end).0);
                if from * to < 0.0
                    && from.abs().min(to.abs()) > tolerance * norm(other.velocity(0.0))
                {
                    points.push(self.point(from / (from - to)));
                }
            }
            (Curve::Arc(a, _), Curve::Arc(b, _))
                if distance(a.center, b.center)
                    + (0..2)
                        .map(|i| (a.radii[i] - b.radii[i]).abs())
                        .fold(0.0, f64::max)
                    <= tolerance => {}
            (Curve::Arc(conic, _), rest) | (rest, Curve::Arc(conic, _)) => {
                points.extend(conic.meetings(rest, tolerance))
            }
        }
        // A line along an axis keeps its coordinate to the last digit.
        for curve in [self, other] {
            if let Curve::Line([from, to]) = curve {
                for axis in (0..2).filter(|&axis| from[axis] == to[axis]) {
                    points[ends..]
                        .iter_mut()
                        .for_each(|point| point[axis] = from[axis]);
                }
            }
        }
        points.retain(|&point| {
            [self, other]
                .iter()
                .all(|curve| curve.parameter(point, 1.01 * tolerance).is_some())
        });
        points
    }
}
