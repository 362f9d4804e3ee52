//! The choice of a reduction and a method, and the run of both.

use ndarray::Array2;
use signfem_solvers::{Context, Observer};
use signfem_space::Scalar;

use super::residual::{WholeSystem, solve_by_multigrid, solve_dense, solve_whole};
use super::solved::{NodalSolution, SystemSolution};
use super::tikhonov::ControlProblem;
use crate::budget::{
    DenseStage, MOST_CYCLES, cycles_worth_a_factorisation, dense_bytes, dense_is_cheaper,
    uses_multigrid,
};
use crate::discrete::blocks::{Block, complex, recast};
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::options::{Method, Options, Solver};
use crate::problem::Side;
use crate::reduction::{Dense, Skeleton, Whole};

/// Where the work is done, given a factorisation.
enum Route {
    /// On the nodes that subdomains share. With each region's subdomain, and the number of those nodes.
    Skeleton(Vec<usize>, usize),
    /// On all unknowns.
    Whole,
}

impl Route {
    fn choose<T: Scalar>(discrete: &Discrete<'_, T>, options: &Options) -> Self {
        let parts = Skeleton::partition(discrete, |_, _| true);
        let shared = discrete.shared_nodes(&parts).len();
        let dense = match options.solver {
            Solver::Auto => dense_is_cheaper(discrete.problem.space, shared),
            solver => solver == Solver::Direct || shared == 0,
        };
        if dense && discrete.has_phases() {
            Self::Skeleton(parts, shared)
        } else {
            Self::Whole
        }
    }
}

/// Solves the system of a run for further loads on the mesh's nodes.
pub(crate) struct Resolvent<'a> {
    is_damped: bool,
    solve: &'a dyn Fn(Block, f64) -> Block,
}

impl Resolvent<'_> {
    /// For an even number of `loads`, with a residual lower by `reduction`. A real problem that was damped gives
    /// two columns for each: the real part and the imaginary.
    pub(crate) fn solve<T: Scalar>(&self, loads: &Array2<T>, reduction: f64) -> Array2<T> {
        let loads = if self.is_damped {
            complex(loads)
        } else {
            recast(loads)
        };
        recast(&(self.solve)(loads, reduction))
    }
}

/// Runs the method that `options` name, by the route that costs least, and hands the result to
/// `then` while the factors still stand. Tikhonov's method has no resolvent.
///
/// Where multigrid was the choice and stalls, a factorisation follows. Where that does not fit in
/// memory, multigrid gets all the time that it may need.
pub(crate) fn run<T: Scalar, R>(
    discrete: &Discrete<'_, T>,
    interface: &Interface,
    control_side: Side,
    options: &Options,
    context: Context<'_>,
    then: impl FnOnce(NodalSolution<T>, Option<Resolvent<'_>>) -> R,
) -> Result<R, ControlError> {
    let (space, mut then) = (discrete.problem.space, Some(then));
    let mut finish = |nodal, resolvent: Option<Resolvent<'_>>| {
        then.take().expect("one answer")(nodal, resolvent)
    };
    let multigrid = |limit: usize, finish: Finish<'_, T, R>, is_last: bool| {
        context.stage("setting up multigrid");
        let whole = Whole::new(discrete, true, options.backend, context)?;
        let (solved, system) = solve_by_multigrid(&whole, interface, limit, context)?;
        Ok::<_, ControlError>(
            (is_last || solved.statistics.converged)
                .then(|| hand_over(&whole, solved, &system, finish)),
        )
    };
    let (may_iterate, may_factorise) = (
        uses_multigrid(space, options),
        options.solver != Solver::Multigrid,
    );
    if may_factorise {
        if may_iterate
            && let Some(answer) =
                multigrid(cycles_worth_a_factorisation(space), &mut finish, false)?
        {
            return Ok(answer);
        }
        context.stage("factorising");
        match factorise(
            discrete,
            interface,
            control_side,
            options,
            context,
            &mut finish,
        ) {
            Err(ControlError::Memory { .. }) if may_iterate => {}
            answer => return answer,
        }
    }
    Ok(multigrid(MOST_CYCLES, &mut finish, true)?.expect("the last attempt answers"))
}

type Finish<'a, T, R> = &'a mut dyn FnMut(NodalSolution<T>, Option<Resolvent<'_>>) -> R;

fn factorise<T: Scalar, R>(
    discrete: &Discrete<'_, T>,
    interface: &Interface,
    control_side: Side,
    options: &Options,
    context: Context<'_>,
    finish: Finish<'_, T, R>,
) -> Result<R, ControlError> {
    match (options.method, Route::choose(discrete, options)) {
        (Method::Tikhonov { lambda }, _) if !(lambda > 0.0 && lambda.is_finite()) => {
            Err(ControlError::Lambda(lambda))
        }
        (Method::Tikhonov { lambda }, route) if !interface.nodes.is_empty() => {
            let problem = ControlProblem::new(discrete, interface, control_side, lambda, options)?;
            let nodal = match route {
                Route::Skeleton(parts, _) => problem.solve_directly(parts, context),
                Route::Whole => problem.iterate(context),
            };
            Ok(finish(nodal?, None))
        }
        (_, Route::Skeleton(parts, shared)) => {
            let bytes = dense_bytes::<T>(shared, DenseStage::Galerkin);
            let skeleton = Skeleton::new(discrete, parts, options.backend, context.holding(bytes))?;
            let dense = Dense::new(&skeleton)?;
            let (solved, system) = solve_dense(&dense, interface, options, context)?;
            let values = skeleton.expand(&solved.traces, &solved.leftover.defect);
            let solve =
                &|load, reduction| skeleton.respond(load, |load| system.solve(load, reduction));
            let is_damped = system.is_damped();
            Ok(finish(
                NodalSolution {
                    solved,
                    values,
                    control: None,
                },
                Some(Resolvent { is_damped, solve }),
            ))
        }
        (_, Route::Whole) => {
            let whole = Whole::new(discrete, false, options.backend, context)?;
            let (solved, system) = solve_whole(&whole, interface, options, context)?;
            Ok(hand_over(&whole, solved, &system, finish))
        }
    }
}

fn hand_over<T: Scalar, R>(
    whole: &Whole<'_, T>,
    mut solved: SystemSolution<T>,
    system: &WholeSystem<'_, T>,
    finish: Finish<'_, T, R>,
) -> R {
    solved.eigenvalue = system.eigenvalue();
    let values = solved
        .traces
        .each_ref()
        .map(|unknowns| whole.expand(unknowns));
    let (is_damped, solve) = (system.is_damped(), &|load, reduction| {
        system.respond(load, reduction)
    });
    finish(
        NodalSolution {
            solved,
            values,
            control: None,
        },
        Some(Resolvent { is_damped, solve }),
    )
}
