//! Which side a point on an interface reads: the region that the problem names, or else that of the larger Re ε.

use signfem_mesh::vector::{add_scaled, difference, distance};
use signfem_mesh::{Barycentric, Mesh, Point};
use signfem_problem::Problem;
use std::sync::OnceLock;

/// As parts of the mesh's extent: a point is on an interface within the last, and is moved by the first that will do.
const REACHES: [f64; 3] = [1e-11, 1e-9, 1e-7];
/// A point with no barycentric coordinate below this is on no facet.
const SHALLOW: f64 = 1e-2;

#[derive(Default)]
pub(crate) struct Sides(OnceLock<Borders>);

struct Borders {
    /// For each vertex, whether several regions have it.
    is_shared: Vec<bool>,
    extent: f64,
}

impl Sides {
    fn borders(&self, mesh: &Mesh) -> &Borders {
        self.0.get_or_init(|| {
            let mut first = vec![None; mesh.vertex_count()];
            let mut is_shared = vec![false; mesh.vertex_count()];
            for cell in 0..mesh.cell_count() {
                for &vertex in mesh.cell(cell) {
                    let region = *first[vertex as usize].get_or_insert(mesh.region(cell));
                    is_shared[vertex as usize] |= region != mesh.region(cell);
                }
            }
            let [low, high] = mesh.bounding_box();
            Borders {
                is_shared,
                extent: distance(low, high),
            }
        })
    }

    /// A quick test, which passes every place on an interface and few others.
    pub(crate) fn may_part(&self, mesh: &Mesh, cell: usize, place: Barycentric) -> bool {
        let corners = || mesh.cell(cell).iter().zip(place);
        corners().any(|(_, weight)| weight < SHALLOW)
            && corners().all(|(&vertex, weight)| {
                weight < SHALLOW || self.borders(mesh).is_shared[vertex as usize]
            })
    }

    /// For a `point` of the mesh that is on an interface, one just beside it on the chosen side, and that region.
    pub(crate) fn choose(
        &self,
        problem: &Problem,
        mesh: &Mesh,
        point: Point,
        locate: impl Fn(Point) -> Option<usize>,
    ) -> Option<(Point, usize)> {
        let rank = |region: usize| {
            let region = &problem.regions[region];
            let is_named = (problem.side.as_ref())
                .is_some_and(|side| side.to_string() == region.name.to_string());
            if is_named {
                f64::INFINITY
            } else {
                region.epsilon.mean().evaluate_complex(point).re
            }
        };
        self.choose_by(rank, mesh, point, locate)
    }

    /// The same on the side of the region with the highest `rank`.
    pub(crate) fn choose_by(
        &self,
        rank: impl Fn(usize) -> f64,
        mesh: &Mesh,
        point: Point,
        locate: impl Fn(Point) -> Option<usize>,
    ) -> Option<(Point, usize)> {
        let around = |reach: f64| {
            let (step, locate) = (reach * self.borders(mesh).extent, &locate);
            (0..3_usize.pow(mesh.dimension() as u32)).filter_map(move |code| {
                let offset = [1, 3, 9].map(|base| [0.0, 1.0, -1.0][code / base % 3]);
                let beside = add_scaled(point, step, offset);
                Some((beside, mesh.region(locate(beside).filter(|_| code > 0)?)))
            })
        };
        let mut regions: Vec<usize> = around(REACHES[2]).map(|pair| pair.1).collect();
        regions.sort_unstable();
        regions.dedup();
        let chosen = *regions
            .iter()
            .max_by(|&&a, &&b| rank(a).total_cmp(&rank(b)))
            .filter(|_| regions.len() > 1)?;
        // The mean of the points on that side lies clear of the interface, unless the side is not convex there.
        REACHES.into_iter().find_map(|reach| {
            let inside = Vec::from_iter(
                around(reach)
                    .filter(|pair| pair.1 == chosen)
                    .map(|pair| pair.0),
            );
            let mean = (inside.iter()).fold(point, |mean, &other| {
                add_scaled(mean, 1.0 / inside.len() as f64, difference(other, point))
            });
            let is_inside =
                |&beside: &Point| locate(beside).is_some_and(|cell| mesh.region(cell) == chosen);
            Some((
                [mean, *inside.first()?].into_iter().find(is_inside)?,
                chosen,
            ))
        })
    }
}
