//! The names of physical groups.
//!
//! `$PhysicalNames` has no escapes: Gmsh ends a name at its first `"`, and meshio fails. Such a name
//! gets a stand-in there, and is kept exactly in a section that other programs skip.

use std::io::{self, Write};

use crate::contents::Contents;
use crate::error::Parsed;
use crate::percent;
use crate::scan::Cursor;
use crate::text::decode_text_lossy;

pub(super) const EXACT_NAMES: &str = "SignfemNames";

fn stand_in(name: &str) -> String {
    name.replace('"', "'").replace(char::is_control, " ")
}

/// Writes the names, each given with its group's dimension and number.
pub(super) fn write(names: &[(usize, i32, &str)], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "$PhysicalNames\n{}", names.len())?;
    for (dimension, number, name) in names {
        writeln!(out, "{dimension} {number} \"{}\"", stand_in(name))?;
    }
    writeln!(out, "$EndPhysicalNames")?;
    let changed = Vec::from_iter(names.iter().filter(|entry| stand_in(entry.2) != entry.2));
    if changed.is_empty() {
        return Ok(());
    }
    writeln!(out, "${EXACT_NAMES}\n{}", changed.len())?;
    for (dimension, number, name) in changed {
        writeln!(out, "{dimension} {number} \"{}\"", percent::encoded(name))?;
    }
    writeln!(out, "$End{EXACT_NAMES}")
}

pub(super) fn read_physical(cursor: &mut Cursor, contents: &mut Contents) -> Parsed<()> {
    read(cursor, |key, name| {
        contents.names.insert(key, name.to_owned());
    })
}

/// A stand-in that has since been edited prevails.
pub(super) fn read_exact(cursor: &mut Cursor, contents: &mut Contents) -> Parsed<()> {
    read(cursor, |key, name| {
        let exact = percent::decoded(name.as_bytes());
        if let Some(name) = contents.names.get_mut(&key)
            && name == stand_in(&exact).trim()
        {
            *name = exact.trim().to_owned();
        }
    })
}

fn read(cursor: &mut Cursor, mut add: impl FnMut((usize, i32), &str)) -> Parsed<()> {
    let binary = cursor.binary.take();
    for _ in 0..cursor.count("group names")? {
        let first = cursor.integer("a group's dimension")?;
        // MSH 2.0 gives no dimension.
        let (dimensions, number) = if cursor.peek().starts_with(b"\"") {
            (0..=3, first)
        } else {
            (first..=first, cursor.integer("a group's number")?)
        };
        let line = decode_text_lossy(cursor.line());
        let quoted = line
            .trim()
            .strip_prefix('"')
            .and_then(|rest| rest.rsplit_once('"'));
        let name = quoted.map_or(line.trim(), |(name, _)| name.trim());
        for dimension in dimensions.filter(|_| !name.is_empty()) {
            add((dimension as usize, number.wrapping_abs()), name);
        }
    }
    cursor.binary = binary;
    Ok(())
}
