//! No reduction: sparse matrices on all unknowns. For a large interface, or an `ε` whose phase varies.

use ndarray::{Array1, Array2, Axis, concatenate};
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_solvers::{Condensation, Pivoted, sparse_product};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::blocks::{add_rows, take_rows};
use super::gmres::Gmres;
use super::operators::{Neighbourhood, Reduction, STABLE, mass_and_seed};
use crate::budget::check_memory;
use crate::discrete::{Discrete, Interface, Strip, noise_block};
use crate::error::ControlError;
use crate::options::{Observer, Options};
use crate::problem::{Side, unit};

/// Enough for a stable problem with eigenvalues of both signs.
const MOST_STEPS: usize = 120;

pub(crate) struct Whole<'p, T> {
    discrete: &'p Discrete<'p, T>,
    numbering: Numbering<'p>,
    galerkin: CsMat<T>,
    pub(super) energy_matrix: CsMat<f64>,
    /// With nothing kept, eliminating is solving.
    pub(super) energy: Box<dyn Condensation>,
    pub(super) energy_bytes: usize,
    /// With the matrices and the iteration's vectors.
    pub(super) bytes: usize,
    load: Array2<T>,
    phases: [Array2<T>; 2],
}

/// What iterating on Galerkin's system gave.
pub(crate) struct Attempt<T> {
    pub(crate) solution: Array2<T>,
    pub(crate) iterations: usize,
    pub(crate) converged: bool,
    /// About the smallest singular value of the pencil `(K, D)`, from above.
    pub(crate) stability: f64,
}

impl<'p, T: Scalar> Whole<'p, T> {
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        options: &Options,
    ) -> Result<Self, ControlError> {
        let (problem, mesh) = (discrete.problem, discrete.problem.mesh());
        let numbering = discrete.numbering(|_| true, &[]);
        let assembler = Assembler::new(&numbering);
        let load = discrete
            .load(&assembler)?
            .sum_axis(Axis(1))
            .insert_axis(Axis(1));
        let energy = discrete.matrix(&assembler, &discrete.magnitudes(), T::abs);
        let backend = options.backend.library()?;
        let (plan, galerkin) = rayon::join(
            || backend.condensation(&energy, &numbering.points()),
            || discrete.matrix(&assembler, &problem.coefficients, |alpha| alpha),
        );
        let plan = plan?;
        let energy_bytes = plan.bytes();
        let bases = MOST_STEPS * energy.rows() * size_of::<T>();
        let bytes = energy_bytes + bases + (24 + size_of::<T>()) * energy.nnz();
        check_memory(options, bytes)?;

        let mut phases = Side::BOTH.map(|side| Array2::from_elem(load.dim(), T::real(side.sign())));
        for cell in (0..mesh.cell_count()).filter(|_| T::IS_COMPLEX) {
            let (region, medium) = (mesh.region(cell), &problem.media[mesh.region(cell)]);
            let phase = medium.phase.unwrap_or_else(|| {
                unit(
                    problem.coefficients[region]
                        .at(mesh.centroid(cell))
                        .mean(mesh.dimension()),
                )
            });
            let unknowns = problem
                .space
                .cell_nodes(cell)
                .iter()
                .filter_map(|&node| numbering.unknown(node));
            unknowns.for_each(|unknown| phases[medium.side as usize][[unknown, 0]] = phase);
        }
        let factor = plan.run()?.0;
        Ok(Self {
            discrete,
            energy: factor,
            energy_matrix: energy,
            energy_bytes,
            bytes,
            galerkin,
            load,
            phases,
            numbering,
        })
    }

    /// Iterates on Galerkin's system for as long as a stable problem could need, or until the
    /// pencil shows a singular value below `least`. A second load, of noise, finds that on the way.
    pub(crate) fn attempt_galerkin(&self, least: f64, observer: &dyn Observer) -> Attempt<T> {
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
        let solved = self.solve_energy(&loads);
        // Each mode has about 1/√n of the noise, which is done when no mode can be left.
        let reductions = [1e-12, 1e-2 / (loads.nrows().max(1) as f64).sqrt()];
        let mut runs =
            [0, 1].map(|run| Gmres::new(solved.column(run), loads.column(run), reductions[run]));
        let energy = |vector: &Array1<T>| {
            sparse_product::<f64, T>(&self.energy_matrix, vector.view().insert_axis(Axis(1)))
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
            let solved = self.solve_energy(&images);
            open.into_par_iter().enumerate().for_each(|(column, run)| {
                run.step(solved.column(column), images.column(column), energy)
            });
            stability = runs[0].stability().min(runs[1].stability());
            iterations += 1;
            observer.progress(iterations, None);
        }
        let converged = runs.iter().all(Gmres::is_done);
        Attempt {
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

    /// Galerkin's solution by sparse LU, whose factors are several times Cholesky's.
    pub(crate) fn pivoted_solution(&self, options: &Options) -> Result<Array2<T>, ControlError> {
        check_memory(options, self.energy_bytes * size_of::<T>())?;
        Ok(Pivoted::new(&self.galerkin)?.solve_block(self.load.view()))
    }

    /// Each side's values at the mesh's nodes.
    pub(crate) fn expand(&self, traces: &[Array2<T>; 2]) -> [Vec<T>; 2] {
        traces.each_ref().map(|unknowns| {
            let mut values = self.discrete.given.clone();
            self.numbering.scatter(unknowns, &mut values);
            values
        })
    }

    pub(crate) fn neighbourhood(&self, interface: &Interface) -> Selected<T> {
        let layers: Vec<usize> = self
            .discrete
            .problem
            .media
            .iter()
            .map(|medium| medium.side as usize)
            .collect();
        let strip = Strip::new(self.discrete, interface, &layers, |_, node| {
            [T::zero(), self.discrete.given[node as usize]]
        });
        let rows = [0, 1].map(|layer| {
            strip
                .nodes(layer)
                .iter()
                .filter_map(|&node| self.numbering.unknown(node))
                .collect()
        });
        let (mass, seed) = mass_and_seed(self.discrete, interface, self.numbering.nodes());
        Selected {
            strip,
            rows,
            mass,
            seed,
        }
    }
}

impl<T: Scalar> Reduction<T> for Whole<'_, T> {
    fn load(&self) -> &Array2<T> {
        &self.load
    }

    fn galerkin(&self, block: &Array2<T>) -> Array2<T> {
        sparse_product::<T, T>(&self.galerkin, block.view())
    }

    fn solve_energy(&self, block: &Array2<T>) -> Array2<T> {
        self.energy.eliminate(block.view())
    }

    fn phases(&self) -> &[Array2<T>; 2] {
        &self.phases
    }
}

/// The neighbourhood of Σ, whose values are among the unknowns.
pub(crate) struct Selected<T> {
    strip: Strip<T>,
    rows: [Vec<usize>; 2],
    mass: CsMat<f64>,
    seed: Array2<T>,
}

impl<T: Scalar> Neighbourhood<T> for Selected<T> {
    fn strip(&self) -> &Strip<T> {
        &self.strip
    }

    fn mass(&self, block: &Array2<T>) -> Array2<T> {
        sparse_product(&self.mass, block.view())
    }

    fn seed(&self) -> &Array2<T> {
        &self.seed
    }

    fn extend(&self, traces: &[Array2<T>; 2]) -> Vec<Array2<T>> {
        traces
            .iter()
            .zip(&self.rows)
            .map(|(trace, rows)| take_rows(trace, rows))
            .collect()
    }

    fn condense(&self, loads: &[Array2<T>]) -> [Array2<T>; 2] {
        [0, 1].map(|side| {
            let mut sum = Array2::zeros((self.mass.rows(), loads[side].ncols()));
            add_rows(&mut sum, &self.rows[side], &loads[side]);
            sum
        })
    }
}
