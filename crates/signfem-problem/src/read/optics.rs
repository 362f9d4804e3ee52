//! `[wave]` in 3D, and `[[layer]]`.

use super::material::{material, permeability};
use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::parts::{Body, Excitation, Film, HalfSpace};
use crate::scene::solid::Form;
use crate::{Illumination, Located, Polarized};

pub(super) const KEYS: [&str; 5] = ["direction", "polarization", "dipole", "host", "host_mu"];

/// Whether a `[wave]` on these `bodies` is in 3D.
pub(super) fn is_in_space(bodies: &[Body]) -> bool {
    let mut forms = bodies.iter().flat_map(|body| &body.forms);
    bodies.is_empty() || forms.any(|form| matches!(**form, Form::Solid(_)))
}

pub(super) fn excitation(table: &Table) -> Result<Excitation> {
    let light = match table.get("dipole") {
        Some(dipole) => emitter(table, &dipole)?,
        None => Illumination::Wave {
            direction: (table.required("direction")?.feeding(Feed::Data)).direction()?,
            polarization: polarization(&table.required("polarization")?.feeding(Feed::Data))?,
        },
    };
    Ok(Excitation::Light(
        table.origin.holds(light),
        permeability(table, "host_mu")?,
    ))
}

fn polarization(given: &Value) -> Result<Located<Polarized>> {
    Ok(given.origin.holds(match given.as_str().map(str::trim) {
        Some("s") => Polarized::S,
        Some("p") => Polarized::P,
        Some(_) => return Err(given.must_be("\"s\", \"p\" or a vector such as [1, 0, 0], in 3D")),
        None => Polarized::Along(given.complex_vector()?),
    }))
}

fn emitter(table: &Table, dipole: &Value) -> Result<Illumination> {
    if let Some(other) = table.get("direction").or(table.get("polarization")) {
        return Err(other.error(format!(
            "a `dipole` stands in place of a plane wave: remove it, or `{}`",
            other.key
        )));
    }
    let keys = dipole.table(&["position", "moment"])?;
    let position = keys.required("position")?;
    Ok(Illumination::Emitter {
        position: position.origin.holds(position.triple()?),
        moment: (keys.required("moment")?.feeding(Feed::Data)).complex_vector()?,
    })
}

pub(super) fn half_space(table: &Table) -> Result<HalfSpace> {
    Ok(HalfSpace {
        epsilon: material(&table.required("epsilon")?.feeding(Feed::Medium))?,
        mu: permeability(table, "mu")?,
        top: table.required("top")?.number()?,
    })
}

pub(super) fn layers(root: &Table) -> Result<Vec<Located<Film>>> {
    let film = |table: &Table| {
        let (under, bottom) = (half_space(table)?, table.required("bottom")?.number()?);
        if bottom > under.top {
            return Err(table.required("top")?.must_be("above `bottom`"));
        }
        Ok(table.origin.holds(Film { under, bottom }))
    };
    let tables = root.sections("layer", &["bottom", "top", "epsilon", "mu"])?;
    tables.iter().map(film).collect()
}
