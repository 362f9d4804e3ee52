//! `[field]`, `[wave]`, `[periodic]` and `[substrate]`.

use super::material::material;
use super::value::{Table, Value};
use super::{boundary, optics};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::dispersion::Dispersion;
use crate::scene::parts::{Body, Excitation, Surroundings};
use crate::{Emitter, Located, Polarization, Wave};

const ONLY_SOLIDS: &str = "in 3D, a [wave] needs regions whose shapes are solids of revolution";

/// A solid answers it as it does on average: a third of its square lies along z.
const OBLIQUE: [f64; 3] = [0.816_496_580_927_726, 0.0, 0.577_350_269_189_625_7];

/// With the host.
type Driven = (Excitation, Option<Located<Dispersion>>);

pub(super) fn read(root: &Table, bodies: &[Body]) -> Result<Surroundings> {
    let (excitation, host) = match ["wave", "periodic", "field"].map(|key| root.get(key)) {
        [Some(given), ..] => wave(root, &given, optics::is_in_space(bodies))?,
        [_, Some(given), _] => (periodic(root, &given)?, None),
        [.., Some(given)] => field(root, &given)?,
        _ => (
            Excitation::Boundaries(boundary::read_all(root, bodies)?),
            None,
        ),
    };
    let is_lit = matches!(excitation, Excitation::Light(..));
    let substrate = root.optional("substrate", |value| {
        let half_space = optics::half_space(&value.table(&["epsilon", "top", "mu"])?)?;
        match (&excitation, &half_space.mu) {
            (Excitation::Boundaries(_), _) => {
                Err(value.error("a substrate needs a [field] or a [wave]"))
            }
            (_, Some(mu)) if !is_lit => Err(mu
                .origin
                .error("`mu` needs a [wave]: a static field does not feel it")),
            _ => Ok(value.origin.holds(half_space)),
        }
    })?;
    let layers = optics::layers(root)?;
    if let Some(layer) = layers.first().filter(|_| !is_lit) {
        return Err(layer.origin.error(
            "a [[layer]] needs a [wave] in 3D, on solids of revolution or with a `dipole`",
        ));
    }
    let under = |keys: &[&str]| {
        (keys.iter()).try_fold(root.get("field")?, |value, key| {
            value.any_table().ok()?.get(key)
        })
    };
    let drive = under(&["uniform"]).or(under(&["dipole", "moment"]));
    Ok(Surroundings {
        average: (drive.filter(|drive| drive.is_word("average"))).map(|drive| drive.origin),
        excitation,
        host,
        substrate,
        layers,
    })
}

/// What `read` gives, unless it is the word for all directions.
fn or_average<T>(given: &Value, oblique: T, read: impl FnOnce() -> Result<T>) -> Result<T> {
    match given.as_str() {
        _ if given.is_word("average") => Ok(oblique),
        Some(_) => Err(given.must_be("a vector, or \"average\"")),
        None => read(),
    }
}

fn medium(value: &Value) -> Result<Located<Dispersion>> {
    material(&value.feeding(Feed::Medium))
}

fn wave(root: &Table, wave: &Value, is_in_space: bool) -> Result<Driven> {
    for (key, table, reason) in [
        ("field", "[field]", "which is its limit for small particles"),
        (
            "substrate",
            "[substrate]",
            "since a wire's open boundary is exact in one host only",
        ),
        (
            "periodic",
            "[periodic]",
            "since it falls on a single wire or particle",
        ),
        ("boundary", "[[boundary]]", "since its domain is open"),
        (
            "hole",
            "[[hole]]",
            "since it has no walls: for a cavity, use a region with its own epsilon",
        ),
    ] {
        if root.get(key).is_some() && !(is_in_space && key == "substrate") {
            return Err(wave.error(format!("[wave] cannot be used with {table}, {reason}")));
        }
    }
    let table = wave.table(&optics::KEYS)?;
    if is_in_space {
        let excitation = optics::excitation(&table)?;
        return Ok((excitation, Some(medium(&table.required("host")?)?)));
    }
    if let Some(value) = ["dipole", "electron", "host_mu"]
        .into_iter()
        .find_map(|key| table.get(key))
    {
        return Err(value.error(format!(
            "`{}` is for a [wave] in 3D; {ONLY_SOLIDS}",
            value.key
        )));
    }
    let table = table.feeding(Feed::Data);
    let given = table.required("direction")?;
    let direction = match given.point()?[..] {
        [x, y] | [x, y, 0.0] if x != 0.0 || y != 0.0 => [x / x.hypot(y), y / x.hypot(y)],
        _ => {
            return Err(given.must_be(&format!(
                "a direction in the plane, such as [1, 0]; {ONLY_SOLIDS}"
            )));
        }
    };
    let given = table.required("polarization")?;
    let polarization = match given.as_str() {
        Some("in-plane") => Polarization::InPlane,
        Some("axial") => Polarization::Axial,
        _ => {
            return Err(given.must_be(&format!(
                "\"in-plane\" or \"axial\", for where E points; {ONLY_SOLIDS}"
            )));
        }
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
    if let Some(electron) = field
        .any_table()
        .ok()
        .and_then(|table| table.get("electron"))
    {
        return Err(electron
            .error("an `electron` is solved with retardation: put [wave] in place of [field]"));
    }
    let table = field.table(&["uniform", "dipole", "host"])?;
    let host = table.optional("host", medium)?;
    let Some(dipole) = table.get("dipole") else {
        let uniform = table.required("uniform")?.feeding(Feed::Data);
        let components = or_average(&uniform, uniform.origin.holds(OBLIQUE.into()), || {
            uniform.point()
        })?;
        if components.iter().all(|&component| component == 0.0) {
            return Err(uniform.must_be("a field that is not zero"));
        }
        return Ok((Excitation::Uniform(components), host));
    };
    if table.get("uniform").is_some() {
        return Err(dipole.error("a `dipole` stands in place of `uniform`: remove one of them"));
    }
    if root.get("substrate").is_some() {
        return Err(dipole.error("a `dipole` cannot be used with a [substrate], whose reflected waves change its rates at any distance: put [wave] in place of [field]"));
    }
    let keys = dipole.table(&["position", "moment", "quantum_yield"])?;
    // The mesh is refined towards the position.
    let position = keys.required("position")?.triple()?;
    let given = keys.required("moment")?.feeding(Feed::Data);
    let moment = or_average(&given, OBLIQUE, || given.triple())?;
    if moment == [0.0; 3] {
        return Err(given.must_be("a vector that is not zero"));
    }
    Ok((
        Excitation::Emitter(dipole.origin.holds(Emitter {
            position,
            moment,
            quantum_yield: optics::quantum_yield(&keys)?,
        })),
        host,
    ))
}
