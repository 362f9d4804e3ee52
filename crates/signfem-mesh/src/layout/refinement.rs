//! Delaunay refinement in the manner of Ruppert and Chew, with segments split on their curves.

use std::collections::{HashMap, VecDeque};

use spade::Triangulation as _;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use super::curve::turn;
use super::remedy::{Chord, Remedy, Rules, Triangle, obstacle};
use super::sampling::SegmentKey;
use super::triangulation::{Role, Triangulation, Vertex};
use super::{LayoutError, gaps};
use crate::Point;

struct Refinement<'a, 'b> {
    mesh: &'a mut Triangulation<'b>,
    queue: VecDeque<FixedFaceHandle<InnerTag>>,
    /// How many more segments may be split.
    budget: usize,
    /// The chords of the segments that have a twin.
    seams: HashMap<SegmentKey, Chord>,
}

/// Adds vertices until the `rules` find no fault with any triangle.
pub fn refine(mesh: &mut Triangulation, rules: &impl Rules) -> Result<(), LayoutError> {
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
        queue,
        budget,
        seams,
    };
    while let Some(face) = refinement.queue.pop_front() {
        let face = refinement.mesh.delaunay.face(face);
        let (handle, near) = (face.fix(), face.vertices()[0].fix());
        match Triangle::of(refinement.mesh, face).and_then(|triangle| rules.remedy(&triangle)) {
            Some(Remedy::Split(chord, at)) => {
                refinement.split(chord, at, 0)?;
                refinement.queue.push_back(handle);
            }
            Some(Remedy::Insert(vertex)) => {
                let vertex = refinement.insert(vertex, near)?;
                refinement.revisit(vertex);
            }
            None => {}
        }
        rules.check_count(refinement.mesh.delaunay.num_inner_faces())?;
    }
    Ok(())
}

impl Refinement<'_, '_> {
    /// Replaces a constraint by two that meet on its curve: `at` a parameter, or else in the middle.
    fn split(&mut self, [a, b]: Chord, at: Option<f64>, depth: usize) -> Result<(), LayoutError> {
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
        let halves = at.map_or_else(|| segment.halves(outline), |at| segment.parts(at));
        let middle = halves[0].ends(outline)[1];
        // In a thin crescent, the outer curve's chord must make way for the inner curve.
        while let Some(other) = self.cover([from, to], middle) {
            self.split(other, None, depth + 1)?;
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
            Some(&twin) => self.split(twin, at, depth),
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
        obstacle(edge.face().as_inner()?, middle, |a, b| {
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
