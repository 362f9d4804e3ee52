//! The façade.

use std::f64::consts::TAU;

use num_complex::Complex64;
use signfem_layers::Side;
use signfem_mesh::Point;
use signfem_solvers::Context;

use crate::error::{MaxwellError, require, require_positive};
use crate::geometry::{Band, Plan, Section};
use crate::modes::{Mode, modes};
use crate::points::Points;
use crate::problem::{Body, Conditions, Light, Materials, Options, members};
use crate::solution::{Effort, Solution, Sweep};
use crate::solving::{driven, most_cells};
use crate::tmatrix::{TMatrix, t_matrices};

/// Arnoldi's work grows with the square of their number.
const MOST_MODES: usize = 200;

/// Maxwell's equations around a [`Body`]. The mesh, the degree, the absorber and the azimuthal orders are chosen for
/// a tolerance.
#[derive(Clone)]
pub struct Maxwell<'a> {
    body: Body,
    options: Options,
    context: Context<'a>,
}

impl<'a> Maxwell<'a> {
    /// With a tolerance of 1e-3.
    pub fn new(body: Body) -> Self {
        Self {
            body,
            options: Options::default(),
            context: Context::default(),
        }
    }

    /// Sets the relative error that no estimate is to exceed.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// Fixes the elements' degree, from 1 to 8.
    #[must_use]
    pub fn degree(mut self, degree: usize) -> Self {
        self.options.degree = Some(degree);
        self
    }

    /// Bounds the cells' size in the body. Those around it shrink in proportion.
    #[must_use]
    pub fn size(mut self, size: f64) -> Self {
        self.options.size = Some(size);
        self
    }

    /// Bounds how often the mesh is refined. With 0 the first mesh is the last.
    #[must_use]
    pub fn rounds(mut self, rounds: usize) -> Self {
        self.options.rounds = rounds;
        self
    }

    /// Halves all cells' sizes so many `times`.
    #[must_use]
    pub fn halved(mut self, times: u8) -> Self {
        self.options.halvings = times;
        self
    }

    /// Ends refinement before a mesh on which each order would have more `unknowns`.
    #[must_use]
    pub fn most_unknowns(mut self, unknowns: usize) -> Self {
        self.options.most_unknowns = unknowns;
        self
    }

    /// Asks for E at a point, with an estimate. On an interface it reads the side with the larger Re ε, or
    /// that of [`Self::side`].
    #[must_use]
    pub fn probe(mut self, point: Point) -> Self {
        self.options.probes.push(point);
        self
    }

    /// Lets the probes that lie on a `region`'s surface read its inside; with `None`, the host or the layers.
    #[must_use]
    pub fn side(mut self, region: Option<&str>) -> Self {
        self.options.side = Some(region.map(str::to_owned));
        self
    }

    /// Asks for [the field on the outer side](crate::Surface) of a `region`'s surface, under a plane wave or a mean of them.
    #[must_use]
    pub fn surface(mut self, region: &str) -> Self {
        self.options.surface = Some(region.to_owned());
        self
    }

    /// Keeps the absorber away from a point, so that the fields can be read there, and between it and the body.
    #[must_use]
    pub fn covering(mut self, point: Point) -> Self {
        self.options.covered.push(point);
        self
    }

    /// Asks for the power into an objective on the z axis, with this numerical `aperture`.
    #[must_use]
    pub fn aperture(mut self, side: Side, aperture: f64) -> Self {
        self.options.apertures[usize::from(side == Side::Below)] = Some(aperture);
        self
    }

    /// Sets the observer and the memory limit.
    #[must_use]
    pub fn context(mut self, context: Context<'a>) -> Self {
        self.context = context;
        self
    }

    /// The elements' degree, as it was fixed or as the tolerance calls for.
    pub fn element_degree(&self) -> usize {
        self.options.degrees()[0]
    }

    /// Refuses `conditions` that make no sense, without any meshing.
    ///
    /// # Errors
    /// As [`Self::solve`] would give for them.
    pub fn check(&self, conditions: &Conditions) -> Result<(), MaxwellError> {
        Points::new(&self.body, std::slice::from_ref(conditions), &self.options).map(drop)
    }

    /// The mesh that a solve starts from. It does not depend on a plane wave, which is not checked.
    ///
    /// # Errors
    /// If the rest of the problem makes no sense, or the mesh does not fit in the memory.
    pub fn first_section(&self, conditions: &Conditions) -> Result<Section, MaxwellError> {
        self.options.check()?;
        let Conditions {
            wavelength,
            materials,
            light,
        } = conditions;
        require_positive(*wavelength, "the wavelength")?;
        materials.check(self.body.names.len(), &self.body.axes([0.0; 3])?)?;
        let emitter = match light {
            Light::Emitter { .. } | Light::RandomEmitter { .. } => {
                members(&self.body, conditions, &self.options)?[0]
                    .1
                    .emitter()
            }
            _ if self.body.names.is_empty() => return Err(MaxwellError::Empty),
            _ => None,
        };
        let band = Band::new(&[(TAU / wavelength, &materials.stack, &materials.media()[..])]);
        let cells = most_cells(&self.options, self.context)?;
        let plan = Plan::new(&self.body, band, &self.options, emitter, cells)?;
        Ok(plan.mesh()?.section())
    }

    /// The outputs and the fields under some `conditions`. Under a mean over lights, the fields are those of its first member.
    ///
    /// # Errors
    /// If the problem makes no sense, or its first mesh does not fit in the memory. A tolerance that is not
    /// reached is a [warning](crate::Outputs::warnings).
    pub fn solve(&self, conditions: &Conditions) -> Result<Solution, MaxwellError> {
        let mut points = Points::new(&self.body, std::slice::from_ref(conditions), &self.options)?;
        let refined = driven::solve(&self.body, &points.settings, &self.options, self.context)?;
        let outputs = points.outputs(&refined.answer).remove(0);
        let mut first = points.settings.swap_remove(0);
        if conditions.light == Light::Average {
            // Its members were solved about the z axis.
            first.axes = self.body.axes([0.0; 3])?;
        }
        Ok(Solution::new(
            refined,
            outputs,
            first,
            self.options.degrees()[0],
        ))
    }

    /// The outputs at many `points`, on one mesh and a reduced basis. They may differ in the wavelength, the media,
    /// a wave's direction and polarization, an emitter's moment, and an electron's energy and position. If they differ only
    /// in the light, as in a map over a beam's positions, they are many loads on one factor.
    ///
    /// # Errors
    /// As for [`Self::solve`]; if there is no point; or if the layers' heights or the emitter's position differ.
    pub fn sweep(&self, points: &[Conditions]) -> Result<Sweep, MaxwellError> {
        let points = Points::new(&self.body, points, &self.options)?;
        let refined = driven::solve(&self.body, &points.settings, &self.options, self.context)?;
        Ok(Sweep {
            points: points.outputs(&refined.answer),
            effort: Effort::of(&refined, self.options.degrees()[0]),
        })
    }

    /// The T-matrix up to a `degree` l, at each wavelength with its materials. All share one mesh and a reduced basis.
    ///
    /// # Errors
    /// As for [`Self::sweep`]; or unless the host is uniform and lossless, and the degree from 1 to 30.
    pub fn t_matrices(
        &self,
        degree: usize,
        points: &[(f64, Materials)],
    ) -> Result<Vec<TMatrix>, MaxwellError> {
        self.options.check()?;
        t_matrices(&self.body, degree, points, &self.options, self.context)
    }

    /// Up to `count` quasi-normal modes, repeated by multiplicity, from the nearest to a wavelength on. Only those within
    /// 40% of it are sought, in the complex plane, so none has a quality under about 1.1.
    ///
    /// `materials` is asked at complex wavelengths, and must be analytic.
    ///
    /// # Errors
    /// As for [`Self::solve`]; or if `materials` fails on the real axis.
    pub fn modes(
        &self,
        near: f64,
        count: usize,
        materials: impl Fn(Complex64) -> Result<Materials, MaxwellError> + Sync,
    ) -> Result<Vec<Mode>, MaxwellError> {
        self.options.check()?;
        require_positive(near, "the wavelength")?;
        require(
            (1..=MOST_MODES).contains(&count),
            "the number of modes",
            "from 1 to 200",
        )?;
        if self.body.names.is_empty() {
            return Err(MaxwellError::Empty);
        }
        modes(
            &self.body,
            near,
            count,
            &materials,
            &self.options,
            self.context,
        )
    }
}
