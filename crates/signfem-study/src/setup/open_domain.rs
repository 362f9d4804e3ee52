//! The outer boundary that stands for infinity.

use signfem_mesh::vector::{
    add_scaled, bounding_box, determinant, difference, distance, dot, scaled,
};
use signfem_mesh::{Facet, Mesh, Point};
use signfem_problem::{Located, Permittivity, Problem, ProblemError};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::f64::consts::TAU;

pub(crate) struct OpenDomain {
    pub(crate) outer: Vec<Facet>,
    /// The walls of holes.
    pub(crate) inner: Vec<Facet>,
    pub(crate) center: Point,
    /// The farthest that holes, and regions off the outer boundary, lie from the centre.
    pub(crate) reach: f64,
    /// The box around those, in the mesh's coordinates.
    pub(crate) particle: [Point; 2],
    /// The regions on the outer boundary, but for a substrate's.
    pub(crate) hosts: Vec<usize>,
    /// The regions with a cell below a substrate's surface.
    pub(crate) below: Vec<usize>,
}

impl OpenDomain {
    pub(crate) fn of(problem: &Problem, mesh: &Mesh) -> Self {
        let (outer, inner) = split_boundary(mesh);
        let rim: Vec<Point> = corners(mesh, &outer).collect();
        let mut center = fit_center(&rim, mesh.dimension());
        if mesh.is_revolved() {
            center[0] = 0.0;
        }
        let regions = |cells: &mut dyn Iterator<Item = usize>| {
            Vec::from_iter(cells.map(|cell| mesh.region(cell)).collect::<BTreeSet<_>>())
        };
        let is_below = |&cell: &usize| {
            (problem.substrate.as_ref())
                .is_some_and(|substrate| mesh.centroid(cell)[mesh.dimension() - 1] < substrate.top)
        };
        let below = regions(&mut (0..mesh.cell_count()).filter(is_below));
        let hosts = regions(
            &mut outer
                .iter()
                .map(|facet| facet.cell as usize)
                .filter(|cell| !is_below(cell)),
        );
        let particle = (0..mesh.cell_count()).filter(|&cell| {
            !hosts.contains(&mesh.region(cell)) && !below.contains(&mesh.region(cell))
        });
        let points = || {
            (particle.clone().flat_map(|cell| mesh.cell(cell)))
                .map(|&vertex| mesh.vertices()[vertex as usize])
                .chain(corners(mesh, &inner))
        };
        let (reach, mut particle) = (
            points().fold(0.0, |reach, point| distance(point, center).max(reach)),
            bounding_box(points()),
        );
        if mesh.is_revolved() {
            particle[0][0] = -particle[1][0];
        }
        Self {
            outer,
            inner,
            center,
            reach,
            particle,
            hosts,
            below,
        }
    }

    /// Refuses a mesh in which the substrate is not just what lies below its surface.
    pub(crate) fn check_substrate(
        &self,
        problem: &Problem,
        mesh: &Mesh,
    ) -> Result<(), ProblemError> {
        let Some(substrate) = &problem.substrate else {
            return Ok(());
        };
        let (vertical, top, [low, high]) =
            (mesh.dimension() - 1, substrate.top, mesh.bounding_box());
        if self.below.is_empty() || self.hosts.is_empty() {
            return Err(substrate.origin.error(format!("a mesh file must contain some of the substrate and some of the host, but this one lies on one side of top = {top}")));
        }
        let crosses = |&cell: &usize| {
            let sign = if self.below.contains(&mesh.region(cell)) {
                1.0
            } else {
                -1.0
            };
            (mesh.cell(cell).iter()).any(|&vertex| {
                sign * (mesh.vertices()[vertex as usize][vertical] - top)
                    > 1e-7 * distance(low, high)
            })
        };
        if let Some(cell) = (0..mesh.cell_count()).find(crosses) {
            let name = &problem.regions[mesh.region(cell)].name;
            return Err(name.origin.error(format!("region `{}` crosses the substrate's surface at top = {top}: a particle lies on it or above it", **name)));
        }
        match self
            .below
            .iter()
            .map(|&region| &problem.regions[region])
            .find(|region| region.epsilon != substrate.epsilon)
        {
            Some(region) => Err(region.epsilon.origin.error(format!(
                "region `{}` lies below top = {top}, so it must have the substrate's epsilon",
                *region.name
            ))),
            None => Ok(()),
        }
    }

    /// The wavenumber in the host, if there are a unit and a wavelength.
    pub(crate) fn wavenumber(&self, problem: &Problem) -> Option<f64> {
        let host = &problem.regions[self.hosts[0]];
        let epsilon = (host.epsilon.mean().constant()).filter(|epsilon| epsilon.re > 0.0)?;
        let mu = host
            .mu
            .as_ref()
            .map_or(Some(1.0.into()), |mu| mu.constant())?;
        Some(TAU * (epsilon * mu).sqrt().re / problem.wavelength?)
    }

    /// The name of the region that serves as the host, where the key `host` does not say what that is.
    pub(crate) fn drawn_host(&self, problem: &Problem) -> Option<String> {
        let region = self.hosts.first().filter(|_| problem.host.is_none())?;
        Some(problem.regions[*region].name.to_string())
    }

    /// Refuses a mesh whose outer regions are not of the host that the problem names.
    pub(crate) fn check_host(&self, problem: &Problem) -> Result<(), ProblemError> {
        let around = |host: &&Located<Permittivity>| {
            (self.hosts.iter()).any(|&region| problem.regions[region].epsilon != **host)
        };
        if let Some(host) = problem.host.as_ref().filter(around) {
            let message = "a mesh file must contain some of the host: give the region at its outer boundary this epsilon";
            return Err(host.origin.error(message));
        }
        Ok(())
    }
}

fn corners<'a>(mesh: &'a Mesh, facets: &'a [Facet]) -> impl Iterator<Item = Point> + 'a {
    let vertices = facets.iter().flat_map(|&facet| mesh.facet_vertices(facet));
    vertices.map(|vertex| mesh.vertices()[vertex as usize])
}

/// The part of the boundary that is connected to its leftmost vertex, and the rest.
fn split_boundary(mesh: &Mesh) -> (Vec<Facet>, Vec<Facet>) {
    let mut facets = mesh.boundary_facets();
    if mesh.is_revolved() {
        facets.retain(|&facet| !mesh.is_on_axis(facet));
        return (facets, Vec::new());
    }
    let mut around: HashMap<u32, Vec<Facet>> = HashMap::new();
    for &facet in &facets {
        mesh.facet_vertices(facet)
            .for_each(|vertex| around.entry(vertex).or_default().push(facet));
    }
    let x = |vertex: &u32| mesh.vertices()[*vertex as usize][0];
    let leftmost = around
        .keys()
        .copied()
        .min_by(|a, b| x(a).total_cmp(&x(b)).then(a.cmp(b)));
    let mut pending = Vec::from_iter(leftmost);
    let mut outer = HashSet::new();
    while let Some(vertex) = pending.pop() {
        for facet in around.remove(&vertex).unwrap_or_default() {
            if outer.insert(facet) {
                pending.extend(mesh.facet_vertices(facet));
            }
        }
    }
    facets.into_iter().partition(|facet| outer.contains(facet))
}

/// The centre of the circle or sphere that fits best: with q the points less their mean, the
/// solution c of (Σ q qᵀ) c = ½ Σ |q|² q. It is exact for points on one, however they are spread.
fn fit_center(points: &[Point], dimension: usize) -> Point {
    let sum = points
        .iter()
        .fold([0.0; 3], |sum, &point| add_scaled(sum, 1.0, point));
    let mean = scaled(1.0 / points.len() as f64, sum);
    let mut columns = [
        [0.0; 3],
        [0.0; 3],
        [0.0, 0.0, if dimension == 2 { 1.0 } else { 0.0 }],
    ];
    let mut load = [0.0; 3];
    for q in points.iter().map(|&point| difference(point, mean)) {
        columns = [0, 1, 2].map(|axis| add_scaled(columns[axis], q[axis], q));
        load = add_scaled(load, 0.5 * dot(q, q), q);
    }
    [0, 1, 2].map(|axis| {
        let mut replaced = columns;
        replaced[axis] = load;
        mean[axis] + determinant(replaced) / determinant(columns)
    })
}
