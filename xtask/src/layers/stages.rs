//! The order inside a crate: stages that import only earlier ones, and no circles between files.

use std::path::Path;

use super::imports::Imports;
use crate::workspace::{members, root};

const CONTROL: &[&str] = &[
    "error",
    "problem",
    "options",
    "warning",
    "budget",
    "corner",
    "discrete",
    "reduction",
    "stability",
    "method",
    "solution",
    "estimate",
    "outputs",
    "single",
    "conductor",
    "modes",
    "sweep",
    "transmission",
];
const MAXWELL: &[&str] = &[
    "error", "warning", "problem", "geometry", "discrete", "outputs", "solving", "modes",
    "tmatrix", "points", "solution", "maxwell",
];
const STUDY: &[&str] = &[
    "error",
    "digits",
    "outputs",
    "warning",
    "answer",
    "report",
    "setup",
    "tolerance",
    "refinement",
    "models",
    "solving",
    "distribution",
    "files",
    "commands",
    "study",
];

/// Those of the crate that starts at this file.
fn imports_from(start: &Path) -> Imports {
    let name = start.file_name().unwrap().to_str().unwrap();
    Imports::of(name, &|file| {
        std::fs::read_to_string(start.with_file_name(file)).ok()
    })
}

fn imports(name: &str) -> Imports {
    imports_from(&root().join(format!("crates/signfem-{name}/src/lib.rs")))
}

#[test]
fn stages_import_only_those_before_them() {
    let faults = [("control", CONTROL), ("maxwell", MAXWELL), ("study", STUDY)]
        .map(|(name, order)| (name, imports(name).out_of_order(order)));
    assert!(
        faults.iter().all(|(_, faults)| faults.is_empty()),
        "{faults:#?}"
    );
}

#[test]
fn files_import_in_no_circle() {
    let is_outside =
        |kind: &String| ["test", "example", "bench", "custom-build"].contains(&&**kind);
    let mut circles = Vec::new();
    for package in members().unwrap() {
        let mut targets = package.targets;
        targets.retain(|target| !target.kind.iter().any(is_outside));
        assert!(!targets.is_empty(), "{} has no sources", package.name);
        for target in targets {
            let within = imports_from(&target.src_path).circles();
            circles.extend(
                within
                    .iter()
                    .map(|circle| format!("{}: {circle}", package.name)),
            );
        }
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

/// A crate of two stages, in which `early/child.rs` has this text.
fn example(child: &str) -> Imports {
    Imports::of("lib.rs", &|file| {
        let text = match file {
            "lib.rs" => "mod early; mod late; pub use late::Late as Renamed;",
            "early/mod.rs" => {
                "mod child; mod sibling; pub use sibling::Sibling; struct Parent(child::Child);"
            }
            "early/child.rs" => child,
            "early/sibling.rs" => "pub struct Sibling;",
            "late.rs" => "pub struct Late(crate::early::Sibling);",
            _ => return None,
        };
        Some(text.into())
    })
}

#[test]
fn an_import_of_a_later_stage_is_found() {
    for child in [
        "use crate::Renamed;",
        "use super::super::late::*;",
        "use crate::late::{self}; fn make() -> late::Late {}",
        "fn show() { format!(\"{}\", crate::late::Late::NAME); }",
    ] {
        let faults = example(child).out_of_order(&["early", "late"]);
        assert_eq!(
            faults,
            ["early/child.rs imports late.rs, of a later stage"],
            "{child}"
        );
    }
    let in_tests = example("#[cfg(test)] mod tests { use crate::Renamed; }");
    assert!(in_tests.out_of_order(&["early", "late"]).is_empty());
    assert_eq!(
        in_tests.out_of_order(&["early"]),
        ["late.rs is in no stage"]
    );
}

#[test]
fn a_circle_is_found_but_a_reexport_makes_none() {
    assert_eq!(
        example("use super::Parent;").circles(),
        ["early/child.rs → early/mod.rs → early/child.rs"]
    );
    assert!(example("use super::Sibling;").circles().is_empty());
}
