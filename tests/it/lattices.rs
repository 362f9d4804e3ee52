//! Periodic cells.

use crate::folder::{Folder, assert_near, number};
use crate::trust::mentions;
use serde_json::Value;
use signfem::expression::Complex64;
use std::f64::consts::PI;

pub fn entry(report: &Value, row: usize, column: usize) -> Complex64 {
    let [re, im] = ["re", "im"].map(|part| number(&report["effective"][part][row][column]));
    Complex64::new(re, im)
}

/// A unit cell of ε = 1 with these shapes of ε = `kappa`.
fn cell(kappa: &str, shapes: &str) -> String {
    format!(
        "[periodic]\n[[region]]\nname = 'matrix'\nepsilon = 1\nshape = {{ rectangle = {{ from = [0, 0], to = [1, 1] }} }}\n\
         [[region]]\nname = 'metal'\nepsilon = '{kappa}'\n{shapes}"
    )
}

fn rectangle(from: [f64; 2], to: [f64; 2]) -> String {
    format!("{{ rectangle = {{ from = {from:?}, to = {to:?} }} }}")
}

pub fn obnosov(kappa: Complex64) -> Complex64 {
    let kappa = kappa + Complex64::I * 1e-14;
    ((1.0 + 3.0 * kappa) / (3.0 + kappa)).sqrt()
}

#[test]
fn a_lattice_of_squares_follows_obnosovs_formula_across_the_critical_interval() {
    let folder = Folder::new();
    for loss in [0.0, 0.02] {
        let report = folder.report(&format!(
            "sweep lattice.toml --set loss={loss} --vary kappa=-3.3:-0.1:9 --tolerance 5e-3"
        ));
        assert_eq!(mentions(&report, "critical"), loss == 0.0);
        let points = report["points"].as_array().unwrap();
        assert_eq!(points.len(), 9);
        for point in points {
            let (exact, estimate) = (
                obnosov(Complex64::new(number(&point["value"]), loss)),
                number(&point["effective"]["estimate"]),
            );
            assert!(estimate < 1e-3, "{point}");
            (0..2).for_each(|axis| assert_near(entry(point, axis, axis), exact, 3.0 * estimate));
            assert!(entry(point, 0, 1).norm() < 3.0 * estimate * exact.norm());
        }
    }
}

#[test]
fn it_does_not_matter_where_the_cell_is_cut() {
    let folder = Folder::new();
    // Across the cell's corner; and with two sides, and so three corners, on its edges.
    for from in [[0.8, 0.7], [0.0, 0.5]] {
        folder.write(
            "cut.toml",
            cell(
                "-2 + 0.1*i",
                &format!("shape = {}", rectangle(from, from.map(|x| x + 0.5))),
            ),
        );
        let report = folder.sound_report("solve cut.toml --tolerance 3e-3");
        (0..2).for_each(|axis| {
            assert_near(
                entry(&report, axis, axis),
                obnosov(Complex64::new(-2.0, 0.1)),
                1e-4,
            )
        });
        assert_eq!(
            folder.report("check cut.toml")["corners"]
                .as_array()
                .unwrap()
                .len(),
            4
        );
    }
    // Rayleigh's formula for wires, to the order f⁸.
    folder.write(
        "wires.toml",
        cell(
            "-4",
            "shape = { circle = { center = [0.9, 0.1], radius = 0.25 } }",
        ),
    );
    let (share, ratio) = (PI / 16.0, 3.0 / 5.0);
    let exact = 1.0
        + 2.0 * share
            / (ratio
                - share
                - 0.305_828 * share.powi(4) / ratio
                - 0.013_362 * share.powi(8) / ratio);
    assert_near(
        entry(&folder.sound_report("solve wires.toml"), 1, 1),
        exact,
        1e-5,
    );
    assert!(
        folder.report("check wires.toml")["corners"]
            .as_array()
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_chessboard_has_the_geometric_mean() {
    let folder = Folder::new();
    let squares = format!(
        "shape = [{}, {}]",
        rectangle([0.0, 0.0], [0.5, 0.5]),
        rectangle([0.5, 0.5], [1.0, 1.0])
    );
    let report = folder
        .write("board.toml", cell("-2 + 0.5*i", &squares))
        .sound_report("solve board.toml --tolerance 3e-3");
    assert_near(entry(&report, 0, 0), Complex64::new(-2.0, 0.5).sqrt(), 1e-4);
}

#[test]
fn layers_have_the_two_means_in_any_direction_and_dimension() {
    let folder = Folder::new();
    let (along, across) = (0.7 - 0.3 * 5.0, 1.0 / (0.7 - 0.3 / 5.0));
    // Side by side, so that neither shape is the cell.
    let side_by_side = cell(
        "-5",
        &format!("shape = {}", rectangle([0.7, 0.0], [1.0, 1.0])),
    )
    .replacen("to = [1, 1]", "to = [0.7, 1]", 1);
    let report = folder
        .write("layers.toml", side_by_side)
        .sound_report("solve layers.toml");
    assert_near(entry(&report, 0, 0), across, 1e-9);
    assert_near(entry(&report, 1, 1), along, 1e-9);

    let diagonal = "shape = { polygon = [[0, 0], [0.3, 0], [1.3, 1], [1, 1]] }";
    let report = folder
        .write("slant.toml", cell("-5", diagonal))
        .sound_report("solve slant.toml --size 0.3 --order 1");
    assert_near(entry(&report, 0, 0), (along + across) / 2.0, 1e-9);
    assert_near(entry(&report, 0, 1), (along - across) / 2.0, 1e-9);

    let solid = cell(
        "-5",
        &format!(
            "shape = {}\nz = [0, 0.6]",
            rectangle([0.0, 0.0], [1.0, 1.0])
        ),
    )
    .replacen("epsilon = 1", "epsilon = 1\nz = [0, 2]", 1);
    folder.write("solid.toml", solid);
    for solver in ["auto", "multigrid"] {
        let report = folder.sound_report(&format!(
            "solve solid.toml --size 0.4 --order 2 --solver {solver}"
        ));
        (0..3).for_each(|axis| {
            assert_near(
                entry(&report, axis, axis),
                [along, along, across][axis],
                1e-8,
            )
        });
    }
}

#[test]
fn a_mesh_file_needs_matching_faces() {
    let folder = Folder::new();
    let shape = "shape = { circle = { center = [0.9, 0.4], radius = 0.3 } }";
    folder
        .write("wires.toml", cell("-4 + i", shape))
        .run("mesh wires.toml --size 0.2");
    let report = folder.sound_report("solve wires.toml --mesh out/wires.msh --order 3");
    let exact = entry(&folder.sound_report("solve wires.toml"), 0, 0);
    assert_near(
        entry(&report, 0, 0),
        exact,
        3.0 * number(&report["effective"]["estimate"]).min(1e-3),
    );

    let open = cell(
        "-4",
        &format!("shape = {}", rectangle([0.0, 0.33], [0.4, 0.61])),
    )
    .replace("[periodic]", "");
    folder
        .write("open.toml", open)
        .run("mesh open.toml --size 0.2");
    folder.assert_refused(
        "solve wires.toml --mesh out/open.msh",
        &["wires.toml:1", "open.msh", "partner"],
    );
}

#[test]
fn what_cannot_go_with_a_lattice_is_refused_by_name() {
    let folder = Folder::new();
    let lattice = folder.read("lattice.toml");
    for (more, word) in [
        ("[field]\nuniform = [1, 0]", "[field]"),
        ("[[boundary]]\ndirichlet = 0", "[[boundary]]"),
        ("source = 1", "`source`"),
    ] {
        folder
            .write("bad.toml", format!("{lattice}{more}"))
            .assert_refused("solve bad.toml", &["[periodic]", word]);
    }
    folder.assert_refused(
        "solve lattice.toml --method tikhonov --lambda 1",
        &["[periodic]", "tikhonov"],
    );
    folder.assert_refused("modes lattice.toml", &["[periodic]", "`modes`"]);
}

#[test]
fn a_lattice_has_its_summary_and_its_files() {
    let folder = Folder::new();
    let summary = folder.run("solve lattice.toml --tolerance 1e-2");
    assert!(
        summary.contains("cell            2 × 2") && summary.contains("xx 2.64"),
        "{summary}"
    );
    folder.run("sweep lattice.toml --vary kappa=-6:-4:3 --tolerance 1e-2");
    assert!(
        folder
            .read("out/lattice-sweep.csv")
            .contains("effective_xx_re,effective_xx_im,effective_yy_re")
    );
    assert!(
        folder
            .read("out/lattice-sweep.svg")
            .contains("effective permittivity")
    );
}

#[test]
fn the_estimate_covers_the_singular_points_of_a_positive_checkerboard() {
    let folder = Folder::new();
    let squares = [[0.0, 0.5], [0.5, 1.0]].map(|[from, to]| rectangle([from; 2], [to; 2]));
    for contrast in [5.0_f64, 40.0] {
        folder.write(
            "board.toml",
            cell(
                &contrast.to_string(),
                &format!("shape = [{}]", squares.join(", ")),
            ),
        );
        let report = folder.report("solve board.toml --size 0.1 --order 4");
        let error = (entry(&report, 0, 0) / contrast.sqrt() - 1.0).norm();
        let estimate = number(&report["effective"]["estimate"]);
        assert!(
            (0.7..3.0).contains(&(estimate / error)),
            "{estimate} for {error}"
        );
        assert_eq!(mentions(&report, "estimate"), estimate > 0.05);
    }
}
