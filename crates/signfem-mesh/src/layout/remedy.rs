//! A triangle as refinement sees it, and what can be done about one.

use spade::handles::FixedVertexHandle;

use super::LayoutError;
use super::curve::turn;
use super::triangulation::{Edge, Face, Role, Triangulation, Vertex};
use crate::Point;
use crate::limits::LEAST_ANGLE;
use crate::vector::{add_scaled, angle, difference, distance, dot};

/// In a collar, an angle this wide means that a vertex has no partner across the wedge.
const OBTUSE: f64 = 120.0_f64.to_radians();

pub type Chord = [FixedVertexHandle; 2];

pub enum Remedy {
    /// At a parameter of its piece, or else in the middle.
    Split(Chord, Option<f64>),
    Insert(Vertex),
}

/// What makes a mesh good enough.
pub trait Rules {
    fn remedy(&self, triangle: &Triangle) -> Option<Remedy>;

    fn check_count(&self, _triangles: usize) -> Result<(), LayoutError> {
        Ok(())
    }
}

/// Edge i runs from vertex i to the next.
pub struct Triangle<'a> {
    pub mesh: &'a Triangulation<'a>,
    pub face: Face<'a>,
    pub label: u32,
    pub edges: [Edge<'a>; 3],
    pub vertices: [Vertex; 3],
    pub points: [Point; 3],
    pub angles: [f64; 3],
}

pub fn chord(edge: Edge) -> Chord {
    edge.vertices().map(|vertex| vertex.fix())
}

impl<'a> Triangle<'a> {
    /// `None` if the face is no part of the mesh.
    pub fn of(mesh: &'a Triangulation<'a>, face: Face<'a>) -> Option<Self> {
        let label = mesh.label(face)?;
        let edges = face.adjacent_edges();
        let vertices = edges.map(|edge| *edge.from().data());
        let points = vertices.map(|vertex| vertex.point());
        let angles = [0, 1, 2].map(|i| {
            angle(
                difference(points[(i + 1) % 3], points[i]),
                difference(points[(i + 2) % 3], points[i]),
            )
        });

        Some(Self {
            mesh,
            face,
            label,
            edges,
            vertices,
            points,
            angles,
        })
    }

    pub fn centroid(&self) -> Point {
        (self.points.iter()).fold([0.0; 3], |sum, &point| add_scaled(sum, 1.0 / 3.0, point))
    }

    pub fn is_on_outline(&self) -> bool {
        (self.vertices.iter()).all(|vertex| matches!(vertex.role, Role::Outline(_)))
    }

    /// The angles that the arc on an edge takes from the triangle, at its start and at its end.
    pub fn bulge(&self, edge: usize) -> [f64; 2] {
        let [end, start] = self.arc_angles(edge, 1);
        [start, end]
    }

    /// The angles between an edge and its arc, if the triangle is on this `side` of that: 0 for the inner one.
    pub fn arc_angles(&self, edge: usize, side: usize) -> [f64; 2] {
        let segment = self
            .mesh
            .segment(self.edges[edge])
            .filter(|found| found.1 == side);
        segment.map_or([0.0; 2], |(segment, _)| {
            self.mesh.outline.pieces[segment.piece]
                .curve
                .deviations(segment.range)
        })
    }

    pub fn halve(&self, edge: usize) -> Remedy {
        Remedy::Split(chord(self.edges[edge]), None)
    }

    /// In a sharp wedge, gives a vertex its partner on the other side.
    pub fn pair_up(&self) -> Option<Remedy> {
        let is_unpaired =
            |&i: &usize| self.angles[(i + 2) % 3] > OBTUSE && self.edges[i].is_constraint_edge();
        (0..3).find(is_unpaired).map(|i| self.halve(i))
    }

    /// Inserts the circumcentre, or halves a segment that is too near to it.
    pub fn destroy(&self) -> Remedy {
        let center = self.face.circumcircle().0;
        let center = [center.x, center.y, 0.0];
        let is_in_the_way = |a, b| {
            turn(a, b, center) <= 0.0 || dot(difference(a, center), difference(b, center)) < 0.0
        };
        obstacle(self.face, center, is_in_the_way).map_or(
            Remedy::Insert(Vertex::new(center, Role::Free(self.label))),
            |chord| Remedy::Split(chord, None),
        )
    }

    /// Whether a triangle spans a wedge that is too sharp for good angles, inside its collar.
    pub fn is_in_sharp_wedge(&self) -> bool {
        let vertices = self.vertices;
        let Role::Outline(Some(collar)) = vertices[0].role else {
            return false;
        };
        let (collar, tolerance) = (
            self.mesh.outline.collars[collar as usize],
            self.mesh.outline.tolerance,
        );
        if !collar.is_sharp()
            || vertices
                .iter()
                .any(|vertex| vertex.role != vertices[0].role)
        {
            return false;
        }
        let away = vertices
            .iter()
            .map(Vertex::point)
            .filter(|&point| distance(point, collar.corner) > tolerance / 8.0);
        let spokes: Vec<Point> = away.map(|point| difference(point, collar.corner)).collect();
        spokes
            .iter()
            .all(|&a| spokes.iter().all(|&b| angle(a, b) < 1.3 * LEAST_ANGLE))
    }
}

/// A constraint that is in the way, among those of the faces that a new point would destroy.
pub fn obstacle(
    start: Face,
    point: Point,
    is_in_the_way: impl Fn(Point, Point) -> bool,
) -> Option<Chord> {
    let (mut cavity, mut next) = (vec![start], 0);
    while let Some(&face) = cavity.get(next) {
        next += 1;
        for edge in face.adjacent_edges() {
            if edge.is_constraint_edge() {
                if is_in_the_way(edge.from().data().point(), edge.to().data().point()) {
                    return Some(chord(edge));
                }
            } else if let Some(beyond) = edge
                .rev()
                .face()
                .as_inner()
                .filter(|beyond| !cavity.contains(beyond))
            {
                let (center, squared_radius) = beyond.circumcircle();
                if distance([center.x, center.y, 0.0], point).powi(2) < squared_radius {
                    cavity.push(beyond);
                }
            }
        }
    }
    None
}
