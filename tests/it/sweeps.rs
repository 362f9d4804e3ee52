//! A sweep gives what single solves give.

use crate::folder::{Folder, assert_near, number, polarizability};
use crate::optics::{BARE, ELLIPSE, ellipse_polarizability};
use serde_json::Value;
use signfem::expression::Complex64;

fn potential(probe: &Value) -> Complex64 {
    Complex64::new(
        number(&probe["value"]),
        probe["value_im"].as_f64().unwrap_or(0.0),
    )
}

/// The sweep's points, each checked against a solve.
fn checked(folder: &Folder, problem: &str, vary: &str, factorised_once: bool) -> Vec<Value> {
    let sweep = folder.report(&format!("sweep {problem} --vary {vary}"));
    assert_eq!(sweep["factorised_once"], factorised_once, "{vary}");
    let (name, range) = vary.split_once('=').unwrap();
    let points = sweep["points"].as_array().unwrap();
    assert!(range.ends_with(&format!(":{}", points.len())));
    for point in points {
        let single = folder.report(&format!("solve {problem} --set {name}={}", point["value"]));
        assert_near(
            potential(&point["probes"][1]),
            potential(&single["probes"][1]),
            1e-4,
        );
        if !single["polarizability"].is_null() {
            assert_near(polarizability(point), polarizability(&single), 1e-4);
        }
    }
    points.clone()
}

#[test]
fn scaling_epsilon_shares_the_factorisations() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE);
    checked(&folder, "p.toml --order 2", "host=1:3:3", true);
    checked(
        &folder,
        "circle.toml --size 0.2 --order 2",
        "kappa=-5:1:3",
        true,
    );
}

#[test]
fn any_other_parameter_can_be_swept() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE);
    for point in checked(&folder, "p.toml --order 2", "a=0.9:0.3:2", false) {
        let exact =
            ellipse_polarizability(Complex64::new(-5.0, 0.3), 2.0, number(&point["value"]), 0.6);
        assert_near(polarizability(&point), exact, 1e-2);
    }
    checked(
        &folder,
        "circle.toml --size 0.3 --lambda 1e-4",
        "kappa=-3:-2:2",
        false,
    );
}

#[test]
fn a_table_may_cross_from_metal_to_dielectric() {
    let folder = Folder::new();
    folder.write(
        "in/p.toml",
        ELLIPSE.replace("\"metal\"", "{ table = 'metal.csv' }"),
    );
    folder.write(
        "in/metal.csv",
        "Some metal\r\nwl;n;k\r\n3;2,5;0,5\r\n;;\r\n1;0,5;3,5\r\n",
    );
    for point in checked(&folder, "in/p.toml --order 2", "wavelength=1:3:4", true) {
        let step = number(&point["value"]) - 1.0;
        let metal = Complex64::new(0.5 + step, 3.5 - 1.5 * step).powi(2);
        assert_near(
            polarizability(&point),
            ellipse_polarizability(metal, 2.0, 1.0, 0.6),
            2e-3,
        );
    }
    folder.assert_refused(
        "sweep in/p.toml --vary wavelength=2:4:3",
        &["at wavelength = 4", "metal.csv", "from 1 to 3"],
    );
}

#[test]
fn the_table_has_the_numbers_of_the_report() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        ELLIPSE.replace("-5 + 0.3i", "-5 + (wavelength - 1)*i"),
    );
    folder.run("sweep p.toml --order 1 --vary wavelength=1:1.3:4");
    assert_eq!(
        folder.list("out"),
        ["csv", "json", "png", "svg"].map(|kind| format!("p-sweep.{kind}"))
    );
    let report: Value = serde_json::from_str(&folder.read("out/p-sweep.json")).unwrap();
    let table = folder.read("out/p-sweep.csv");
    let rows: Vec<Vec<_>> = table
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(
        rows[0][..3],
        ["wavelength", "polarizability_re", "polarizability_im"]
    );
    assert_eq!(
        rows[1..].iter().map(|row| row[0]).collect::<Vec<_>>(),
        ["1.0", "1.1", "1.2", "1.3"]
    );
    assert!(rows.iter().all(|row| row.len() == rows[0].len()));
    assert_near(
        rows[4][2].parse::<f64>().unwrap(),
        polarizability(&report["points"][3]).im,
        1e-14,
    );
    let last = &report["points"][3];
    for (name, output) in [
        ("polarizability_estimate", &last["polarizability"]),
        ("probe_2_estimate", &last["probes"][1]),
    ] {
        let column = rows[0].iter().position(|&other| other == name).unwrap();
        assert_near(
            rows[4][column].parse::<f64>().unwrap(),
            number(&output["estimate"]),
            1e-14,
        );
    }
}

#[test]
fn a_warning_is_given_once_with_its_values() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE.replace("-5 + 0.3i", "-9 + wavelength*i"));
    let warnings = &folder.report("sweep p.toml --order 1 --vary wavelength=-3:1:5")["warnings"];
    assert!(
        warnings[0]
            .as_str()
            .unwrap()
            .starts_with("at wavelength = -3 (3 values in all, up to -1): region `wire` has gain"),
        "{warnings}"
    );
    assert_eq!(warnings.to_string().matches("has gain").count(), 1);
}

#[test]
fn a_bad_point_costs_only_itself() {
    let folder = Folder::new();
    let values = |report: &Value| -> Vec<f64> {
        report["points"]
            .as_array()
            .unwrap()
            .iter()
            .map(|point| number(&point["value"]))
            .collect()
    };
    // A source in a medium without ε has no answer, whether the points are solved together or apart.
    for method in ["", "--lambda 1e-6"] {
        let report = folder.report(&format!(
            "sweep circle.toml --size 0.5 --vary kappa=4:-4:3 {method}"
        ));
        assert_eq!(values(&report), [4.0, -4.0]);
        assert!(
            report["warnings"][0]
                .as_str()
                .unwrap()
                .starts_with("at kappa = 0: there is no answer"),
            "{report}"
        );
    }
    folder.write("p.toml", BARE.replace("metal + ", "1/metal + "));
    assert_eq!(
        values(&folder.report("sweep p.toml --size 0.4 --vary metal=-0.1:0.1:3")),
        [-0.1, 0.1]
    );
}

#[test]
fn a_tolerance_holds_at_every_point_on_one_mesh() {
    let folder = Folder::new();
    folder.write("p.toml", BARE);
    for (loss, vary) in [(0.1, "-4.5:-2.5:9"), (0.0, "0:4:3")] {
        let report = folder.report(&format!(
            "sweep p.toml --order 3 --set loss={loss} --vary metal={vary}"
        ));
        assert!(
            report["factorised_once"] == true && report["warnings"][0].is_null(),
            "{}",
            report["warnings"]
        );
        for point in report["points"].as_array().unwrap() {
            let exact = ellipse_polarizability(
                Complex64::new(number(&point["value"]), loss),
                2.0,
                1.0,
                0.6,
            );
            let outputs = [
                &point["polarizability"],
                &point["probes"][0],
                &point["probes"][1],
            ];
            assert!(
                outputs
                    .iter()
                    .all(|output| number(&output["estimate"]) <= 1e-3),
                "{point}"
            );
            assert!(
                (polarizability(point) - exact).norm() <= 1e-3 * exact.norm(),
                "{point}"
            );
            assert_eq!(point["unknowns"], report["points"][0]["unknowns"]);
        }
    }
}

#[test]
fn a_lossless_resonance_does_not_spoil_the_other_points() {
    let folder = Folder::new();
    let report = folder
        .write("p.toml", BARE)
        .report("sweep p.toml --set loss=0 --vary metal=-20/3:-10/3:2");
    let (sound, resonant) = (&report["points"][0], &report["points"][1]);
    assert!(
        sound["warnings"][0].is_null() && number(&sound["unknowns"]) < 3e4,
        "{sound}"
    );
    assert!(
        resonant["warnings"]
            .to_string()
            .contains("above the tolerance")
    );
}
