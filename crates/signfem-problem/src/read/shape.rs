//! Shapes: outlines in the plane, and solids.

use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::solid::{Form, Solid, polygon};
use crate::{Located, Origin, Shape};

const OUTLINES: [&str; 5] = ["rectangle", "circle", "ellipse", "sector", "polygon"];
const SOLIDS: [&str; 7] = [
    "sphere", "spheroid", "capsule", "cylinder", "cone", "torus", "revolve",
];

/// One shape or a list of them.
pub(super) fn forms(value: &Value) -> Result<Vec<Located<Form>>> {
    let items = value.one_or_many();
    if items.is_empty() {
        return Err(value.must_be("a shape, or a list of at least one"));
    }
    let form = |item: &Value| {
        let (origin, body) = only_entry(item, &[&OUTLINES[..], &SOLIDS].concat())?;
        Ok(origin.holds(if SOLIDS.contains(&body.key) {
            Form::Solid(solid(&body)?)
        } else {
            Form::Outline(outline(&body)?)
        }))
    };
    items.iter().map(form).collect()
}

fn only_entry<'a>(value: &Value<'a>, kinds: &[&str]) -> Result<(Origin, Value<'a>)> {
    match &value.table(kinds)?.entries()[..] {
        [entry] => Ok(entry.clone()),
        _ => Err(value.must_be(&format!(
            "exactly one of {}, or a list of such",
            kinds.join(", ")
        ))),
    }
}

fn radius(table: &Table) -> Result<f64> {
    table.required("radius")?.positive()
}

fn outline(body: &Value) -> Result<Shape> {
    let center = |table: &Table| table.required("center")?.pair();
    let corners = |list: &Value| {
        list.list()?
            .iter()
            .map(Value::pair)
            .collect::<Result<Vec<_>>>()
    };
    Ok(match body.key {
        "rectangle" => {
            let table = body.table(&["from", "to", "rounding"])?;
            let (from, to) = (
                table.required("from")?.pair()?,
                table.required("to")?.pair()?,
            );
            match rounding(&table)? {
                0.0 => Shape::Rectangle { from, to },
                radius => Shape::Rounded {
                    corners: vec![from, [to[0], from[1]], to, [from[0], to[1]]],
                    radius,
                },
            }
        }
        "circle" => {
            let table = body.table(&["center", "radius"])?;
            Shape::Circle {
                center: center(&table)?,
                radius: radius(&table)?,
            }
        }
        "ellipse" => {
            let table = body.table(&["center", "radii"])?;
            let radii = table.required("radii")?.pair_of(Value::positive)?;
            Shape::Ellipse {
                center: center(&table)?,
                radii,
            }
        }
        "sector" => {
            let table = body.table(&["center", "radius", "degrees"])?;
            let degrees = table.required("degrees")?.pair()?;
            Shape::Sector {
                center: center(&table)?,
                radius: radius(&table)?,
                degrees,
            }
        }
        _ if body.is_table() => {
            let table = body.table(&["corners", "rounding"])?;
            polygon(corners(&table.required("corners")?)?, rounding(&table)?)
        }
        _ => Shape::Polygon(corners(body)?),
    })
}

pub(super) fn not_negative(value: &Value) -> Result<f64> {
    let number = value.number()?;
    (number >= 0.0)
        .then_some(number)
        .ok_or_else(|| value.must_be("positive or zero"))
}

fn rounding(table: &Table) -> Result<f64> {
    Ok(table.optional("rounding", not_negative)?.unwrap_or(0.0))
}

fn solid(body: &Value) -> Result<Solid> {
    let place = |table: &Table, key| {
        let value = table.required(key)?;
        Ok(value.origin.holds(value.triple()?))
    };
    let ends = |table: &Table| Ok([place(table, "from")?, place(table, "to")?]);
    let radii = |table: &Table| table.required("radii")?.pair_of(Value::positive);
    Ok(match body.key {
        "sphere" => {
            let table = body.table(&["center", "radius"])?;
            Solid::sphere(place(&table, "center")?, radius(&table)?)
        }
        "spheroid" => {
            let table = body.table(&["center", "radii"])?;
            let (center, radii) = (place(&table, "center")?, radii(&table)?);
            let outline = Shape::Ellipse {
                center: [0.0; 2],
                radii,
            };
            Solid::upright(center, outline)
        }
        "torus" => {
            let table = body.table(&["center", "radii"])?;
            let (center, [ring, tube]) = (place(&table, "center")?, radii(&table)?);
            let outline = Shape::Circle {
                center: [ring, 0.0],
                radius: tube,
            };
            Solid::upright(center, outline)
        }
        "capsule" => {
            let table = body.table(&["from", "to", "radius"])?;
            let (ends, radius) = (ends(&table)?, radius(&table)?);
            Solid::frustum(ends, [radius; 2], radius, radius)
        }
        "cylinder" => {
            let table = body.table(&["from", "to", "radius", "rounding"])?;
            Solid::frustum(ends(&table)?, [radius(&table)?; 2], rounding(&table)?, 0.0)
        }
        "cone" => {
            let table = body.table(&["from", "to", "radii", "rounding"])?;
            let (ends, radii) = (ends(&table)?, table.required("radii")?);
            Solid::frustum(ends, radii.pair_of(not_negative)?, rounding(&table)?, 0.0)
        }
        _ => Solid::upright(
            body.origin.holds([0.0; 3]),
            outline(&only_entry(body, &OUTLINES)?.1)?,
        ),
    })
}

/// Turns each of the `forms` about its own centre.
pub(super) fn rotate(forms: &mut [Located<Form>], rotation: &Value) -> Result<()> {
    let table = rotation.table(&["axis", "degrees"])?;
    let (axis, degrees) = (
        table.required("axis")?.direction()?,
        table.required("degrees")?.number()?,
    );
    if forms.is_empty() {
        return Err(rotation.error("`rotation` turns a `shape`, and this region has none"));
    }
    for form in forms {
        let Form::Solid(solid) = &mut form.value else {
            return Err(rotation.error("`rotation` turns solids, and this region has an outline"));
        };
        solid.turn(&axis, degrees);
    }
    Ok(())
}
