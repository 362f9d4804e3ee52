//! Files written for viewing, in which each cell, or the patch that it is drawn as, has points of its own.

use std::collections::{BTreeSet, HashMap};

use signfem_mesh::Point;
use signfem_mesh::vector::distance;

use super::classes::Classes;
use super::search::TOLERANCE;

/// The side of the boxes in which points are looked up, in tolerances. Most points then need one box.
const BOX: f64 = 8.0;

/// Whether the simplices fall into single cells, or into patches of one or two sizes that outnumber the regions.
pub(crate) fn are_loose(nodes: usize, corners: &[u32], dimension: usize, regions: usize) -> bool {
    let cells = corners.chunks_exact(dimension + 1);
    // A large joined mesh has fewer nodes for each cell than patches have, and is spared the search.
    let least_nodes = if dimension == 2 { 0.55 } else { 0.22 };
    if (nodes as f64) < least_nodes * cells.len() as f64 {
        return false;
    }
    let mut pieces = Classes::new(nodes);
    for cell in cells.clone() {
        cell[1..]
            .iter()
            .for_each(|&node| pieces.unite(cell[0], node));
    }
    let mut sizes = vec![0_u32; nodes];
    cells.for_each(|cell| sizes[pieces.find(cell[0]) as usize] += 1);
    sizes.retain(|&size| size > 0);
    let distinct = BTreeSet::from_iter(&sizes);
    // A quadrilateral has become two triangles.
    let are_single = distinct.iter().all(|&&size| size <= 2);
    sizes.len() > regions && (are_single || sizes.len() > 2 && distinct.len() <= 2)
}

/// For each point, the first that is at its place.
pub(crate) fn first_at_each_place(points: &[Point], corners: &[u32], dimension: usize) -> Vec<u32> {
    let length = |a: u32, b: u32| distance(points[a as usize], points[b as usize]);
    let shortest = corners
        .chunks_exact(dimension + 1)
        .flat_map(|cell| {
            (0..=dimension).flat_map(move |a| (0..a).map(move |b| length(cell[a], cell[b])))
        })
        .fold(f64::MAX, f64::min);
    let largest = (points.as_flattened().iter()).fold(0.0, |largest, x| x.abs().max(largest));
    // Nothing is told apart below rounding, and so the boxes' numbers cannot overflow.
    let tolerance = (TOLERANCE * shortest)
        .max(f64::EPSILON * largest)
        .max(f64::MIN_POSITIVE);
    let box_of = |x: f64, shift: f64| ((x / tolerance + shift) / BOX).round() as i64;
    let mut boxes: HashMap<[i64; 3], Vec<u32>> = HashMap::new();
    let first = |(&point, node): (&Point, u32)| {
        let [xs, ys, zs] = point.map(|x| box_of(x, -1.0)..=box_of(x, 1.0));
        for x in xs {
            for y in ys.clone() {
                let mut near = zs.clone().filter_map(|z| boxes.get(&[x, y, z])).flatten();
                if let Some(&earlier) = near.find(|&&other| length(node, other) <= tolerance) {
                    return earlier;
                }
            }
        }
        boxes
            .entry(point.map(|x| box_of(x, 0.0)))
            .or_default()
            .push(node);
        node
    };
    points.iter().zip(0..).map(first).collect()
}
