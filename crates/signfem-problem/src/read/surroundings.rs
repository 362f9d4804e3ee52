//! `[field]`, `[wave]`, `[periodic]` and `[substrate]`.

use super::boundary;
use super::material::material;
use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::dispersion::Dispersion;
use crate::scene::parts::{Body, Excitation, HalfSpace, Surroundings};
use crate::{Emitter, Located, Polarization, Wave};

/// With the host.
type Driven = (Excitation, Option<Located<Dispersion>>);

pub(super) fn read(root: &Table, bodies: &[Body]) -> Result<Surroundings> {
    let (excitation, host) = match ["wave", "periodic", "field"].map(|key| root.get(key)) {
        [Some(given), ..] => wave(root, &given)?,
        [_, Some(given), _] => (periodic(root, &given)?, None),
        [.., Some(given)] => field(root, &given)?,
        _ => (
            Excitation::Boundaries(boundary::read_all(root, bodies)?),
            None,
        ),
    };
    let substrate = root.optional("substrate", |value| {
        let table = value.table(&["epsilon", "top"])?;
        let (epsilon, top) = (
            medium(&table.required("epsilon")?)?,
            table.required("top")?.number()?,
        );
        match excitation {
            Excitation::Boundaries(_) => Err(value.error("a substrate needs a [field]")),
            _ => Ok(value.origin.holds(HalfSpace { epsilon, top })),
        }
    })?;
    Ok(Surroundings {
        excitation,
        host,
        substrate,
    })
}

fn medium(value: &Value) -> Result<Located<Dispersion>> {
    material(&value.feeding(Feed::Medium))
}

fn wave(root: &Table, wave: &Value) -> Result<Driven> {
    for (key, table, reason) in [
        ("field", "[field]", "which is its limit for small particles"),
        (
            "substrate",
            "[substrate]",
            "since its open boundary is exact in one host only",
        ),
        (
            "periodic",
            "[periodic]",
            "since its open boundary is exact for a single wire only",
        ),
        ("boundary", "[[boundary]]", "since its domain is open"),
        (
            "hole",
            "[[hole]]",
            "since it has no walls: for a cavity, use a region with its own epsilon",
        ),
    ] {
        if root.get(key).is_some() {
            return Err(wave.error(format!("[wave] cannot be used with {table}, {reason}")));
        }
    }
    let table = wave
        .table(&["direction", "polarization", "host"])?
        .feeding(Feed::Data);
    let given = table.required("direction")?;
    let direction = match given.point()?[..] {
        [x, y] | [x, y, 0.0] if x != 0.0 || y != 0.0 => [x / x.hypot(y), y / x.hypot(y)],
        _ => return Err(given.must_be("a direction in the plane, such as [1, 0]")),
    };
    let given = table.required("polarization")?;
    let polarization = match given.text()? {
        "in-plane" => Polarization::InPlane,
        "axial" => Polarization::Axial,
        _ => return Err(given.must_be("\"in-plane\" or \"axial\", for where E points")),
    };
    let wave = wave.origin.holds(Wave {
        direction,
        polarization,
    });
    Ok((Excitation::Wave(wave), table.optional("host", medium)?))
}

fn periodic(root: &Table, periodic: &Value) -> Result<Excitation> {
    periodic.table(&[])?;
    for (key, table) in [
        ("field", "[field]"),
        ("substrate", "[substrate]"),
        ("boundary", "[[boundary]]"),
    ] {
        if root.get(key).is_some() {
            return Err(periodic.error(format!(
                "[periodic] joins the cell's faces and applies a field along each axis, so it cannot be used with {table}"
            )));
        }
    }
    Ok(Excitation::Periodic(periodic.origin.clone()))
}

fn field(root: &Table, field: &Value) -> Result<Driven> {
    if root.get("boundary").is_some() {
        return Err(field.error(
            "[field] sets the condition on the boundary: remove it, or the [[boundary]] tables",
        ));
    }
    let table = field.table(&["uniform", "dipole", "host"])?;
    let host = table.optional("host", medium)?;
    let Some(dipole) = table.get("dipole") else {
        let uniform = table.required("uniform")?.feeding(Feed::Data);
        let components = uniform.point()?;
        if components.iter().all(|&component| component == 0.0) {
            return Err(uniform.must_be("a field that is not zero"));
        }
        return Ok((Excitation::Uniform(components), host));
    };
    if table.get("uniform").is_some() {
        return Err(dipole.error("a `dipole` stands in place of `uniform`: remove one of them"));
    }
    if root.get("substrate").is_some() {
        return Err(dipole.error("a `dipole` cannot be used with a [substrate], whose reflected waves change its rates at any distance"));
    }
    let keys = dipole.table(&["position", "moment"])?;
    // The mesh is refined towards the position.
    let position = keys.required("position")?.triple()?;
    let given = keys.required("moment")?.feeding(Feed::Data);
    let moment = given.triple()?;
    if moment == [0.0; 3] {
        return Err(given.must_be("a vector that is not zero"));
    }
    Ok((
        Excitation::Emitter(dipole.origin.holds(Emitter { position, moment })),
        host,
    ))
}
