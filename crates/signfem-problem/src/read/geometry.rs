//! `[mesh]`, `[[hole]]` and shapes.

use super::Result;
use super::extent::Extent;
use super::shape::shapes;
use super::value::{Table, Value, positive};
use crate::{Geometry, Hole, Located, MeshSource, Origin, Overrides, Region, Sizes};

/// The cells across the shapes of an automatic mesh, before it is refined.
const FIRST_CELLS: f64 = 6.0;

/// Whether nothing is said about the mesh, so that signfem chooses it.
pub(super) fn is_automatic(root: &Table, overrides: &Overrides) -> bool {
    root.get("mesh").is_none() && overrides.mesh.is_none() && overrides.size.is_none()
}

pub(super) fn read(root: &Table, regions: &[Region], overrides: &Overrides) -> Result<Geometry> {
    let mesh = root.section("mesh", &["size", "interface_size", "file", "refine"])?;
    let hole = |table: &Table| {
        Ok(Hole {
            name: table
                .optional("name", Value::text)?
                .unwrap_or("hole")
                .into(),
            shapes: shapes(&table.required("shape")?)?,
            z: table.optional("z", z_range)?,
        })
    };
    let holes = root
        .sections("hole", &["name", "shape", "z"])?
        .iter()
        .map(hole)
        .collect::<Result<Vec<_>>>()?;
    let extruded = regions.iter().any(|region| region.z.is_some());
    if let Some(hole) = holes.iter().find(|hole| hole.z.is_some() && !extruded) {
        return Err(hole.shapes[0]
            .origin
            .error("this hole has a range of `z`, but no region has one"));
    }
    let refine = mesh.optional("refine", |value| Ok(value.origin.holds(value.count()?)))?;
    let refine = overrides
        .refine
        .map(|count| Origin::named("--refine").holds(count))
        .or(refine);
    let automatic =
        is_automatic(root, overrides).then(|| Extent::of(regions, &holes).diameter() / FIRST_CELLS);
    Ok(Geometry {
        source: source(&mesh, regions, !holes.is_empty(), automatic, overrides)?,
        refine: refine.unwrap_or(mesh.origin.holds(0)),
        holes,
    })
}

fn source(
    mesh: &Table,
    regions: &[Region],
    holes: bool,
    automatic: Option<f64>,
    overrides: &Overrides,
) -> Result<Located<MeshSource>> {
    let size = mesh.optional("size", |value| Ok(value.origin.holds(value.positive()?)))?;
    let interface_size = mesh.optional("interface_size", Value::positive)?;
    let shapeless = regions.iter().find(|region| region.shapes.is_empty());
    let option = Origin::named("--size");
    let asks_for_mesher = size.is_some()
        || interface_size.is_some()
        || holes
        || regions
            .iter()
            .any(|region| region.size.is_some() || region.z.is_some());
    let size = match (&overrides.mesh, mesh.get("file"), overrides.size) {
        (Some(path), _, None) => {
            return Ok(Origin::named("--mesh").holds(MeshSource::File(path.clone())));
        }
        (None, Some(file), None) if asks_for_mesher => {
            return Err(file.error(
                "a mesh file is used as it is: remove `file`, or the sizes, holes and ranges of `z`",
            ));
        }
        (None, Some(file), None) => return Ok(file.origin.holds(MeshSource::File(file.path()?))),
        (path, file, Some(_)) if path.is_some() || (file.is_some() && shapeless.is_some()) => {
            return Err(
                option.error("the size of a mesh file cannot be set; `--refine 1` halves it")
            );
        }
        (_, _, Some(size)) => option.holds(positive("size", size, &option)?),
        (None, None, None) => size
            .or(automatic.map(|size| mesh.origin.holds(size)))
            .ok_or_else(|| {
                mesh.origin
                    .error("[mesh] needs a `size` for the shapes, or a mesh `file`")
            })?,
    };
    if let Some(Region { name, .. }) = shapeless {
        let message = format!(
            "region `{}` needs a `shape`, since there is no mesh file",
            name.value
        );
        return Err(name.origin.error(message));
    }
    Ok(size.origin.holds(MeshSource::Shapes(Sizes {
        size: size.value,
        interface_size,
    })))
}

pub(super) fn z_range(value: &Value) -> Result<[f64; 2]> {
    let [from, to] = value.pair()?;
    (from < to)
        .then_some([from, to])
        .ok_or_else(|| value.must_be("[from, to], with from below to"))
}
