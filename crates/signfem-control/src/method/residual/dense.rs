//! The default method and Galerkin's, by dense algebra on the skeleton.

use ndarray::{Array2, s};
use num_complex::Complex64;
use signfem_solvers::krylov::Iterate;
use signfem_solvers::{Context, Observer, Pivoted};
use signfem_space::Scalar;

use super::damping::{ACCURACY, Damping, ECONOMICAL_ACCURACY, Goal};
use super::strength::Strength;
use crate::budget::{
    ALWAYS_DIRECT, DenseStage, MOST_ITERATIONS, dense_bytes, iterations_worth_a_factorisation,
};
use crate::discrete::Interface;
use crate::discrete::blocks::{Block, act, complex};
use crate::error::ControlError;
use crate::method::formed::matrix_of;
use crate::method::solved::SystemSolution;
use crate::method::statistics::Algorithm;
use crate::options::{Method, Options, Solver};
use crate::reduction::{Dense, Pruned, STABLE};
use crate::stability::{FAR, Smooth, smooth_modes};

/// The `ρ²` of a typical mode of Σ, over its energy.
const TYPICAL_ROUGHNESS: f64 = 0.2;
/// With the skeleton's block factorised, only the strip's interior is left to correct, in a few dozen steps.
const MOST_CORRECTIONS: usize = 500;

/// The system that was solved, for further loads.
pub(crate) struct DenseSystem<'s, T> {
    dense: &'s Dense<'s, T>,
    damped: Option<Damped<'s, T>>,
}

struct Damped<'s, T> {
    near: Pruned<'s, T>,
    damping: Damping<T>,
    inverse: Inverse,
}

/// What stands for the inverse of the damped system's block on the skeleton.
enum Inverse {
    Factorised(Pivoted<Complex64>),
    /// `D⁻¹` times this.
    Energy(Complex64),
}

impl<T: Scalar> Damped<'_, T> {
    fn resolve(&self, dense: &Dense<'_, T>, load: &Block) -> [Block; 2] {
        self.near.resolve(load, |condensed| match &self.inverse {
            Inverse::Factorised(factors) => factors.solve_block(condensed.view()),
            Inverse::Energy(scale) => dense.solve_definite(condensed) * *scale,
        })
    }

    fn solve(
        &self,
        dense: &Dense<'_, T>,
        load: &Block,
        guess: &Array2<T>,
        goal: Goal<'_>,
    ) -> Iterate {
        let start = self.near.resolve(load, |_| complex(guess));
        self.damping.solve(
            &self.near,
            &|load| self.resolve(dense, load),
            load,
            start,
            goal,
        )
    }

    fn factorise(&mut self, dense: &Dense<'_, T>) -> Result<(), ControlError> {
        let (near, damping) = (&self.near, &self.damping);
        let normal: Array2<T> = matrix_of(dense.load.nrows(), |units| {
            near.on_skeleton(units, |values| act(&damping.normal, values))
        });
        let mut matrix = dense
            .skeleton
            .combine(&dense.skeleton.phases::<Complex64>());
        matrix.zip_mut_with(&normal, |entry, &added| {
            *entry += damping.factor() * Into::<Complex64>::into(added)
        });
        self.inverse = Inverse::Factorised(Pivoted::dense(matrix)?);
        Ok(())
    }
}

impl<T: Scalar> DenseSystem<'_, T> {
    pub(crate) fn is_damped(&self) -> bool {
        self.damped.is_some()
    }

    /// The trace for a load on the skeleton. An iteration lowers its residual by `reduction`.
    pub(crate) fn solve(&self, load: &Block, reduction: f64) -> Block {
        let Some(damped) = &self.damped else {
            return self.dense.solve(load);
        };
        if let Inverse::Factorised(factors) = &damped.inverse {
            return factors.solve_block(load.view());
        }
        let (near, resolve) = (&damped.near, |load: &Block| {
            damped.resolve(self.dense, load)
        });
        let solution = damped
            .damping
            .respond(&resolve, near.padded(load), reduction);
        solution.slice_move(s![..load.nrows(), ..])
    }
}

/// Galerkin's trace with the distance to a resonance, or the damped one if the default method needs it.
pub(crate) fn solve_dense<'s, T: Scalar>(
    dense: &'s Dense<'s, T>,
    interface: &Interface,
    options: &Options,
    context: Context<'_>,
) -> Result<(SystemSolution<T>, DenseSystem<'s, T>), ControlError> {
    let (trace, stability) = rayon::join(|| dense.galerkin_solution(), || dense.stability());
    let mut solved = SystemSolution::continuous(trace, Algorithm::Elimination, stability);
    let mut system = DenseSystem {
        dense,
        damped: None,
    };
    let is_damped = options.method == Method::Residual;
    if stability >= if is_damped { STABLE } else { FAR } || interface.nodes.is_empty() {
        return Ok((solved, system));
    }
    context.stage("damping");
    let (skeleton, size) = (dense.skeleton, dense.skeleton.nodes.len());
    let (factorised, near) = rayon::join(
        || dense.factorise_energy(),
        || Pruned::new(skeleton, interface),
    );
    factorised?;
    let iterates = is_damped && options.solver != Solver::Direct && size > ALWAYS_DIRECT;
    let smooth = (stability < FAR)
        .then(|| {
            smooth_modes(
                dense,
                &near,
                (skeleton.discrete, interface),
                &skeleton.nodes,
            )
        })
        .transpose()?;
    if let Some(smooth) = &smooth {
        solved.resonance =
            (smooth.resonance(stability)?).or_else(|| smooth.further_resonance(dense, &near));
    }
    if !is_damped {
        return Ok((solved, system));
    }

    let discrete = skeleton.discrete;
    let strength = Strength::of(discrete);
    // The mean eigenvalue of the damped block over D, so that the interiors' cluster at one lies among its own.
    let (mut galerkin, mut energy) = (Complex64::ZERO, 0.0);
    for (part, scale) in skeleton.parts.iter().zip(skeleton.phases::<Complex64>()) {
        galerkin += scale * part.complement.diag().sum();
        energy += part.complement.diag().sum();
    }
    let beta = smooth
        .as_ref()
        .map_or(Ok(stability), Smooth::beta)?
        .min(STABLE);
    let by_energy = |strength: f64| {
        Inverse::Energy((galerkin / energy + Complex64::I * strength * TYPICAL_ROUGHNESS).finv())
    };
    let mut damped = Damped {
        damping: Damping::new(&near, strength),
        inverse: by_energy(strength.value),
        near,
    };
    let (load, guess) = (
        damped.near.padded(&complex(&dense.load)),
        solved.first_guess(),
    );
    let room = context.check_memory(dense_bytes::<T>(size, DenseStage::Stabilised));
    let economical = Goal {
        accuracy: ECONOMICAL_ACCURACY * beta.sqrt(),
        limit: if room.is_ok() {
            iterations_worth_a_factorisation(size)
        } else {
            MOST_ITERATIONS
        },
        context,
    };
    let full = Goal {
        accuracy: ACCURACY,
        limit: MOST_CORRECTIONS,
        context: context.muted(),
    };
    let solve = |damped: &mut Damped<'_, T>, iterates: bool| {
        let iterated = iterates.then(|| damped.solve(dense, &load, &guess, economical));
        if let Some(iterate) = iterated.filter(|iterate| iterate.converged || room.is_err()) {
            return Ok::<_, ControlError>(iterate);
        }
        room.clone()?;
        damped.factorise(dense)?;
        Ok(damped.solve(dense, &load, &guess, full))
    };
    let mut iterate = solve(&mut damped, iterates)?;
    if let Some(smooth) = smooth.filter(|_| strength.is_crowded) {
        let energy = smooth.energy_of(dense, iterate.solution.slice(s![..size, ..]));
        if damped.damping.revise(&damped.near, &iterate, beta, energy) {
            let iterates = matches!(damped.inverse, Inverse::Energy(_));
            damped.inverse = by_energy(damped.damping.strength());
            iterate = solve(&mut damped, iterates)?;
        }
    }
    if let Inverse::Energy(_) = damped.inverse {
        (solved.statistics).iterated(Algorithm::ConjugateGradients, iterate.iterations);
    }
    let converged = iterate.converged;
    let (unknowns, leftover) =
        (damped.damping).settle(&damped.near, iterate, &load, discrete.applied());
    solved.replace(unknowns.slice_move(s![..size, ..]), leftover, converged);
    system.damped = Some(damped);
    Ok((solved, system))
}
