//! The problem as plain data.

use crate::distribution::Spread;
use crate::scene::dispersion::Dispersions;
use crate::table::{Measured, Misfit, TableDoubt};
use crate::{
    Geometry, Located, MeshSource, Name, Optics, Origin, Permittivity, ProblemError, Region, Shape,
    SolverSettings, Unit,
};
use signfem_expression::{Complex64, Expression};
use signfem_formats::MeshFile;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

/// A problem file with its overrides applied and its parameters folded in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The file's name without its folder and extension.
    pub name: String,
    /// The file as a whole, for errors that belong to no line.
    pub origin: Origin,
    /// Where the mesh comes from.
    pub geometry: Geometry,
    /// The mesh file that `geometry` names, if it is in memory already.
    pub mesh_file: Option<Arc<MeshFile>>,
    /// The regions; a later one lies on top.
    pub regions: Vec<Region>,
    /// The boundary conditions; none means u = 0, unless there is a field.
    pub boundaries: Vec<Located<Boundary>>,
    /// The uniform field applied to an open domain: two or three components, not all zero.
    pub field: Option<Located<Vec<f64>>>,
    /// The `host` of `[field]` or `[wave]`: the medium around the regions. With shapes, the first region has been added for it,
    /// but for `optics`.
    pub host: Option<Located<Permittivity>>,
    /// `[field] dipole`, which stands in place of a uniform field.
    pub emitter: Option<Located<Emitter>>,
    /// Whether the outputs are means over all directions of that field, or of that emitter's moment. Those two
    /// then have the direction that is drawn.
    pub is_averaged: bool,
    /// The half-space under the regions. With shapes, the second region has been added for it, but for `optics`.
    pub substrate: Option<Located<Substrate>>,
    /// A plane wave on a wire, which stands in place of a field.
    pub wave: Option<Located<Wave>>,
    /// A `[wave]` in 3D.
    pub optics: Option<Located<Optics>>,
    /// Where `[periodic]` stands, if the domain is the cell of a lattice.
    pub periodic: Option<Origin>,
    /// The unit of lengths and of the wavelength.
    pub unit: Option<Unit>,
    /// The parameter `wavelength`, in vacuum, if there is a unit.
    pub wavelength: Option<f64>,
    /// How to solve.
    pub solver: SolverSettings,
    /// The points at which the solution is reported: two or three coordinates each.
    pub probes: Vec<Located<Vec<f64>>>,
    /// `[output] side`: the region that a point on one of its interfaces reads.
    pub side: Option<Located<Name>>,
    /// `[output] surface`: the region on whose outer side the field is averaged.
    pub surface: Option<Located<Name>>,
    /// The files that the problem is read from, which output must not overwrite.
    pub inputs: Vec<PathBuf>,
    /// How each table of optical constants was understood, in words.
    pub tables: Vec<String>,
    /// The tables and built-in materials, each once.
    pub(crate) measured: Vec<Measured>,
    pub(crate) dispersions: Dispersions,
    /// Where it came from, if it has a `[distribution]`.
    pub(crate) ensemble: Option<Arc<dyn Ensemble>>,
}

/// The particles of a `[distribution]`.
pub(crate) trait Ensemble: std::fmt::Debug + Send + Sync + RefUnwindSafe {
    fn spreads(&self) -> &[Located<Spread>];

    fn drawn(&self, scores: &[f64]) -> Result<Problem, ProblemError>;
}

/// A point dipole.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Emitter {
    /// Where it is.
    pub position: [f64; 3],
    /// Its own potential is `moment·r / 4π|r|³`.
    pub moment: [f64; 3],
    /// Its quantum yield in the host alone.
    pub quantum_yield: f64,
}

/// The `[wave]` table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// Where it travels, as a unit vector.
    pub direction: [f64; 2],
    /// Where its electric field points.
    pub polarization: Polarization,
}

/// Where a wave's electric field points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarization {
    /// Across the wire.
    InPlane,
    /// Along it.
    Axial,
}

/// The `[substrate]` table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Substrate {
    /// A constant scalar.
    pub epsilon: Located<Permittivity>,
    /// The z of its surface; in 2D, the y.
    pub top: f64,
    /// Its permeability, in a wave.
    pub mu: Option<Located<Expression>>,
}

/// A `[[boundary]]` table. With neither names nor a test it takes what the others leave.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boundary {
    /// The groups of facets that it applies to.
    pub names: Vec<Located<Name>>,
    /// The key `where`: it applies where this is not zero.
    pub test: Option<Located<Expression>>,
    /// What holds there.
    pub condition: Condition,
}

impl Boundary {
    /// Whether it takes what the other entries leave.
    pub fn is_remainder(&self) -> bool {
        self.names.is_empty() && self.test.is_none()
    }
}

/// A boundary condition.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// u = g
    Dirichlet(Located<Expression>),
    /// u is the exact solution of the region that the facet belongs to.
    DirichletExact,
    /// ε∂ₙu = g
    Neumann(Located<Expression>),
    /// ε∂ₙu + αu = g
    Robin {
        /// α
        alpha: Located<Expression>,
        /// g
        value: Located<Expression>,
    },
}

impl Problem {
    /// What is doubtful in its tables. Some doubts hold at its wavelength only, but no text names that.
    #[doc(hidden)]
    pub fn table_doubts(&self) -> Vec<TableDoubt> {
        let mut doubts = Vec::new();
        for doubt in self.measured.iter().flat_map(Measured::doubts) {
            if !doubts.contains(&doubt) {
                doubts.push(doubt);
            }
        }
        doubts
    }

    /// The entries of `[distribution]`. The problem itself has their parameters' means.
    pub fn spreads(&self) -> &[Located<Spread>] {
        self.ensemble
            .as_ref()
            .map_or(&[], |ensemble| ensemble.spreads())
    }

    /// One particle of the distribution, with these scores along the first [`spreads`](Self::spreads). It is read
    /// from the file again, and keeps only the `solver` of this one.
    pub fn drawn(&self, scores: &[f64]) -> Result<Problem, ProblemError> {
        let Some(ensemble) = &self.ensemble else {
            return Ok(self.clone());
        };
        let solver = self.solver.clone();
        Ok(Problem {
            solver,
            ..ensemble.drawn(scores)?
        })
    }

    /// How well each table or built-in material with `interpolation = "causal"` is fitted.
    pub fn misfits(&self) -> Vec<Misfit> {
        self.measured.iter().filter_map(Measured::misfit).collect()
    }

    /// For each table or built-in material that is interpolated linearly: its path or name, and the ascending
    /// wavelengths of its rows, in the unit of the parameter `wavelength`.
    #[doc(hidden)]
    pub fn linear_rows(&self) -> Vec<(String, Vec<f64>)> {
        (self.measured.iter())
            .map(|measured| (measured.name.clone(), measured.linear_rows()))
            .filter(|(_, rows)| !rows.is_empty())
            .collect()
    }

    /// Whether the domain is open: it has a uniform field, an emitter or a wave.
    pub fn is_open(&self) -> bool {
        self.field.is_some() || self.emitter.is_some() || self.is_wave()
    }

    /// Whether it has a `[wave]`, on a wire or in 3D.
    pub fn is_wave(&self) -> bool {
        self.wave.is_some() || self.optics.is_some()
    }

    /// Whether a region's shape is a solid of revolution, even if a mesh file takes its place.
    pub fn has_solids(&self) -> bool {
        (self.regions.iter().flat_map(|region| &region.shapes))
            .any(|shape| matches!(**shape, Shape::Revolved(_)))
    }

    /// Whether it is made of solids of revolution, and so solved on a meridian.
    pub fn is_revolved(&self) -> bool {
        matches!(*self.geometry.source, MeshSource::Shapes(_)) && self.has_solids()
    }

    /// Whether all coefficients and data are real.
    pub fn is_real(&self) -> bool {
        let region_is_real = |region: &Region| {
            let data = region
                .source
                .iter()
                .chain(region.exact.as_deref())
                .chain(region.reaction.as_deref());
            data.chain(region.epsilon.entries())
                .all(Expression::is_real)
        };
        let boundary_is_real = |boundary: &Located<Boundary>| match &boundary.condition {
            Condition::Dirichlet(value) | Condition::Neumann(value) => value.is_real(),
            Condition::Robin { alpha, value } => alpha.is_real() && value.is_real(),
            Condition::DirichletExact => true,
        };
        !self.is_wave()
            && self.regions.iter().all(region_is_real)
            && self.boundaries.iter().all(boundary_is_real)
    }

    /// Whether the two describe the same geometry and regions, whatever fills them.
    pub fn has_geometry_of(&self, other: &Problem) -> bool {
        let same = |(a, b): (&Region, &Region)| {
            (&a.name, &a.shapes, a.size, a.z) == (&b.name, &b.shapes, b.size, b.z)
        };
        // The mesh is refined towards an emitter.
        let position = |problem: &Problem| problem.emitter.as_ref().map(|emitter| emitter.position);
        let axis = |problem: &Problem| problem.optics.as_ref().map(|optics| optics.axis);
        self.geometry == other.geometry
            && axis(self) == axis(other)
            && position(self) == position(other)
            && self.regions.len() == other.regions.len()
            && self.regions.iter().zip(&other.regions).all(same)
    }

    /// For each region, its ε over that of `other`, if the two problems differ in nothing but
    /// these constant factors, and in a wave in the wavelength and in μ.
    pub fn factors_over(&self, other: &Problem) -> Option<Vec<Complex64>> {
        let top = |problem: &Problem| problem.substrate.as_ref().map(|substrate| substrate.top);
        let same_setting = self.has_geometry_of(other)
            && (&self.emitter, top(self)) == (&other.emitter, top(other))
            && (&self.boundaries, &self.field) == (&other.boundaries, &other.field)
            && (&self.wave, self.periodic.is_some()) == (&other.wave, other.periodic.is_some())
            && self.optics == other.optics
            && (&self.solver, &self.probes) == (&other.solver, &other.probes);
        let uses_exact =
            (self.boundaries.iter()).any(|entry| entry.condition == Condition::DirichletExact);
        let factor = |(new, old): (&Region, &Region)| {
            let same_source = (&new.source, &new.reaction) == (&old.source, &old.reaction)
                && (new.source.is_some()
                    || (&new.epsilon, &new.exact) == (&old.epsilon, &old.exact));
            let same_data = same_setting && same_source && (!uses_exact || new.exact == old.exact);
            new.epsilon.ratio(&old.epsilon).filter(|_| same_data)
        };
        self.regions
            .iter()
            .zip(&other.regions)
            .map(factor)
            .collect()
    }
}
