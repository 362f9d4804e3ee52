//! Where a point on an interface is read: just beside it, on the side that the scalar physics would choose.

use super::media::Media;
use super::meridian;
use super::plane::Plane;
use crate::setup::sides::Sides;
use signfem_mesh::{Locator, Mesh, Point};
use signfem_problem::Problem;

/// A point as the library reads it.
pub(super) struct Probe {
    pub(super) point: Point,
    /// On an interface, the part that it reads.
    pub(super) side: Option<usize>,
}

/// `locator` is that of the `mesh`.
pub(super) fn probes(
    problem: &Problem,
    media: &Media,
    (mesh, locator): (&Mesh, &Locator),
    points: &[Point],
) -> Vec<Probe> {
    let (plane, sides) = (Plane::of(problem), Sides::default());
    let named = (problem.side.as_ref()).and_then(|side| {
        (problem.region_names().iter()).position(|name| *name == side.to_string())
    });
    let rank = |region: usize| match meridian::part(problem, mesh, region) {
        part if Some(part) == named => f64::INFINITY,
        part => media.0[part].epsilon.re,
    };
    let places = Vec::from_iter(points.iter().map(|&point| plane.place(point)));
    let mut probes = Vec::from_iter(points.iter().map(|&point| Probe { point, side: None }));
    locator.locate_each(&places, |index, located| {
        let locate = |beside| Some(mesh.locate(beside)?.0);
        if located.is_some_and(|(cell, place, _)| sides.may_part(mesh, cell, place))
            && let Some((place, region)) = sides.choose_by(rank, mesh, places[index], locate)
        {
            probes[index] = Probe {
                point: plane.moved(points[index], place),
                side: Some(meridian::part(problem, mesh, region)),
            };
        }
    });
    probes
}
