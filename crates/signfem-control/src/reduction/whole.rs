//! No reduction: sparse matrices on all unknowns. For a large interface, or an `ε` whose phase varies.

use ndarray::{Array1, Array2, Axis, concatenate};
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_solvers::compact::{Compact, compact, product};
use signfem_solvers::krylov::Gmres;
use signfem_solvers::{Analysis, Context, Observer, Pivoted};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::energy::Energy;
use super::operators::{Definite, Neighbourhood, Reduction, STABLE};
use crate::budget::sparse_bytes;
use crate::discrete::blocks::{act, summed_columns, take_rows, unknowns_at};
use crate::discrete::{Discrete, Interface, Strip, noise_block};
use crate::error::ControlError;
use crate::options::Backend;

/// Enough for a stable problem with eigenvalues of both signs.
const MOST_STEPS: usize = 120;

pub(crate) struct Whole<'p, T> {
    pub(crate) discrete: &'p Discrete<'p, T>,
    pub(crate) numbering: Numbering<'p>,
    pub(crate) galerkin: Compact<T>,
    pub(crate) energy: Energy,

    pub(crate) load: Array2<T>,
}

/// What iterating on Galerkin's system gave.
pub(crate) struct GalerkinIterate<T> {
    pub(crate) solution: Array2<T>,
    pub(crate) iterations: usize,
    pub(crate) converged: bool,
    /// About the smallest singular value of the pencil `(K, D)`, from above.
    pub(crate) stability: f64,
}

impl<'p, T: Scalar> Whole<'p, T> {
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        by_multigrid: bool,
        backend: Backend,
        context: Context<'_>,
    ) -> Result<Self, ControlError> {
        let numbering = discrete.numbering(|_| true, &[]);
        let assembler = Assembler::new(&numbering);
        let load = summed_columns(&discrete.load(&assembler)?);
        let energy = discrete.matrix(&assembler, &discrete.magnitudes(), T::abs);
        let vectors = MOST_STEPS * energy.rows() * size_of::<T>();
        let further = vectors + (24 + size_of::<T>()) * energy.nnz();
        let (energy, galerkin) = rayon::join(
            || {
                Energy::new(
                    energy,
                    &numbering,
                    by_multigrid,
                    backend,
                    context.holding(further),
                )
            },
            || compact(discrete.galerkin_matrix(&assembler)),
        );

        Ok(Self {
            discrete,
            energy: energy?,
            galerkin,
            load,
            numbering,
        })
    }

    /// Iterates on Galerkin's system for as long as a stable problem could need, or until the
    /// pencil shows a singular value below `least`. A second load, of noise, finds that on the way.
    ///
    /// Away from `κ = −1` the spectrum is one interval and a few points. So GMRES needs a quarter of the
    /// solves that conjugate gradients on the normal equations would.
    pub(crate) fn iterate_galerkin(&self, least: f64, context: Context<'_>) -> GalerkinIterate<T> {
        // Scaled so that each unknown's noise has about the same energy, however the mesh is graded.
        let mut noise: Array2<T> = noise_block(self.numbering.nodes(), 1);
        noise.iter_mut().enumerate().for_each(|(row, entry)| {
            *entry = *entry
                * self
                    .galerkin
                    .get(row, row)
                    .map_or(0.0, |entry| entry.abs().sqrt())
        });
        let loads = concatenate![Axis(1), self.load, noise];
        let solved = self.energy.invert(&loads);
        // Each mode has about 1/√n of the noise, which is done when no mode can be left.
        let reductions = [1e-12, 1e-2 / (loads.nrows().max(1) as f64).sqrt()];
        let mut runs =
            [0, 1].map(|run| Gmres::new(solved.column(run), loads.column(run), reductions[run]));
        let energy = |vector: &Array1<T>| {
            product::<f64, T, _>(&self.energy.matrix, vector.view().insert_axis(Axis(1)))
                .remove_axis(Axis(1))
        };
        let (mut iterations, mut stability) = (0, 1.0);
        while iterations < MOST_STEPS && stability >= least && stability > 0.0 {
            let open: Vec<_> = runs.iter_mut().filter(|run| !run.is_done()).collect();
            let newest: Vec<_> = open.iter().map(|run| run.newest()).collect();
            let Ok(block) = ndarray::stack(Axis(1), &newest) else {
                break;
            };
            let images = self.galerkin(&block);
            let solved = self.energy.invert(&images);
            open.into_par_iter().enumerate().for_each(|(column, run)| {
                run.step(solved.column(column), images.column(column), energy)
            });
            stability = runs[0]
                .least_singular_value()
                .min(runs[1].least_singular_value());
            iterations += 1;
            context.progress(iterations, None);
        }
        let converged = runs.iter().all(Gmres::is_done);
        GalerkinIterate {
            solution: runs[0].solution().insert_axis(Axis(1)),
            iterations,
            converged,
            stability: if converged {
                stability
            } else {
                stability.min(STABLE.next_down())
            },
        }
    }

    /// The pivoted factors of a `matrix` on its unknowns, if they fit beside all that stands already.
    pub(crate) fn pivoted<U: Scalar>(
        &self,
        matrix: CsMat<U>,
        context: Context<'_>,
    ) -> Result<Pivoted<U>, ControlError> {
        let held = self.energy.bytes
            + sparse_bytes(&self.energy.matrix)
            + sparse_bytes(&self.galerkin)
            + sparse_bytes(&matrix);
        let analysis = Analysis::with_points(&matrix, &self.numbering.points())?;
        Ok(Pivoted::analysed(&analysis, matrix, context.holding(held))?)
    }

    /// `K · block`, where the block is complex if `K` is.
    pub(crate) fn apply<U: Scalar>(&self, block: &Array2<U>) -> Array2<U> {
        act(&self.galerkin, block)
    }

    /// The values at the mesh's nodes.
    pub(crate) fn expand(&self, unknowns: &Array2<T>) -> Vec<T> {
        self.discrete.expand(&self.numbering, unknowns)
    }

    pub(crate) fn neighbourhood(&self, interface: &Interface) -> Selected<T> {
        let layers: Vec<usize> = self
            .discrete
            .problem
            .media
            .iter()
            .map(|medium| medium.side as usize)
            .collect();
        let strip = Strip::new(self.discrete, &interface.facets, &layers, |_, node| {
            self.discrete.given[node as usize]
        });
        let rows = [0, 1].map(|layer| unknowns_at(&self.numbering, strip.nodes(layer)));
        Selected {
            strip,
            nodes: self.numbering.nodes().to_vec(),
            rows,
        }
    }
}

impl<T: Scalar> Reduction<T> for Whole<'_, T> {
    fn galerkin(&self, block: &Array2<T>) -> Array2<T> {
        self.apply(block)
    }
}

impl<T: Scalar> Definite for Whole<'_, T> {
    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        self.energy.apply(block)
    }

    fn solve_energy(&self, block: &Array2<f64>, is_last: bool) -> Array2<f64> {
        self.energy.solve_energy(block, is_last)
    }
}

/// The neighbourhood of Σ, whose values are among the unknowns.
pub(crate) struct Selected<T> {
    strip: Strip<T>,
    nodes: Vec<u32>,
    rows: [Vec<usize>; 2],
}

impl<T: Scalar> Neighbourhood<T> for Selected<T> {
    fn strip(&self) -> &Strip<T> {
        &self.strip
    }

    fn extend(&self, unknowns: &Array2<T>) -> Vec<Array2<T>> {
        self.rows
            .iter()
            .map(|rows| take_rows(unknowns, rows))
            .collect()
    }

    fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    fn places(&self) -> &[Vec<usize>] {
        &self.rows
    }

    fn base(&self) -> Vec<T> {
        vec![T::zero(); self.nodes.len()]
    }
}
