//! The solids' axis, and the plane through it that pictures show.

use super::media::optics;
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, dot, norm, scaled};
use signfem_problem::{Illumination, Polarized, Problem};
use signfem_space::Complex64;

pub(super) const Z: Point = [0.0, 0.0, 1.0];
/// A vector with a smaller part across the axis does not choose the plane.
const SLIGHT: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// Where the height is zero.
    pub(super) foot: Point,
    /// Away from the axis within the plane, out of the plane, and along the axis.
    pub(super) units: [Point; 3],
}

impl Plane {
    /// It holds the first of the `wanted` unit vectors that has a part across the axis; or else x, or y.
    pub(super) fn holding(foot: Point, axis: Point, wanted: &[Point]) -> Self {
        let across = (wanted.iter().chain(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]))
            .map(|&vector| add_scaled(vector, -dot(vector, axis), axis))
            .find(|&across| norm(across) > SLIGHT)
            .expect("the axis cannot lie along both x and y");
        let largest =
            (across.into_iter()).fold(
                0.0,
                |most: f64, part| {
                    if part.abs() > most.abs() { part } else { most }
                },
            );
        let outward = scaled(largest.signum() / norm(across), across);
        Self {
            foot,
            units: [outward, cross(axis, outward), axis],
        }
    }

    /// That of the problem's axis which holds a source beside it; or the light's E, where the hot spots are; or its ray.
    pub(super) fn of(problem: &Problem) -> Self {
        let axis = optics(problem).axis;
        let [ray, field] = directions(problem);
        let source = match &optics(problem).light {
            Illumination::Emitter { position, .. } => **position,
            Illumination::Electron { position, .. } => [position[0], position[1], 0.0],
            _ => axis.foot,
        };
        let away = difference(source, axis.foot);
        let across = add_scaled(away, -dot(away, axis.direction), axis.direction);
        let beside =
            (norm(across) > 1e-9 * norm(away)).then(|| scaled(norm(across).recip(), across));
        Self::holding(axis.foot, axis.direction, &[beside.unwrap_or(field), ray])
    }

    /// A point's radius and height.
    pub(super) fn place(&self, point: Point) -> Point {
        let [x, y, z] = (self.units).map(|unit| dot(unit, difference(point, self.foot)));
        [x.hypot(y), z, 0.0]
    }

    /// The point at another `place`, on the same side of the axis.
    pub(super) fn moved(&self, point: Point, place: Point) -> Point {
        let [radius, height, _] = self.place(point);
        let across = difference(point, add_scaled(self.foot, height, self.units[2]));
        let lifted = add_scaled(point, place[1] - height, self.units[2]);
        if radius > 0.0 {
            add_scaled(lifted, place[0] / radius - 1.0, across)
        } else {
            lifted
        }
    }

    /// The unit vector at an angle about the axis.
    pub(super) fn outward(&self, [cos, sin]: [f64; 2]) -> Point {
        add_scaled(scaled(cos, self.units[0]), sin, self.units[1])
    }

    /// What a picture's two coordinates are called.
    pub(super) fn names(&self) -> [&'static str; 2] {
        let name = |unit: Point, other| match unit.iter().position(|&part| part > 1.0 - 1e-12) {
            Some(axis) if dot(unit, self.foot) == 0.0 => ["x", "y", "z"][axis],
            _ => other,
        };
        [
            name(self.units[0], "across the axis"),
            name(self.units[2], "along the axis"),
        ]
    }
}

/// The light's ray, if it has one, and the long axis of its E or its moment, as unit vectors.
pub(super) fn directions(problem: &Problem) -> [Point; 2] {
    let long_axis = |vector: [Complex64; 3]| {
        let phase = vector
            .iter()
            .map(|part| part * part)
            .sum::<Complex64>()
            .arg();
        let real = vector.map(|part| (part * Complex64::cis(-phase / 2.0)).re);
        scaled(norm(real).recip(), real)
    };
    match &optics(problem).light {
        Illumination::Wave {
            direction,
            polarization,
            ..
        } => {
            let ray = **direction;
            let s = Plane::holding([0.0; 3], Z, &[ray]).units[1];
            let field = match **polarization {
                Polarized::S => s,
                Polarized::Along(vector) => long_axis(vector),
                _ => cross(ray, s),
            };
            [ray, field]
        }
        Illumination::Emitter {
            moment: Some(moment),
            ..
        } => [[0.0; 3], long_axis(*moment)],
        _ => [[0.0; 3]; 2],
    }
}
