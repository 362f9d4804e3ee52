//! Each release's problem files are read, and its reports keep their keys and values.
//! Do not edit `tests/format-1/` or `tests/release-2/` to make this pass.

use crate::folder::{Folder, number};
use serde_json::Value;
use std::mem::discriminant;

/// Only the types of these are promised: they are prose, or follow the mesher, the solver or the clock.
const FREE: &[&str] = &[
    "vertices",
    "cells",
    "longest_edge",
    "min_angle",
    "unknowns",
    "interface_unknowns",
    "solver",
    "iterations",
    "estimate",
    "error",
    "enhancement",
    "timings",
    "factorised_once",
    "files",
    "rates",
    "verdict",
    "notes",
    "corners",
    "steps",
    "tables",
];

/// These were `null`, or said why, where `check` could not decide. Once it can, each may be its other kind.
const UNDECIDED: &[&str] = &[
    "well_posed",
    "exponent",
    "exponent_im",
    "remedy",
    "undecided",
];

/// Each report of `tests/release-2`, with its command. A later release may add a warning to any.
const SECOND_RELEASE: &[(&str, &str)] = &[
    ("shell", "solve kept/shell.toml"),
    (
        "shell-sweep",
        "sweep kept/shell.toml --vary wavelength=520:580:4",
    ),
    ("shell-modes", "modes kept/shell.toml --count 3"),
    ("emitter", "solve kept/emitter.toml"),
    ("lattice", "solve kept/lattice.toml"),
    (
        "lattice-sweep",
        "sweep kept/lattice.toml --vary kappa=-7:-6:2",
    ),
    ("wave", "solve kept/wave.toml"),
    ("reaction", "solve kept/reaction.toml"),
];

/// Those of them that are on an automatic mesh.
const AUTOMATIC: &[&str] = &[
    "shell",
    "shell-sweep",
    "shell-modes",
    "emitter",
    "lattice",
    "lattice-sweep",
    "wave",
];

/// The mesher chooses an automatic mesh's degree, and how far its host reaches.
fn follows_the_mesher(path: &str) -> bool {
    let steps: Vec<&str> = path.split('.').collect();
    AUTOMATIC.contains(&steps[0])
        && matches!(
            steps[1..],
            ["order"] | ["points", _, "order"] | ["regions", "host", "measure"]
        )
}

fn assert_keeps(new: &Value, old: &Value, path: &str, is_free: bool) {
    let key = path.rsplit('.').next().unwrap();
    if path.starts_with("plate-check") && UNDECIDED.contains(&key) && new.is_null() != old.is_null()
    {
        return;
    }
    let may_warn_more = SECOND_RELEASE
        .iter()
        .any(|(name, _)| path.split('.').next() == Some(*name));
    assert_eq!(discriminant(new), discriminant(old), "{path}: {new}");
    match old {
        Value::Object(entries) => {
            for (key, old) in entries {
                assert!(new.get(key).is_some(), "{path} has no {key}");
                assert_keeps(
                    &new[key],
                    old,
                    &format!("{path}.{key}"),
                    is_free || FREE.contains(&key.as_str()),
                );
            }
        }
        Value::Array(items) if is_free => {
            if let Some(first) = items.first() {
                assert_keeps(&new[0], first, &format!("{path}.0"), true);
            }
        }
        _ if is_free || follows_the_mesher(path) => {}
        Value::Array(stored) if key == "warnings" && may_warn_more => {
            let warnings = new.as_array().unwrap();
            for warning in stored {
                assert!(warnings.contains(warning), "{path} lacks {warning}: {new}");
            }
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().unwrap().len(), items.len(), "{path}: {new}");
            for (index, old) in items.iter().enumerate() {
                assert_keeps(&new[index], old, &format!("{path}.{index}"), false);
            }
        }
        Value::Number(_) => {
            let slack = 2e-3 * number(old).abs() + 1e-4;
            assert!(
                (number(new) - number(old)).abs() < slack,
                "{path}: {new}, not {old}"
            );
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

/// Runs each command, and compares its report with the one of that name among the `samples`.
fn assert_still_holds(samples: &str, commands: &[(&str, &str)]) {
    let folder = Folder::new();
    folder.copy(samples, "kept");
    for (name, arguments) in commands {
        let kept = serde_json::from_str(&folder.read(&format!("kept/{name}.json"))).unwrap();
        assert_keeps(&folder.report(arguments), &kept, name, false);
    }
}

#[test]
fn format_1_still_holds() {
    assert_still_holds(
        "tests/format-1",
        &[
            ("plate", "solve kept/plate.toml"),
            ("plate-mesh", "mesh kept/plate.toml"),
            ("plate-check", "check kept/plate.toml"),
            ("wire-converge", "converge kept/wire.toml --levels 2"),
            ("wire", "solve kept/wire.toml"),
            ("wire-modes", "modes kept/wire.toml --count 2"),
            (
                "wire-sweep",
                "sweep kept/wire.toml --vary wavelength=500:600:2",
            ),
        ],
    );
}

#[test]
fn the_second_release_still_holds() {
    assert_still_holds("tests/release-2", SECOND_RELEASE);
}
