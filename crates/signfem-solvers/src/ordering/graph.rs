//! Nested dissection of a bare graph, by METIS's multilevel method, and the blocks of its elimination tree.

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::simplicial::prefactorize_symbolic_cholesky;
use feral_metis::{CscPattern, metis_order};

use super::tree::{Dissection, Tree};
use crate::error::SolverError;
use crate::sparse::Rows;

/// A block joins its parent's if the zeros that this stores cost less than a front of its own: up to so many,
const FEW_ZEROS: usize = 128;
/// or one in so many of the entries.
const ENTRIES_PER_ZERO: usize = 20;

/// Orders the unknowns of a symmetric pattern, without those that are `left_out`.
pub(super) fn dissect(rows: Rows<'_>, left_out: &[bool]) -> Result<Dissection, SolverError> {
    let kept: Vec<u32> = (0..rows.count() as u32)
        .filter(|&unknown| !left_out[unknown as usize])
        .collect();
    let (starts, indices) = subgraph(rows, &kept)?;
    let [starts, indices] = [&starts, &indices].map(|indices| bytemuck::cast_slice(indices));
    let pattern = CscPattern::new(kept.len(), starts, indices).ok_or(SolverError::Pattern)?;
    let ordering = metis_order(&pattern).map_err(|_| SolverError::OutOfMemory)?;
    let ordering: Vec<u32> = (ordering.iter().map(|&place| kept[place as usize])).collect();
    let mut unknowns = Vec::with_capacity(ordering.len());
    let tree = blocks(rows, &ordering)?.into_tree(&mut unknowns);
    Ok(Dissection {
        ordering: unknowns,
        tree,
    })
}

/// The pattern among the `chosen` unknowns, numbered in their sequence: each row's start, and its rising columns.
fn subgraph(rows: Rows<'_>, chosen: &[u32]) -> Result<(Vec<u32>, Vec<u32>), SolverError> {
    let mut places = vec![None; rows.count()];
    for (&unknown, place) in chosen.iter().zip(0_u32..) {
        places[unknown as usize] = Some(place);
    }
    let (mut starts, mut indices) = (vec![0], Vec::new());
    for &unknown in chosen {
        let start = indices.len();
        indices.extend((rows.columns(unknown as usize).iter()).filter_map(|&other| places[other]));
        indices[start..].sort_unstable();
        starts.push(i32::try_from(indices.len()).map_err(|_| SolverError::OutOfMemory)? as u32);
    }
    Ok((starts, indices))
}

/// Unknowns that are eliminated together, after the `children`.
#[derive(Default)]
struct Block {
    unknowns: Vec<u32>,
    /// The later unknowns that they touch.
    boundary: usize,
    zeros: usize,
    children: Vec<Block>,
}

/// The root of all blocks, which is empty.
fn blocks(rows: Rows<'_>, ordering: &[u32]) -> Result<Block, SolverError> {
    let (size, (starts, indices)) = (ordering.len(), subgraph(rows, ordering)?);
    let (mut parents, mut counts) = (vec![0_i32; size], vec![0_u32; size]);
    prefactorize_symbolic_cholesky(
        &mut parents,
        &mut counts,
        SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &indices),
        MemStack::new(&mut MemBuffer::new(StackReq::new::<u32>(size))),
    );
    let mut waiting: Vec<Vec<Block>> = (0..=size).map(|_| Vec::new()).collect();
    for (position, &unknown) in ordering.iter().enumerate() {
        let mut block = Block {
            unknowns: vec![unknown],
            boundary: counts[position] as usize - 1,
            ..Block::default()
        };
        let mut children = std::mem::take(&mut waiting[position]);
        children.sort_by_key(|child| std::cmp::Reverse(child.boundary));
        children.into_iter().for_each(|child| block.adopt(child));
        waiting[usize::try_from(parents[position]).unwrap_or(size)].push(block);
    }
    Ok(Block {
        children: waiting.swap_remove(size),
        ..Block::default()
    })
}

impl Block {
    fn adopt(&mut self, mut child: Self) {
        let gap = self.unknowns.len() + self.boundary - child.boundary;
        let zeros = self.zeros + child.zeros + child.unknowns.len() * gap;
        let pivots = self.unknowns.len() + child.unknowns.len();
        if zeros > FEW_ZEROS.max(pivots * (pivots / 2 + self.boundary) / ENTRIES_PER_ZERO) {
            return self.children.push(child);
        }
        child.unknowns.append(&mut self.unknowns);
        child.children.append(&mut self.children);
        (self.unknowns, self.children, self.zeros) = (child.unknowns, child.children, zeros);
    }

    fn into_tree(self, ordering: &mut Vec<u32>) -> Tree {
        let start = ordering.len();
        let children = (self
            .children
            .into_iter()
            .map(|child| child.into_tree(ordering)))
        .collect();
        ordering.extend(self.unknowns);
        Tree {
            size: ordering.len() - start,
            children,
        }
    }
}
