//! Compound surfaces, which Gmsh meshes anew as one. If it saves all elements, the old meshes lie beneath.

use std::collections::{HashMap, HashSet};

use signfem_mesh::Point;
use signfem_mesh::vector::{cross, difference, dot};

use crate::elements::Simplices;

/// A compound's number is this much more than that of its first surface.
const OFFSET: i32 = 100_000;

/// Removes the triangles of the surfaces that a compound replaces.
pub(super) fn drop_replaced(triangles: &mut Simplices, points: &[Point]) {
    if triangles.labels.iter().all(|label| label.entity <= OFFSET) {
        return;
    }
    let replaced = replaced_surfaces(triangles, points);
    // Any other overlap is a fault, and is left to be refused.
    let is_compound = |entity: i32| entity > OFFSET && replaced.contains(&(entity - OFFSET));
    if !triangles
        .labels
        .iter()
        .any(|label| is_compound(label.entity))
    {
        return;
    }
    let mut kept = Simplices::default();
    let mut edges = HashSet::new();
    for (index, corners) in triangles.corners.as_chunks().0.iter().enumerate() {
        if !replaced.contains(&triangles.labels[index].entity) {
            kept.corners.extend(corners);
            kept.labels.push(triangles.labels[index]);
            kept.offsets.push(triangles.offsets[index]);
            edges.extend(sides(*corners).map(|(edge, _)| edge));
        }
    }
    kept.midpoints = std::mem::take(&mut triangles.midpoints);
    kept.midpoints
        .retain(|&([a, b], _)| edges.contains(&[a.min(b), a.max(b)]));
    *triangles = kept;
}

/// Each edge, with the corner that faces it.
fn sides([a, b, c]: [u32; 3]) -> [([u32; 2], u32); 3] {
    [(a, b, c), (b, c, a), (c, a, b)].map(|(a, b, apex)| ([a.min(b), a.max(b)], apex))
}

/// Those on the inner side of a compound's outline, and all that they reach without crossing it.
fn replaced_surfaces(triangles: &Simplices, points: &[Point]) -> HashSet<i32> {
    let all_sides = || {
        let labelled = triangles
            .corners
            .as_chunks()
            .0
            .iter()
            .zip(&triangles.labels);
        labelled.flat_map(|(&corners, label)| sides(corners).map(|side| (label.entity, side)))
    };
    let mut of_compounds: HashMap<[u32; 2], [u32; 2]> = HashMap::new();
    for (_, (edge, apex)) in all_sides().filter(|side| side.0 > OFFSET) {
        of_compounds.entry(edge).or_insert([apex; 2])[1] = apex;
    }
    let normal = |[a, b]: [u32; 2], apex: u32| {
        let [a, b, apex] = [a, b, apex].map(|node| points[node as usize]);
        cross(difference(b, a), difference(apex, a))
    };
    let (mut pending, mut first_at) = (Vec::new(), HashMap::new());
    let mut neighbours: HashMap<i32, HashSet<i32>> = HashMap::new();
    for (surface, (edge, apex)) in all_sides().filter(|side| side.0 <= OFFSET) {
        if let Some(apexes) = of_compounds.get(&edge) {
            let is_beneath = |&other: &u32| dot(normal(edge, apex), normal(edge, other)) > 0.0;
            pending.extend(apexes.iter().any(is_beneath).then_some(surface));
        } else {
            let other = *first_at.entry(edge).or_insert(surface);
            neighbours.entry(surface).or_default().insert(other);
            neighbours.entry(other).or_default().insert(surface);
        }
    }
    let mut replaced = HashSet::new();
    while let Some(surface) = pending.pop() {
        replaced.insert(surface);
        pending.extend(neighbours.remove(&surface).into_iter().flatten());
    }
    replaced
}
