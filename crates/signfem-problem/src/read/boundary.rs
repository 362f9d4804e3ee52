//! `[[boundary]]`.

use super::value::{Table, Value};
use crate::origin::Result;
use crate::scene::Feed;
use crate::scene::parts::Body;
use crate::{Boundary, Condition, Located};

const KEYS: [&str; 5] = ["name", "where", "dirichlet", "neumann", "robin"];

pub(super) fn read_all(root: &Table, bodies: &[Body]) -> Result<Vec<Located<Boundary>>> {
    let has_exact = bodies.iter().all(|body| body.exact.is_some());
    let tables = root.sections("boundary", &KEYS)?;
    let entries = tables
        .into_iter()
        .map(|table| read(&table.feeding(Feed::Data), has_exact))
        .collect::<Result<Vec<_>>>()?;
    match entries.iter().filter(|entry| entry.is_remainder()).nth(1) {
        Some(second) => Err(second.origin.error(
            "only one [[boundary]] can take what the others leave: give this one `name` or `where`",
        )),
        None => Ok(entries),
    }
}

fn read(table: &Table, has_exact: bool) -> Result<Located<Boundary>> {
    let data = |value: &Value| {
        if value.is_word("exact") {
            return Err(value.error("only `dirichlet` can be \"exact\"; write these data out"));
        }
        value.expression()
    };
    let condition = match ["dirichlet", "neumann", "robin"].map(|key| table.get(key)) {
        [Some(value), None, None] if !value.is_word("exact") => {
            Condition::Dirichlet(value.expression()?)
        }
        [Some(_), None, None] if has_exact => Condition::DirichletExact,
        [Some(value), None, None] => return Err(value.error("this needs `exact` in the regions")),
        [None, Some(value), None] => Condition::Neumann(data(&value)?),
        [None, None, Some(robin)] => {
            let robin = robin.table(&["alpha", "value"])?;
            let value = robin
                .optional("value", data)?
                .unwrap_or(robin.origin.holds(0.0.into()));
            Condition::Robin {
                alpha: robin.required("alpha")?.expression()?,
                value,
            }
        }
        _ => {
            let message = "a [[boundary]] needs exactly one of `dirichlet`, `neumann` and `robin`";
            return Err(table.origin.error(message));
        }
    };
    let names = table.optional("name", |value| match &value.one_or_many()[..] {
        [] => Err(value.must_be("a name, or a list of at least one")),
        names => names.iter().map(Value::name).collect(),
    })?;
    let test = table.optional("where", |value| {
        let test = value.expression()?;
        if test.is_real() {
            Ok(test)
        } else {
            Err(value.must_be("a test such as \"x < 0\""))
        }
    })?;
    Ok(table.origin.holds(Boundary {
        names: names.unwrap_or_default(),
        test,
        condition,
    }))
}
