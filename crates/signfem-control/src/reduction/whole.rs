//! No reduction: sparse matrices on all unknowns. For a large interface, or an `ε` whose phase varies.

use ndarray::{Array2, Axis, concatenate};
use signfem_assembly::Assembler;
use signfem_solvers::dense::column_products;
use signfem_solvers::{Condensation, Pivoted, Quadratic, Stop, conjugate_gradient, sparse_product};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::{Neighbourhood, Reduction, STABLE, add_rows, mass_and_seed, take_rows};
use crate::cost::check_memory;
use crate::discrete::Discrete;
use crate::error::ControlError;
use crate::interface::{Interface, noise_block};
use crate::medium::unit;
use crate::options::{Observer, Options};
use crate::problem::Side;
use crate::strip::Strip;

pub(crate) struct Whole<'p, T> {
    discrete: &'p Discrete<'p, T>,
    numbering: Numbering<'p>,
    galerkin: CsMat<T>,
    /// With nothing kept, eliminating is solving.
    energy: Box<dyn Condensation>,
    energy_bytes: usize,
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
        check_memory(options, energy_bytes + (24 + size_of::<T>()) * energy.nnz())?;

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
        Ok(Self {
            discrete,
            energy: plan.run()?.0,
            energy_bytes,
            galerkin,
            load,
            phases,
            numbering,
        })
    }

    /// Runs conjugate gradients on the normal equations, for as long as a stable problem would need.
    /// A second column, of noise, finds the smallest singular value on the way.
    pub(crate) fn attempt_galerkin(&self, observer: &dyn Observer) -> Attempt<T> {
        const REDUCTION: f64 = 1e-12;
        let limit =
            ((2.0 / REDUCTION).ln() / ((1.0 + STABLE) / (1.0 - STABLE)).ln()).ceil() as usize;
        // Scaled so that each unknown's noise has about the same energy, however the mesh is graded.
        let mut noise: Array2<T> = noise_block(self.numbering.nodes(), 1);
        noise.iter_mut().enumerate().for_each(|(row, entry)| {
            *entry = *entry
                * self
                    .galerkin
                    .get(row, row)
                    .map_or(0.0, |entry| entry.abs().sqrt())
        });
        let solved = self.solve_energy(&concatenate![Axis(1), self.load, noise]);
        // Each mode starts at about one; the noise is done when no mode can be left.
        let noise_floor = 1e-2
            * column_products(&noise, &solved.slice(ndarray::s![.., 1..]).to_owned())[0].sqrt()
            / (self.load.nrows().max(1) as f64).sqrt();
        let mut load = self.galerkin_adjoint(&solved);
        load.column_mut(1).assign(&noise.column(0));
        let mut stop = Stop::new(REDUCTION, limit);
        stop.floors = vec![0.0, noise_floor];
        let minimum = conjugate_gradient(
            &NormalEquations {
                whole: self,
                observer,
            },
            &load,
            &stop,
        );
        let stability = minimum
            .smallest_eigenvalue
            .sqrt()
            .min(if minimum.converged {
                1.0
            } else {
                STABLE.next_down()
            });
        Attempt {
            solution: minimum.solution.select(Axis(1), &[0]),
            iterations: minimum.iterations,
            converged: minimum.converged,
            stability,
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

/// `KᴴD⁻¹K`, in the inner product of `D`.
struct NormalEquations<'a, T> {
    whole: &'a Whole<'a, T>,
    observer: &'a dyn Observer,
}

impl<T: Scalar> Quadratic<T> for NormalEquations<'_, T> {
    fn hessian(&self, block: &Array2<T>) -> Array2<T> {
        self.whole
            .galerkin_adjoint(&self.whole.solve_energy(&self.whole.galerkin(block)))
    }

    fn precondition(&self, block: &Array2<T>) -> Array2<T> {
        self.whole.solve_energy(block)
    }

    fn observe(&self, iteration: usize, _: f64) {
        self.observer.progress(iteration, None);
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
