//! The error tables of the paper's cases. The meshes are kept as files and the errors are rounded,
//! so that the tables are the same on every machine.

use crate::folder::{Folder, number};
use std::fmt::Write;

/// The table of one case, and for each method the H¹ rate between the last two meshes.
fn table<const N: usize>(case: &str, methods: [&str; N]) -> (String, [f64; N]) {
    let folder = Folder::new();
    folder.copy("tests/meshes", "meshes");
    let mut table = String::new();
    let rates = methods.map(|method| {
        writeln!(table, "{method}\n  unknowns      L2      H1").unwrap();
        let [.., coarse, fine] = [0, 1, 2].map(|level| {
            let report = folder.report(&format!(
                "solve {case}.toml --mesh meshes/{case}.msh --refine {level} {method}"
            ));
            let [l2, h1] = ["l2", "h1"].map(|norm| number(&report["error"][norm]));
            writeln!(
                table,
                "{:10} {l2:7.1e} {h1:7.1e}",
                number(&report["unknowns"])
            )
            .unwrap();
            h1
        });
        (coarse / fine).log2()
    });
    (table, rates)
}

#[test]
fn flat() {
    let (table, rates) = table(
        "flat",
        [
            "--set kappa=-3",
            "--set kappa=-3 --order 2",
            "--set kappa=-3 --order 3",
            "--lambda 0.002*h^2 --control-side negative",
        ],
    );
    for (rate, order) in rates.iter().zip([1.0, 2.0, 3.0]) {
        assert!((rate - order).abs() < 0.15, "{table}");
    }
    insta::assert_snapshot!(table);
}

#[test]
fn circle() {
    let (table, rates) = table(
        "circle",
        [
            "--method residual",
            "--method galerkin",
            "--lambda 0.002*h^2 --control-side negative",
        ],
    );
    assert!(rates.iter().all(|rate| (rate - 1.0).abs() < 0.1), "{table}");
    insta::assert_snapshot!(table);
}

#[test]
fn corner() {
    let (table, [rate, _]) = table(
        "corner",
        [
            "--method residual",
            "--lambda h^1.3 --control-side positive",
        ],
    );
    // The singular exponent at κ = −5.
    assert!((rate - 0.46).abs() < 0.15, "{table}");
    insta::assert_snapshot!(table);
}

/// Burman, Ern and Preuss's cavity.
const CAVITY: &str = r#"
[parameters]
kappa = -1.001
[mesh]
size = 0.1
[[region]]
name = "plus"
shape = { rectangle = { from = [-1, 0], to = [0, 1] } }
epsilon = 1
exact = "((x+1)^2 - (2+kappa)*(x+1)/(1+kappa))*sin(pi*y)"
source = "manufactured"
[[region]]
name = "minus"
shape = { rectangle = { from = [0, 0], to = [1, 1] } }
epsilon = "kappa"
exact = "(x-1)*sin(pi*y)/(1+kappa)"
source = "manufactured"
[[boundary]]
dirichlet = "exact"
"#;

/// A fixed strength of 0.15 gives nearly twice these bounds.
#[test]
fn near_minus_one_the_residual_chooses_the_damping() {
    let folder = Folder::new();
    folder.write("p.toml", CAVITY);
    for (size, order, bound) in [(0.1, 1, 0.22), (0.07, 2, 2.6e-3), (0.2, 3, 2e-3)] {
        for solver in ["direct", "cg"] {
            let report = folder.report(&format!(
                "solve p.toml --size {size} --order {order} --solver {solver}"
            ));
            let error = number(&report["error"]["h1"]);
            assert!(error < bound, "P{order}, {solver}: {error}");
        }
    }
}
