//! argmin's L-BFGS, in the inner product of a [`Quadratic`].

use std::cell::{Cell, RefCell};

use argmin::core::{CostFunction, Error, Executor, Gradient, State};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;
use argmin_math::{
    ArgminAdd, ArgminDot, ArgminL1Norm, ArgminL2Norm, ArgminMinMax, ArgminMul, ArgminSignum,
    ArgminSub, ArgminZeroLike,
};
use ndarray::{Array2, Zip};

use crate::dense::column_products;
use crate::entry::{Entry, as_real, from_real};
use crate::quadratic::{Minimum, Quadratic, Stop};

/// Pairs of vectors that the method remembers.
const MEMORY: usize = 40;
/// The line search compares costs, whose differences drown in rounding once the gradient has fallen
/// this far. The method then starts again, on the correction.
const REDUCTION_PER_START: f64 = 1e-6;

/// Minimises `quadratic` by L-BFGS, from zero. The columns of `load` are taken together, as one vector.
pub fn lbfgs<T: Entry>(quadratic: &dyn Quadratic<T>, load: &Array2<T>, stop: &Stop) -> Minimum<T> {
    let hessian =
        |block: &Array2<f64>| as_real(quadratic.hessian(&from_real(block.clone())).view());
    let precondition =
        |block: &Array2<f64>| as_real(quadratic.precondition(&from_real(block.clone())).view());
    let observe = |iteration, excess| quadratic.observe(iteration, excess);
    let operators = Operators {
        hessian: &hessian,
        precondition: &precondition,
        observe: &observe,
    };
    let (solution, iterations, converged) = minimise(operators, &as_real(load.view()), stop);
    Minimum {
        solution: from_real(solution),
        iterations,
        converged,
    }
}

#[derive(Clone, Copy)]
struct Operators<'a> {
    hessian: &'a dyn Fn(&Array2<f64>) -> Array2<f64>,
    precondition: &'a dyn Fn(&Array2<f64>) -> Array2<f64>,
    observe: &'a dyn Fn(usize, f64),
}

fn minimise(
    operators: Operators<'_>,
    load: &Array2<f64>,
    stop: &Stop,
) -> (Array2<f64>, usize, bool) {
    let mut solution = Array2::zeros(load.dim());
    let (mut iterations, mut target, mut previous) = (0, None, f64::INFINITY);
    let evaluations = Cell::new(0);
    loop {
        let residual = Vector::from_dual(load - (operators.hessian)(&solution), operators);
        let norm = residual.l2_norm();
        let target = *target.get_or_insert(stop.target(0, norm));
        if norm <= target || norm.is_nan() || norm >= previous || iterations >= stop.iterations {
            return (solution, iterations, norm <= target);
        }
        previous = norm;
        // Scaled so that the first step, of length one, is the best along its line.
        let load = residual.mul(&norm.recip());
        let curvature = inner(&load.primal, &(operators.hessian)(&load.primal));
        let objective = Objective {
            operators,
            curvature,
            target: target / norm,
            evaluations: &evaluations,
            last: RefCell::default(),
            load,
        };
        let Ok((step, taken)) = objective.run(stop.iterations - iterations) else {
            return (solution, iterations, false);
        };
        solution.scaled_add(norm / curvature, &step);
        iterations += taken;
    }
}

/// `½ xᵀHx / curvature − loadᵀx`.
struct Objective<'a> {
    operators: Operators<'a>,
    load: Vector,
    curvature: f64,
    target: f64,
    evaluations: &'a Cell<usize>,
    /// The last point and its gradient: argmin asks for each several times.
    last: RefCell<Option<(Array2<f64>, Vector)>>,
}

impl Objective<'_> {
    fn run(self, iterations: usize) -> Result<(Array2<f64>, usize), Error> {
        let start = self.load.zero_like();
        // A strict curvature condition makes the search exact on a quadratic, for one more evaluation.
        let search = MoreThuenteLineSearch::new().with_c(1e-4, 1e-2)?;
        let solver = LBFGS::new(search, MEMORY)
            .with_tolerance_grad((0.5 * self.target).max(REDUCTION_PER_START))?
            .with_tolerance_cost(0.0)?;
        let mut state = Executor::new(self, solver)
            .configure(|state| state.param(start).max_iters(iterations as u64))
            .ctrlc(false)
            .run()?
            .state;
        let best = state
            .take_best_param()
            .ok_or_else(|| Error::msg("no point was evaluated"))?;
        Ok((best.primal, state.get_iter() as usize))
    }
}

impl Gradient for Objective<'_> {
    type Param = Vector;
    type Gradient = Vector;

    fn gradient(&self, point: &Vector) -> Result<Vector, Error> {
        let mut last = self.last.borrow_mut();
        if let Some((_, gradient)) = last.as_ref().filter(|(known, _)| *known == point.primal) {
            return Ok(gradient.clone());
        }
        let derivative = (self.operators.hessian)(&point.primal) / self.curvature - &self.load.dual;
        let gradient = Vector::from_dual(derivative, self.operators);
        self.evaluations.set(self.evaluations.get() + 1);
        (self.operators.observe)(self.evaluations.get(), gradient.l2_norm() / self.target);
        *last = Some((point.primal.clone(), gradient.clone()));
        Ok(gradient)
    }
}

impl CostFunction for Objective<'_> {
    type Param = Vector;
    type Output = f64;

    fn cost(&self, point: &Vector) -> Result<f64, Error> {
        Ok(0.5 * (point.dot(&self.gradient(point)?) - point.dot(&self.load)))
    }
}

/// A vector `x` carried with `Gx`, so that the inner product costs no product with `G`.
#[derive(Clone)]
struct Vector {
    primal: Array2<f64>,
    dual: Array2<f64>,
}

fn inner(left: &Array2<f64>, right: &Array2<f64>) -> f64 {
    column_products(left, right).iter().sum()
}

impl Vector {
    fn from_dual(dual: Array2<f64>, operators: Operators<'_>) -> Self {
        Self {
            primal: (operators.precondition)(&dual),
            dual,
        }
    }

    fn map(&self, rule: impl Fn(f64) -> f64) -> Self {
        Self {
            primal: self.primal.mapv(&rule),
            dual: self.dual.mapv(&rule),
        }
    }

    fn zip(&self, other: &Self, rule: impl Fn(f64, f64) -> f64) -> Self {
        let combine = |left: &Array2<f64>, right: &Array2<f64>| {
            Zip::from(left).and(right).map_collect(|&a, &b| rule(a, b))
        };
        Self {
            primal: combine(&self.primal, &other.primal),
            dual: combine(&self.dual, &other.dual),
        }
    }
}

impl ArgminDot<Self, f64> for Vector {
    fn dot(&self, other: &Self) -> f64 {
        inner(&self.primal, &other.dual)
    }
}

impl ArgminL2Norm<f64> for Vector {
    fn l2_norm(&self) -> f64 {
        self.dot(self).abs().sqrt()
    }
}

impl ArgminZeroLike for Vector {
    fn zero_like(&self) -> Self {
        self.map(|_| 0.0)
    }
}

impl ArgminMul<Vector, Vector> for f64 {
    fn mul(&self, vector: &Vector) -> Vector {
        vector.mul(self)
    }
}

macro_rules! entrywise {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl $name<Self, Self> for Vector {
            fn $method(&self, other: &Self) -> Self {
                self.zip(other, |a, b| a $operator b)
            }
        }

        impl $name<f64, Self> for Vector {
            fn $method(&self, other: &f64) -> Self {
                self.map(|a| a $operator other)
            }
        }
    )*};
}
entrywise!(ArgminAdd add +, ArgminSub sub -, ArgminMul mul *);

// argmin asks for the operations below, and the nonlinear ones above, for L¹ penalties, which are not used.

impl ArgminL1Norm<f64> for Vector {
    fn l1_norm(&self) -> f64 {
        self.primal.iter().map(|entry| entry.abs()).sum()
    }
}

impl ArgminSignum for Vector {
    fn signum(self) -> Self {
        self.map(f64::signum)
    }
}

impl ArgminMinMax for Vector {
    fn min(left: &Self, right: &Self) -> Self {
        left.zip(right, f64::min)
    }

    fn max(left: &Self, right: &Self) -> Self {
        left.zip(right, f64::max)
    }
}
