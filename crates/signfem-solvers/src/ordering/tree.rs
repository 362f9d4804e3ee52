//! An ordering, with the tree of the blocks in which it is eliminated.

/// Sets this small are eliminated as one dense block.
pub(super) const LEAF: usize = 24;
/// Sets this large repay a second thread, and a choice among cuts.
pub(crate) const LARGE: usize = 2048;

pub(crate) struct Dissection {
    /// The unknown at each position of the elimination.
    pub(crate) ordering: Vec<u32>,
    pub(crate) tree: Tree,
}

/// A range of the ordering: its children's ranges, then its own unknowns. No two children touch.
pub(crate) struct Tree {
    pub(crate) size: usize,
    pub(crate) children: Vec<Tree>,
}

impl Tree {
    pub(super) fn leaf(size: usize) -> Self {
        Self {
            size,
            children: Vec::new(),
        }
    }
}

/// The position of each unknown in an `ordering` of all of them.
pub(crate) fn inverse(ordering: &[u32]) -> Vec<u32> {
    let mut position = vec![0; ordering.len()];
    for (&unknown, place) in ordering.iter().zip(0..) {
        position[unknown as usize] = place;
    }
    position
}
