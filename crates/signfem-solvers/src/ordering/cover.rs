//! The fewest nodes that touch every edge of a bipartite graph, by König's theorem.

const NONE: u32 = u32::MAX;

/// A minimum cover of `edges`, which are pairs (left, right) grouped by their left node.
pub(super) fn minimum_cover(edges: &[(u32, u32)]) -> Vec<u32> {
    let mut rights: Vec<u32> = edges.iter().map(|edge| edge.1).collect();
    rights.sort_unstable();
    rights.dedup();
    let targets: Vec<u32> = edges
        .iter()
        .map(|edge| rights.partition_point(|&right| right < edge.1) as u32)
        .collect();
    let mut lefts = Vec::with_capacity(edges.len());
    let mut start = 0;
    for group in edges.chunk_by(|a, b| a.0 == b.0) {
        lefts.push(Left {
            node: group[0].0,
            targets: &targets[start..start + group.len()],
            partner: NONE,
            root: NONE,
        });
        start += group.len();
    }
    let mut matching = Matching {
        lefts,
        rights: vec![
            Right {
                partner: NONE,
                parent: NONE
            };
            rights.len()
        ],
        queue: Vec::new(),
    };
    while matching.augment() {}
    // The last search found no path: the cover is the lefts that it missed and the rights that it reached.
    let missed = matching
        .lefts
        .iter()
        .filter(|left| left.root == NONE)
        .map(|left| left.node);
    let reached = rights
        .iter()
        .zip(&matching.rights)
        .filter(|(_, right)| right.parent != NONE)
        .map(|(&node, _)| node);
    missed.chain(reached).collect()
}

struct Left<'a> {
    node: u32,
    targets: &'a [u32],
    partner: u32,
    /// The unmatched left node from which the search came here.
    root: u32,
}

#[derive(Clone)]
struct Right {
    partner: u32,
    /// The left node from which the search came here.
    parent: u32,
}

struct Matching<'a> {
    lefts: Vec<Left<'a>>,
    rights: Vec<Right>,
    queue: Vec<u32>,
}

impl Matching<'_> {
    /// Searches from all unmatched left nodes at once, and flips the disjoint paths found.
    fn augment(&mut self) -> bool {
        let Self {
            lefts,
            rights,
            queue,
        } = self;
        queue.clear();
        rights.iter_mut().for_each(|right| right.parent = NONE);
        for (index, left) in lefts.iter_mut().enumerate() {
            left.root = if left.partner == NONE {
                index as u32
            } else {
                NONE
            };
            queue.extend((left.partner == NONE).then_some(left.root));
        }
        let (mut grew, mut next) = (false, 0);
        while let Some(&left) = queue.get(next) {
            next += 1;
            let Left { root, targets, .. } = lefts[left as usize];
            if lefts[root as usize].partner != NONE {
                continue;
            }
            if let Some(&free) = targets
                .iter()
                .find(|&&right| rights[right as usize].partner == NONE)
            {
                rights[free as usize].parent = left;
                let mut right = free;
                while right != NONE {
                    let parent = rights[right as usize].parent;
                    rights[right as usize].partner = parent;
                    right = std::mem::replace(&mut lefts[parent as usize].partner, right);
                }
                grew = true;
                continue;
            }
            for &right in targets {
                let right = &mut rights[right as usize];
                if right.parent == NONE {
                    right.parent = left;
                    lefts[right.partner as usize].root = root;
                    queue.push(right.partner);
                }
            }
        }
        grew
    }
}
