//! `[mesh]` and `[[hole]]`.

use super::shape::forms;
use super::value::{Table, Value, positive};
use crate::origin::Result;
use crate::scene::parts::{Body, Meshing};
use crate::scene::solid::{OFF_Z, flattened};
use crate::{Axis, Hole, Located, MeshSource, Origin, Overrides, Sizes};

pub(super) fn read(root: &Table, regions: &[Body], overrides: &Overrides) -> Result<Meshing> {
    let mesh = root.section("mesh", &["size", "interface_size", "file", "refine"])?;
    let hole = |table: &Table| {
        Ok(Hole {
            name: table
                .optional("name", Value::text)?
                .unwrap_or("hole")
                .into(),
            shapes: flattened(&forms(&table.required("shape")?)?, Axis::Z, OFF_Z)?,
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
    let refine = mesh.optional("refine", |value| {
        Ok(value
            .origin
            .holds(value.overridden(overrides.refine.is_some()).count()?))
    })?;
    let refine = overrides
        .refine
        .map(|count| Origin::named("--refine").holds(count))
        .or(refine);
    let is_automatic = root.get("mesh").is_none();
    Ok(Meshing {
        source: source(&mesh, regions, !holes.is_empty(), is_automatic, overrides)?,
        refine: refine.unwrap_or(mesh.origin.holds(0)),
        holes,
    })
}

fn source(
    mesh: &Table,
    regions: &[Body],
    holes: bool,
    is_automatic: bool,
    overrides: &Overrides,
) -> Result<Located<Option<MeshSource>>> {
    let is_overridden = overrides.size.is_some() || overrides.mesh.is_some();
    let size = mesh.optional("size", |value| {
        Ok(value
            .origin
            .holds(Some(value.overridden(is_overridden).positive()?)))
    })?;
    let interface_size = mesh.optional("interface_size", Value::positive)?;
    let shapeless = regions.iter().find(|region| region.forms.is_empty());
    let option = Origin::named("--size");
    let asks_for_mesher = size.is_some()
        || interface_size.is_some()
        || holes
        || regions
            .iter()
            .any(|region| region.size.is_some() || region.z.is_some());
    let size = match (&overrides.mesh, mesh.get("file"), overrides.size) {
        (Some(path), _, None) => {
            return Ok(Origin::named("--mesh").holds(Some(MeshSource::File(path.clone()))));
        }
        (None, Some(file), None) if asks_for_mesher => {
            return Err(file.error(
                "a mesh file is used as it is: remove `file`, or the sizes, holes and ranges of `z`",
            ));
        }
        (None, Some(file), None) => {
            return Ok(file.origin.holds(Some(MeshSource::File(file.path()?))));
        }
        (path, file, Some(_)) if path.is_some() || (file.is_some() && shapeless.is_some()) => {
            return Err(
                option.error("the size of a mesh file cannot be set; `--refine 1` halves it")
            );
        }
        (_, _, Some(size)) => option.holds(Some(positive("size", size, &option)?)),
        (None, None, None) => size
            .or(is_automatic.then(|| mesh.origin.holds(None)))
            .ok_or_else(|| {
                mesh.origin
                    .error("[mesh] needs a `size` for the shapes, or a mesh `file`")
            })?,
    };
    if let Some(Body { name, .. }) = shapeless {
        let message = format!(
            "region `{}` needs a `shape`, since there is no mesh file",
            name.value
        );
        return Err(name.origin.error(message));
    }
    Ok(size.origin.holds(size.map(|size| {
        MeshSource::Shapes(Sizes {
            size,
            interface_size,
        })
    })))
}

pub(super) fn z_range(value: &Value) -> Result<[f64; 2]> {
    let [from, to] = value.pair()?;
    (from < to)
        .then_some([from, to])
        .ok_or_else(|| value.must_be("[from, to], with from below to"))
}
