//! Tells the corners of a surface from the kinks of a faceted curve.
//!
//! Facets in one line or plane make a patch, which is wide if the mesh has vertices inside it. A
//! mesher gives a curve one facet to a patch and kinks of like size; a polygon has wide patches.

use std::collections::{BTreeMap, HashMap};

use signfem_mesh::vector::{cross, difference, distance, norm};
use signfem_mesh::{Facet, Mesh, Point};

use crate::fan::{Ridge, ridges};
use crate::partition::components;

/// A turn that coordinates of six digits can cause.
pub const NOISE: f64 = 0.1_f64.to_radians();
/// No curve turns as much at one vertex: meshers give a circle seven facets or more.
pub const SHARP: f64 = 55.0_f64.to_radians();
/// A run of slighter turns is a curve even if its facets were subdivided later.
const SLIGHT: f64 = 19.0_f64.to_radians();
/// A corner turns this many times as much as the curve beside it.
const PROMINENCE: f64 = 4.0;

/// Where exactly two facets of a surface meet.
#[derive(Debug, Clone, Copy)]
pub struct Hinge {
    pub ridge: Ridge,
    pub facets: [Facet; 2],
    /// π less the angle on the side that the facets are seen from.
    pub turn: f64,
}

/// A surface of an imported mesh, read as smooth pieces between corners.
#[derive(Debug, Default)]
pub struct Faceting {
    /// The hinges that stand for a curve, under each of their facets.
    kinks: HashMap<(Facet, Ridge), Hinge>,
    /// The largest of them around the patch of each facet that has one.
    roughness: HashMap<Facet, f64>,
}

struct Patches {
    /// The two patches of each hinge.
    pairs: Vec<[usize; 2]>,
    of_facet: Vec<usize>,
    is_wide: Vec<bool>,
    /// Each patch's hinges that are neither flat nor sharp.
    borders: Vec<Vec<usize>>,
}

impl Patches {
    fn new(dimension: usize, facets: &[Facet], hinges: &[Hinge]) -> Patches {
        let index = |facet| facets.partition_point(|&other| other < facet);
        let links: Vec<_> = hinges.iter().map(|hinge| hinge.facets.map(index)).collect();
        let flat = links
            .iter()
            .zip(hinges)
            .filter(|(_, hinge)| hinge.turn.abs() <= NOISE);
        let of_facet = components(facets.len(), flat.map(|(&link, _)| link));
        let pairs: Vec<_> = links
            .iter()
            .map(|link| link.map(|facet| of_facet[facet]))
            .collect();
        let (mut sizes, mut inner) = (vec![0; facets.len()], vec![0; facets.len()]);
        let mut borders = vec![Vec::new(); facets.len()];
        of_facet.iter().for_each(|&patch| sizes[patch] += 1);
        for (index, (hinge, pair)) in hinges.iter().zip(&pairs).enumerate() {
            match hinge.turn.abs() {
                ..=NOISE => inner[pair[0]] += 1,
                ..SHARP => pair.iter().for_each(|&patch| borders[patch].push(index)),
                _ => {}
            }
        }
        // Triangles with no vertex among them have fewer hinges than their number.
        let is_wide = |(&inner, size)| inner >= if dimension == 2 { 1 } else { size };
        Patches {
            pairs,
            of_facet,
            is_wide: inner.iter().zip(sizes).map(is_wide).collect(),
            borders,
        }
    }

    fn is_corner(&self, hinges: &[Hinge], index: usize) -> bool {
        let (pair, turn) = (self.pairs[index], hinges[index].turn);
        let wide = pair.iter().filter(|&&patch| self.is_wide[patch]).count();
        let is_peer = |&other: &usize| {
            let (is_same_crease, peer) = (
                self.pairs[other].iter().all(|patch| pair.contains(patch)),
                hinges[other].turn,
            );
            // Wide patches that turn left and right by turns are a zigzag.
            !is_same_crease
                && PROMINENCE * peer.abs() >= turn.abs()
                && (wide < 2 || peer * turn > 0.0)
        };
        // Where a curve leaves a straight part, it makes half its usual turn.
        turn.abs() >= [SHARP, SHARP / 2.0, SLIGHT][wide]
            || turn.abs() > PROMINENCE * NOISE
                && !pair
                    .iter()
                    .flat_map(|&patch| &self.borders[patch])
                    .any(is_peer)
    }
}

impl Faceting {
    /// `facets` are in ascending order. `rim` holds the surface's ridges that are no hinges.
    pub fn new(
        dimension: usize,
        facets: &[Facet],
        hinges: &[Hinge],
        rim: impl Iterator<Item = Ridge>,
    ) -> Faceting {
        let patches = Patches::new(dimension, facets, hinges);
        let bent = (0..hinges.len()).filter(|&index| hinges[index].turn.abs() > NOISE);
        let (corners, mut kinks): (Vec<_>, Vec<_>) =
            bent.partition(|&index| patches.is_corner(hinges, index));
        // An edge goes on at both ends; a chance crease between two triangles does not.
        let mut degrees: HashMap<u32, usize> = HashMap::new();
        for vertex in corners
            .iter()
            .map(|&index| hinges[index].ridge)
            .chain(rim)
            .flatten()
        {
            *degrees.entry(vertex).or_default() += 1;
        }
        kinks.extend(corners.into_iter().filter(|&index| {
            hinges[index].turn.abs() < SHARP
                && hinges[index].ridge.iter().any(|vertex| degrees[vertex] < 2)
        }));

        let (mut faceting, mut largest) = (Faceting::default(), vec![0.0; facets.len()]);
        for index in kinks {
            let hinge = hinges[index];
            for (facet, patch) in hinge.facets.into_iter().zip(patches.pairs[index]) {
                faceting.kinks.insert((facet, hinge.ridge), hinge);
                largest[patch] = hinge.turn.abs().max(largest[patch]);
            }
        }
        let roughness = facets
            .iter()
            .zip(patches.of_facet)
            .map(|(&facet, patch)| (facet, largest[patch]));
        faceting.roughness = roughness.filter(|entry| entry.1 > 0.0).collect();
        faceting
    }

    pub fn is_kink(&self, hinge: &Hinge) -> bool {
        self.kinks.contains_key(&(hinge.facets[0], hinge.ridge))
    }

    /// About the area or volume between the facets and the curves that they stand for, with each facet's corners.
    ///
    /// A kink of the turn `θ` between straight facets of the height `a` misses `θ a²/12` for each unit
    /// of its length, and one between parabolic facets a fifth of that.
    pub fn missed_measure(&self, mesh: &Mesh, hinges: &[Hinge]) -> Vec<(Vec<Point>, f64)> {
        let point = |vertex: u32| mesh.vertices()[vertex as usize];
        let missed = |hinge: &Hinge| {
            let [from, to] = hinge.ridge.map(point);
            let length = if mesh.dimension() == 2 {
                1.0
            } else {
                distance(from, to)
            };
            let height = |facet: Facet| {
                let apex = mesh
                    .facet_vertices(facet)
                    .find(|vertex| !hinge.ridge.contains(vertex));
                let arm = difference(apex.map_or(from, point), from);
                norm(if mesh.dimension() == 2 {
                    arm
                } else {
                    cross(arm, difference(to, from))
                }) / length
            };
            let is_curved = hinge
                .facets
                .iter()
                .any(|facet| mesh.is_curved(facet.cell as usize));
            let [a, b] = hinge.facets.map(height);
            hinge.turn.abs() * length * 0.5 * (a * a + b * b) / if is_curved { 60.0 } else { 12.0 }
        };
        let mut by_facet = BTreeMap::<Facet, f64>::new();
        for hinge in
            (hinges.iter()).filter(|hinge| hinge.turn.abs() <= NOISE || self.is_kink(hinge))
        {
            let half = 0.5 * missed(hinge);
            (hinge.facets.into_iter())
                .for_each(|facet| *by_facet.entry(facet).or_default() += half);
        }
        (by_facet.into_iter())
            .map(|(facet, missed)| (mesh.facet_vertices(facet).map(point).collect(), missed))
            .collect()
    }

    /// The largest turn that was read as part of a curve.
    pub fn largest_kink(&self) -> f64 {
        self.roughness.values().copied().fold(0.0, f64::max)
    }

    /// The angle at `ridge` from a facet to the curve that it stands for, away from the side that
    /// it is seen from; and how far that may be wrong.
    pub fn bulge(&self, mesh: &Mesh, facet: Facet, ridge: Ridge) -> (f64, f64) {
        let roughness = self.roughness.get(&facet).copied().unwrap_or(0.0);
        let mut others = ridges(mesh, facet).filter(|&other| other != ridge);
        match others.find_map(|other| self.kinks.get(&(facet, other))) {
            Some(kink) if mesh.dimension() == 2 && !mesh.is_curved(facet.cell as usize) => {
                // The tangent of the circle through this facet and the next.
                let length = |facet| {
                    let ends: Vec<_> = mesh
                        .facet_vertices(facet)
                        .map(|end| mesh.vertices()[end as usize])
                        .collect();
                    distance(ends[0], ends[1])
                };
                let ratio =
                    length(kink.facets[usize::from(kink.facets[0] == facet)]) / length(facet);
                (
                    kink.turn.sin().atan2(ratio + kink.turn.cos()),
                    roughness / 8.0,
                )
            }
            _ => (0.0, roughness),
        }
    }
}
