//! A sweep over two parts, in the eigenvectors of their Schur complements.
//!
//! There `K` and `D` are diagonal for any factors, so Galerkin's solution costs `n` divisions. The
//! points that need the penalty are minimised together, one in each column.

use ndarray::{Array1, Array2, Axis};
use rayon::prelude::*;
use signfem_solvers::dense::{pencil_eigenvectors, product};
use signfem_solvers::sparse_product;
use signfem_space::Scalar;

use super::point::Traces;
use crate::discrete::{Interface, Strip};
use crate::error::ControlError;
use crate::method::{Algorithm, Outcome, Penalty, Weights};
use crate::options::{Method, Observer};
use crate::problem::{Side, unit};
use crate::reduction::{Neighbourhood, Pruned, Reduction, STABLE, Skeleton};
use crate::stability::smooth_modes;

/// Points that are minimised together.
const BATCH: usize = 32;

/// The eigenvectors, and each part's complement and load in them.
struct Basis<'s, T> {
    skeleton: &'s Skeleton<'s, T>,
    vectors: Array2<f64>,
    diagonals: [Array1<f64>; 2],
    /// Each part's load at the factor zero, and its change for a factor of one.
    loads: [[Array2<T>; 2]; 2],
}

impl<'s, T: Scalar> Basis<'s, T> {
    fn new(skeleton: &'s Skeleton<'s, T>) -> Result<Self, ControlError> {
        // Balanced, so that neither part's eigenvalues drown in the other's rounding.
        let scales = [0, 1].map(|part| skeleton.parts[part].complement.diag().sum().recip());
        let (shares, vectors) = pencil_eigenvectors(
            skeleton.combine(&[0.0, scales[1]]).view(),
            skeleton.combine(&scales),
        )?;
        let shares = shares.mapv(|share| share.clamp(0.0, 1.0));
        let loads = [0, 1].map(|part| {
            let [zero, one] = [T::zero(), T::one()].map(|factor| {
                product(
                    vectors.t(),
                    skeleton.parts[part].condensed_load(factor).view(),
                )
            });
            [zero.clone(), one - zero]
        });
        Ok(Self {
            skeleton,
            diagonals: [(1.0 - &shares) / scales[0], shares / scales[1]],
            vectors,
            loads,
        })
    }

    /// The problems with these factors, one in each column.
    fn problems(&self, points: &[&[T]]) -> Modal<T> {
        let shape = (self.vectors.ncols(), points.len());
        let scale =
            |part: usize, point: usize| self.skeleton.parts[part].phase * points[point][part];
        let sizes = [0, 1].map(|part| {
            points
                .iter()
                .map(|point| point[part].abs())
                .collect::<Vec<_>>()
        });
        let load = |part: usize, row, point: usize| {
            self.loads[part][0][[row, 0]] + points[point][part] * self.loads[part][1][[row, 0]]
        };
        Modal {
            galerkin: Array2::from_shape_fn(shape, |(row, point)| {
                scale(0, point) * self.diagonals[0][row] + scale(1, point) * self.diagonals[1][row]
            }),
            energy: Array2::from_shape_fn(shape, |(row, point)| {
                sizes[0][point] * self.diagonals[0][row] + sizes[1][point] * self.diagonals[1][row]
            }),
            load: Array2::from_shape_fn(shape, |(row, point)| {
                load(0, row, point) + load(1, row, point)
            }),
            phases: [0, 1].map(|part| {
                Array2::from_shape_fn((1, points.len()), |(_, point)| unit(scale(part, point)))
            }),
        }
    }
}

/// A reduction whose "sides" are the two parts.
struct Modal<T> {
    galerkin: Array2<T>,
    energy: Array2<f64>,
    load: Array2<T>,
    phases: [Array2<T>; 2],
}

impl<T: Scalar> Reduction<T> for Modal<T> {
    fn load(&self) -> &Array2<T> {
        &self.load
    }

    fn galerkin(&self, block: &Array2<T>) -> Array2<T> {
        block.clone() * &self.galerkin
    }

    fn solve_energy(&self, block: &Array2<T>) -> Array2<T> {
        block.clone() / &self.energy
    }

    fn phases(&self) -> &[Array2<T>; 2] {
        &self.phases
    }
}

/// The neighbourhood of Σ in the eigenvectors.
struct Projected<'s, T> {
    pruned: Pruned<'s, T>,
    /// Each eigenvector's values in each part's strip.
    extensions: [Array2<f64>; 2],
    mass: Array2<f64>,
    seed: Array2<T>,
}

impl<'s, T: Scalar> Projected<'s, T> {
    fn new(basis: &Basis<'s, T>, interface: &Interface) -> Self {
        let (pruned, vectors) = (
            basis.skeleton.neighbourhood(interface, &Side::BOTH),
            &basis.vectors,
        );
        let extensions = rayon::join(
            || pruned.extend_part(0, vectors),
            || pruned.extend_part(1, vectors),
        )
        .into();
        let mass = product(
            vectors.t(),
            sparse_product(pruned.mass_matrix(), vectors.view()).view(),
        );
        Self {
            seed: product(vectors.t(), pruned.seed().view()),
            pruned,
            extensions,
            mass,
        }
    }
}

impl<T: Scalar> Neighbourhood<T> for Projected<'_, T> {
    fn strip(&self) -> &Strip<T> {
        self.pruned.strip()
    }

    fn mass(&self, block: &Array2<T>) -> Array2<T> {
        product(self.mass.view(), block.view())
    }

    fn seed(&self) -> &Array2<T> {
        &self.seed
    }

    fn extend(&self, traces: &[Array2<T>; 2]) -> Vec<Array2<T>> {
        self.extensions
            .iter()
            .zip(traces)
            .map(|(extension, trace)| product(extension.view(), trace.view()))
            .collect()
    }

    fn condense(&self, loads: &[Array2<T>]) -> [Array2<T>; 2] {
        [0, 1].map(|part| product(self.extensions[part].t(), loads[part].view()))
    }
}

/// The solution for each point's factors on the two parts.
pub(super) fn sweep<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[Vec<T>],
    method: Method,
    observer: &dyn Observer,
) -> Result<Vec<Traces<T>>, ControlError> {
    let basis = Basis::new(skeleton)?;
    let galerkin = |point: &Vec<T>| {
        let modal = basis.problems(&[point]);
        let stability = modal
            .galerkin
            .iter()
            .zip(&modal.energy)
            .fold(1.0, |least: f64, (entry, energy)| {
                least.min(entry.abs() / energy)
            });
        Outcome::continuous(
            modal.load / modal.galerkin,
            Algorithm::Elimination,
            stability,
        )
    };
    let mut outcomes: Vec<Outcome<T>> = factors.par_iter().map(galerkin).collect();
    let changes_sign = |point: &[T]| matches!(skeleton.sides(point)[..], [a, b] if a != b);
    let mut unstable: Vec<(&[T], &mut Outcome<T>)> = factors
        .iter()
        .map(Vec::as_slice)
        .zip(&mut outcomes)
        .filter(|(point, outcome)| outcome.stability < STABLE && changes_sign(point))
        .collect();
    let interface = Interface::new(skeleton.discrete, &skeleton.by_region(&Side::BOTH));
    if !unstable.is_empty() && !interface.nodes.is_empty() {
        let near = Projected::new(&basis, &interface);
        let done = std::sync::atomic::AtomicUsize::new(factors.len() - unstable.len());
        let size = unstable
            .len()
            .div_ceil(rayon::current_num_threads())
            .min(BATCH);
        unstable.par_chunks_mut(size).try_for_each(|batch| {
            stabilise(&basis, &near, &interface, batch, method)?;
            observer.progress(
                done.fetch_add(batch.len(), std::sync::atomic::Ordering::Relaxed) + batch.len(),
                Some(factors.len()),
            );
            Ok::<(), ControlError>(())
        })?;
    }
    let nodal = [0, 1].map(|part| {
        let modal =
            Array2::from_shape_fn((basis.vectors.ncols(), outcomes.len()), |(row, point)| {
                outcomes[point].traces[part][[row, 0]]
            });
        product(basis.vectors.view(), modal.view())
    });
    let traces = |(point, outcome): (usize, &Outcome<T>)| Traces {
        by_part: nodal.iter().map(|traces| column(traces, point)).collect(),
        converged: outcome.statistics.converged,
        warning: outcome.warning(method),
    };
    Ok(outcomes.iter().enumerate().map(traces).collect())
}

fn column<T: Scalar>(block: &Array2<T>, index: usize) -> Array2<T> {
    block.column(index).to_owned().insert_axis(Axis(1))
}

/// Finds each point's distance to a resonance and, for the default method, its minimiser.
fn stabilise<T: Scalar>(
    basis: &Basis<'_, T>,
    near: &Projected<'_, T>,
    interface: &Interface,
    batch: &mut [(&[T], &mut Outcome<T>)],
    method: Method,
) -> Result<(), ControlError> {
    let (skeleton, problem) = (basis.skeleton, basis.skeleton.discrete.problem);
    let mut weights = Vec::new();
    for (point, outcome) in batch.iter_mut() {
        let smooth = smooth_modes(&basis.problems(&[point]), near, point)?;
        outcome.resonance = smooth.resonance(outcome.stability)?;
        let sides = skeleton.by_region(&skeleton.sides(point));
        weights.push(Weights::new(
            &problem.media,
            &skeleton.by_region(point),
            &sides,
            interface,
            problem.space.degree(),
            smooth.beta()?,
        ));
    }
    if method != Method::Residual {
        return Ok(());
    }
    let (points, guesses): (Vec<&[T]>, Vec<_>) = batch
        .iter()
        .map(|(point, outcome)| (*point, outcome.first_guess()))
        .unzip();
    let (modal, size) = (basis.problems(&points), basis.vectors.ncols());
    let factors = Array2::from_shape_fn((2, points.len()), |(part, point)| points[point][part]);
    let start = Array2::from_shape_fn((size, points.len()), |(row, point)| {
        guesses[point][[row, 0]]
    });
    // A point that needs more iterations than this is cheaper by the direct solver.
    let minimiser = Penalty::new(&modal, near, weights, factors, &()).iterate(
        start,
        Algorithm::ConjugateGradients,
        100 + size / 2,
    );
    for (index, (_, outcome)) in batch.iter_mut().enumerate() {
        outcome.traces = minimiser
            .traces
            .each_ref()
            .map(|traces| column(traces, index));
        outcome.statistics.converged = minimiser.converged[index];
    }
    Ok(())
}
