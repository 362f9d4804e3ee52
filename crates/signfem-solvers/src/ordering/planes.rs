//! Geometric nested dissection: cut the unknowns by a plane, number the separator last, and recurse.

use rayon::prelude::*;

use super::cover::minimum_cover;
use super::sides::{Cut, Graph, Sides};
use super::tree::{Dissection, LARGE, LEAF, Tree};
use crate::sparse::Rows;

/// Orders the leading unknowns of `rows`, one for each point, without those that are `left_out`.
pub(super) fn dissect(rows: Rows<'_>, points: &[[f64; 3]], left_out: &[bool]) -> Dissection {
    let graph = Graph::new(rows, points, left_out);
    let mut nodes: Vec<Node> = (0..points.len())
        .into_par_iter()
        .filter(|&index| !left_out[index])
        .map(|index| graph.node(index))
        .collect();
    Dissection {
        tree: graph.dissect(&mut nodes),
        ordering: nodes.iter().map(|node| node.index).collect(),
    }
}

#[derive(Clone, Copy)]
struct Node {
    point: [f64; 3],
    /// No neighbour is farther than this along any axis.
    reach: f32,
    index: u32,
}

impl Cut {
    fn is_near(self, node: &Node) -> bool {
        (node.point[self.axis] - self.level).abs() <= f64::from(node.reach)
    }

    /// Across `axis`, at the median of a sample.
    fn median(nodes: &[Node], axis: usize) -> Self {
        const SAMPLE: usize = 255;
        let mut sample = [0.0; SAMPLE];
        let count = nodes
            .len()
            .min(if nodes.len() < LARGE { 63 } else { SAMPLE });
        for (index, level) in sample[..count].iter_mut().enumerate() {
            *level = nodes[index * nodes.len() / count].point[axis];
        }
        let (lower, &mut level, _) =
            sample[..count].select_nth_unstable_by(count / 2, f64::total_cmp);
        // Nodes that share the lowest level must fall below the cut, or nothing would.
        Self {
            axis,
            level: if lower.iter().any(|&other| other < level) {
                level
            } else {
                level.next_up()
            },
        }
    }

    /// Across the longest side of a small set's box; for a large set, the cut that passes fewest nodes.
    fn choose(nodes: &[Node]) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for node in nodes.iter().step_by(1 + nodes.len() / LARGE) {
            for axis in 0..3 {
                low[axis] = if node.point[axis] < low[axis] {
                    node.point[axis]
                } else {
                    low[axis]
                };
                high[axis] = if node.point[axis] > high[axis] {
                    node.point[axis]
                } else {
                    high[axis]
                };
            }
        }
        let extent = |axis: usize| high[axis] - low[axis];
        let longest = (0..3)
            .max_by(|&a, &b| extent(a).total_cmp(&extent(b)))
            .unwrap_or(0);
        if nodes.len() < LARGE {
            return Self::median(nodes, longest);
        }
        let cuts = [0, 1, 2].map(|axis| Self::median(nodes, axis));
        let mut passed = [0_usize; 3];
        for node in nodes {
            for axis in 0..3 {
                passed[axis] += usize::from(cuts[axis].is_near(node));
            }
        }
        cuts[(0..3)
            .filter(|&axis| extent(axis) > 0.0)
            .min_by_key(|&axis| passed[axis])
            .unwrap_or(longest)]
    }
}

impl Graph<'_> {
    fn node(&self, index: usize) -> Node {
        let point = self.points[index];
        let mut reach = 0.0;
        for other in self.neighbours(index as u32) {
            for (a, b) in point.iter().zip(&self.points[other as usize]) {
                reach = if (a - b).abs() > reach {
                    (a - b).abs()
                } else {
                    reach
                };
            }
        }
        Node {
            point,
            reach: (reach as f32).next_up(),
            index: index as u32,
        }
    }

    fn dissect(&self, nodes: &mut [Node]) -> Tree {
        let size = nodes.len();
        if size <= LEAF {
            return Tree::leaf(size);
        }
        let (below, above) = self.separate(nodes, Cut::choose(nodes));
        if below == size || above == size {
            return Tree::leaf(size);
        }
        let (first, rest) = nodes.split_at_mut(below);
        let (second, separator) = rest.split_at_mut(above);
        separator.sort_unstable_by_key(|node| node.index);
        let children = if size < LARGE {
            (self.dissect(first), self.dissect(second))
        } else {
            rayon::join(|| self.dissect(first), || self.dissect(second))
        };
        Tree {
            size,
            children: vec![children.0, children.1],
        }
    }

    /// Arranges `nodes` as below, above, separator, and returns the sizes of the first two.
    fn separate(&self, nodes: &mut [Node], cut: Cut) -> (usize, usize) {
        let (mut sides, mut edges) = (Sides::new(self, cut), Vec::with_capacity(64));
        for node in (nodes.iter()).filter(|node| cut.is_near(node) && cut.is_below(&node.point)) {
            let across = self
                .neighbours(node.index)
                .filter(|&other| sides.of(other) == Some(false));
            edges.extend(across.map(|other| (node.index, other)));
        }
        sides.separate(minimum_cover(&edges), |sides| {
            let mut counts = [0; 2];
            for side in (nodes.iter()).filter_map(|node| sides.at(node.index, &node.point)) {
                counts[usize::from(side)] += 1;
            }
            counts
        });
        let side = |node: &Node| sides.at(node.index, &node.point);
        let open = partition(nodes, |node| side(node).is_some());
        let below = partition(&mut nodes[..open], |node| side(node) == Some(true));
        sides.finish();
        (below, open - below)
    }
}

/// Moves the nodes that pass `test` to the front, and counts them.
fn partition(nodes: &mut [Node], test: impl Fn(&Node) -> bool) -> usize {
    let (mut front, mut back) = (0, nodes.len());
    loop {
        while front < back && test(&nodes[front]) {
            front += 1;
        }
        while front < back && !test(&nodes[back - 1]) {
            back -= 1;
        }
        if front == back {
            return front;
        }
        nodes.swap(front, back - 1);
    }
}
