//! What the ways of solving cost, in time and memory.

use rayon::prelude::*;
use signfem_space::Space;
use sprs::{CsMatI, SpIndex};

use crate::options::{Method, Options, Solver};
use crate::problem::{Problem, Reaction};

/// Whether dense algebra on `interface` unknowns beats the sparse iteration.
///
/// The first takes about 1.5 n³ operations at full speed. The second reads the factor some hundred
/// times, at the speed of memory, and nested dissection gives the factor's size.
pub(crate) fn dense_is_cheaper(space: &Space<'_>, interface: usize) -> bool {
    let nodes = space.node_count() as f64;
    let factor = if space.mesh().dimension() == 2 {
        3.0 * nodes * nodes.log2()
    } else {
        5.0 * nodes.powf(4.0 / 3.0)
    };
    interface <= ALWAYS_DIRECT || (interface as f64).powi(3) < 4000.0 * factor
}

/// Whether all eigenvectors on `interface` unknowns are asked for, or cost less than iterating for `count` of them.
pub(crate) fn modes_are_dense(interface: usize, count: usize, options: &Options) -> bool {
    match options.solver {
        Solver::Auto => interface <= ALWAYS_DIRECT.max(count.saturating_mul(30)),
        solver => solver == Solver::Direct,
    }
}

/// Whether multigrid is asked for, or expected to beat a factorisation. In 2D the factor stays sparse,
/// and at high degrees the smoother is weak.
pub(crate) fn uses_multigrid(space: &Space<'_>, options: &Options) -> bool {
    let is_faster =
        space.mesh().dimension() == 3 && space.degree() <= 3 && space.node_count() >= 10_000;
    options.solver == Solver::Multigrid
        || (options.solver == Solver::Auto && options.method == Method::Residual && is_faster)
}

/// The iterations with multigrid that cost about as much as factorising: in 3D, the one grows as the
/// unknowns and the other as their square.
pub(crate) fn cycles_worth_a_factorisation(space: &Space<'_>) -> usize {
    (space.node_count() / 40).clamp(600, MOST_CYCLES)
}

/// Whether the damped system of a problem with further terms is factorised as a whole. In 2D the factors
/// stay sparse, while iteration is slow where solutions oscillate, and beside corner elements.
pub(crate) fn pivots<T>(problem: &Problem<'_, T>, options: &Options) -> bool {
    let space = problem.space;
    let is_faster = problem.reaction == Reaction::Oscillating
        || (!problem.patches.is_empty() && space.node_count() < 100_000);
    options.solver == Solver::Direct
        || (options.solver == Solver::Auto && is_faster && space.mesh().dimension() == 2)
}

/// `work` on each item, where that may be a solve on `space`. Solves that are too small to keep the threads
/// busy run side by side.
pub(crate) fn each<I: Send, R: Send>(
    space: &Space<'_>,
    items: Vec<I>,
    work: impl Fn(I) -> R + Sync + Send,
) -> Vec<R> {
    if matrix_bytes(space) < 10_000_000 {
        items.into_par_iter().map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}

/// Where no factorisation stands behind multigrid.
pub(crate) const MOST_CYCLES: usize = 6000;

/// Up to this many interface unknowns, the direct solver takes a fraction of a second.
pub(crate) const ALWAYS_DIRECT: usize = 1200;

/// The iterations on a dense interface that cost as much as forming and factorising the damped matrix.
pub(crate) fn iterations_worth_a_factorisation(interface: usize) -> usize {
    interface / 8
}

/// How many dense matrices on the interface each stage holds at once.
#[derive(Clone, Copy)]
pub(crate) enum DenseStage {
    /// `K`, `D`, and a copy while one is formed.
    Galerkin = 3,
    /// Those, and the damped matrix or Tikhonov's Hessian with the products that form it.
    Stabilised = 7,
    /// The pencil and the modes' roughness, with their eigenvectors and workspace.
    Modes = 10,
}

/// The bytes of a stage's dense matrices of `T` on the interface.
pub(crate) fn dense_bytes<T>(interface: usize, stage: DenseStage) -> usize {
    stage as usize * size_of::<T>() * interface * interface
}

/// About the bytes of the sparse matrix on `space`.
pub(crate) fn matrix_bytes(space: &Space<'_>) -> usize {
    8 * space.mesh().cell_count() * space.element().nodes().len().pow(2)
}

/// The bytes of a sparse matrix's entries and their indices.
pub(crate) fn sparse_bytes<T, I: SpIndex>(matrix: &CsMatI<T, I, usize>) -> usize {
    matrix.nnz() * (size_of::<T>() + size_of::<I>())
}

/// Where no direct solver stands behind the iteration.
pub(crate) const MOST_ITERATIONS: usize = 20_000;
