//! A sweep over two parts, in the eigenvectors of their Schur complements.
//!
//! There `K` and `D` are diagonal for any factors, so Galerkin's solution costs `n` divisions. The
//! points that need damping are iterated on together, one in each column.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use ndarray::{Array1, Array2, Axis, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::dense::{pencil_eigenvectors, product};
use signfem_space::Scalar;

use super::point::Traced;
use crate::discrete::Interface;
use crate::discrete::blocks::{Block, as_column, column, complex};
use crate::error::ControlError;
use crate::method::{Algorithm, Damping, Goal, Outcome, Strength};
use crate::options::Method;
use crate::problem::Side;
use crate::reduction::{Pruned, Reduction, STABLE, Skeleton};
use crate::stability::{FAR, smooth_modes};

/// Points that are iterated on together.
const BATCH: usize = 32;
/// The draws of noise from which each eigenvector's `ρ²` is guessed.
const DRAWS: usize = 4;
/// The iteration's error as a part of the discretisation's: on a small skeleton, and on one larger than `SMALL`.
const ACCURACIES: [f64; 2] = [1e-6, 1e-2];
const SMALL: usize = 600;

pub(super) struct Modal<'s, T> {
    skeleton: &'s Skeleton<'s, T>,
    pub(super) vectors: Array2<f64>,
    /// Each part's complement in the eigenvectors.
    diagonals: [Array1<f64>; 2],
    functionals: Block,
    /// `None` if the parts meet at points only.
    near: OnceLock<Option<Pruned<'s, T>>>,
}

impl<'s, T: Scalar> Modal<'s, T> {
    /// `functionals` are the probes', on the skeleton.
    pub(super) fn new(
        skeleton: &'s Skeleton<'s, T>,
        functionals: &Array2<f64>,
    ) -> Result<Self, ControlError> {
        // Balanced, so that neither part's eigenvalues drown in the other's rounding.
        let scales = [0, 1].map(|part| skeleton.parts[part].complement.diag().sum().recip());
        let (shares, vectors) = pencil_eigenvectors(
            skeleton.combine(&[0.0, scales[1]]).view(),
            skeleton.combine(&scales),
        )?;
        let shares = shares.mapv(|share| share.clamp(0.0, 1.0));
        Ok(Self {
            skeleton,
            diagonals: [(1.0 - &shares) / scales[0], shares / scales[1]],
            functionals: complex(&product(vectors.t(), functionals.view())),
            vectors,
            near: OnceLock::new(),
        })
    }

    /// The sum of the complements in the eigenvectors, for each column of the parts' `scales`.
    fn diagonal<U: Scalar>(&self, scales: &Array2<U>) -> Array2<U> {
        Array2::from_shape_fn((self.vectors.ncols(), scales.ncols()), |(row, point)| {
            scales[[0, point]] * self.diagonals[0][row]
                + scales[[1, point]] * self.diagonals[1][row]
        })
    }

    /// Applies the operator that has this `diagonal` in the eigenvectors to a load.
    fn through<U: Scalar>(&self, load: &Array2<U>, diagonal: &Array2<U>) -> Array2<U> {
        product(
            self.vectors.view(),
            (product(self.vectors.t(), load.view()) * diagonal).view(),
        )
    }

    fn loads(&self, factors: &Array2<T>) -> Array2<T> {
        let mut loads = Array2::zeros((self.vectors.nrows(), factors.ncols()));
        for (mut load, point) in loads
            .axis_chunks_iter_mut(Axis(1), 1)
            .zip(factors.columns())
        {
            load.assign(&self.skeleton.load(&point.to_vec()));
        }
        loads
    }

    /// The solution for each point's factors on the two parts.
    pub(super) fn trace(
        &self,
        points: &[Vec<T>],
        method: Method,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Traced<T>>, ControlError> {
        let factors = Array2::from_shape_fn((2, points.len()), |(part, point)| points[point][part]);
        let galerkin = self.diagonal(&self.skeleton.scales(&factors));
        let (energy, inverse) = (
            self.diagonal(&factors.mapv(T::abs)),
            galerkin.mapv(T::recip),
        );
        let (traces, inverse) = (
            self.through(&self.loads(&factors), &inverse),
            complex(&inverse),
        );
        let start = |(index, point): (usize, &Vec<T>)| {
            let ratios = galerkin.column(index).into_iter().zip(energy.column(index));
            let stability = ratios.fold(1.0, |least: f64, (entry, energy)| {
                least.min(entry.abs() / energy)
            });
            Traced {
                factors: point.clone(),
                outcome: Outcome::continuous(
                    column(&traces, index),
                    Algorithm::Elimination,
                    stability,
                ),
                adjoints: &self.functionals * &column(&inverse, index),
            }
        };
        let mut traced: Vec<Traced<T>> = points.par_iter().enumerate().map(start).collect();
        let is_unstable = |point: &&mut Traced<T>| {
            point.outcome.stability < STABLE
                && matches!(self.skeleton.sides(&point.factors)[..], [a, b] if a != b)
        };
        let mut unstable: Vec<&mut Traced<T>> = traced.iter_mut().filter(is_unstable).collect();
        if let Some(near) = (!unstable.is_empty())
            .then(|| self.neighbourhood())
            .flatten()
        {
            let done = AtomicUsize::new(points.len() - unstable.len());
            let size = unstable
                .len()
                .div_ceil(rayon::current_num_threads())
                .min(BATCH);
            unstable.par_chunks_mut(size).try_for_each(|batch| {
                for point in batch
                    .iter_mut()
                    .filter(|point| point.outcome.stability < FAR)
                {
                    let smooth = smooth_modes(
                        &AtPoint(self, as_column(&point.factors)),
                        near,
                        &point.factors,
                    )?;
                    point.outcome.resonance = smooth.resonance(point.outcome.stability)?;
                }
                if method == Method::Residual {
                    self.damp(near, batch);
                }
                progress(done.fetch_add(batch.len(), Ordering::Relaxed) + batch.len());
                Ok::<(), ControlError>(())
            })?;
        }
        Ok(traced)
    }

    fn neighbourhood(&self) -> Option<&Pruned<'s, T>> {
        let find = || {
            let interface = Interface::new(
                self.skeleton.discrete,
                &self.skeleton.by_region(&Side::BOTH),
            );
            (!interface.nodes.is_empty()).then(|| Pruned::new(self.skeleton, &interface))
        };
        self.near.get_or_init(find).as_ref()
    }

    /// Solves the damped systems, with their diagonals in the eigenvectors as the preconditioner.
    fn damp(&self, near: &Pruned<'s, T>, batch: &mut [&mut Traced<T>]) {
        let (skeleton, size) = (self.skeleton, self.vectors.ncols());
        let factors =
            Array2::from_shape_fn((2, batch.len()), |(part, point)| batch[point].factors[part]);
        let neighbours = skeleton.discrete.neighbours();
        let strength = |point: &&mut Traced<T>| {
            Strength::new(
                skeleton.discrete,
                &neighbours,
                &skeleton.by_region(&point.factors),
            )
        };
        let strengths: Vec<Strength> = batch.iter().map(strength).collect();
        let (scales, load) = (
            complex(&skeleton.scales(&factors)),
            near.padded(&complex(&self.loads(&factors))),
        );
        let damping = Damping::new(near, factors, strengths.clone());
        let mut inverse = self.diagonal(&scales);
        for draw in 0..DRAWS {
            let sketch = product(
                self.vectors.t(),
                near.condense(&damping.sketch(near, draw)).view(),
            );
            for ((row, point), entry) in inverse.indexed_iter_mut() {
                *entry += Complex64::I * strengths[point].value * sketch[[row, point]].square()
                    / DRAWS as f64;
            }
        }
        inverse.mapv_inplace(|entry| entry.finv());

        let guesses: Vec<_> = batch
            .iter()
            .map(|point| point.outcome.first_guess())
            .collect();
        let start = near.resolve(&load, &scales, |_| {
            Block::from_shape_fn((size, batch.len()), |(row, point)| {
                guesses[point][[row, 0]].into()
            })
        });
        let resolve = |load: &Block| {
            near.resolve(load, &scales, |condensed| self.through(condensed, &inverse))
        };
        // A point that needs more iterations than this is cheaper by the direct solver.
        let goal = Goal {
            accuracy: ACCURACIES[usize::from(size > SMALL)],
            limit: 100 + size / 4,
            observer: &(),
        };
        let iterate = damping.solve(near, &resolve, &load, start, goal);
        let settled = damping.settle(near, &iterate, &load, skeleton.discrete.applied());
        for (index, (point, (unknowns, leftover))) in batch.iter_mut().zip(settled).enumerate() {
            point.outcome.replace(
                unknowns.slice_move(s![..size, ..]),
                leftover,
                iterate.converged[index],
            );
            point.adjoints = &self.functionals * &column(&inverse, index);
        }
    }
}

/// The skeleton's `K` and `D` for one column of factors.
struct AtPoint<'m, 's, T>(&'m Modal<'s, T>, Array2<T>);

impl<T: Scalar> Reduction<T> for AtPoint<'_, '_, T> {
    fn galerkin(&self, block: &Array2<T>) -> Array2<T> {
        self.0
            .skeleton
            .apply(block, &self.0.skeleton.scales(&self.1))
    }

    fn solve_energy(&self, block: &Array2<T>) -> Array2<T> {
        // The smooth modes are real, and half as dear so.
        let inverse = self.0.diagonal(&self.1.mapv(T::abs)).mapv_into(f64::recip);
        self.0.through(&block.mapv(T::re), &inverse).mapv(T::real)
    }
}
