//! From the scene to the problem: materials at the wavelength, solids by their meridians, and the host drawn.

mod ensemble;
mod extent;
mod host;
mod optics;
mod pairs;

use crate::origin::Result;
use crate::scene::Scene;
use crate::scene::dispersion::Dispersion;
use crate::scene::parts::{Body, Excitation, HalfSpace, Meshing, Surroundings};
use crate::scene::solid::flattened;
use crate::{Axis, Geometry, Located, MeshSource, Problem, ProblemError, Region, Sizes, Substrate};
use extent::Extent;

/// The cells across the shapes of an automatic mesh, before it is refined.
const FIRST_CELLS: f64 = 6.0;

impl Scene {
    /// Checks that its parts go together, and makes the problem.
    pub fn problem(&self) -> std::result::Result<Problem, ProblemError> {
        let (light, source) = (*self.light, &self.document.source);
        let Surroundings {
            excitation,
            host,
            substrate,
            layers: _,
            average,
        } = &*self.surroundings;
        let axis = self.axis();
        let regions = self.bodies.iter().map(|body| self.region(body, axis));
        let regions: Vec<Region> = regions.collect::<Result<_>>()?;
        let half_space = |given: &Located<HalfSpace>| {
            let epsilon = light.permittivity(&given.epsilon)?;
            Ok(given.origin.holds(Substrate {
                epsilon,
                top: given.top,
                mu: light.permeability(&given.mu)?,
            }))
        };
        let substrate = substrate.as_ref().map(half_space).transpose()?;
        let host = host
            .as_ref()
            .map(|host| light.permittivity(host))
            .transpose()?;
        let tables = self.media().filter_map(|medium| match &medium.value {
            Dispersion::Table(table) => Some(table),
            _ => None,
        });
        let tables: Vec<_> = tables.collect();
        let mut inputs = vec![source.path.clone()];
        inputs.extend(tables.iter().map(|table| table.path.value.clone()));
        let (geometry, mut mesh_file) = (geometry(&self.meshing, &regions), None);
        if let MeshSource::File(path) = &*geometry.source {
            inputs.push(path.clone());
            mesh_file = (self.document.mesh.clone()).filter(|mesh| mesh.path() == path);
        }
        let stem = source.path.file_stem();
        let mut problem = Problem {
            name: stem.map_or("problem".into(), |stem| stem.to_string_lossy().into()),
            origin: source.whole(),
            boundaries: Vec::new(),
            field: None,
            emitter: None,
            is_averaged: average.is_some(),
            wave: None,
            optics: self.optics(axis.0)?,
            periodic: None,
            unit: light.unit,
            wavelength: light.unit.and(light.wavelength),
            solver: (*self.solver).clone(),
            probes: self.readout.probes.clone(),
            side: self.readout.side.clone(),
            surface: self.readout.surface.clone(),
            tables: light.understood(&tables, &source.whole())?,
            ensemble: self.ensemble()?,
            measured: light.all_measured(self.media())?,
            dispersions: self.dispersions(),
            substrate,
            host,
            geometry,
            mesh_file,
            regions,
            inputs,
        };
        match excitation.clone() {
            Excitation::Boundaries(entries) => problem.boundaries = entries,
            Excitation::Uniform(field) => problem.field = Some(field),
            Excitation::Emitter(emitter) => problem.emitter = Some(emitter),
            Excitation::Wave(wave) => problem.wave = Some(wave),
            Excitation::Light(..) => {}
            Excitation::Periodic(origin) => problem.periodic = Some(origin),
        }
        pairs::check(&problem)?;
        pairs::average(&problem, average.as_ref())?;
        if problem.optics.is_none() {
            if let Some(aperture) = self.readout.apertures.iter().flatten().next() {
                return Err(aperture.origin.error("an aperture needs a [wave] in 3D"));
            }
            host::surround(&mut problem)?;
        }
        pairs::names(&problem)?;
        Ok(problem)
    }

    fn region(&self, body: &Body, (axis, reason): (Axis, &str)) -> Result<Region> {
        let Body {
            name,
            forms,
            size,
            z,
            epsilon,
            reaction,
            mu,
            source,
            exact,
        } = body.clone();
        Ok(Region {
            epsilon: self.light.permittivity(&epsilon)?,
            shapes: flattened(&forms, axis, reason)?,
            name,
            size,
            z,
            reaction,
            mu: self.light.permeability(&mu)?,
            source,
            exact,
        })
    }
}

fn geometry(meshing: &Meshing, regions: &[Region]) -> Geometry {
    let Meshing {
        source,
        refine,
        holes,
    } = meshing.clone();
    let automatic = || {
        MeshSource::Shapes(Sizes {
            size: Extent::of(regions, &holes).diameter() / FIRST_CELLS,
            interface_size: None,
        })
    };
    Geometry {
        source: source.origin.holds(source.value.unwrap_or_else(automatic)),
        refine,
        holes,
    }
}
