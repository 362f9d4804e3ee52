//! The mesh of the half-plane r ≥ 0, and what each of its cells is.

use std::f64::consts::FRAC_PI_4;

use signfem_mesh::{Barycentric, Circle, Facet, Layout, LayoutError, Mesh, Part, Point, Rectangle};

use super::band::Band;
use super::domain::Domain;
use crate::problem::Body;

/// The names of the layout's own parts, which no region of a body is likely to have.
const BACKGROUND: &str = "\0background";
const EMITTER: &str = "\0emitter";

/// Over what an emitter's moment is spread: a ball on the axis, and off it a ring whose section is a square. It lies within
/// one material.
#[derive(Debug, Clone, Copy)]
pub struct Ball {
    pub center: [f64; 2],
    /// Or half of the square's side.
    pub radius: f64,
    /// The distance from the centre within which the field is smooth.
    pub clearance: f64,
    pub material: usize,
}

impl Ball {
    pub fn is_ring(&self) -> bool {
        self.center[0] > 0.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Zone {
    /// A region, or else the number of regions plus the slab.
    pub material: usize,
    pub slab: usize,
    pub is_emitter: bool,
}

#[derive(Debug)]
pub struct Meridian {
    pub mesh: Mesh,
    pub domain: Domain,
    pub zones: Vec<Zone>,
    pub regions: usize,
    /// The regions and the slabs.
    pub materials: usize,
    pub ball: Option<Ball>,
}

/// The body over the background's lines, cut at the axis. `region_size` bounds the edges in a region.
pub fn layout(
    body: &Body,
    band: &Band,
    domain: &Domain,
    ball: Option<Ball>,
    region_size: impl Fn(usize) -> f64,
) -> Layout {
    let (bottom, top, wall) = (domain.below.wall, domain.above.wall, domain.radial.wall);
    let strip = |r, z| Part::region(BACKGROUND, Rectangle::new([0.0, bottom], [r, z])).traced();
    let mut layout = Layout::new().part(strip(domain.radial.start, top));
    for z in domain.lines(band).into_iter().chain([top]) {
        layout = layout.part(strip(wall, z));
    }
    let mut left = wall;
    for (region, shape) in &body.shapes {
        layout = layout
            .part(Part::region(&body.names[*region], shape.clone()).size(region_size(*region)));
        left = left.max(shape.bounds().map_or(0.0, |[low, _]| -2.0 * low[0]));
    }
    if let Some(ball) = ball {
        let [low, high] = [-1.0, 1.0].map(|sign| ball.center.map(|x| x + sign * ball.radius));
        layout = if ball.is_ring() {
            layout.region(EMITTER, Rectangle::new(low, high))
        } else {
            layout.region(EMITTER, Circle::new(ball.center, ball.radius))
        };
    }
    layout.hole(
        BACKGROUND,
        Rectangle::new([-left, bottom - wall], [0.0, top + wall]),
    )
}

impl Meridian {
    pub fn new(
        mesh: Mesh,
        domain: Domain,
        band: &Band,
        ball: Option<Ball>,
    ) -> Result<Self, LayoutError> {
        let mesh = mesh.revolved()?;
        let zone = |cell| {
            let slab = band.slab(mesh.centroid(cell)[1]);
            let (material, is_emitter) = match (mesh.region(cell), ball) {
                (0, _) => (band.regions + slab, false),
                (region, Some(ball)) if region > band.regions => (ball.material, true),
                (region, _) => (region - 1, false),
            };
            Zone {
                material,
                slab,
                is_emitter,
            }
        };
        let zones = (0..mesh.cell_count()).map(zone).collect();
        Ok(Self {
            mesh,
            domain,
            zones,
            regions: band.regions,
            materials: band.materials.len(),
            ball,
        })
    }

    pub fn centroid(&self, cell: usize) -> Point {
        self.mesh.centroid(cell)
    }

    pub fn absorbs(&self, cell: usize) -> bool {
        self.domain.depths(self.centroid(cell)) != [0.0; 2]
    }

    /// The facets where the mesh ends, but for the axis.
    pub fn wall(&self) -> Vec<Facet> {
        let mut facets = self.mesh.boundary_facets();
        facets.retain(|&facet| !self.mesh.is_on_axis(facet));
        facets
    }

    /// Each facet between two cells, once, from both sides.
    pub fn inner_facets(&self) -> impl Iterator<Item = [Facet; 2]> {
        let facets = (0..self.mesh.cell_count()).flat_map(|cell| self.mesh.cell_facets(cell));
        facets.filter_map(|facet| {
            Some([
                facet,
                self.mesh.neighbour(facet).filter(|&other| other > facet)?,
            ])
        })
    }

    /// The facets between unlike materials.
    pub fn interfaces(&self) -> impl Iterator<Item = [Facet; 2]> {
        self.inner_facets().filter(|&facets| {
            let [one, other] = self.sides(facets);
            one != other
        })
    }

    pub fn sides(&self, facets: [Facet; 2]) -> [usize; 2] {
        facets.map(|facet| self.zones[facet.cell as usize].material)
    }

    /// A facet's lower vertex and its higher.
    pub fn ends(&self, facet: Facet) -> [u32; 2] {
        self.corners(facet)
            .map(|corner| self.mesh.cell(facet.cell as usize)[corner])
    }

    /// The point at this `share` of the way from a facet's lower vertex to its higher.
    pub fn along(&self, facet: Facet, share: f64) -> Barycentric {
        let ([from, to], mut point) = (self.corners(facet), [0.0; 4]);
        (point[from], point[to]) = (1.0 - share, share);
        point
    }

    fn corners(&self, facet: Facet) -> [usize; 2] {
        let mut edges = self.mesh.orientation(facet.cell as usize).edges();
        edges
            .find(|ends| !ends.contains(&facet.local.into()))
            .expect("an edge opposite each corner")
    }

    /// The region that a cell belongs to; `None` for the background.
    pub fn region(&self, cell: usize) -> Option<usize> {
        Some(self.zones[cell].material).filter(|&material| material < self.regions)
    }

    /// The cells at a point and within a `distance` of it, the point's own last.
    pub fn locate_around(
        &self,
        [r, z, _]: Point,
        distance: f64,
    ) -> impl Iterator<Item = (usize, Barycentric)> {
        let around = (0..8).map(|step| (f64::from(step) * FRAC_PI_4).sin_cos());
        (around.chain([(0.0, 0.0)])).filter_map(move |(sin, cos)| {
            self.locate([r + distance * cos, z + distance * sin, 0.0])
        })
    }

    /// The cell at a point where the field is true, which it is not in the absorber.
    pub fn locate(&self, point: Point) -> Option<(usize, Barycentric)> {
        self.mesh
            .locate(point)
            .filter(|_| self.domain.depths(point) == [0.0; 2])
    }
}
