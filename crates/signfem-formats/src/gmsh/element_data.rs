//! Regions in `$ElementData`, where meshio puts the cell arrays that it does not know as Gmsh's.

use std::collections::HashMap;

use crate::Repair;
use crate::cell_arrays::{CellArray, label_regions};
use crate::contents::Contents;
use crate::elements::Label;
use crate::error::{Cause, Parsed};
use crate::scan::Cursor;
use crate::text::decode_text_lossy;

/// What elements are labelled with as they are read.
#[derive(Clone, Copy)]
pub(super) enum Labels {
    Groups,
    /// Their own numbers, by which `$ElementData` refers to them.
    Numbers,
}

impl Labels {
    #[inline]
    pub fn of(self, number: u64, groups: Label) -> Label {
        match self {
            Self::Groups => groups,
            Self::Numbers => Label::entity(number.try_into().unwrap_or(-1)),
        }
    }
}

/// Whether the cells have 0 for their group and for their entity, which Gmsh itself never writes.
pub(super) fn lacks_regions(contents: &Contents) -> bool {
    contents.dimension().is_some_and(|dimension| {
        let entity = contents.entities.get(&(dimension, 0));
        let mut labels = contents.elements.0[dimension].labels.iter();
        entity.is_none_or(|entity| entity.groups.iter().all(|&group| group == 0))
            && labels.all(|&label| label == Label::entity(0))
    })
}

/// `numbered`, which holds the elements of `plain` under their numbers, with regions from the data in
/// `sections`. If that has none, it is `plain`: the mesh is sound without.
pub(super) fn with_regions(
    mut plain: Contents,
    mut numbered: Contents,
    sections: Vec<Cursor>,
) -> Contents {
    let views = sections.into_iter().map(View::read);
    let views: Parsed<Vec<View>> = views.filter_map(Result::transpose).collect();
    let chosen = views.map_err(|failure| failure.cause).and_then(|views| {
        let view = label_regions(&mut numbered, &views)?;
        Ok(view.map(|view| view.name.clone()))
    });
    match chosen {
        Ok(Some(name)) => {
            if name.contains("physical") {
                numbered.names = plain.names;
            }
            return numbered;
        }
        Ok(None) => {}
        Err(cause) => plain.doubts.push(Repair::DataIgnored {
            reason: cause.to_string(),
        }),
    }
    plain
}

struct View {
    name: String,
    values: HashMap<i32, f64>,
}

impl CellArray for View {
    fn name(&self) -> &str {
        &self.name
    }

    fn value(&self, element: i32) -> Option<f64> {
        self.values.get(&element).copied()
    }
}

impl View {
    /// Reads a section, unless it has several values for each element.
    fn read(mut cursor: Cursor) -> Parsed<Option<Self>> {
        let binary = cursor.binary.take();
        let mut name = String::new();
        for place in 0..cursor.count("string tags")? {
            let text = decode_text_lossy(cursor.row().line());
            if place == 0 {
                name = text.trim().trim_matches('"').to_owned();
            }
        }
        let reals = cursor.count("real tags")?;
        cursor.skip_reals(reals, "a real tag")?;
        let integers = (0..cursor.count("integer tags")?).map(|_| cursor.integer("an integer tag"));
        let integers: Vec<i32> = integers.collect::<Parsed<_>>()?;
        let [_step, 1, count, ..] = integers[..] else {
            return Ok(None);
        };
        cursor.line();
        cursor.binary = binary;
        let mut values = HashMap::new();
        for _ in 0..count {
            let element = cursor.integer("an element's number")?;
            if values.insert(element, read_value(&mut cursor)?).is_some() {
                return Err(Cause::syntax(
                    "one value for each element",
                    format!("two for {element}"),
                )
                .into());
            }
        }
        cursor.expect("$EndElementData")?;
        Ok(Some(Self { name, values }))
    }
}

/// With NumPy 2, meshio writes `np.int64(7)` for 7.
fn read_value(cursor: &mut Cursor) -> Parsed<f64> {
    if cursor.binary.is_none()
        && let Some(call) = cursor.peek().strip_prefix(b"np.")
        && let Some(inner) = call.split(|byte| b"()".contains(byte)).nth(1)
    {
        cursor.word();
        return Cursor::new(inner).real("a value");
    }
    cursor.real("a value")
}
