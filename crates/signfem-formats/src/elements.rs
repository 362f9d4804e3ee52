//! The elements of a file, turned into simplices as they are read.

use signfem_mesh::Point;
use signfem_mesh::vector::{difference, distance, midpoint, norm};

use crate::error::{Cause, Parsed};
use crate::quadrilateral::{curved_diagonal, diagonal_start};
use crate::scan::{Append, Cursor};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    /// A physical group, or 0.
    pub group: i32,
    /// The geometric entity, which Medit calls the reference and FreeFEM the region or label.
    pub entity: i32,
}

impl Label {
    /// The label of an element that is in no physical group of its own.
    pub fn entity(entity: i32) -> Self {
        Self { group: 0, entity }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
}

/// A type of element. Its nodes are the corners, then one on each of `edges`, then any others.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub shape: Shape,
    pub nodes: usize,
    pub edges: &'static [[usize; 2]],
}

impl Kind {
    pub const POINT: Self = Self::new(Shape::Point, 1, &[]);
    pub const LINE: Self = Self::new(Shape::Line, 2, &[]);
    pub const TRIANGLE: Self = Self::new(Shape::Triangle, 3, &[]);
    pub const QUADRILATERAL: Self = Self::new(Shape::Quadrilateral, 4, &[]);
    pub const TETRAHEDRON: Self = Self::new(Shape::Tetrahedron, 4, &[]);
    pub const LINE_3: Self = Self::new(Shape::Line, 3, &[[0, 1]]);
    pub const TRIANGLE_6: Self = Self::new(Shape::Triangle, 6, &[[0, 1], [1, 2], [2, 0]]);
    pub const QUADRILATERAL_8: Self =
        Self::new(Shape::Quadrilateral, 8, &[[0, 1], [1, 2], [2, 3], [3, 0]]);
    pub const QUADRILATERAL_9: Self = Self {
        nodes: 9,
        ..Self::QUADRILATERAL_8
    };
    /// As Medit, VTK and Abaqus number it.
    pub const TETRAHEDRON_10: Self = Self::new(
        Shape::Tetrahedron,
        10,
        &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
    );

    pub const fn new(shape: Shape, nodes: usize, edges: &'static [[usize; 2]]) -> Self {
        Self {
            shape,
            nodes,
            edges,
        }
    }

    pub fn dimension(self) -> usize {
        match self.shape {
            Shape::Point => 0,
            Shape::Line => 1,
            Shape::Triangle | Shape::Quadrilateral => 2,
            Shape::Tetrahedron => 3,
        }
    }
}

/// The simplices of one dimension.
#[derive(Default)]
pub(crate) struct Simplices {
    /// Indices of nodes, dimension + 1 for each simplex.
    pub corners: Vec<u32>,
    pub labels: Vec<Label>,
    /// Where each is in the file, for messages.
    pub offsets: Vec<usize>,
    /// The middle of each edge that is not straight.
    pub midpoints: Vec<([u32; 2], Point)>,
}

/// Simplices by dimension.
#[derive(Default)]
pub(crate) struct Elements(pub [Simplices; 4]);

impl Append for Elements {
    fn append(&mut self, piece: Self) {
        for (all, piece) in self.0.iter_mut().zip(piece.0) {
            all.corners.extend(piece.corners);
            all.labels.extend(piece.labels);
            all.offsets.extend(piece.offsets);
            all.midpoints.extend(piece.midpoints);
        }
    }
}

/// One element as the file has it.
pub(crate) struct Element {
    kind: Kind,
    nodes: [u32; 10],
    offset: usize,
}

impl Element {
    /// An element at `offset` in the file, whose `node`s are found by their place in it.
    pub fn new(kind: Kind, offset: usize, node: impl Fn(usize) -> Parsed<u32>) -> Parsed<Self> {
        let mut nodes = [0; 10];
        for (place, slot) in nodes[..kind.nodes].iter_mut().enumerate() {
            *slot = node(place)?;
        }
        Ok(Self {
            kind,
            nodes,
            offset,
        })
    }

    /// Reads the tags of the nodes, and looks each up with `index`.
    #[inline]
    pub fn read(
        cursor: &mut Cursor,
        kind: Kind,
        index: impl Fn(u64) -> Option<u32>,
    ) -> Parsed<Self> {
        let mut nodes = [0; 10];
        for node in &mut nodes[..kind.nodes] {
            let tag = cursor.unsigned("a node's number")?;
            *node = index(tag).ok_or_else(|| Cause::MissingNode(tag).at(cursor.position()))?;
        }
        let offset = cursor.position();
        Ok(Self {
            kind,
            nodes,
            offset,
        })
    }
}

impl Elements {
    /// Adds an element; a quadrilateral becomes two triangles.
    #[inline]
    pub fn push(&mut self, element: &Element, label: Label, points: &[Point]) {
        let Element {
            kind,
            nodes,
            offset,
        } = element;
        let dimension = kind.dimension();
        let simplices = &mut self.0[dimension];
        let mut push = |corners: &[u32]| {
            simplices.corners.extend(corners);
            simplices.labels.push(label);
            simplices.offsets.push(*offset);
        };
        let point = |local: usize| points[nodes[local] as usize];
        let mut bend = |[a, b]: [usize; 2], middle: Point| {
            let bulge = difference(middle, midpoint(point(a), point(b)));
            if norm(bulge) > 1e-10 * distance(point(a), point(b)) {
                simplices.midpoints.push(([nodes[a], nodes[b]], middle));
            }
        };
        let is_quadrilateral = kind.shape == Shape::Quadrilateral;
        let corners = if is_quadrilateral { 4 } else { dimension + 1 };
        for (index, &edge) in kind.edges.iter().enumerate() {
            bend(edge, point(corners + index));
        }
        if !is_quadrilateral {
            return push(&nodes[..corners]);
        }
        let corners = [0, 1, 2, 3].map(point);
        let first = if kind.edges.is_empty() {
            diagonal_start(corners)
        } else {
            let mut middles = [[0.0; 3]; 4];
            // Each side is listed from the corner that it starts at.
            for (index, &[start, _]) in kind.edges.iter().enumerate() {
                middles[start] = point(4 + index);
            }
            let (first, middle) = curved_diagonal(corners, middles);
            bend([first, first + 2], middle);
            first
        };
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| nodes[(first + step) % 4]);
        push(&[a, b, c]);
        push(&[a, c, d]);
    }
}

/// The refusal of hexahedra, prisms, pyramids or other cells that are not split into simplices.
pub(crate) fn other_shape(kind: impl Into<String>) -> Cause {
    Cause::OtherElements {
        kind: kind.into(),
        remedy: "Mesh with triangles or tetrahedra (in Gmsh: without Recombine).",
    }
}

pub(crate) fn higher_order() -> Cause {
    Cause::OtherElements {
        kind: "elements of order 3 or more".to_owned(),
        remedy: "Save it with order 1 or 2 (gmsh -order 2); the degree of the solution does not depend on that.",
    }
}
