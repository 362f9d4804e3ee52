//! `[distribution]`.

use super::value::{Table, Value};
use crate::Located;
use crate::distribution::{Law, Spread};
use crate::origin::Result;
use crate::scene::Feed;
use crate::solver::unknown;

/// Each one multiplies the solves by about ten.
const MOST: usize = 3;

pub(super) fn read(root: &Table) -> Result<Vec<Located<Spread>>> {
    let entries = |key| {
        Ok((root.optional(key, |table| Ok(table.any_table()?.entries()))?).unwrap_or_default())
    };
    let mut spreads = Vec::new();
    for (origin, entry) in entries("distribution")? {
        let name = entry.key;
        let Some(value) = root.context.parameters.scope.get(name) else {
            let names = Vec::from_iter(entries("parameters")?.iter().map(|entry| entry.1.key));
            return Err(origin.error(unknown("parameter", name, &names)));
        };
        root.context.note(name, Feed::Geometry);
        let mean = (value.constant().filter(|mean| mean.im == 0.0)).ok_or_else(|| {
            origin.error(format!(
                "`{name}` must be a real number to have a distribution"
            ))
        })?;
        if spreads.len() == MOST {
            return Err(origin.error(format!("at most {MOST} parameters can have a distribution")));
        }
        spreads.extend(law(&entry, mean.re)?.map(|law| {
            origin.holds(Spread {
                parameter: name.into(),
                mean: mean.re,
                law,
            })
        }));
    }
    Ok(spreads)
}

/// `None` if it has no width.
fn law(entry: &Value, mean: f64) -> Result<Option<Law>> {
    let laws = entry.table(&["normal", "lognormal", "uniform"])?.entries();
    let [(_, law)] = &laws[..] else {
        return Err(entry.must_be("one distribution, such as { normal = { deviation = 1.5 } }"));
    };
    let key = if law.key == "uniform" {
        "width"
    } else {
        "deviation"
    };
    let size = law.table(&[key])?.required(key)?;
    if size.number()? == 0.0 {
        return Ok(None);
    }
    let size = size.positive()?;
    Ok(Some(match law.key {
        "uniform" => Law::Uniform { width: size },
        "normal" => Law::Normal { deviation: size },
        _ if mean > 0.0 => Law::Lognormal { deviation: size },
        _ => {
            return Err(law.error(format!(
                "a lognormal needs a positive mean, but `{}` is {mean}",
                entry.key
            )));
        }
    }))
}
