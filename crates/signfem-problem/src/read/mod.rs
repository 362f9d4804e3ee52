//! From the document to the scene, table by table.

mod boundary;
mod context;
mod continuation;
mod distribution;
mod material;
mod meshing;
mod optics;
mod parameters;
mod region;
mod shape;
mod solver;
mod surroundings;
mod value;

use crate::document::Document;
use crate::origin::Result;
use crate::scene::dispersion::{Dispersion, Light};
use crate::scene::parts::Readout;
use crate::scene::{Fed, Feed, Scene};
use crate::{FORMAT, Overrides, ProblemError, Unit};
use context::Context;
use std::sync::Arc;
use value::{Table, Value, positive};

const KEYS: &[&str] = &[
    "format",
    "unit",
    "parameters",
    "distribution",
    "mesh",
    "region",
    "hole",
    "boundary",
    "field",
    "substrate",
    "layer",
    "periodic",
    "wave",
    "solver",
    "output",
];

/// A scene, and the one parameter that differs from its.
type Earlier<'a> = Option<(&'a Scene, &'a str)>;

impl Scene {
    /// The scene at another value of a parameter. Only the parts that it feeds are evaluated again.
    pub fn with(&self, parameter: &str, value: f64) -> std::result::Result<Self, ProblemError> {
        let overrides = self.overrides.clone().set(parameter, value);
        Self::read(self.document.clone(), overrides, Some((self, parameter)))
    }

    pub(crate) fn read(
        document: Arc<Document>,
        overrides: Overrides,
        earlier: Earlier,
    ) -> Result<Self> {
        let mut context = Context::new(&document);
        let root = Table::root(&context)?;
        // The version comes first, since a later format may have keys that this one lacks.
        if let Some(format) = root.get("format")
            && format.count()? != FORMAT as usize
        {
            return Err(format.error(format!(
                "this version of signfem reads only format {FORMAT}"
            )));
        }
        root.allow(KEYS)?;
        let undeclared;
        (context.parameters, undeclared) = parameters::read(&root, &overrides)?;

        let (root, given) = (&Table::root(&context)?, &overrides);
        let light = part(root, earlier, |scene| &scene.light, || light(root))?;
        let bodies = part(
            root,
            earlier,
            |scene| &scene.bodies,
            || region::read_all(root),
        )?;
        let surroundings = part(
            root,
            earlier,
            |scene| &scene.surroundings,
            || surroundings::read(root, &bodies),
        )?;
        let meshing = part(
            root,
            earlier,
            |scene| &scene.meshing,
            || meshing::read(root, &bodies, given),
        )?;
        let readout = part(
            root,
            earlier,
            |scene| &scene.readout,
            || readout(root, surroundings.host.is_some()),
        )?;
        let defaults = match *meshing.source {
            Some(_) => solver::GIVEN_MESH,
            None if bodies.iter().any(|body| body.z.is_some()) => solver::AUTOMATIC_SOLID,
            None => solver::AUTOMATIC_PLANE,
        };
        let solver = part(
            root,
            earlier,
            |scene| &scene.solver,
            || solver::read(root, given, &defaults),
        )?;
        let spreads = part(
            root,
            earlier,
            |scene| &scene.spreads,
            || distribution::read(root),
        )?;
        let scene = Self {
            spreads,
            document,
            overrides,
            light,
            bodies,
            surroundings,
            meshing,
            solver,
            readout,
        };
        let has_table = (scene.media()).any(|medium| matches!(**medium, Dispersion::Table(_)));
        match undeclared.filter(|_| !has_table && scene.light.unit.is_none()) {
            Some(error) => Err(error),
            None => Ok(scene),
        }
    }
}

/// The `earlier` scene's part, unless the parameter feeds it. So `read` may take no number from another part.
fn part<T: Clone>(
    root: &Table,
    earlier: Earlier,
    of: fn(&Scene) -> &Fed<T>,
    read: impl FnOnce() -> Result<T>,
) -> Result<Fed<T>> {
    match earlier {
        Some((scene, parameter)) if !of(scene).feeds.contains_key(parameter) => {
            Ok(of(scene).clone())
        }
        _ => root.context.noting(read),
    }
}

fn readout(root: &Table, has_host: bool) -> Result<Readout> {
    // The host that signfem draws reaches to the probes.
    let feed = if has_host { Feed::Geometry } else { Feed::Data };
    let keys = ["probes", "side", "surface", "aperture", "aperture_below"];
    let table = root.section("output", &keys)?.feeding(feed);
    let aperture = |key| table.optional(key, |value| Ok(value.origin.holds(value.positive()?)));
    let probes = table.optional("probes", |probes| {
        probes.list()?.iter().map(Value::point).collect()
    })?;
    Ok(Readout {
        probes: probes.unwrap_or_default(),
        side: table.optional("side", Value::name)?,
        surface: table.optional("surface", Value::name)?,
        apertures: [aperture("aperture")?, aperture("aperture_below")?],
    })
}

fn light(root: &Table) -> Result<Light> {
    let unit = root.optional("unit", |value| {
        Unit::named(value.text()?)
            .ok_or_else(|| value.must_be("\"nm\", \"µm\" or \"um\", \"mm\" or \"m\""))
    })?;
    let wavelength = parameters::wavelength(root.context);
    if let Some(wavelength) = wavelength.filter(|_| unit.is_some()) {
        positive("wavelength", wavelength, &root.origin)?;
    }
    Ok(Light { wavelength, unit })
}
