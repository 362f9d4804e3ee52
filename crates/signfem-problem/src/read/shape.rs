//! Shapes: outlines in the plane, and solids on the z axis.

use super::Result;
use super::value::{Table, Value};
use crate::{Located, Shape};

const OUTLINES: [&str; 5] = ["rectangle", "circle", "ellipse", "sector", "polygon"];
const SOLIDS: [&str; 7] = [
    "sphere", "spheroid", "capsule", "cylinder", "cone", "torus", "revolve",
];

/// One shape or a list of them.
pub(super) fn shapes(value: &Value) -> Result<Vec<Located<Shape>>> {
    let items = value.one_or_many();
    if items.is_empty() {
        return Err(value.must_be("a shape, or a list of at least one"));
    }
    items
        .iter()
        .map(|item| shape(item, &[&OUTLINES[..], &SOLIDS].concat()))
        .collect()
}

fn shape(value: &Value, kinds: &[&str]) -> Result<Located<Shape>> {
    let [(origin, body)] = &value.table(kinds)?.entries()[..] else {
        return Err(value.must_be(&format!(
            "exactly one of {}, or a list of such",
            kinds.join(", ")
        )));
    };
    Ok(origin.holds(if SOLIDS.contains(&body.key) {
        Shape::Revolved(meridian(body)?.into())
    } else {
        outline(body)?
    }))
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
        _ if body.raw.is_table() => {
            let table = body.table(&["corners", "rounding"])?;
            polygon(corners(&table.required("corners")?)?, rounding(&table)?)
        }
        _ => Shape::Polygon(corners(body)?),
    })
}

fn not_negative(value: &Value) -> Result<f64> {
    let number = value.number()?;
    (number >= 0.0)
        .then_some(number)
        .ok_or_else(|| value.must_be("positive or zero"))
}

fn rounding(table: &Table) -> Result<f64> {
    Ok(table.optional("rounding", not_negative)?.unwrap_or(0.0))
}

fn polygon(corners: Vec<[f64; 2]>, radius: f64) -> Shape {
    if radius == 0.0 {
        Shape::Polygon(corners)
    } else {
        Shape::Rounded { corners, radius }
    }
}

/// The z of a point that must lie on the axis.
fn height(table: &Table, key: &'static str) -> Result<f64> {
    let value = table.required(key)?;
    let [x, y, z] = value.triple()?;
    (x.hypot(y) <= 1e-12 * z.abs()).then_some(z).ok_or_else(|| {
        value.error(
            "solids lie on the z axis, so x and y must be 0 here; turn the field, not the particle. For particles \
             with no common axis, make a 3D mesh that holds some of the host, as with Gmsh, and name it as `file` under [mesh]",
        )
    })
}

/// The solid's section through the axis, on both sides of it.
fn meridian(body: &Value) -> Result<Shape> {
    let center = |table: &Table| Ok([0.0, height(table, "center")?]);
    let ends = |table: &Table| Ok([height(table, "from")?, height(table, "to")?]);
    let frustum = |[from, to]: [f64; 2], [first, second]: [f64; 2], rounding: f64| {
        let mut corners = vec![[-first, from], [first, from], [second, to], [-second, to]];
        corners.dedup();
        polygon(corners, rounding)
    };
    Ok(match body.key {
        "sphere" => {
            let table = body.table(&["center", "radius"])?;
            Shape::Circle {
                center: center(&table)?,
                radius: radius(&table)?,
            }
        }
        "spheroid" => {
            let table = body.table(&["center", "radii"])?;
            Shape::Ellipse {
                center: center(&table)?,
                radii: table.required("radii")?.pair_of(Value::positive)?,
            }
        }
        "torus" => {
            let table = body.table(&["center", "radii"])?;
            let [ring, tube] = table.required("radii")?.pair_of(Value::positive)?;
            Shape::Circle {
                center: [ring, height(&table, "center")?],
                radius: tube,
            }
        }
        "capsule" => {
            let table = body.table(&["from", "to", "radius"])?;
            let ([from, to], radius) = (ends(&table)?, radius(&table)?);
            frustum(
                [from.min(to) - radius, from.max(to) + radius],
                [radius; 2],
                radius,
            )
        }
        "cylinder" => {
            let table = body.table(&["from", "to", "radius", "rounding"])?;
            frustum(ends(&table)?, [radius(&table)?; 2], rounding(&table)?)
        }
        "cone" => {
            let table = body.table(&["from", "to", "radii", "rounding"])?;
            frustum(
                ends(&table)?,
                table.required("radii")?.pair_of(not_negative)?,
                rounding(&table)?,
            )
        }
        _ => shape(body, &OUTLINES)?.value,
    })
}
