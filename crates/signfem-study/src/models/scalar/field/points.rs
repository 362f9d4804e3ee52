//! The potentials at points of space.

use super::potential::Potentials;
use crate::models::Reading;
use crate::setup::coordinates::in_mesh;
use signfem_mesh::{Barycentric, Locator, Mesh, Point};
use std::borrow::Cow;

pub(super) fn read(
    field: &Potentials,
    locator: &Locator,
    points: &[Point],
    visit: &mut dyn FnMut(usize, Reading),
) {
    let (mesh, emitter) = (
        field.mesh(),
        field
            .problem
            .emitter
            .as_ref()
            .map(|emitter| emitter.position),
    );
    let wrapped: Vec<_> = points
        .iter()
        .map(|&point| wrapped(mesh, field.cell, point))
        .collect();
    let places: Vec<_> = wrapped.iter().map(|&point| in_mesh(mesh, point)).collect();
    locator.locate_each(&places, |index, located| {
        let point = wrapped[index];
        if emitter == Some(point) || !point.iter().all(|x| x.is_finite()) {
            return;
        }
        let direction = field.orders[0].harmonic.towards(point);
        let reading = match located {
            Some((cell, place, _))
                if let Some((cell, place)) =
                    on_chosen_side(field, locator, places[index], (cell, place)) =>
            {
                Some(field.sum(field.read(cell, place), direction))
            }
            Some((cell, place, map)) => {
                Some(field.sum(field.read_with(cell, place, Cow::Borrowed(map)), direction))
            }
            None => field.beyond(places[index], direction),
        };
        if let Some((value, gradient)) = reading {
            // A lattice's mean field is one along x.
            visit(index, (value - (points[index][0] - point[0]), gradient));
        }
    });
}

/// Where a point that lies at this place is read, if it is on an interface.
fn on_chosen_side(
    field: &Potentials,
    locator: &Locator,
    point: Point,
    (cell, place): (usize, Barycentric),
) -> Option<(usize, Barycentric)> {
    if !field.sides.may_part(field.mesh(), cell, place) {
        return None;
    }
    let locate = |point: Point| {
        let mut found = None;
        locator.locate_each(&[point], |_, located| {
            found = located.map(|(cell, place, _)| (cell, place))
        });
        found
    };
    let (beside, _) = (field.sides).choose(&field.problem, field.mesh(), point, |beside| {
        Some(locate(beside)?.0)
    })?;
    locate(beside)
}

/// In 2D without its z, and in a lattice moved into the `cell`.
fn wrapped(mesh: &Mesh, cell: Option<[Point; 2]>, mut point: Point) -> Point {
    if mesh.space_dimension() == 2 {
        point[2] = 0.0;
    }
    if let Some([low, high]) = cell {
        for axis in 0..mesh.dimension() {
            if !(low[axis]..=high[axis]).contains(&point[axis]) {
                point[axis] =
                    low[axis] + (point[axis] - low[axis]).rem_euclid(high[axis] - low[axis]);
            }
        }
    }
    point
}
