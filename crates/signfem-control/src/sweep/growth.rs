//! A sweep's basis with its points, and the error that they aim at before their estimates are known.

use ndarray::ArrayView2;
use num_complex::Complex64;
use signfem_solvers::reduced::{Anchored, Approximation, Direct, Greedy, Tolerance};
use signfem_solvers::{Context, SolverError};
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::blocks::Block;
use crate::error::ControlError;
use crate::options::{Options, Solver};
use crate::reduction::Projection;
use crate::stability::NEAR;

/// A factor in 2D takes about as long as so many steps, each of which solves for all its neighbours.
const STEPS: usize = 3;
/// With factors, further digits are cheap. A sweep that is not economical takes this part of the error's energy.
const POLISHED: f64 = 1e-6;
/// The relative error of the energy that a mesh is taken to have at least, over the error of the outputs that suffices.
const FINEST: f64 = 1e-3;

pub(super) struct Growth<'a, T> {
    pub(super) projection: Projection<'a, T>,
    pub(super) scalings: Vec<Scaling<T>>,
    /// It grows the basis, unless there are factors.
    greedy: Greedy,
    factored: Option<Factored<'a>>,
}

/// Growth from factors of the system itself.
struct Factored<'a> {
    direct: Direct,
    anchored: Anchored<Solve<'a>>,
    /// As in [`Greedy`].
    relative: f64,
    allowed: Vec<Option<f64>>,
}

type Solve<'a> = Box<dyn Fn(ArrayView2<'_, Complex64>) -> Block + Send + Sync + 'a>;

impl<'a, T: Scalar> Growth<'a, T> {
    /// `known` is the mesh's relative error of the energy, if a solve has told it.
    pub(super) fn new(
        projection: Projection<'a, T>,
        scalings: Vec<Scaling<T>>,
        known: Option<f64>,
        options: &Options,
        context: Context<'_>,
    ) -> Self {
        let (affine, space) = (projection.affine, projection.affine.numbering.space());
        // Otherwise that of a smooth function on so many nodes.
        let size = space.degree() as f64
            * (space.node_count() as f64).powf(-1.0 / space.mesh().dimension() as f64);
        let smooth = size.powi(2 * space.degree() as i32);
        // No mesh is made much finer than an error that suffices calls for.
        let smooth = smooth.max(FINEST * options.sufficient.unwrap_or(0.0));
        let mut tolerance = Tolerance::new(1e-2 * known.unwrap_or(smooth));
        tolerance.is_provisional = true;
        tolerance.polishes =
            !options.economical || scalings.iter().any(|scaling| scaling.strength.floor < NEAR);
        // Factors gain two digits in a step, so the last one overshoots.
        let relative = known.map_or(0.3 * smooth, |known| 5e-3 * known);
        let factored = || {
            let direct =
                Direct::new(projection.basis.system(), Some(&affine.numbering.points())).ok()?;
            let factoring = direct.factoring(STEPS, context).ok()?;
            Some(Factored {
                anchored: Anchored::new(&projection.basis, scalings.len(), factoring),
                direct,
                relative: relative * if options.economical { 1.0 } else { POLISHED },
                allowed: vec![None; scalings.len()],
            })
        };
        // `D⁻¹` takes hundreds of steps for a corner's continuum of resonances, or the many of a lattice or a reaction.
        let is_rich = affine.discrete.has_further_terms();
        let may_factorise = space.mesh().dimension() == 2 && options.solver != Solver::Multigrid;
        Self {
            greedy: Greedy::new(&projection.basis, scalings.len(), tolerance),
            factored: (is_rich && may_factorise).then(factored).flatten(),
            projection,
            scalings,
        }
    }

    /// Grows the basis until every point's error will do, or it is time to ask the estimates.
    pub(super) fn grow(&mut self, context: Context<'_>) -> Result<(), ControlError> {
        let parameters: Vec<_> = self.scalings.iter().map(Scaling::parameter).collect();
        let basis = &mut self.projection.basis;
        if let Some(Factored {
            direct,
            anchored,
            relative,
            allowed,
        }) = &mut self.factored
        {
            let grown = anchored.grow(
                basis,
                &parameters,
                |system, parameter| {
                    Ok(Box::new(direct.factorise(system, parameter, context)?) as Solve<'a>)
                },
                |_, point, found| found.error / allowed[point].unwrap_or(*relative * found.energy),
                context,
            );
            match grown {
                // One point on a resonance must not cost the others their answers.
                Err(SolverError::Singular) => self.factored = None,
                grown => return grown.map_err(ControlError::of_basis),
            }
        }
        (self.greedy.grow(basis, &parameters, context)).map_err(ControlError::of_basis)
    }

    pub(super) fn approximations(&self) -> &[Approximation] {
        (self.factored.as_ref()).map_or(self.greedy.approximations(), |factored| {
            factored.anchored.approximations()
        })
    }

    /// The energy of the error that will do for a point.
    pub(super) fn allowed(&self, point: usize) -> f64 {
        let found = &self.approximations()[point];
        self.factored
            .as_ref()
            .map_or(self.greedy.allowed(point), |factored| {
                (factored.allowed[point].unwrap_or(factored.relative * found.energy))
                    .max(found.rounding())
            })
    }

    pub(super) fn allow(&mut self, point: usize, error: f64) {
        self.greedy.allow(point, error);
        (self.factored.iter_mut()).for_each(|factored| factored.allowed[point] = Some(error));
    }

    /// Whether a point's last change stands for its error: with factors, only where the errors were falling.
    pub(super) fn is_settled(&self, point: usize) -> bool {
        (self.factored.iter()).all(|factored| factored.anchored.excess(point) <= 1.0)
    }

    /// The width from which on the basis lacks its vectors' images under `D⁻¹K`, if it grows by those.
    pub(super) fn earlier_width(&self) -> usize {
        (self.factored.as_ref()).map_or(self.greedy.earlier_width(), |_| self.projection.width())
    }

    /// Whether so many steps with `D⁻¹` take a fraction of a second.
    pub(super) fn is_cheap(&self, width: usize) -> bool {
        self.greedy.is_cheap(width)
    }

    /// Whether those steps have taken many vectors, and seconds.
    pub(super) fn is_dear(&self) -> bool {
        self.greedy.is_dear()
    }
}
