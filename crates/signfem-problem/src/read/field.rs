//! `[field]` and `[substrate]`, and what cannot go with them or with solids.

use super::Result;
use super::material::material;
use super::value::Table;
use crate::{Emitter, Located, Permittivity, Problem, Region, Shape, Substrate};
use std::path::PathBuf;

#[derive(Default)]
pub(super) struct Field {
    pub(super) uniform: Option<Located<Vec<f64>>>,
    pub(super) emitter: Option<Located<Emitter>>,
    pub(super) host: Option<Located<Permittivity>>,
    pub(super) substrate: Option<Located<Substrate>>,
}

/// Adds the paths of its tables to `tables`.
pub(super) fn read(root: &Table, tables: &mut Vec<PathBuf>) -> Result<Field> {
    let substrate = root.optional("substrate", |value| {
        let table = value.table(&["epsilon", "top"])?;
        let (epsilon, top) = (
            material(&table.required("epsilon")?, tables)?,
            table.required("top")?.number()?,
        );
        Ok(value.origin.holds(Substrate { epsilon, top }))
    })?;
    let Some(field) = root.get("field") else {
        return substrate.map_or(Ok(Field::default()), |substrate| {
            Err(substrate.origin.error("a substrate needs a [field]"))
        });
    };
    if root.get("boundary").is_some() {
        return Err(field.error(
            "[field] sets the condition on the boundary: remove it, or the [[boundary]] tables",
        ));
    }
    let table = field.table(&["uniform", "dipole", "host"])?;
    let host = table.optional("host", |host| material(host, tables))?;
    let Some(dipole) = table.get("dipole") else {
        let uniform = table.required("uniform")?;
        let components = uniform.point()?;
        if components.iter().all(|&component| component == 0.0) {
            return Err(uniform.must_be("a field that is not zero"));
        }
        return Ok(Field {
            uniform: Some(components),
            emitter: None,
            host,
            substrate,
        });
    };
    if table.get("uniform").is_some() {
        return Err(dipole.error("a `dipole` stands in place of `uniform`: remove one of them"));
    }
    if substrate.is_some() {
        return Err(dipole.error("a `dipole` cannot be used with a [substrate], whose reflected waves change its rates at any distance"));
    }
    let keys = dipole.table(&["position", "moment"])?;
    let (position, given) = (
        keys.required("position")?.triple()?,
        keys.required("moment")?,
    );
    let moment = given.triple()?;
    if moment == [0.0; 3] {
        return Err(given.must_be("a vector that is not zero"));
    }
    let emitter = dipole.origin.holds(Emitter { position, moment });
    Ok(Field {
        uniform: None,
        emitter: Some(emitter),
        host,
        substrate,
    })
}

pub(super) fn check(problem: &Problem) -> Result<()> {
    if let Some(substrate) = &problem.substrate {
        (problem.host.iter().chain([&substrate.epsilon]))
            .try_for_each(|epsilon| constant(epsilon, "a substrate"))?;
    }
    if let Some(emitter) = &problem.emitter {
        if problem.wavelength.is_none() {
            return Err(emitter.origin.error("an emitter's rates need `unit` at the top of the file, and a `wavelength` under [parameters]"));
        }
        if problem.is_revolved() && emitter.position[..2] != [0.0; 2] {
            return Err(emitter.origin.error("with solids the emitter lies on the z axis; anywhere else it needs a 3D mesh, named as `file` under [mesh]"));
        }
        plain(problem, "an emitter")?;
    }
    if !problem.is_revolved() {
        return Ok(());
    }
    let mut shapes = problem.regions.iter().flat_map(|region| &region.shapes);
    if let Some(flat) = shapes.find(|shape| !matches!(shape.value, Shape::Revolved(_))) {
        return Err(flat.origin.error("this outline cannot stand among solids: to turn it about the axis, write { revolve = { … } }"));
    }
    if let Some(hole) = problem.geometry.holes.first() {
        return Err(hole.shapes[0]
            .origin
            .error("solids cannot have holes: for a cavity, use a region with its own epsilon"));
    }
    if let Some(region) = problem.regions.iter().rfind(|region| region.z.is_some()) {
        return Err(region
            .name
            .origin
            .error("a solid has its own extent: remove `z`"));
    }
    if !problem.is_open() {
        return Err(problem.origin.error("solids of revolution need a [field]; with [[boundary]] conditions they need a 3D mesh file"));
    }
    plain(problem, "solids of revolution")
}

fn constant(epsilon: &Located<Permittivity>, with: &str) -> Result<()> {
    match &epsilon.value {
        Permittivity::Scalar(scalar) if scalar.constant().is_some() => Ok(()),
        _ => Err(epsilon.origin.error(format!(
            "with {with}, this epsilon cannot be a matrix, or vary in space"
        ))),
    }
}

/// Refuses all but a constant scalar ε in each region.
fn plain(problem: &Problem, with: &str) -> Result<()> {
    for region in &problem.regions {
        constant(&region.epsilon, with)?;
        without_sources(region, with)?;
    }
    Ok(())
}

pub(super) fn without_sources(region: &Region, with: &str) -> Result<()> {
    if region.exact.is_some() || region.source(3).constant() != Some(0.0.into()) {
        return Err(region.name.origin.error(format!(
            "with {with}, a region cannot have `source` or `exact`"
        )));
    }
    Ok(())
}
