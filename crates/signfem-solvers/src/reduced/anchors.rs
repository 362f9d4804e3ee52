//! The points at which a system is factorised, and the neighbours that each one serves.

use super::system::System;

/// A point with a factor.
pub(super) struct Anchor<F> {
    pub(super) point: usize,
    /// `None` while memory is needed for another.
    pub(super) factor: Option<F>,
    /// The steps that it has served.
    pub(super) steps: usize,
    /// The largest excess among its neighbours after each of the last two.
    pub(super) excesses: [f64; 2],
}

pub(super) struct Anchors<F> {
    pub(super) all: Vec<Anchor<F>>,
    /// For each point: the nearest of those, and its distance.
    pub(super) nearest: Vec<(usize, f64)>,
}

impl<F> Anchors<F> {
    pub(super) fn new(points: usize) -> Self {
        Self {
            all: Vec::new(),
            nearest: vec![(0, f64::INFINITY); points],
        }
    }

    /// Places so many, each in the middle of its share of the way between the two ends of the `parameters`.
    pub(super) fn spread<S: System>(
        &mut self,
        system: &S,
        parameters: &[S::Parameter],
        count: usize,
    ) {
        let from = |end: usize| {
            Vec::from_iter(
                parameters
                    .iter()
                    .map(|other| system.distance(&parameters[end], other)),
            )
        };
        let first = from(largest(&from(0)));
        let last = from(largest(&first));
        for index in 0..count {
            let part = (index as f64 + 0.5) / count as f64;
            let fit = |(a, b): (&f64, &f64)| -((1.0 - part) * a - part * b).abs();
            let fits = Vec::from_iter(first.iter().zip(&last).map(fit));
            self.add(system, parameters, largest(&fits));
        }
    }

    /// Makes `point` an anchor, unless one has its matrix already.
    pub(super) fn add<S: System>(&mut self, system: &S, parameters: &[S::Parameter], point: usize) {
        if self.nearest[point].1 == 0.0 {
            return;
        }
        for (nearest, other) in self.nearest.iter_mut().zip(parameters) {
            let distance = system.distance(&parameters[point], other);
            if distance < nearest.1 {
                *nearest = (self.all.len(), distance);
            }
        }
        self.nearest[point] = (self.all.len(), 0.0);
        self.all.push(Anchor {
            point,
            factor: None,
            steps: 0,
            excesses: [f64::INFINITY; 2],
        });
    }

    /// The points that are nearest to an anchor.
    pub(super) fn neighbours(&self, anchor: usize) -> impl Iterator<Item = usize> {
        (0..self.nearest.len()).filter(move |&point| self.nearest[point].0 == anchor)
    }

    /// Those of the `open` anchors that may hold a factor now. Others give theirs up, so that no more than `most` stand.
    pub(super) fn make_room(&mut self, mut open: Vec<usize>, most: usize) -> Vec<usize> {
        open.sort_by_key(|&anchor| self.all[anchor].factor.is_none());
        open.truncate(most);
        let idle = (self.all.iter_mut().enumerate())
            .filter(|(index, anchor)| anchor.factor.is_some() && !open.contains(index));
        idle.skip(most - open.len())
            .for_each(|(_, anchor)| anchor.factor = None);
        open
    }
}

/// The index of the largest of some `numbers`.
fn largest(numbers: &[f64]) -> usize {
    (0..numbers.len())
        .max_by(|&a, &b| numbers[a].total_cmp(&numbers[b]))
        .unwrap_or(0)
}
