//! The connected pieces of the regions, and what holds each in place.

use std::collections::BTreeSet;

use signfem_space::Scalar;

use crate::discrete::Boundary;
use crate::problem::{Condition, Kind, Problem, Surroundings};

/// What a piece's boundary does to its potential, the weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tie {
    None,
    /// A Dirichlet or Robin condition.
    Wall,
    /// It goes on beyond the mesh.
    Open,
}

pub(super) struct Piece {
    pub(super) region: usize,
    pub(super) tie: Tie,
    /// The pieces that share a facet with it.
    pub(super) neighbours: BTreeSet<usize>,
}

pub(super) fn pieces<T: Scalar>(problem: &Problem<'_, T>) -> Vec<Piece> {
    let (mesh, boundary) = (problem.mesh(), Boundary::new(problem));
    let is_wave = matches!(problem.surroundings, Surroundings::Wave(_));
    let tie = |facet| match boundary.condition(facet) {
        _ if is_wave || problem.surroundings.is_open_at(facet) => Tie::Open,
        Some(Condition(Kind::Robin { alpha, .. })) if alpha.as_constant() == Some(T::zero()) => {
            Tie::None
        }
        _ => Tie::Wall,
    };
    let mut piece_of_cell: Vec<Option<usize>> = vec![None; mesh.cell_count()];
    let mut pieces: Vec<Piece> = Vec::new();
    for seed in 0..mesh.cell_count() {
        if piece_of_cell[seed].is_some() {
            continue;
        }
        let (index, mut front) = (pieces.len(), vec![seed]);
        let mut piece = Piece {
            region: mesh.region(seed),
            tie: Tie::None,
            neighbours: BTreeSet::new(),
        };
        piece_of_cell[seed] = Some(index);
        while let Some(cell) = front.pop() {
            for facet in mesh.cell_facets(cell) {
                let Some(other) = problem.space.across(facet) else {
                    piece.tie = piece.tie.max(tie(facet));
                    continue;
                };
                let other = other.cell as usize;
                match piece_of_cell[other] {
                    None if mesh.region(other) == piece.region => {
                        piece_of_cell[other] = Some(index);
                        front.push(other);
                    }
                    Some(earlier) if earlier != index => {
                        piece.neighbours.insert(earlier);
                        pieces[earlier].neighbours.insert(index);
                    }
                    _ => {}
                }
            }
        }
        pieces.push(piece);
    }
    pieces
}
