//! A constrained Delaunay triangulation whose constraints are chords of the outline.

use std::collections::{HashMap, HashSet};

use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use super::outline::Outline;
use super::sampling::Segment;
use super::{LayoutError, gaps};
use crate::Point;
use crate::vector::{angle, bounding_box, difference, distance};

pub type Delaunay = ConstrainedDelaunayTriangulation<Vertex>;
pub type Face<'a> = FaceHandle<'a, InnerTag, Vertex, (), CdtEdge<()>, ()>;
pub type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, ()>;

/// The first vertices are the corners of a box around everything.
pub const FRAME: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Frame,
    /// On the outline, and perhaps in a collar.
    Outline(Option<u32>),
    /// A lattice point in the column with this label.
    Lattice(u32),
    /// A lattice point beside the lattice's core.
    Rim(u32),
    /// Any other point in the column with this label.
    Free(u32),
}

impl Role {
    /// The label of a lattice point.
    pub fn lattice(self) -> Option<u32> {
        match self {
            Role::Lattice(label) | Role::Rim(label) => Some(label),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Vertex {
    position: Point2<f64>,
    pub role: Role,
}

impl Vertex {
    pub fn new([x, y, _]: Point, role: Role) -> Vertex {
        Vertex {
            position: spade::mitigate_underflow(Point2::new(x, y)),
            role,
        }
    }

    pub fn point(&self) -> Point {
        [self.position.x, self.position.y, 0.0]
    }
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub struct Triangulation<'a> {
    pub outline: &'a Outline,
    pub delaunay: Delaunay,
    /// The segment of each constraint, by its vertices in the direction of its piece.
    pub segments: HashMap<[FixedVertexHandle; 2], Segment>,
}

impl<'a> Triangulation<'a> {
    /// Triangulates the outline and the `inner` vertices. Segments must be in order along each
    /// piece. They are split until their chords are arranged as the curves are.
    pub fn new(
        outline: &'a Outline,
        mut segments: Vec<Segment>,
        inner: &[Vertex],
    ) -> Result<Self, LayoutError> {
        let budget = segments.len() + gaps::budget(outline, segments.len());
        let mut with_inner = inner.is_empty();
        loop {
            let (triangulation, tangled) =
                Self::load(outline, &segments, if with_inner { inner } else { &[] })?;
            let tangles = segments
                .iter()
                .zip(&tangled)
                .filter(|(_, tangled)| **tangled);
            match tangles
                .map(|(segment, _)| (segment.length(outline), segment))
                .min_by(|a, b| a.0.total_cmp(&b.0))
            {
                None if with_inner => return Ok(triangulation),
                None => with_inner = true,
                Some(_) if segments.len() > budget => return Err(gaps::worst(outline, &segments)),
                Some((length, segment)) if length < outline.tolerance => {
                    return Err(outline.narrow_gap(segment.ends(outline)[0]));
                }
                Some(_) => {
                    let split = |(segment, tangled): (&Segment, bool)| {
                        if tangled {
                            segment.halves(outline).to_vec()
                        } else {
                            vec![*segment]
                        }
                    };
                    segments = segments.iter().zip(tangled).flat_map(split).collect();
                }
            }
        }
    }

    /// The triangulation, and which segments cross another or have a vertex under their arc.
    fn load(
        outline: &'a Outline,
        segments: &[Segment],
        inner: &[Vertex],
    ) -> Result<(Self, Vec<bool>), LayoutError> {
        let (mut vertices, chords) = outline_vertices(outline, segments);
        vertices.extend_from_slice(inner);
        let count = vertices.len();
        let loaded = Delaunay::bulk_load_cdt(vertices, Vec::new()).ok();
        let mut delaunay = loaded
            .filter(|loaded| loaded.num_vertices() == count)
            .ok_or_else(|| outline.narrow_gap(outline.nodes[0]))?;
        let places: HashMap<_, _> = chords
            .iter()
            .zip(0..)
            .flat_map(|(&[a, b], i)| [([a, b], i), ([b, a], i)])
            .collect();
        let mut tangled = vec![false; segments.len()];
        for (index, &[from, to]) in chords.iter().enumerate() {
            tangled[index] |= delaunay.exists_constraint(from, to);
            if delaunay.try_add_constraint(from, to).is_empty()
                || !delaunay.exists_constraint(from, to)
            {
                tangled[index] = true;
                for edge in delaunay.get_conflicting_edges_between_vertices(from, to) {
                    places
                        .get(&edge.vertices().map(|vertex| vertex.fix()))
                        .into_iter()
                        .for_each(|&other: &usize| tangled[other] = true);
                }
            }
        }
        for (index, &[from, to]) in chords.iter().enumerate() {
            // Arcs run anticlockwise, so they bulge to the right.
            if let Some(apex) = delaunay
                .get_edge_from_neighbors(to, from)
                .and_then(|edge| edge.opposite_vertex())
            {
                let [a, b] = [from, to].map(|end| {
                    difference(delaunay.vertex(end).data().point(), apex.data().point())
                });
                let Segment { piece, range } = segments[index];
                let [start, end] = outline.pieces[piece].curve.deviations(range);
                tangled[index] |= start > 0.0 && angle(a, b) + start + end > std::f64::consts::PI;
            }
        }
        let twins: HashSet<_> = (segments.iter().zip(&tangled))
            .filter_map(|(segment, &tangled)| {
                Some(segment.twin(outline).filter(|_| tangled)?.key())
            })
            .collect();
        for (segment, tangled) in segments.iter().zip(&mut tangled) {
            *tangled |= twins.contains(&segment.key());
        }
        let segments = chords.into_iter().zip(segments.iter().copied()).collect();
        Ok((
            Triangulation {
                outline,
                delaunay,
                segments,
            },
            tangled,
        ))
    }

    /// The segment on an edge, and the side of it (0 for left) that the edge's face is on.
    pub fn segment(&self, edge: Edge) -> Option<(Segment, usize)> {
        if !edge.is_constraint_edge() {
            return None;
        }
        let [from, to] = edge.vertices().map(|vertex| vertex.fix());
        [[from, to], [to, from]]
            .iter()
            .zip(0..)
            .find_map(|(key, side)| Some((*self.segments.get(key)?, side)))
    }

    /// The column that a face lies in; `None` if that is empty, or the face is in the core's hollow.
    pub fn label(&self, face: Face) -> Option<u32> {
        let on_rim = face
            .vertices()
            .map(|vertex| matches!(vertex.data().role, Role::Rim(_)));
        if on_rim == [true; 3] && !self.is_regular(face) {
            return None;
        }
        for vertex in face.vertices() {
            match vertex.data().role {
                Role::Frame => return None,
                Role::Lattice(label) | Role::Rim(label) | Role::Free(label) => return Some(label),
                Role::Outline(_) => {}
            }
        }
        // Turning about a vertex of the outline leads to a segment that borders the same column.
        let first = face.adjacent_edge();
        let mut edges = std::iter::successors(Some(first), |edge| {
            Some(edge.cw()).filter(|&next| next != first)
        });
        let (segment, side) = edges.find_map(|edge| self.segment(edge))?;
        let label = self.outline.pieces[segment.piece].labels[side];
        self.outline.sizes[label as usize]
            .is_finite()
            .then_some(label)
    }

    /// Whether a face is one of the lattice's own triangles.
    pub fn is_regular(&self, face: Face) -> bool {
        let vertices = face.vertices().map(|vertex| *vertex.data());
        let Some(label) = vertices[0].role.lattice() else {
            return false;
        };
        let longest = (1.01 * self.outline.sizes[label as usize]).powi(2);
        (0..3).all(|i| {
            vertices[i].role.lattice() == Some(label)
                && vertices[i]
                    .position
                    .distance_2(vertices[(i + 1) % 3].position)
                    < longest
        })
    }

    /// The segments, in order along each piece.
    pub fn sorted_segments(&self) -> Vec<Segment> {
        let mut segments: Vec<Segment> = self.segments.values().copied().collect();
        segments.sort_by(|a, b| {
            a.piece
                .cmp(&b.piece)
                .then(a.range[0].total_cmp(&b.range[0]))
        });
        segments
    }
}

/// The vertices of the frame and the outline, and the two of each segment.
fn outline_vertices(
    outline: &Outline,
    segments: &[Segment],
) -> (Vec<Vertex>, Vec<[FixedVertexHandle; 2]>) {
    let [low, high] = bounding_box(outline.pieces.iter().flat_map(|piece| piece.curve.bounds()));
    let margin = distance(low, high);
    let corner = |i: usize| {
        [
            [low[0] - margin, high[0] + margin][i % 2],
            [low[1] - margin, high[1] + margin][i / 2],
            0.0,
        ]
    };
    let mut vertices: Vec<Vertex> = (0..FRAME)
        .map(|i| Vertex::new(corner(i), Role::Frame))
        .collect();
    let mut node_vertices = vec![None; outline.nodes.len()];
    let (mut chords, mut previous) = (Vec::new(), 0);
    for segment in segments {
        let (piece, points) = (&outline.pieces[segment.piece], segment.ends(outline));
        let ends = [0, 1].map(|end| {
            let mut add = || {
                vertices.push(Vertex::new(points[end], Role::Outline(None)));
                vertices.len() - 1
            };
            let vertex = match end {
                _ if segment.range[end] == end as f64 => {
                    *node_vertices[piece.nodes[end]].get_or_insert_with(add)
                }
                0 => previous,
                _ => add(),
            };
            if piece.collar.is_some() {
                vertices[vertex].role = Role::Outline(piece.collar);
            }
            vertex
        });
        previous = ends[1];
        chords.push(ends.map(FixedVertexHandle::from_index));
    }
    (vertices, chords)
}
