//! The shape of Σ, whatever the values of ε.

use std::collections::HashSet;
use std::f64::consts::PI;

use rayon::prelude::*;
use signfem_mesh::vector::distance;
use signfem_mesh::{Facet, Mesh, Point};

use crate::edges::edges;
use crate::faceting::{Faceting, Hinge, NOISE};
use crate::fan::{Blade, Fan, middle, ridges};
use crate::junction::{Junction, Sector};
use crate::wedges::Wall;

/// In a mesh of shapes, smaller turns are rounding.
const EXACT: f64 = 1e-4;
/// At a cusp, a thinner blade stands for an angle of zero.
const CUSP: f64 = 5.0_f64.to_radians();

/// The interface Σ between a mesh's positive and negative regions, with its corners.
///
/// In a mesh made from shapes every kink is a corner. In any other, a run of like kinks is read as
/// a smooth curve unless they turn by 55° or more, or by 19° between subdivided straight sides.
#[derive(Debug, Clone)]
pub struct Interface {
    pub(crate) dimension: usize,
    pub(crate) is_revolved: bool,
    /// The junctions; in 3D, those along each edge together.
    pub(crate) features: Vec<Vec<Junction>>,
    /// The vertices of Σ, each with a positive and a negative region that meet there.
    pub(crate) contacts: Vec<(Point, [usize; 2])>,
    /// The contacts at the ends of each edge of the mesh in Σ.
    pub(crate) links: Vec<[usize; 2]>,
    /// The largest turn that was read as part of a curve.
    pub(crate) largest_kink: f64,
    missed_measure: Vec<(Vec<Point>, f64)>,
}

impl Interface {
    /// Finds Σ. `is_negative` is asked about regions, and `wall` about the boundary facets that touch Σ.
    /// On a periodic mesh, Σ goes on through the faces, and each corner of the lattice counts once.
    pub fn new(
        mesh: &Mesh,
        is_negative: impl Fn(usize) -> bool,
        wall: impl Fn(Facet) -> Wall,
    ) -> Interface {
        if !mesh.is_periodic() {
            return Self::of(mesh, &is_negative, &wall, &|_| true);
        }
        let pairs = mesh.periodic_facets().into_iter();
        let seams: HashSet<Facet> = pairs.flat_map(|pair| [pair.low, pair.high]).collect();
        let wall = |facet: Facet| {
            if mesh.neighbour(facet).is_some() || seams.contains(&facet) {
                Wall::Open
            } else {
                wall(facet)
            }
        };
        let Ok((wider, origins)) = mesh.with_halo() else {
            return Self::of(mesh, &is_negative, &wall, &|_| true);
        };
        let [low, high] = mesh.bounding_box();
        Self::of(
            &wider,
            &is_negative,
            &|facet| {
                wall(Facet {
                    cell: origins[facet.cell as usize],
                    ..facet
                })
            },
            &|point| {
                (0..mesh.dimension())
                    .all(|axis| low[axis] < point[axis] && point[axis] <= high[axis])
            },
        )
    }

    /// With the junctions at those points that `counts` accepts.
    fn of(
        mesh: &Mesh,
        is_negative: &dyn Fn(usize) -> bool,
        wall: &dyn Fn(Facet) -> Wall,
        counts: &dyn Fn(Point) -> bool,
    ) -> Interface {
        let sides = Sides {
            mesh,
            negative: (0..mesh.region_names().len()).map(is_negative).collect(),
        };
        let facets = sides.facets();
        let fans = fans(mesh, &facets, |facet| sides.is_on_interface(facet));
        let (mut faceting, mut boundary) = Default::default();
        let mut missed_measure = Vec::new();
        if !mesh.has_exact_outline() {
            let hinges: Vec<Hinge> = fans.iter().filter_map(|fan| sides.hinge(fan)).collect();
            let rim = fans
                .iter()
                .filter(|fan| sides.hinge(fan).is_none())
                .map(|fan| fan.ridge);
            faceting = Faceting::new(mesh.dimension(), &facets, &hinges, rim);
            missed_measure = faceting.missed_measure(mesh, &hinges);
            if fans.iter().any(|fan| !fan.is_closed) {
                boundary = boundary_faceting(mesh);
            }
        }
        let junctions = fans
            .iter()
            .filter_map(|fan| sides.junction(fan, [&faceting, &boundary], wall))
            .filter(|junction| counts(junction.point));
        let features = edges(mesh, junctions.collect());
        let (contacts, links) = contacts(mesh, &facets);
        Interface {
            dimension: mesh.dimension(),
            is_revolved: mesh.is_revolved(),
            features,
            contacts,
            links,
            largest_kink: faceting.largest_kink(),
            missed_measure,
        }
    }

    /// About the area or volume between Σ and the smooth curves or surfaces that its facets stand for.
    pub fn missed_measure(&self) -> f64 {
        self.missed_measure
            .iter()
            .fold(0.0, |sum, facet| sum + facet.1)
    }

    /// Its parts, each with its facet's corners. In a lattice, some lie beyond the cell.
    #[doc(hidden)]
    pub fn missed_by_facet(&self) -> &[(Vec<Point>, f64)] {
        &self.missed_measure
    }
}

struct Sides<'a> {
    mesh: &'a Mesh,
    negative: Vec<bool>,
}

impl Sides<'_> {
    fn is_negative(&self, facet: Facet) -> bool {
        self.negative[self.mesh.region(facet.cell as usize)]
    }

    /// The facets of Σ are seen from the positive side.
    fn is_on_interface(&self, facet: Facet) -> bool {
        !self.is_negative(facet)
            && self
                .mesh
                .neighbour(facet)
                .is_some_and(|other| self.is_negative(other))
    }

    fn facets(&self) -> Vec<Facet> {
        let cells = (0..self.mesh.cell_count())
            .into_par_iter()
            .with_min_len(16384);
        cells
            .flat_map_iter(|cell| {
                self.mesh
                    .cell_facets(cell)
                    .filter(|&facet| self.is_on_interface(facet))
            })
            .collect()
    }

    /// A fan in which Σ merely passes through.
    fn hinge(&self, fan: &Fan) -> Option<Hinge> {
        let is_negative = |blade: &Blade| self.negative[blade.region];
        let (positive, rest) = fan
            .blades
            .split_at(fan.blades.iter().position(is_negative)?);
        (fan.is_closed && rest.iter().all(is_negative)).then(|| Hinge {
            ridge: fan.ridge,
            facets: [
                positive[0].facets[0],
                positive[positive.len() - 1].facets[1],
            ],
            turn: PI - positive.iter().map(|blade| blade.angle).sum::<f64>(),
        })
    }

    fn junction(
        &self,
        fan: &Fan,
        [inner, outer]: [&Faceting; 2],
        wall: impl Fn(Facet) -> Wall,
    ) -> Option<Junction> {
        let mesh = self.mesh;
        let mut slack = match (mesh.has_exact_outline(), mesh.cusps()) {
            (false, _) => 2.0 * NOISE,
            (true, []) => 2.0 * EXACT,
            // The arcs in the tip of a cusp are replaced by chords.
            (true, _) => CUSP,
        };
        if self
            .hinge(fan)
            .is_some_and(|hinge| 2.0 * hinge.turn.abs() <= slack || inner.is_kink(&hinge))
        {
            if fan.blades.len() == 2 {
                return None;
            }
            slack = f64::INFINITY;
        }
        let point = middle(mesh, fan.ridge);
        let is_cusp = mesh.cusps().iter().any(|cusp| {
            distance(*cusp, [point[0], point[1], 0.0])
                < 1e-6 * mesh.diameter(fan.ends()[0].cell as usize)
        });
        let mut sectors = Vec::new();
        for blade in &fan.blades {
            let mut angle = if is_cusp && blade.angle < CUSP {
                0.0
            } else {
                blade.angle
            };
            for facet in blade.facets {
                let (sign, (bulge, doubt)) = match mesh.neighbour(facet) {
                    None => (1.0, outer.bulge(mesh, facet, fan.ridge)),
                    Some(other) if self.is_negative(facet) => {
                        (-1.0, inner.bulge(mesh, other, fan.ridge))
                    }
                    Some(_) => (1.0, inner.bulge(mesh, facet, fan.ridge)),
                };
                angle += sign * bulge;
                // A closed fan that got here has a corner, however rough its sides.
                slack += if fan.is_closed { 0.0 } else { doubt };
            }
            sectors.push(Sector {
                region: blade.region,
                is_negative: self.negative[blade.region],
                angle: angle.max(0.0),
            });
        }
        let is_tip = !fan.is_closed && fan.ends().into_iter().all(|end| mesh.is_on_axis(end));
        let walls = (!fan.is_closed && !is_tip).then(|| fan.ends().map(wall));
        let is_smooth =
            is_tip && matches!(sectors[..], [a, b] if (a.angle - b.angle).abs() <= slack);
        (!is_smooth && walls != Some([Wall::Open; 2])).then_some(Junction {
            ridge: fan.ridge,
            point,
            sectors,
            walls,
            is_tip,
            slack,
            start: fan.start(mesh),
        })
    }
}

/// The fans around the ridges of a surface's facets, each once.
fn fans(mesh: &Mesh, facets: &[Facet], is_member: impl Fn(Facet) -> bool + Sync) -> Vec<Fan> {
    let is_member = &is_member;
    let of_facet = |&facet: &Facet| {
        let fans = ridges(mesh, facet).map(move |ridge| Fan::around(mesh, ridge, facet));
        fans.filter(move |fan| {
            fan.blades
                .iter()
                .flat_map(|blade| blade.facets)
                .all(|other| other >= facet || !is_member(other))
        })
    };
    facets
        .par_iter()
        .with_min_len(256)
        .flat_map_iter(of_facet)
        .collect()
}

fn boundary_faceting(mesh: &Mesh) -> Faceting {
    let facets = mesh.boundary_facets();
    let hinge = |fan: &Fan| Hinge {
        ridge: fan.ridge,
        facets: fan.ends(),
        turn: PI - fan.blades.iter().map(|blade| blade.angle).sum::<f64>(),
    };
    let hinges: Vec<_> = fans(mesh, &facets, |facet| mesh.neighbour(facet).is_none())
        .iter()
        .map(hinge)
        .collect();
    Faceting::new(mesh.dimension(), &facets, &hinges, std::iter::empty())
}

type Contacts = (Vec<(Point, [usize; 2])>, Vec<[usize; 2]>);

fn contacts(mesh: &Mesh, facets: &[Facet]) -> Contacts {
    let keys = |&facet: &Facet| {
        let regions = [facet, mesh.neighbour(facet).unwrap_or(facet)]
            .map(|side| mesh.region(side.cell as usize));
        mesh.facet_vertices(facet)
            .map(move |vertex| (vertex, regions))
    };
    let all: Vec<_> = facets.iter().flat_map(keys).collect();
    let mut distinct = all.clone();
    distinct.par_sort_unstable();
    distinct.dedup();
    let index = |key| distinct.partition_point(|&other| other < key);
    let links = all
        .chunks_exact(mesh.dimension())
        .flat_map(|facet| facet.windows(2));
    let links = links.map(|ends| [index(ends[0]), index(ends[1])]).collect();
    (
        distinct
            .iter()
            .map(|&(vertex, regions)| (mesh.vertices()[vertex as usize], regions))
            .collect(),
        links,
    )
}
