//! Delaunay refinement in the manner of Ruppert and Chew, with segments split on their curves.

use std::collections::{HashMap, VecDeque};

use spade::Triangulation as _;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use super::curve::turn;
use super::sampling::SegmentKey;
use super::size_field::SizeField;
use super::triangulation::{Edge, Face, Role, Triangulation, Vertex};
use super::{LayoutError, gaps};
use crate::Point;
use crate::limits::LEAST_ANGLE;
use crate::vector::{add_scaled, angle, difference, distance, dot};

/// The bound for triangles with a vertex off the outline, where there is room for better.
const INNER_ANGLE: f64 = 26.0_f64.to_radians();
/// The greatest circumradius, in wanted sizes. The mean edge is then about one size long.
const RADIUS: f64 = 0.75;
/// The share of a triangle's angle that an arc bulging into it may take.
const BULGE: f64 = 0.45;
/// In a collar, an angle this wide means that a vertex has no partner across the wedge.
const OBTUSE: f64 = 120.0_f64.to_radians();

type Chord = [FixedVertexHandle; 2];

enum Remedy {
    Split(Chord),
    Insert(Vertex),
}

struct Refinement<'a, 'b> {
    mesh: &'a mut Triangulation<'b>,
    sizes: Option<&'a SizeField>,
    queue: VecDeque<FixedFaceHandle<InnerTag>>,
    /// How many more segments may be split.
    budget: usize,
    /// The chords of the segments that have a twin.
    seams: HashMap<SegmentKey, Chord>,
}

/// Adds vertices until all triangles are well shaped and, if there are `sizes`, small enough.
pub fn refine(mesh: &mut Triangulation, sizes: Option<&SizeField>) -> Result<(), LayoutError> {
    let queue = mesh
        .delaunay
        .inner_faces()
        .filter(|&face| !mesh.is_regular(face))
        .map(|face| face.fix())
        .collect();
    let seams = (mesh.segments.iter())
        .filter(|(_, segment)| segment.twin(mesh.outline).is_some())
        .map(|(&chord, segment)| (segment.key(), chord))
        .collect();
    let budget = gaps::budget(mesh.outline, mesh.segments.len());
    let mut refinement = Refinement {
        mesh,
        sizes,
        queue,
        budget,
        seams,
    };
    while let Some(face) = refinement.queue.pop_front() {
        let face = refinement.mesh.delaunay.face(face);
        let (handle, near) = (face.fix(), face.vertices()[0].fix());
        match refinement.remedy(face) {
            Some(Remedy::Split(chord)) => {
                refinement.split(chord, 0)?;
                refinement.queue.push_back(handle);
            }
            Some(Remedy::Insert(vertex)) => {
                let vertex = refinement.insert(vertex, near)?;
                refinement.revisit(vertex);
            }
            None => {}
        }
    }
    Ok(())
}

fn chord(edge: Edge) -> Chord {
    edge.vertices().map(|vertex| vertex.fix())
}

impl Refinement<'_, '_> {
    fn remedy(&self, face: Face) -> Option<Remedy> {
        let label = self.mesh.label(face)?;
        let edges = face.adjacent_edges();
        let vertices = edges.map(|edge| *edge.from().data());
        let points = vertices.map(|vertex| vertex.point());
        let angles = [0, 1, 2].map(|i| {
            angle(
                difference(points[(i + 1) % 3], points[i]),
                difference(points[(i + 2) % 3], points[i]),
            )
        });
        if self.is_in_sharp_wedge(vertices) {
            let unpaired =
                (0..3).find(|&i| angles[(i + 2) % 3] > OBTUSE && edges[i].is_constraint_edge());
            return unpaired.map(|i| Remedy::Split(chord(edges[i])));
        }
        for i in 0..3 {
            if let Some((segment, 1)) = self.mesh.segment(edges[i]) {
                let [end, start] = self.mesh.outline.pieces[segment.piece]
                    .curve
                    .deviations(segment.range);
                if start > BULGE * angles[i] || end > BULGE * angles[(i + 1) % 3] {
                    return Some(Remedy::Split(chord(edges[i])));
                }
            }
        }
        let on_outline = vertices
            .iter()
            .all(|vertex| matches!(vertex.role, Role::Outline(_)));
        let is_thin = angles.iter().any(|&angle| {
            angle
                < if on_outline {
                    LEAST_ANGLE + 1e-9
                } else {
                    INNER_ANGLE
                }
        });
        let (center, squared_radius) = face.circumcircle();
        let is_large = |sizes: &SizeField| {
            let centroid = points
                .iter()
                .fold([0.0; 3], |sum, &point| add_scaled(sum, 1.0 / 3.0, point));
            let (needed, asked) = (
                squared_radius.sqrt() / RADIUS,
                self.mesh.outline.sizes[label as usize],
            );
            asked < needed || sizes.at(centroid, needed) < needed
        };
        if !is_thin && !self.sizes.is_some_and(is_large) {
            return None;
        }
        let center = [center.x, center.y, 0.0];
        let is_in_the_way = |a, b| {
            turn(a, b, center) <= 0.0 || dot(difference(a, center), difference(b, center)) < 0.0
        };
        Some(self.obstacle(face, center, is_in_the_way).map_or(
            Remedy::Insert(Vertex::new(center, Role::Free(label))),
            Remedy::Split,
        ))
    }

    /// Whether a triangle spans a wedge that is too sharp for good angles, inside its collar.
    fn is_in_sharp_wedge(&self, vertices: [Vertex; 3]) -> bool {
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

    /// A constraint that is in the way, among those of the faces that a new point would destroy.
    fn obstacle(
        &self,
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

    /// Replaces a constraint by two that meet on its curve.
    fn split(&mut self, [a, b]: Chord, depth: usize) -> Result<(), LayoutError> {
        let outline = self.mesh.outline;
        let [from, to] = if self.mesh.segments.contains_key(&[a, b]) {
            [a, b]
        } else {
            [b, a]
        };
        let start = self.mesh.delaunay.vertex(from).data().point();
        let failure = || outline.narrow_gap(start);
        let segment = self
            .mesh
            .segments
            .get(&[from, to])
            .copied()
            .ok_or_else(failure)?;
        self.budget = (self.budget.checked_sub(1))
            .ok_or_else(|| gaps::worst(outline, &self.mesh.sorted_segments()))?;
        if depth > 16 || segment.length(outline) < outline.tolerance / 64.0 {
            return Err(failure());
        }
        let halves = segment.halves(outline);
        let middle = halves[0].ends(outline)[1];
        // In a thin crescent, the outer curve's chord must make way for the inner curve.
        while let Some(other) = self.cover([from, to], middle) {
            self.split(other, depth + 1)?;
        }
        let vertex = self.insert(
            Vertex::new(middle, Role::Outline(outline.pieces[segment.piece].collar)),
            from,
        )?;
        self.mesh.segments.remove(&[from, to]);
        for (chord, half) in [[from, vertex], [vertex, to]].into_iter().zip(halves) {
            self.mesh.delaunay.try_add_constraint(chord[0], chord[1]);
            if !self.mesh.delaunay.exists_constraint(chord[0], chord[1]) {
                return Err(failure());
            }
            self.mesh.segments.insert(chord, half);
            self.seams
                .extend(half.twin(outline).map(|_| (half.key(), chord)));
        }
        if let Some(old) = self
            .mesh
            .delaunay
            .get_edge_from_neighbors(from, to)
            .map(|edge| edge.as_undirected().fix())
        {
            self.mesh.delaunay.remove_constraint_edge(old);
        }
        self.revisit(vertex);
        self.seams.remove(&segment.key());
        match (segment.twin(outline)).and_then(|twin| self.seams.get(&twin.key())) {
            Some(&twin) => self.split(twin, depth),
            None => Ok(()),
        }
    }

    /// A constraint that passes between a chord and the middle of its arc.
    fn cover(&self, [from, to]: Chord, middle: Point) -> Option<Chord> {
        let edge = self.mesh.delaunay.get_edge_from_neighbors(to, from)?;
        let ends = edge.vertices().map(|vertex| vertex.data().point());
        let crosses = |a, b, end| {
            turn(a, b, middle) <= 0.0 && turn(end, middle, a) * turn(end, middle, b) < 0.0
        };
        self.obstacle(edge.face().as_inner()?, middle, |a, b| {
            [a, b] != ends && ends.iter().any(|&end| crosses(a, b, end))
        })
    }

    fn insert(
        &mut self,
        vertex: Vertex,
        near: FixedVertexHandle,
    ) -> Result<FixedVertexHandle, LayoutError> {
        let count = self.mesh.delaunay.num_vertices();
        let inserted = self.mesh.delaunay.insert_with_hint(vertex, near).ok();
        inserted
            .filter(|handle| handle.index() == count && count < crate::MAX_CELLS)
            .ok_or_else(|| self.mesh.outline.narrow_gap(vertex.point()))
    }

    fn revisit(&mut self, vertex: FixedVertexHandle) {
        let faces = self
            .mesh
            .delaunay
            .vertex(vertex)
            .out_edges()
            .filter_map(|edge| edge.face().as_inner());
        self.queue.extend(faces.map(|face| face.fix()));
    }
}
