//! Forward and backward substitution, through only the fronts that hold or lead to chosen rows.
//!
//! `positions` are the chosen rows of a subtree, rising, and `values` has one row of the block for
//! each. A front's work array holds its rows by columns.

use super::front::{Front, both};
use super::panel::{Panel, Real};

/// The shares of a front's two children.
type Children<'f, 'a, R> = Option<[(&'f Front, Share<'a, R>); 2]>;

/// The chosen rows of a subtree, with its part of the factor.
struct Share<'a, R> {
    factor: &'a [R],
    positions: &'a [u32],
    values: &'a mut [R],
}

impl<'a, R> Share<'a, R> {
    /// Splits off the share of the leading `child`.
    fn split(self, child: &Front, width: usize) -> (Self, Self) {
        let count = self
            .positions
            .partition_point(|&position| (position as usize) < child.end);
        let (factor, positions, values) = (
            self.factor.split_at(child.storage),
            self.positions.split_at(count),
            self.values.split_at_mut(count * width),
        );
        (
            Self {
                factor: factor.0,
                positions: positions.0,
                values: values.0,
            },
            Self {
                factor: factor.1,
                positions: positions.1,
                values: values.1,
            },
        )
    }
}

impl Front {
    /// The shares of the children, and the front's own.
    fn shares<'a, R>(
        &self,
        share: Share<'a, R>,
        width: usize,
    ) -> (Children<'_, 'a, R>, Share<'a, R>) {
        let Some([first, second]) = self.children.as_deref() else {
            return (None, share);
        };
        let (left, rest) = share.split(first, width);
        let (right, local) = rest.split(second, width);
        (Some([(first, left), (second, right)]), local)
    }

    /// Appends, rising, the own positions of each front that holds or leads to one of `positions`.
    pub(super) fn reach(&self, positions: &[u32], reached: &mut Vec<u32>) {
        if positions.is_empty() {
            return;
        }
        for child in self.children.iter().flat_map(|children| children.iter()) {
            let [from, to] = [child.start, child.end]
                .map(|end| positions.partition_point(|&position| (position as usize) < end));
            child.reach(&positions[from..to], reached);
        }
        reached.extend(self.first() as u32..self.end as u32);
    }

    /// A work array with zeros on the pivots, and `known(row, column)` on the boundary.
    pub(super) fn work<R: Real>(&self, width: usize, known: impl Fn(usize, usize) -> R) -> Vec<R> {
        let mut work = Vec::with_capacity(self.size() * width);
        for column in 0..width {
            work.resize(work.len() + self.pivots, R::default());
            work.extend((0..self.boundary.len()).map(|row| known(row, column)));
        }
        work
    }

    /// Calls `visit` with each chosen value of the front's own, and its entry of `work`.
    fn exchange<R>(
        &self,
        local: &mut Share<'_, R>,
        work: &mut [R],
        width: usize,
        visit: impl Fn(&mut R, &mut R),
    ) {
        for (&position, values) in local
            .positions
            .iter()
            .zip(local.values.chunks_exact_mut(width.max(1)))
        {
            let row = position as usize - self.first();
            for (column, value) in values.iter_mut().enumerate() {
                visit(value, &mut work[column * self.size() + row]);
            }
        }
    }

    /// Solves with `L`. Returns the work array, whose boundary rows are the load passed on; it is
    /// empty where no row was chosen.
    pub(super) fn forward<R: Real>(
        &self,
        factor: &[R],
        positions: &[u32],
        values: &mut [R],
        width: usize,
    ) -> Vec<R> {
        if positions.is_empty() {
            return Vec::new();
        }
        let size = self.size();
        let (children, mut local) = self.shares(
            Share {
                factor,
                positions,
                values,
            },
            width,
        );
        let mut work = vec![R::default(); size * width];
        self.exchange(&mut local, &mut work, width, |value, entry| *entry = *value);
        if let Some([first, second]) = children {
            let fronts = [first.0, second.0];
            let sweep = |(child, share): (&Front, Share<'_, R>)| {
                child.forward(share.factor, share.positions, share.values, width)
            };
            let loads: [Vec<R>; 2] =
                both(self.end - self.start, || sweep(first), || sweep(second)).into();
            for (child, load) in fronts.into_iter().zip(loads) {
                for (source, target) in load
                    .chunks_exact(child.size().max(1))
                    .zip(work.chunks_exact_mut(size.max(1)))
                {
                    for (&row, &value) in child.in_parent.iter().zip(&source[child.pivots..]) {
                        target[row as usize] += value;
                    }
                }
            }
        }
        Panel {
            entries: local.factor,
            height: size,
        }
        .forward(&mut work);
        self.exchange(&mut local, &mut work, width, |value, entry| *value = *entry);
        work
    }

    /// Solves with `Lᵀ`, given a work array with the solution on the boundary.
    pub(super) fn backward<R: Real>(
        &self,
        factor: &[R],
        positions: &[u32],
        values: &mut [R],
        mut work: Vec<R>,
    ) {
        let Some(width) = values.len().checked_div(positions.len()) else {
            return;
        };
        let size = self.size();
        let (children, mut local) = self.shares(
            Share {
                factor,
                positions,
                values,
            },
            width,
        );
        self.exchange(&mut local, &mut work, width, |value, entry| *entry = *value);
        Panel {
            entries: local.factor,
            height: size,
        }
        .backward(&mut work);
        self.exchange(&mut local, &mut work, width, |value, entry| *value = *entry);
        if let Some([first, second]) = children {
            let sweep = |(child, share): (&Front, Share<'_, R>)| {
                if !share.positions.is_empty() {
                    let known = child.work(width, |row, column| {
                        work[column * size + child.in_parent[row] as usize]
                    });
                    child.backward(share.factor, share.positions, share.values, known);
                }
            };
            both(self.end - self.start, || sweep(first), || sweep(second));
        }
    }
}
