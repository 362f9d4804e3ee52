//! The cells around a ridge, which is a vertex in 2D and an edge in 3D.

use std::f64::consts::PI;

use signfem_mesh::vector::{add_scaled, angle, cross, midpoint, scaled};
use signfem_mesh::{Facet, Mesh, Point};

/// The ends of a ridge, in ascending order; in 2D, one vertex twice.
pub type Ridge = [u32; 2];

/// Consecutive cells of one region.
#[derive(Debug, Clone, Copy)]
pub struct Blade {
    pub region: usize,
    pub angle: f64,
    /// The facets by which the walk entered and left it, seen from inside.
    pub facets: [Facet; 2],
}

/// The blades around a ridge, in order: a full turn, or from boundary to boundary.
#[derive(Debug, Clone)]
pub struct Fan {
    pub ridge: Ridge,
    pub blades: Vec<Blade>,
    pub is_closed: bool,
}

/// The ridges of a facet.
pub fn ridges(mesh: &Mesh, facet: Facet) -> impl Iterator<Item = Ridge> {
    let firsts = mesh.facet_vertices(facet);
    let seconds = mesh.facet_vertices(facet).chain(mesh.facet_vertices(facet));
    firsts
        .zip(seconds.skip(mesh.dimension() - 2))
        .map(|(a, b)| [a.min(b), a.max(b)])
}

/// The middle of a ridge.
pub fn middle(mesh: &Mesh, [a, b]: Ridge) -> Point {
    let straight = || midpoint(mesh.vertices()[a as usize], mesh.vertices()[b as usize]);
    mesh.edge_midpoint(a, b).unwrap_or_else(straight)
}

impl Fan {
    /// A closed fan begins at `start`, which must lie between two regions or on the boundary.
    pub fn around(mesh: &Mesh, ridge: Ridge, start: Facet) -> Fan {
        let next = |entry| mesh.neighbour(other_facet(mesh, ridge, entry));
        let walk = |first: Facet| {
            std::iter::successors(Some(first), move |&entry| {
                next(entry).filter(|&entry| entry != first)
            })
        };
        let last = walk(start).last().unwrap_or(start);
        let is_closed = next(last).is_some();
        let mut blades: Vec<Blade> = Vec::with_capacity(2);
        for entry in walk(if is_closed {
            start
        } else {
            other_facet(mesh, ridge, last)
        }) {
            let facets = [entry, other_facet(mesh, ridge, entry)];
            let (region, angle) = (
                mesh.region(entry.cell as usize),
                cell_angle(mesh, ridge, facets),
            );
            match blades.last_mut() {
                Some(blade) if blade.region == region => {
                    blade.angle += angle;
                    blade.facets[1] = facets[1];
                }
                _ => blades.push(Blade {
                    region,
                    angle,
                    facets,
                }),
            }
        }
        Fan {
            ridge,
            blades,
            is_closed,
        }
    }

    /// In 2D, the angle of the first facet, and whether the blades go anticlockwise from it.
    pub fn start(&self, mesh: &Mesh) -> (f64, bool) {
        let facet = self.blades[0].facets[0];
        let [from, to] = [1, 2]
            .map(|step| mesh.cell(facet.cell as usize)[(usize::from(facet.local) + step) % 3]);
        let is_anticlockwise = from == self.ridge[0];
        let [x, y, _] = mesh.edge_tangent(self.ridge[0], if is_anticlockwise { to } else { from });
        (y.atan2(x), is_anticlockwise)
    }

    /// The first facet and the last.
    pub fn ends(&self) -> [Facet; 2] {
        [
            self.blades[0].facets[0],
            self.blades[self.blades.len() - 1].facets[1],
        ]
    }
}

/// The second facet of a cell on a ridge.
fn other_facet(mesh: &Mesh, ridge: Ridge, facet: Facet) -> Facet {
    let cell = mesh.cell(facet.cell as usize);
    let is_other =
        |other: &Facet| *other != facet && !ridge.contains(&cell[usize::from(other.local)]);
    mesh.cell_facets(facet.cell as usize)
        .find(is_other)
        .unwrap_or(facet)
}

/// The angle between two facets of a cell, curved or not, at the middle of their ridge.
fn cell_angle(mesh: &Mesh, ridge: Ridge, facets: [Facet; 2]) -> f64 {
    let (cell, dimension) = (facets[0].cell as usize, mesh.dimension());
    let mut lambda = [0.0; 4];
    for (weight, vertex) in lambda.iter_mut().zip(mesh.cell(cell)) {
        *weight = f64::from(ridge.contains(vertex)) / (dimension - 1) as f64;
    }
    let jacobian = mesh.cell_map(cell).jacobian(lambda);
    let column = |j: usize| jacobian.map(|row| row[j % 3]);
    // The gradients of the barycentric coordinates, up to one factor, are normal to the facets.
    let gradient = |i: usize| cross(column(i), column(i + 1));
    let [first, second] = facets.map(|facet| match usize::from(facet.local) {
        0 => (1..=dimension).fold([0.0; 3], |sum, i| add_scaled(sum, -1.0, gradient(i))),
        i => gradient(i),
    });
    // The squares of tiny cells' normals would underflow.
    let unit = |normal: Point| {
        scaled(
            normal.iter().fold(0.0, |size, x| x.abs().max(size)).recip(),
            normal,
        )
    };
    PI - angle(unit(first), unit(second))
}
