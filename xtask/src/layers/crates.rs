//! Which crate may use which.

use crate::workspace::packages;

/// Each crate, without its prefix, may use these and whatever they may use.
const MAY_USE: [(&str, &[&str]); 15] = [
    ("mesh", &[]),
    ("formats", &["mesh"]),
    ("space", &["mesh"]),
    ("assembly", &["space"]),
    ("solvers", &[]),
    ("layers", &[]),
    ("control", &["assembly", "layers", "solvers"]),
    ("maxwell", &["assembly", "layers", "solvers"]),
    ("analysis", &["mesh"]),
    ("vtk", &["space"]),
    ("plot", &["mesh"]),
    ("expression", &[]),
    ("problem", &["expression", "formats"]),
    (
        "study",
        &["analysis", "control", "maxwell", "plot", "problem", "vtk"],
    ),
    ("signfem", &["study"]),
];

fn may_use(user: &str, used: &str) -> bool {
    let user = user.trim_start_matches("signfem-");
    let entry = MAY_USE.iter().find(|entry| entry.0 == user);
    let (_, allowed) = entry.unwrap_or_else(|| panic!("{user} has no place in the layers"));
    let is_or_may_use =
        |name: &&str| *name == used.trim_start_matches("signfem-") || may_use(name, used);
    allowed.iter().any(is_or_may_use)
}

#[test]
fn crates_use_only_what_lies_below_them() {
    assert!(
        may_use("signfem-control", "signfem-mesh")
            && !may_use("signfem-assembly", "signfem-solvers")
    );
    let packages = packages().unwrap();
    assert_eq!(packages.len(), MAY_USE.len());
    for package in packages {
        // Tests and examples may use more.
        let built_in = package
            .dependencies
            .iter()
            .filter(|used| used.kind.as_deref() != Some("dev"));
        for used in built_in.filter(|used| used.name.starts_with("signfem")) {
            assert!(
                may_use(&package.name, &used.name),
                "{} may not use {}",
                package.name,
                used.name
            );
        }
    }
}
