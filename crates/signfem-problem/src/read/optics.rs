//! `[wave]` in 3D, and `[[layer]]`.

use super::material::{material, permeability};
use super::shape::not_negative;
use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::parts::{Body, Excitation, Film, HalfSpace};
use crate::scene::solid::Form;
use crate::{Illumination, Located, Polarized};

pub(super) const KEYS: [&str; 6] = [
    "direction",
    "polarization",
    "dipole",
    "electron",
    "host",
    "host_mu",
];

/// Whether a `[wave]` on these `bodies` is in 3D.
pub(super) fn is_in_space(bodies: &[Body]) -> bool {
    let mut forms = bodies.iter().flat_map(|body| &body.forms);
    bodies.is_empty() || forms.any(|form| matches!(**form, Form::Solid(_)))
}

pub(super) fn excitation(table: &Table) -> Result<Excitation> {
    let keys = ["electron", "dipole", "direction", "polarization"];
    let light = match &Vec::from_iter(keys.into_iter().filter_map(|key| table.get(key)))[..] {
        [first, other, ..] if first.key != "direction" => {
            return Err(other.error(format!(
                "`{}` stands in place of any other light: remove it, or `{}`",
                first.key, other.key
            )));
        }
        [only] if only.key == "electron" => electron(only)?,
        [only] if only.key == "dipole" => emitter(only)?,
        [direction, rest @ ..] if direction.is_word("average") => match rest {
            [other] if !other.is_word("unpolarized") => {
                return Err(other.error("the mean over all orientations is that over the polarizations too: remove `polarization`"));
            }
            _ => Illumination::Average,
        },
        _ => Illumination::Wave {
            direction: (table.required("direction")?.feeding(Feed::Data)).direction()?,
            polarization: polarization(&table.required("polarization")?.feeding(Feed::Data))?,
        },
    };
    Ok(Excitation::Light(
        table.origin.holds(light).into(),
        permeability(table, "host_mu")?,
    ))
}

fn polarization(given: &Value) -> Result<Located<Polarized>> {
    Ok(given.origin.holds(match given.as_str().map(str::trim) {
        Some("s") => Polarized::S,
        Some("p") => Polarized::P,
        Some("unpolarized") => Polarized::Unpolarized,
        Some(_) => {
            return Err(
                given.must_be("\"s\", \"p\", \"unpolarized\" or a vector such as [1, 0, 0], in 3D")
            );
        }
        None => Polarized::Along(given.complex_vector()?),
    }))
}

fn emitter(dipole: &Value) -> Result<Illumination> {
    let keys = dipole.table(&["position", "moment", "quantum_yield"])?;
    let (position, moment) = (
        keys.required("position")?,
        keys.required("moment")?.feeding(Feed::Data),
    );
    Ok(Illumination::Emitter {
        position: position.origin.holds(position.triple()?),
        moment: (!moment.is_word("average"))
            .then(|| moment.complex_vector())
            .transpose()?,
        quantum_yield: quantum_yield(&keys)?,
    })
}

/// That of an emitter in the host alone.
pub(super) fn quantum_yield(dipole: &Table) -> Result<f64> {
    let given = dipole.optional("quantum_yield", |value| {
        match value.feeding(Feed::Data).positive()? {
            share @ ..=1.0 => Ok(share),
            _ => Err(value.must_be("at most 1")),
        }
    })?;
    Ok(given.unwrap_or(1.0))
}

/// The beam changes only the loads.
fn electron(electron: &Value) -> Result<Illumination> {
    let keys = (electron.table(&["energy", "position", "width"])?).feeding(Feed::Data);
    let (energy, position) = (keys.required("energy")?, keys.required("position")?);
    if energy.number()? <= 0.0 {
        return Err(energy.must_be("positive, in keV: an electron at rest passes nothing"));
    }
    Ok(Illumination::Electron {
        energy: energy.origin.holds(energy.number()?),
        position: position.origin.holds(position.pair()?),
        width: keys.optional("width", not_negative)?.unwrap_or(0.0),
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
