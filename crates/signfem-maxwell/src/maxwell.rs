//! The façade.

use std::f64::consts::TAU;

use num_complex::Complex64;
use signfem_layers::Side;
use signfem_mesh::Point;
use signfem_solvers::Context;

use crate::error::{MaxwellError, require, require_positive};
use crate::geometry::{Band, Plan, Section};
use crate::modes::{Mode, modes};
use crate::problem::{Body, Conditions, Light, Materials, Options, Setting};
use crate::solution::{Effort, Solution, Sweep};
use crate::solving::{driven, most_cells};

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

    /// Asks for E at a point, with an estimate. On an interface it is that of either side.
    #[must_use]
    pub fn probe(mut self, point: Point) -> Self {
        self.options.probes.push(point);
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
        self.options.check()?;
        Setting::new(&self.body, conditions).map(drop)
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
            Light::Emitter { .. } => Setting::new(&self.body, conditions)?.emitter_height(),
            _ if self.body.names.is_empty() => return Err(MaxwellError::Empty),
            _ => None,
        };
        let band = Band::new(&[(TAU / wavelength, &materials.stack, &materials.media()[..])]);
        let cells = most_cells(&self.options, self.context)?;
        let plan = Plan::new(&self.body, band, &self.options, emitter, cells)?;
        Ok(plan.mesh()?.section())
    }

    /// The outputs and the fields under some `conditions`.
    ///
    /// # Errors
    /// If the problem makes no sense, or its first mesh does not fit in the memory. A tolerance that is not
    /// reached is a [warning](crate::Outputs::warnings).
    pub fn solve(&self, conditions: &Conditions) -> Result<Solution, MaxwellError> {
        self.options.check()?;
        let setting = Setting::new(&self.body, conditions)?;
        let (refined, mut outputs) = driven::solve(
            &self.body,
            std::slice::from_ref(&setting),
            &self.options,
            self.context,
        )?;
        Ok(Solution::new(
            refined,
            outputs.remove(0),
            setting,
            self.options.degrees()[0],
        ))
    }

    /// The outputs at many `points`, on one mesh and a reduced basis. They may differ in the wavelength, the media,
    /// a wave's direction and polarization, and an emitter's moment.
    ///
    /// # Errors
    /// As for [`Self::solve`]; if there is no point; or if the layers' heights or the emitter's position differ.
    pub fn sweep(&self, points: &[Conditions]) -> Result<Sweep, MaxwellError> {
        self.options.check()?;
        require(!points.is_empty(), "the number of points", "at least one")?;
        let settings: Vec<Setting> = points
            .iter()
            .map(|point| Setting::new(&self.body, point))
            .collect::<Result<_, _>>()?;
        let is_alike = |pair: &[Setting]| {
            pair[0].stack.interfaces() == pair[1].stack.interfaces()
                && pair[0].emitter_height() == pair[1].emitter_height()
        };
        if !settings.windows(2).all(is_alike) {
            return Err(MaxwellError::UnlikePoints);
        }
        let (refined, points) = driven::solve(&self.body, &settings, &self.options, self.context)?;
        Ok(Sweep {
            points,
            effort: Effort::of(&refined, self.options.degrees()[0]),
        })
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
