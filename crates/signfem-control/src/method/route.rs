//! The choice of a reduction and a method, and the run of both.

use signfem_space::Scalar;

use super::outcome::Found;
use super::residual::{solve_dense, solve_whole};
use super::tikhonov::Setting;
use crate::budget::{DenseStage, dense_bytes, dense_is_cheaper};
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::options::{Method, Observer, Options, Solver};
use crate::problem::Side;
use crate::reduction::{Dense, Skeleton, Whole};

/// Where the work is done.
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
            Solver::Auto => dense_is_cheaper(discrete.problem.space, shared, 1),
            solver => solver == Solver::Direct || shared == 0,
        };
        if dense && discrete.has_phases() {
            Self::Skeleton(parts, shared)
        } else {
            Self::Whole
        }
    }
}

/// Runs the method that `options` name, by the route that costs least.
pub(crate) fn run<T: Scalar>(
    discrete: &Discrete<'_, T>,
    interface: &Interface,
    control_side: Side,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Found<T>, ControlError> {
    let (outcome, values) = match (options.method, Route::choose(discrete, options)) {
        (Method::Tikhonov { lambda }, _) if !(lambda > 0.0 && lambda.is_finite()) => {
            return Err(ControlError::Lambda(lambda));
        }
        (Method::Tikhonov { lambda }, route) if !interface.nodes.is_empty() => {
            let setting = Setting::new(discrete, interface, control_side, lambda, options)?;
            return match route {
                Route::Skeleton(parts, _) => setting.solve_directly(parts, observer),
                Route::Whole => setting.iterate(observer),
            };
        }
        (_, Route::Skeleton(parts, shared)) => {
            let bytes = dense_bytes::<T>(shared, DenseStage::Galerkin);
            let skeleton = Skeleton::new(discrete, parts, options, bytes)?;
            let dense = Dense::new(&skeleton, vec![T::one(); skeleton.parts.len()])?;
            let outcome = solve_dense(&dense, interface, options, observer)?;
            let values = skeleton.expand(&outcome.traces);
            (outcome, values)
        }
        (_, Route::Whole) => {
            let whole = Whole::new(discrete, options)?;
            let outcome = solve_whole(discrete.problem, &whole, interface, options, observer)?;
            let values = whole.expand(&outcome.traces);
            (outcome, values)
        }
    };
    Ok(Found {
        outcome,
        values,
        control: None,
    })
}
