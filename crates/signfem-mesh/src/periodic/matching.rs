//! Finding the images by their coordinates, and checking that opposite faces match.

use std::collections::HashSet;

use super::images::{Images, Place};
use crate::topology::local_edges;
use crate::vector::{difference, distance, dot, midpoint, norm};
use crate::{Mesh, MeshError, Point};

/// Images may be out of line by this part of the cell's diagonal, as in single precision,
const ROUNDING: f64 = 1e-6;
/// but by no more than this part of the shortest edge at them.
const EDGE_SHARE: f64 = 1e-2;
/// Vertices are sorted along this unit vector, to which no row of a mesh is likely to be normal.
const SKEW: Point = [0.738_548_9, 0.564_269_3, 0.368_979_6];

/// How far each vertex may be from its ideal position.
pub fn tolerances(mesh: &Mesh, [low, high]: [Point; 2]) -> Vec<f64> {
    let mut tolerances = vec![ROUNDING * distance(low, high); mesh.vertex_count()];
    for cell in (0..mesh.cell_count()).map(|cell| mesh.cell(cell)) {
        for ends in local_edges(mesh.dimension) {
            let [a, b] = ends.map(|i| cell[i] as usize);
            let share = EDGE_SHARE * distance(mesh.vertices[a], mesh.vertices[b]);
            for end in [a, b] {
                tolerances[end] = tolerances[end].min(share);
            }
        }
    }
    tolerances
}

pub fn images(mesh: &Mesh, [low, high]: [Point; 2], tolerance: impl Fn(usize) -> f64) -> Images {
    let mut places: Vec<Place> = (0..mesh.vertex_count() as u32)
        .map(|image| Place {
            image,
            low: 0,
            high: 0,
        })
        .collect();
    let mut boundary: Vec<u32> = (mesh.boundary_facets().into_iter())
        .flat_map(|facet| mesh.facet_vertices(facet))
        .collect();
    boundary.sort_unstable();
    boundary.dedup();
    // The vertices on the faces, with their offsets from the low corner folded onto the low faces.
    let mut folded = Vec::new();
    for vertex in boundary.into_iter().map(|vertex| vertex as usize) {
        let (point, place) = (mesh.vertices[vertex], &mut places[vertex]);
        let mut offset = difference(point, low);
        for axis in 0..mesh.dimension {
            if point[axis] - low[axis] <= tolerance(vertex) {
                place.low |= 1 << axis;
                offset[axis] = 0.0;
            } else if high[axis] - point[axis] <= tolerance(vertex) {
                place.high |= 1 << axis;
                offset[axis] = 0.0;
            }
        }
        if place.low | place.high != 0 {
            folded.push((dot(offset, SKEW), offset, vertex));
        }
    }
    folded.sort_by(|a, b| a.0.total_cmp(&b.0));
    for &(key, offset, vertex) in &folded {
        let (reach, place) = (tolerance(vertex), places[vertex]);
        let first = folded.partition_point(|other| other.0 < key - 2.0 * reach);
        let near = (folded[first..].iter()).take_while(|other| other.0 <= key + 2.0 * reach);
        let images = near.filter(|&&(_, other_offset, other)| {
            places[other].low | places[other].high == place.low | place.high
                && distance(offset, other_offset) <= reach.min(tolerance(other))
        });
        places[vertex].image = images.fold(place.image, |first, other| first.min(other.2 as u32));
    }
    for vertex in 0..places.len() {
        places[vertex].image = places[places[vertex].image as usize].image;
    }
    Images::new(places)
}

/// Each vertex on a face must have one partner on the opposite face.
pub fn check_vertices(mesh: &Mesh, images: &Images) -> Result<(), MeshError> {
    let on_faces = || (images.places.iter().zip(0..)).filter(|(at, _)| at.low | at.high != 0);
    let unmatched = |vertex: u32, axis| MeshError::UnmatchedVertex {
        point: mesh.vertices[vertex as usize][..mesh.dimension].to_vec(),
        axis,
    };
    let mut names = HashSet::new();
    for (place, vertex) in on_faces() {
        if !names.insert((place.image, place.high)) {
            let axis = (place.low | place.high).trailing_zeros() as usize;
            return Err(unmatched(vertex, axis));
        }
    }
    for (place, vertex) in on_faces() {
        let lacks_partner = |axis: &usize| {
            (place.low | place.high) >> axis & 1 == 1
                && !names.contains(&(place.image, place.high ^ 1 << axis))
        };
        if let Some(axis) = (0..mesh.dimension).find(lacks_partner) {
            return Err(unmatched(vertex, axis));
        }
    }
    Ok(())
}

/// Each facet on a face must have a partner, which is curved as it is, within the face.
pub fn check_facets(mesh: &Mesh, tolerances: &[f64]) -> Result<(), MeshError> {
    let bulge = |a: u32, b: u32| {
        let chord = midpoint(mesh.vertices[a as usize], mesh.vertices[b as usize]);
        difference(mesh.edge_midpoint(a, b).unwrap_or(chord), chord)
    };
    let mut matched = HashSet::new();
    for pair in mesh.periodic_facets() {
        let is_alike = |&[i, j]: &[usize; 2]| {
            let [from, to] = [i, j].map(|corner| pair.vertices()[corner]);
            let [low, high] = [0, 1].map(|side| bulge(from[side], to[side]));
            let slack = 2.0 * tolerances[from[0] as usize].max(tolerances[to[0] as usize]);
            norm(difference(low, high)).max(low[pair.axis].abs()) <= slack
        };
        let edges = &local_edges(2)[..2 * mesh.dimension - 3];
        if edges.iter().all(is_alike) {
            matched.extend([pair.low, pair.high]);
        }
    }
    for facet in mesh.boundary_facets() {
        let [low, high] = mesh.images.faces(mesh.facet_vertices(facet));
        if low | high != 0 && !matched.contains(&facet) {
            let corner = |vertex: u32| mesh.vertices[vertex as usize][..mesh.dimension].to_vec();
            return Err(MeshError::UnmatchedFacet {
                corners: mesh.facet_vertices(facet).map(corner).collect(),
                axis: (low | high).trailing_zeros() as usize,
            });
        }
    }
    Ok(())
}
