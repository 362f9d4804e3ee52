//! Which side of the current cut each unknown is on, and the moves that make its separator thinner.

use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use crate::sparse::Rows;

/// A separator this large makes a front whose cost repays the search for a smaller one.
const WORTH_THINNING: usize = 24;
/// The most that one side may have of a set.
const LARGER_SHARE: f64 = 0.6;
const MOST_PASSES: usize = 8;

/// An unknown lies on the side of a cut that its point does.
const OPEN: u8 = 0;
/// For the current cut, it counts to the other side.
const CROSSED: u8 = 1;
/// It belongs to the current cut's separator.
const BETWEEN: u8 = 2;
/// It belongs to an earlier one, or is left out.
const GONE: u8 = 3;

/// The unknowns with their points. Sets that are cut at the same time share no edge, so they never change the same entry.
pub(super) struct Graph<'a> {
    rows: Rows<'a>,
    pub(super) points: &'a [[f64; 3]],
    places: Vec<AtomicU8>,
    /// For an unknown between the sides, its neighbours on the side that is giving way.
    pulled: Vec<AtomicU32>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(rows: Rows<'a>, points: &'a [[f64; 3]], left_out: &[bool]) -> Self {
        let place = |&is_out: &bool| AtomicU8::new(if is_out { GONE } else { OPEN });
        Self {
            rows,
            points,
            places: left_out.iter().map(place).collect(),
            pulled: points.iter().map(|_| AtomicU32::new(0)).collect(),
        }
    }

    #[inline]
    pub(super) fn neighbours(&self, index: u32) -> impl Iterator<Item = u32> {
        let all = self.rows.columns(index as usize).iter();
        all.filter(|&&other| other < self.points.len())
            .map(|&other| other as u32)
    }

    #[inline]
    fn place(&self, index: u32) -> u8 {
        self.places[index as usize].load(Relaxed)
    }

    fn set(&self, index: u32, place: u8) {
        self.places[index as usize].store(place, Relaxed);
    }
}

/// The plane on which one coordinate has this level.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) axis: usize,
    pub(super) level: f64,
}

impl Cut {
    #[inline]
    pub(super) fn is_below(self, point: &[f64; 3]) -> bool {
        point[self.axis] < self.level
    }
}

/// One set's two sides, called `true` below the cut and `false` above it.
pub(super) struct Sides<'a> {
    graph: &'a Graph<'a>,
    cut: Cut,
    separator: Vec<u32>,
    /// The unknowns that may be crossed.
    moved: Vec<u32>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, cut: Cut) -> Self {
        Self {
            graph,
            cut,
            separator: Vec::new(),
            moved: Vec::new(),
        }
    }

    /// The side of an unknown at this `point`; `None` in a separator.
    #[inline]
    pub(super) fn at(&self, index: u32, point: &[f64; 3]) -> Option<bool> {
        let place = self.graph.place(index);
        (place < BETWEEN).then(|| self.cut.is_below(point) != (place == CROSSED))
    }

    #[inline]
    pub(super) fn of(&self, index: u32) -> Option<bool> {
        self.at(index, &self.graph.points[index as usize])
    }

    fn put(&mut self, index: u32, side: bool) {
        let is_crossed = self.cut.is_below(&self.graph.points[index as usize]) != side;
        self.graph
            .set(index, if is_crossed { CROSSED } else { OPEN });
        self.moved.push(index);
    }

    fn touching(&self, index: u32, side: bool) -> impl Iterator<Item = u32> {
        (self.graph.neighbours(index)).filter(move |&other| self.of(other) == Some(side))
    }

    /// Puts a `cover` of the edges that cross the cut between the sides, and thins it. `count` gives the size of each side.
    pub(super) fn separate(&mut self, cover: Vec<u32>, count: impl Fn(&Self) -> [usize; 2]) {
        cover
            .iter()
            .for_each(|&index| self.graph.set(index, BETWEEN));
        // At high degree a cover holds unknowns that touch only the far side: they separate nothing.
        for index in cover {
            let side = self.cut.is_below(&self.graph.points[index as usize]);
            if self.touching(index, side).next().is_none() {
                self.put(index, !side);
            } else {
                self.separator.push(index);
            }
        }
        if self.separator.len() < WORTH_THINNING {
            return;
        }
        let (mut counts, mut idle) = (count(self), 0);
        let first = counts[1] < counts[0];
        for pass in 0..MOST_PASSES {
            let has_gained = self.shift(first == (pass % 2 == 0), &mut counts);
            idle = if has_gained { 0 } else { idle + 1 };
            if idle == 2 {
                break;
            }
        }
    }

    /// One pass of Fiduccia and Mattheyses's method: unknowns of the separator go to this `side`, and pull their
    /// neighbours in from the other. It goes on uphill for a while, and returns to the thinnest that it met.
    fn shift(&mut self, side: bool, counts: &mut [usize; 2]) -> bool {
        let (graph, before) = (self.graph, self.separator.len());
        let [here, there] = [side, !side].map(usize::from);
        let room = (LARGER_SHARE * (counts[0] + counts[1] + before) as f64) as usize;
        // The fewest pulled first, and of those the latest, so that a move is followed up where it was made.
        let (mut queue, mut time) = (BinaryHeap::new(), 0_u32);
        let mut offer = |queue: &mut BinaryHeap<_>, index: u32, pulled: u32| {
            graph.pulled[index as usize].store(pulled, Relaxed);
            time += 1;
            queue.push((std::cmp::Reverse(pulled), time, index));
        };
        for &index in &self.separator {
            offer(
                &mut queue,
                index,
                self.touching(index, !side).count() as u32,
            );
        }
        // The unknowns that left the separator and those that entered it, and how many of each make the thinnest.
        let (mut left, mut best) = (Vec::new(), [0, before]);
        while let Some((_, _, index)) = queue.pop() {
            if counts[here] + left.len() >= room || left.len() > best[0] + 2 * before {
                break;
            }
            if graph.place(index) != BETWEEN {
                continue;
            }
            self.put(index, side);
            left.push(index);
            for entered in graph.neighbours(index) {
                if self.of(entered) != Some(!side) {
                    continue;
                }
                graph.set(entered, BETWEEN);
                self.separator.push(entered);
                let mut pulled = 0;
                for other in graph.neighbours(entered).filter(|&other| other != entered) {
                    if graph.place(other) == BETWEEN {
                        let fewer = graph.pulled[other as usize].load(Relaxed).saturating_sub(1);
                        offer(&mut queue, other, fewer);
                    }
                    pulled += u32::from(self.of(other) == Some(!side));
                }
                offer(&mut queue, entered, pulled);
            }
            if self.separator.len() - left.len() < best[1] - best[0] {
                best = [left.len(), self.separator.len()];
            }
        }
        left[best[0]..]
            .iter()
            .for_each(|&index| graph.set(index, BETWEEN));
        for index in self.separator.split_off(best[1]) {
            self.put(index, !side);
        }
        self.separator
            .retain(|&index| graph.place(index) == BETWEEN);
        counts[here] += best[0];
        counts[there] -= best[1] - before;
        self.separator.len() < before
    }

    /// Takes the separator out of the graph, and leaves the sides open for their own cuts.
    pub(super) fn finish(self) {
        self.moved
            .iter()
            .for_each(|&index| self.graph.set(index, OPEN));
        self.separator
            .iter()
            .for_each(|&index| self.graph.set(index, GONE));
    }
}
