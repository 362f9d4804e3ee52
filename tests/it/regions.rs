//! Each region's part of the absorption.

use crate::folder::{Folder, assert_near, number};
use serde_json::Value;
use signfem::expression::Complex64;
use std::f64::consts::{PI, TAU};

const HOST: f64 = 1.77;
const CORE: Complex64 = Complex64::new(-5.8, 2.1);

/// A core of radius 3 in a shell of radius 5, whose name needs quotes in a table.
fn coated(shape: &str, center: &str, light: &str) -> String {
    format!(
        r#"unit = "nm"
parameters = {{ wavelength = 550, metal = -11 }}
{light}
[[region]]
name = 'shell, "outer"'
shape = {{ {shape} = {{ center = {center}, radius = 5 }} }}
epsilon = "metal + 0.4i"
[[region]]
name = "core"
shape = {{ {shape} = {{ center = {center}, radius = 3 }} }}
epsilon = "-5.8 + 2.1i"
"#
    )
}

/// The core's field is uniform, in a ball and in a wire.
fn in_core(dimension: i32, metal: f64, wavelength: f64) -> f64 {
    let (shell, others) = (Complex64::new(metal, 0.4), f64::from(dimension - 1));
    let field = (others + 1.0).powi(2) * HOST * shell
        / ((shell + others * HOST) * (CORE + others * shell)
            + others * 0.6_f64.powi(dimension) * (shell - HOST) * (CORE - shell));
    let measure = if dimension == 3 { 36.0 * PI } else { 9.0 * PI };
    TAU / (wavelength * HOST.sqrt()) * CORE.im * field.norm_sqr() * measure
}

/// The parts add up, and the core's error is within that of the whole.
#[track_caller]
fn assert_parts(report: &Value, core: f64, floor: f64) {
    let (section, regions) = (
        &report["cross_section"],
        report["regions"].as_object().unwrap(),
    );
    let parts = regions
        .values()
        .filter_map(|region| region["absorption"].as_f64());
    assert_near(parts.sum::<f64>(), number(&section["absorption"]), 1e-12);
    let error = (number(&regions["core"]["absorption"]) - core).abs();
    let allowed =
        3.0 * number(&section["estimate"]) * number(&section["absorption"]) + floor * core;
    assert!(error <= allowed, "{error} against {allowed}");
    assert!(error <= 3e-3 * core, "{error} of {core}");
}

#[test]
fn a_coated_ball_in_a_solve_and_on_a_basis() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        coated(
            "sphere",
            "[0, 0, 0]",
            "field = { uniform = [1, 0, 2], host = 1.77 }",
        ),
    );
    let report = folder.report("solve p.toml");
    assert_parts(&report, in_core(3, -11.0, 550.0), 0.0);
    assert!(report["regions"]["host"].get("absorption").is_none());

    folder.run("sweep p.toml --vary metal=-11:4:7");
    let sweep: Value = serde_json::from_str(&folder.read("out/p-sweep.json")).unwrap();
    assert_eq!(sweep["factorised_once"], true);
    let table = folder.read("out/p-sweep.csv");
    let (header, rows) = table.split_once('\n').unwrap();
    let last = r#"cross_section_estimate,"regions.shell, ""outer"".absorption",regions.core.absorption,cross_section.molar_extinction"#;
    assert!(header.ends_with(last), "{header}");
    for (point, row) in sweep["points"].as_array().unwrap().iter().zip(rows.lines()) {
        assert_parts(point, in_core(3, number(&point["value"]), 550.0), 0.0);
        let cell: f64 = row.rsplit(',').nth(1).unwrap().parse().unwrap();
        assert_near(cell, number(&point["regions"]["core"]["absorption"]), 1e-14);
    }
}

#[test]
fn a_thin_coated_wire_in_a_wave() {
    let folder = Folder::new();
    let wave = "wave = { direction = [1, 0], polarization = 'in-plane', host = 1.77 }";
    folder.write("p.toml", coated("circle", "[0, 0]", wave));
    // The closed form leaves out terms in the square of k a.
    assert_parts(
        &folder.report("solve p.toml --set wavelength=8000"),
        in_core(2, -11.0, 8000.0),
        1e-3,
    );
    let sweep = folder.report("sweep p.toml --vary wavelength=8000:9000:21");
    assert_eq!(sweep["factorised_once"], true);
    for point in sweep["points"].as_array().unwrap() {
        assert_parts(point, in_core(2, -11.0, number(&point["value"])), 1e-3);
    }
}

/// The image of a small ball's dipole p, at the height h, takes Im β |p|²/(16π h³) in a field along the normal.
#[test]
fn a_mirror_has_the_rest() {
    let folder = Folder::new();
    let light = "field = { uniform = [0, 0, 1], host = 1.77 }\nsubstrate = { top = 0, epsilon = '-3 + 2i' }";
    folder.write("p.toml", coated("sphere", "[0, 0, 25]", light));
    let report = folder.report("solve p.toml");
    let (mirror, alpha) = (
        Complex64::new(-3.0, 2.0),
        crate::folder::polarizability(&report),
    );
    let loss =
        ((mirror - HOST) / (mirror + HOST)).im * alpha.norm_sqr() / (16.0 * PI * 25.0_f64.powi(3));
    assert_near(
        number(&report["regions"]["substrate"]["absorption"]),
        TAU * HOST.sqrt() / 550.0 * loss,
        1e-2,
    );
}
