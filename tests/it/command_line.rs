//! Options, summaries and exit statuses.

use crate::folder::{Folder, assert_near, number, said};
use signfem::Example;
use std::f64::consts::PI;

#[test]
fn every_example_is_listed_printed_and_solved() {
    let folder = Folder::new();
    let list = folder.run("example");
    for Example { name, text, .. } in Example::ALL {
        assert!(list.contains(name));
        assert_eq!(folder.run(&format!("example {name}")), *text);
        assert_eq!(
            folder.report(&format!("solve {name}.toml --order 1 --max-unknowns 8000"))["converged"],
            true
        );
    }
    assert!(folder.list("out").is_empty());
}

#[test]
fn a_written_mesh_gives_the_same_answer() {
    let folder = Folder::new();
    assert!(
        folder
            .run("mesh circle.toml --size 0.3")
            .contains("out/circle.msh")
    );
    let described = folder.sound_report("mesh out/circle.msh");
    assert_near(number(&described["regions"]["disc"]["measure"]), PI, 1e-4);
    let built = folder.sound_report("solve circle.toml --size 0.3");
    let read = folder.sound_report("solve circle.toml --mesh out/circle.msh");
    assert_eq!(built["unknowns"], read["unknowns"]);
    assert_near(
        number(&read["error"]["h1"]),
        number(&built["error"]["h1"]),
        1e-2,
    );
}

#[test]
fn the_thread_count_changes_no_digit_that_matters() {
    let folder = Folder::new();
    let [one, three] = [1, 3]
        .map(|threads| folder.report(&format!("solve circle.toml --size 0.1 --threads {threads}")));
    assert_near(
        number(&one["probes"][1]["value"]),
        number(&three["probes"][1]["value"]),
        1e-11,
    );
}

#[test]
fn the_solver_options_arrive() {
    let folder = Folder::new();
    let solve = |options: &str| {
        folder.report(&format!(
            "solve flat.toml --size 0.2 --set kappa=-3 --lambda 0.01*h/n {options}"
        ))
    };
    let direct = solve("--solver direct --control-side positive");
    assert_near(
        number(&direct["lambda"]),
        0.01 * number(&direct["longest_edge"]) / number(&direct["vertices"]),
        1e-12,
    );
    for solver in ["cg", "lbfgs"] {
        let iterated = solve(&format!("--solver {solver} --control-side positive"));
        assert_eq!(
            [
                &iterated["method"],
                &iterated["solver"],
                &iterated["control_side"]
            ],
            ["tikhonov", solver, "positive"]
        );
        assert_near(number(&iterated["cost"]), number(&direct["cost"]), 1e-5);
    }
    if cfg!(feature = "sprs-ldl") {
        let other = solve("--backend sprs-ldl --control-side positive");
        assert_near(number(&other["cost"]), number(&direct["cost"]), 1e-8);
    } else {
        folder.assert_refused("solve flat.toml --backend sprs-ldl", &["sprs-ldl"]);
    }
}

#[test]
fn modes_are_those_of_the_disc_in_a_ring() {
    let folder = Folder::new();
    let report = folder.sound_report("modes circle.toml --size 0.2 --order 3 --count 4");
    for (index, n) in [1, 1, 2, 2].into_iter().enumerate() {
        let decay = 2.0_f64.powi(-2 * n);
        assert_near(
            number(&report["modes"][index]["contrast"]),
            -(1.0 - decay) / (1.0 + decay),
            1e-4,
        );
    }
    let coarse = folder.report("modes circle.toml --size 0.5 --count 500");
    assert!(coarse["warnings"].to_string().contains("of the 500 modes"));
}

#[test]
fn bad_options_are_refused_by_name() {
    let folder = Folder::new();
    for (arguments, word) in [
        ("solve missing.toml", "missing.toml"),
        ("solve circle.toml --mesh missing.msh", "missing.msh"),
        ("solve circle.toml --order 99 --size 0.001", "--order"),
        ("solve circle.toml --size 1e-7", "--size"),
        ("solve circle.toml --refine 30", "--refine"),
        ("solve circle.toml --lambda -h", "--lambda"),
        ("solve circle.toml --method galerkn", "galerkin"),
        ("solve circle.toml --set kapa=1", "`kappa`"),
        ("solve circle.toml --threads 0", "--threads"),
        ("sweep circle.toml --vary kappa=1:2", "FROM:TO:COUNT"),
        ("sweep circle.toml --vary kappa=1:2:1e9", "--vary"),
        ("example square", "circle"),
    ] {
        folder.assert_refused(arguments, &[word]);
    }
    assert!(folder.list("out").is_empty());
}

#[test]
fn a_solve_that_cannot_fit_says_what_it_needs() {
    let output = Folder::new()
        .command("solve cube.toml --memory-limit 0.001")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(said(&output).contains("needs"), "{}", said(&output));
}

#[test]
fn completions_know_the_options() {
    assert!(
        Folder::new()
            .run("completions bash")
            .contains("--control-side")
    );
}
