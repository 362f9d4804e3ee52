//! The façade: everything that can be asked of a transmission problem.

use signfem_assembly::{Coefficient, Field};
use signfem_mesh::{Facet, Point};
use signfem_space::{Scalar, Space};

use crate::conductor::{self, as_solved};
use crate::error::ControlError;
use crate::estimate::{self, Estimate};
use crate::modes::{self, Mode, Resonances};
use crate::options::{Observer, Options};
use crate::outputs::Response;
use crate::problem::{Condition, Draft, Light, Material, Patch, Problem, Side, Wave};
use crate::single::{self, Estimated};
use crate::solution::Solution;
use crate::sweep::{self, Factors, SweepPoint};

/// The problem `−div(ε∇u) + cu = f`, where `ε` has one sign in each region.
#[derive(Debug, Clone)]
pub struct Transmission<'s, T>(Draft<'s, T>);

impl<'s, T: Scalar> Transmission<'s, T> {
    /// The problem with one material for each region of the mesh, and `u = 0` on the boundary.
    ///
    /// Refuses an `ε` that is not finite, vanishes, is indefinite or changes sign inside a region.
    pub fn new(space: &'s Space<'s>, materials: Vec<Material<T>>) -> Result<Self, ControlError> {
        Problem::new(space, materials).map(Draft::new).map(Self)
    }

    /// A plane `wave` on a wire, with each region's `ε` and `μ`. The solution is the total `H_z` or `E_z`.
    ///
    /// `T` must be complex, and the mesh must [reach a circle](signfem_mesh::Mesh::within_circle) in one
    /// transparent host. Its [sides](Self::side) are those of `−1/ε` or `−1/μ`.
    pub fn in_wave(
        space: &'s Space<'s>,
        media: Vec<(Coefficient<T>, Field<T>)>,
        wave: Wave,
    ) -> Result<Self, ControlError> {
        Problem::in_wave(space, media, wave)
            .map(Draft::new)
            .map(Self)
    }

    /// Puts `condition` on these facets of the boundary, in place of any earlier one.
    pub fn boundary(mut self, facets: Vec<Facet>, condition: Condition<T>) -> Self {
        self.0.impose(facets, condition);
        self
    }

    /// Puts a corner element in place of the cells of each patch, in 2D or on a meridian. The patches
    /// must not overlap, or touch an open boundary.
    ///
    /// Inside a critical interval, a lossless problem then gets the limit of vanishing loss, which needs
    /// a complex `T`. Tikhonov's method refuses the elements, and the search for modes leaves them out.
    pub fn corner_elements(mut self, patches: Vec<Patch>) -> Self {
        self.0.problem.patches = patches;
        self
    }

    /// Makes it the cell problem of a lattice, in a mean field of one along x. [`Self::solve_with_estimates`] then
    /// solves it for the other axes too, and gives the effective permittivity.
    ///
    /// The mesh must be [periodic](signfem_mesh::Mesh::periodic), and the problem without sources. On such
    /// a mesh the faces are joined in any case, and conditions hold only on the walls of holes.
    pub fn lattice(mut self) -> Self {
        self.0.is_lattice = true;
        self
    }

    /// The side of a region.
    pub fn side(&self, region: usize) -> Side {
        self.0.problem.side(region)
    }

    /// Solves the problem. An iteration that does not converge still returns, and says so in its statistics.
    ///
    /// A region whose contrast to its surroundings is so large that rounding would show, some millions, is solved at
    /// that limit, as a perfect conductor, unless it carries the flux. The solution's gradient inside it is then too large.
    pub fn solve(
        &self,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Solution<'s, T>, ControlError> {
        conductor::solve(&self.0.finish()?, options, options.context(observer))
    }

    /// Solves the problem, reads the solution at the `probes`, and estimates the error of each output.
    pub fn solve_with_estimates(
        &self,
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Estimated<'s, T>, ControlError> {
        conductor::solve_with_estimates(
            &self.0.finish()?,
            probes,
            options,
            options.context(observer),
        )
    }

    /// Another name for [`Self::solve_with_estimates`].
    pub fn examine(
        &self,
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Estimated<'s, T>, ControlError> {
        self.solve_with_estimates(probes, options, observer)
    }

    /// Estimates the error of a `solution` of this problem from its residuals.
    pub fn estimate(&self, solution: &Solution<'_, T>) -> Estimate {
        estimate::estimate(&as_solved(&self.0.problem, solution), solution)
    }

    /// The response that a `solution` of this problem shows; `None` if no field is applied.
    pub fn response(&self, solution: &Solution<'_, T>) -> Option<Response<T>> {
        single::response(&as_solved(&self.0.problem, solution), solution)
    }

    /// Up to `count` resonances, the farthest from `κ = −1` first.
    ///
    /// Each side keeps the shape of its `|ε|`, and the sources and boundary data are left out. So are
    /// `κ = 0`, `κ = ∞`, and every mode that the mesh does not resolve, which takes in all spurious
    /// ones: a finer mesh or a higher degree may show more.
    pub fn modes(&self, count: usize, options: &Options) -> Result<Vec<Mode>, ControlError> {
        Ok(self.resonances(count, &[], options, &())?.modes)
    }

    /// The same with the modes that this mesh misses, outside the `critical` intervals of contrasts.
    pub fn resonances(
        &self,
        count: usize,
        critical: &[[f64; 2]],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Resonances, ControlError> {
        modes::resonances(
            &self.0.finish()?,
            count,
            critical,
            options,
            options.context(observer),
        )
    }

    /// Solves once for each entry of `factors`, which multiplies each region's `ε` by a number.
    ///
    /// A factor of zero gives the limit of a vanishing `ε`, where there is one.
    /// The points share one reduced basis, whose error is part of their estimates, except for Tikhonov's method,
    /// a Robin condition on a region that changes, an `ε` whose phase varies within a region, and a floating region's contrast above 1e6.
    pub fn sweep(
        &self,
        factors: &[Vec<T>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<SweepPoint<T>>, ControlError> {
        self.sweep_each(factors, probes, options, observer)?
            .into_iter()
            .collect()
    }

    /// For a problem [in a wave](Self::in_wave), solves once for each of the `lights`. They share a reduced
    /// basis from a few factors, whose error is part of their estimates, except with corner elements or without loss on Σ.
    pub fn spectrum(
        &self,
        lights: &[Light<T>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
        sweep::spectrum(
            &self.0.finish()?,
            lights,
            probes,
            options,
            options.context(observer),
        )
    }

    /// As [`Self::sweep`], but a point without an answer costs only itself.
    pub fn sweep_each(
        &self,
        factors: &[Vec<T>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
        let factors = factors.iter().map(|point| Factors::on_epsilon(point));
        self.sweep_over(factors, probes, options, observer)
    }

    /// As [`Self::sweep_each`], with two factors for each region: on its `ε`, and on its reaction.
    pub fn sweep_with_reactions(
        &self,
        factors: &[Vec<[T; 2]>],
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
        let factors = factors.iter().map(|point| Factors::on_both(point));
        self.sweep_over(factors, probes, options, observer)
    }

    fn sweep_over(
        &self,
        factors: impl Iterator<Item = Factors<T>>,
        probes: &[Point],
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
        let (factors, context) = (Vec::from_iter(factors), options.context(observer));
        sweep::sweep(&self.0.finish()?, &factors, probes, options, context)
    }
}
