//! Bringing a plane mesh that is stored in space into the plane z = 0.

use signfem_mesh::Point;
use signfem_mesh::vector::{
    add_scaled, bounding_box, cross, difference, distance, dot, norm, scaled,
};

use crate::{Cause, Repair};

/// How far a node may be off the plane, relative to the mesh's size: the rounding of six digits.
const TOLERANCE: f64 = 1e-5;

pub(crate) fn flatten(
    nodes: &mut [Point],
    midpoints: &mut [([u32; 2], Point)],
) -> Result<Option<Repair>, Cause> {
    let [low, high] = bounding_box(nodes.iter().copied());
    let tolerance = TOLERANCE * distance(low, high);
    let mut axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let turned = high[2] - low[2] > tolerance;
    if turned {
        axes = plane_axes(nodes, tolerance)?;
    }
    if low[2] != 0.0 || high[2] != 0.0 {
        for point in nodes
            .iter_mut()
            .chain(midpoints.iter_mut().map(|entry| &mut entry.1))
        {
            *point = [dot(*point, axes[0]), dot(*point, axes[1]), 0.0];
        }
    }
    Ok(turned.then_some(Repair::Turned { axes }))
}

/// Orthonormal axes of the plane through the nodes, as near as can be to two of the file's axes.
fn plane_axes(nodes: &[Point], tolerance: f64) -> Result<[Point; 2], Cause> {
    let origin = nodes[0];
    let farthest = |measure: &dyn Fn(Point) -> f64| {
        let offsets = nodes.iter().map(|&node| difference(node, origin));
        offsets
            .max_by(|&a, &b| measure(a).total_cmp(&measure(b)))
            .unwrap_or_default()
    };
    let unit = |vector: Point| scaled(1.0 / norm(vector), vector);
    let along = farthest(&norm);
    let normal = unit(cross(along, farthest(&|offset| norm(cross(along, offset)))));
    let off = farthest(&|offset| dot(offset, normal).abs());
    let is_plane = dot(off, normal).abs() <= tolerance;
    if !is_plane {
        return Err(Cause::NotPlane(add_scaled(origin, 1.0, off)));
    }
    let steepest = (0..3).max_by(|&i, &j| normal[i].abs().total_cmp(&normal[j].abs()));
    let kept = [[1, 2], [0, 2], [0, 1]][steepest.unwrap_or(2)];
    let without =
        |vector: Point, direction: Point| add_scaled(vector, -dot(vector, direction), direction);
    let [first, second] = kept.map(|axis| without([0, 1, 2].map(|i| f64::from(i == axis)), normal));
    Ok([unit(first), unit(without(second, unit(first)))])
}
