//! Finding the points that lie in a cell, with a k-d tree.

use signfem_mesh::vector::{
    add_scaled, bounding_box, cross, determinant, difference, dot, midpoint, scaled,
};
use signfem_mesh::{Barycentric, Mesh, Point};

/// How far outside a cell, in barycentric coordinates, a point still counts as touching it.
pub(super) const TOLERANCE: f64 = 1e-4;

const LEAF: usize = 8;

/// Points with an item each. Node n of the tree has the children 2n and 2n + 1, each with half its points.
pub(super) struct PointTree<T> {
    entries: Vec<(Point, T)>,
    boxes: Vec<[Point; 2]>,
}

impl<T: Copy + Send> PointTree<T> {
    pub fn new(mut entries: Vec<(Point, T)>) -> Self {
        let nodes = 2 * entries.len().div_ceil(LEAF).next_power_of_two();
        let mut boxes = vec![[[0.0; 3]; 2]; nodes];
        split(&mut entries, 1, &mut boxes);
        Self { entries, boxes }
    }

    /// Calls `visit` with each point in or touching the cell, until it returns false.
    pub fn visit_in_cell(
        &self,
        mesh: &Mesh,
        cell: usize,
        mut visit: impl FnMut(T, Barycentric) -> bool,
    ) {
        let probe = Probe::new(mesh, cell);
        self.descend(1, &self.entries, &probe, &mut visit);
    }

    fn descend(
        &self,
        node: usize,
        entries: &[(Point, T)],
        probe: &Probe,
        visit: &mut impl FnMut(T, Barycentric) -> bool,
    ) -> bool {
        if !probe.may_meet(&self.boxes[node]) {
            return true;
        }
        if entries.len() <= LEAF {
            let mut near = entries
                .iter()
                .filter(|&&(point, _)| overlap(&probe.bounds, &[point; 2]));
            return near.all(|&(point, item)| {
                let lambda = probe.barycentric(point);
                lambda.iter().any(|&lambda| lambda < -TOLERANCE) || visit(item, lambda)
            });
        }
        let (left, right) = entries.split_at(entries.len() / 2);
        self.descend(2 * node, left, probe, visit)
            && self.descend(2 * node + 1, right, probe, visit)
    }
}

fn split<T>(entries: &mut [(Point, T)], node: usize, boxes: &mut [[Point; 2]]) {
    let [low, high] = bounding_box(entries.iter().map(|entry| entry.0));
    boxes[node] = [low, high];
    if entries.len() > LEAF {
        let extent = difference(high, low);
        let axis = (0..3)
            .max_by(|&i, &j| extent[i].total_cmp(&extent[j]))
            .unwrap_or(0);
        let half = entries.len() / 2;
        entries.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (left, right) = entries.split_at_mut(half);
        split(left, 2 * node, boxes);
        split(right, 2 * node + 1, boxes);
    }
}

#[inline]
fn overlap(a: &[Point; 2], b: &[Point; 2]) -> bool {
    (0..3).fold(true, |all, i| {
        all & (a[0][i] <= b[1][i]) & (b[0][i] <= a[1][i])
    })
}

/// A straight cell, as the tree sees it.
struct Probe<'a> {
    mesh: &'a Mesh,
    corners: &'a [u32],
    bounds: [Point; 2],
    size: f64,
    /// Most cells are far from all points and never need these.
    gradients: std::cell::OnceCell<[Point; 4]>,
}

impl<'a> Probe<'a> {
    #[inline]
    fn new(mesh: &'a Mesh, cell: usize) -> Self {
        let corners = mesh.cell(cell);
        let [low, high] = bounding_box(
            corners
                .iter()
                .map(|&corner| mesh.vertices()[corner as usize]),
        );
        let size = dot(difference(high, low), [1.0; 3]);
        let margin = [TOLERANCE * size; 3];
        let bounds = [difference(low, margin), add_scaled(high, 1.0, margin)];
        Self {
            mesh,
            corners,
            bounds,
            size,
            gradients: Default::default(),
        }
    }

    fn corner(&self, local: usize) -> Option<Point> {
        Some(self.mesh.vertices()[*self.corners.get(local)? as usize])
    }

    /// The gradients of the barycentric coordinates.
    fn gradients(&self) -> &[Point; 4] {
        self.gradients.get_or_init(|| {
            let edge = |local| Some(difference(self.corner(local)?, self.corner(0)?));
            let [a, b, c] = [1, 2, 3].map(|local| edge(local).unwrap_or([0.0, 0.0, 1.0]));
            let volume = determinant([a, b, c]);
            let mut gradients = [[0.0; 3]; 4];
            let normals = [cross(b, c), cross(c, a), cross(a, b)];
            for local in 1..self.corners.len() {
                gradients[local] = scaled(1.0 / volume, normals[local - 1]);
                gradients[0] = difference(gradients[0], gradients[local]);
            }
            gradients
        })
    }

    fn barycentric(&self, point: Point) -> Barycentric {
        let offset = difference(point, self.corner(0).unwrap_or_default());
        let mut lambda = self.gradients().map(|gradient| dot(gradient, offset));
        lambda[0] += 1.0;
        lambda
    }

    /// False only if no point of the box touches the cell.
    #[inline]
    fn may_meet(&self, other: &[Point; 2]) -> bool {
        if !overlap(&self.bounds, other) {
            return false;
        }
        let half = scaled(0.5, difference(other[1], other[0]));
        if dot(half, [1.0; 3]) > self.size {
            return true;
        }
        // A long thin cell has many small boxes in its own, and most lie beyond one of its facets.
        let centre = self.barycentric(midpoint(other[0], other[1]));
        let reach = |gradient: &Point| dot(gradient.map(f64::abs), half);
        let mut largest = centre
            .iter()
            .zip(self.gradients())
            .map(|(lambda, g)| lambda + reach(g));
        largest.all(|lambda| lambda >= -TOLERANCE)
    }
}
