//! What a first, coarsest mesh tells of the shapes: their corners, their scales, and the room around an emitter.

use std::collections::BTreeMap;

use signfem_layers::StackError;
use signfem_mesh::vector::{angle, distance};
use signfem_mesh::{Facet, Point};

use super::meridian::{Ball, Meridian};
use super::sizes::Spot;

/// Tangents that differ by less than this make no corner.
const KINK: f64 = 1e-3;

/// The size beside an edge of the coarsest outline, over its length.
const OUTLINE_SHARE: f64 = 0.7;

/// A ring's half side, over the distance to the nearest interface or the axis.
pub const RING_SHARE: f64 = 0.2;

/// A rim or a tip, where the field may be singular.
#[derive(Debug, Clone)]
pub struct Corner {
    pub place: Point,
    /// The shortest interface that leaves it.
    pub length: f64,
    /// The angle and the material of each wedge around it, anticlockwise.
    pub wedges: Vec<(f64, usize)>,
}

/// The near field varies over the length of the edges that the body's outline needs, or over its `radius` if it is slender.
pub fn outline_spots(meridian: &Meridian, radius: f64) -> Vec<Spot> {
    let is_background =
        |facet: &Facet| meridian.zones[facet.cell as usize].material >= meridian.regions;
    (meridian
        .interfaces()
        .filter(|facets| !facets.iter().all(is_background)))
    .map(|[facet, _]| {
        let map = meridian.mesh.cell_map(facet.cell as usize);
        let [from, center, to] =
            [0.0, 0.5, 1.0].map(|share| map.point(meridian.along(facet, share)));
        let (length, size) = (distance(from, to), distance(from, to).min(1.5 * radius));
        Spot {
            center,
            radius: (length - size).min(size),
            size: OUTLINE_SHARE * size,
        }
    })
    .collect()
}

pub fn corners(meridian: &Meridian) -> Vec<Corner> {
    let mesh = &meridian.mesh;
    // Each interface that leaves a vertex: its tangent, and the materials on its right and on its left.
    let mut spokes: BTreeMap<u32, Vec<(Point, [usize; 2])>> = BTreeMap::new();
    for facets in meridian.interfaces() {
        let ([inside, outside], cell) =
            (meridian.sides(facets), mesh.cell(facets[0].cell as usize));
        let [a, b] = [1, 2].map(|step| cell[(usize::from(facets[0].local) + step) % 3]);
        spokes
            .entry(a)
            .or_default()
            .push((mesh.edge_tangent(a, b), [outside, inside]));
        spokes
            .entry(b)
            .or_default()
            .push((mesh.edge_tangent(b, a), [inside, outside]));
    }
    let corner = |(vertex, mut spokes): (u32, Vec<(Point, [usize; 2])>)| {
        let place = mesh.vertices()[vertex as usize];
        if place[0] == 0.0 {
            let images = spokes
                .iter()
                .map(|&([r, z, _], [right, left])| ([-r, z, 0.0], [left, right]));
            spokes.extend(images.collect::<Vec<_>>());
        }
        let is_smooth =
            spokes.len() == 2 && angle(spokes[0].0, spokes[1].0) > std::f64::consts::PI - KINK;
        if is_smooth || spokes.len() < 2 {
            return None;
        }
        let heading = |spoke: &(Point, _)| spoke.0[1].atan2(spoke.0[0]);
        spokes.sort_by(|a, b| heading(a).total_cmp(&heading(b)));
        let next = spokes.iter().cycle().skip(1);
        let wedge = |(spoke, next)| {
            (
                (heading(next) - heading(spoke)).rem_euclid(std::f64::consts::TAU),
                spoke.1[1],
            )
        };
        Some(Corner {
            place,
            length: spokes
                .iter()
                .map(|spoke| distance(spoke.0, [0.0; 3]))
                .fold(f64::INFINITY, f64::min),
            wedges: spokes.iter().zip(next).map(wedge).collect(),
        })
    };
    spokes.into_iter().filter_map(corner).collect()
}

/// The ball that reaches halfway to the nearest interface, and at most to the radius `largest`; or a ring that is far thinner.
pub fn ball(
    meridian: &Meridian,
    [r, z]: [f64; 2],
    largest: impl Fn(usize) -> f64,
) -> Result<Ball, StackError> {
    let center = [r, z, 0.0];
    let (cell, _) = meridian
        .locate(center)
        .ok_or(StackError::EmitterOnInterface)?;
    let material = meridian.zones[cell].material;
    let clearance = |[facet, _]: [Facet; 2]| {
        let map = meridian.mesh.cell_map(facet.cell as usize);
        let from_center = |share| distance(map.point(meridian.along(facet, share)), center);
        let mut range = [0.0, 1.0];
        for _ in 0..60 {
            let inner = [1.0, 2.0].map(|thirds| range[0] + thirds * (range[1] - range[0]) / 3.0);
            let farther = usize::from(from_center(inner[1]) > from_center(inner[0]));
            range[farther] = inner[farther];
        }
        from_center(range[0])
            .min(from_center(0.0))
            .min(from_center(1.0))
    };
    let clearance = (meridian.interfaces().map(clearance)).fold(2.0 * largest(material), f64::min);
    let radius = if r > 0.0 {
        RING_SHARE * clearance.min(r)
    } else {
        clearance / 2.0
    };
    // The mesher would take a smaller ball for a point.
    let is_apart = radius > 1e-6 * meridian.domain.radial.wall;
    is_apart
        .then_some(Ball {
            center: [r, z],
            radius,
            clearance,
            material,
        })
        .ok_or(StackError::EmitterOnInterface)
}
