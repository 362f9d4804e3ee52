//! Geometric nested dissection: cut the unknowns by a plane, number the separator last, and recurse.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use super::cover::minimum_cover;
use super::tree::{Dissection, LARGE, LEAF, Tree};
use crate::sparse::Rows;

/// Orders the leading unknowns of `rows`, one for each point, without those that are `left_out`.
pub(super) fn dissect(rows: Rows<'_>, points: &[[f64; 3]], left_out: &[bool]) -> Dissection {
    let place = |&is_out: &bool| AtomicU8::new(if is_out { SEPARATOR } else { OPEN });
    let graph = Graph {
        rows,
        points,
        places: left_out.iter().map(place).collect(),
    };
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

/// A node lies on the side of a cut that its point does.
const OPEN: u8 = 0;
/// It belongs to a separator.
const SEPARATOR: u8 = 1;
/// For the current cut, it counts to the side opposite its point.
const CROSSED: u8 = 2;

struct Graph<'a> {
    rows: Rows<'a>,
    points: &'a [[f64; 3]],
    /// Sets that are cut at the same time share no edge, so they never touch the same entry.
    places: Vec<AtomicU8>,
}

#[derive(Clone, Copy)]
struct Cut {
    axis: usize,
    level: f64,
}

impl Cut {
    fn is_below(self, point: &[f64; 3]) -> bool {
        point[self.axis] < self.level
    }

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
    fn neighbours(&self, index: usize) -> impl Iterator<Item = usize> {
        self.rows
            .columns(index)
            .iter()
            .copied()
            .filter(|&other| other < self.points.len())
    }

    fn place(&self, index: usize) -> u8 {
        self.places[index].load(Relaxed)
    }

    fn node(&self, index: usize) -> Node {
        let point = self.points[index];
        let mut reach = 0.0;
        for other in self.neighbours(index) {
            for (a, b) in point.iter().zip(&self.points[other]) {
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
        let is_below =
            |index: usize| cut.is_below(&self.points[index]) != (self.place(index) == CROSSED);
        let mut edges = Vec::with_capacity(64);
        for node in nodes
            .iter()
            .filter(|node| cut.is_near(node) && cut.is_below(&node.point))
        {
            let across =
                |&other: &usize| !cut.is_below(&self.points[other]) && self.place(other) == OPEN;
            edges.extend(
                self.neighbours(node.index as usize)
                    .filter(across)
                    .map(|other| (node.index, other as u32)),
            );
        }
        let cover = minimum_cover(&edges);
        cover
            .iter()
            .for_each(|&index| self.places[index as usize].store(SEPARATOR, Relaxed));
        // At high degree a cover holds nodes that touch only the far side: they separate nothing.
        for index in cover.iter().map(|&index| index as usize) {
            let side = is_below(index);
            if !self
                .neighbours(index)
                .any(|other| self.place(other) != SEPARATOR && is_below(other) == side)
            {
                self.places[index].store(CROSSED, Relaxed);
            }
        }
        let place = |node: &Node| {
            if cut.is_near(node) {
                self.place(node.index as usize)
            } else {
                OPEN
            }
        };
        let open = partition(nodes, |node| place(node) != SEPARATOR);
        let below = partition(&mut nodes[..open], |node| {
            cut.is_below(&node.point) != (place(node) == CROSSED)
        });
        for index in cover
            .iter()
            .map(|&index| index as usize)
            .filter(|&index| self.place(index) == CROSSED)
        {
            self.places[index].store(OPEN, Relaxed);
        }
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
