//! From the TOML document to the problem, table by table.

mod boundary;
mod extent;
mod geometry;
mod host;
mod parameters;
mod region;
mod solver;
mod syntax;
mod value;

use crate::{FORMAT, MeshSource, Overrides, Problem, ProblemError, ProblemFile};
use value::{Context, Table};

type Result<T> = std::result::Result<T, ProblemError>;

const KEYS: [&str; 9] = [
    "format",
    "parameters",
    "mesh",
    "region",
    "hole",
    "boundary",
    "field",
    "solver",
    "output",
];

pub(crate) fn problem(file: &ProblemFile, overrides: &Overrides) -> Result<Problem> {
    let document = syntax::parse(file)?;
    let mut context = Context::new(file);
    let root = Table::root(&context, &document);
    // The version comes first, since a later format may have keys that this one lacks.
    if let Some(format) = root.get("format")
        && format.count()? != FORMAT as usize
    {
        return Err(format.error(format!(
            "this version of signfem reads only format {FORMAT}"
        )));
    }
    root.allow(&KEYS)?;
    let (scope, undeclared) = parameters::read(&root, overrides)?;
    context.scope = scope;

    let root = Table::root(&context, &document);
    let mut tables = Vec::new();
    let mut regions = region::read_all(&root, &mut tables)?;
    let host = (root.section("field", &boundary::FIELD_KEYS)?)
        .optional("host", |host| region::material(host, &mut tables))?;
    if let Some(error) = undeclared.filter(|_| tables.is_empty()) {
        return Err(error);
    }
    let mut geometry = geometry::read(&root, &regions, overrides)?;
    let mut inputs = [vec![file.source.path.clone()], tables].concat();
    if let MeshSource::File(path) = &*geometry.source {
        inputs.push(path.clone());
    }
    let probes = root
        .section("output", &["probes"])?
        .optional("probes", |probes| {
            probes.list()?.iter().map(|probe| probe.point()).collect()
        })?;
    let probes: Vec<_> = probes.unwrap_or_default();
    if let Some(host) = &host {
        host::surround(host, &mut regions, &mut geometry, &probes)?;
    }
    let defaults = match geometry::is_automatic(&root, overrides) {
        false => solver::GIVEN_MESH,
        true if regions.iter().any(|region| region.z.is_some()) => solver::AUTOMATIC_SOLID,
        true => solver::AUTOMATIC_PLANE,
    };
    let stem = file.source.path.file_stem();
    Ok(Problem {
        name: stem.map_or("problem".into(), |stem| stem.to_string_lossy().into()),
        origin: file.source.whole(),
        boundaries: boundary::read_all(&root, &regions)?,
        field: boundary::read_field(&root)?,
        solver: solver::read(&root, overrides, &defaults)?,
        probes,
        host,
        geometry,
        regions,
        inputs,
    })
}
