//! Contrasts up to a perfect conductor's.

use std::f64::consts::PI;

use serde_json::Value;
use signfem::expression::Complex64;
use signfem::mesh::Mesh;

use crate::folder::{Folder, assert_near, number, polarizability};

const HUGE: [f64; 4] = [1e10, -1e13, 1e30, -1e30];

/// These shapes of `ε = p` in a uniform field.
fn particle(field: &str, shape: &str) -> String {
    format!(
        "[parameters]\np = 3\n[field]\nuniform = {field}\nhost = 1\n\
         [[region]]\nname = 'metal'\nepsilon = 'p'\nshape = {shape}\n"
    )
}

/// Two unit discs, whose potentials are not zero by symmetry.
fn dimer() -> String {
    let disc = |x: f64| format!("{{ circle = {{ center = [{x}, 0], radius = 1 }} }}");
    particle("[1, 0]", &format!("[{}, {}]", disc(-1.25), disc(1.25)))
}

/// By images: `4π sinh²μ Σ 1/sinh²(nμ)`, where `cosh μ = 1.25`.
fn conducting_dimer() -> f64 {
    let mu = 1.25_f64.acosh();
    let term = |n: u32| (mu.sinh() / (f64::from(n) * mu).sinh()).powi(2);
    4.0 * PI * (1..40).map(term).sum::<f64>()
}

#[track_caller]
fn assert_within_estimate(report: &Value, exact: f64) {
    let estimate = number(&report["polarizability"]["estimate"]);
    assert!(estimate < 1e-4, "{report}");
    assert_near(polarizability(report), exact, 3.0 * estimate);
}

#[test]
fn a_huge_epsilon_is_a_perfect_conductor() {
    let folder = Folder::new();
    folder.write("dimer.toml", dimer());
    let sphere = "{ sphere = { center = [0, 0, 2], radius = 1 } }";
    folder.write("sphere.toml", particle("[1, 0, 1]", sphere));
    for epsilon in HUGE {
        for solver in ["auto", "cg"] {
            let solve = format!("solve dimer.toml --set p={epsilon:e} --solver {solver}");
            assert_within_estimate(&folder.sound_report(&solve), conducting_dimer());
        }
        let solve = format!("solve sphere.toml --set p={epsilon:e}");
        assert_within_estimate(&folder.sound_report(&solve), 4.0 * PI);
    }
}

#[test]
fn a_sweep_reaches_a_perfect_conductor() {
    let folder = Folder::new();
    folder.write("p.toml", dimer().replace("'p'", "'-10^p * (1 - 0.01*i)'"));
    let sweep = folder.report("sweep p.toml --vary p=2:30:15");
    for point in &sweep["points"].as_array().unwrap()[3..] {
        assert_within_estimate(point, conducting_dimer());
    }
}

#[test]
fn a_conductor_keeps_its_inner_field_and_its_absorption() {
    let (folder, epsilon) = (Folder::new(), Complex64::new(-1e10, 1e10));
    let wire = particle("[1, 0]", "{ circle = { center = [0, 0], radius = 1 } }");
    let wire = wire.replace("'p'", "'-1e10 + 1e10*i'");
    folder.write("p.toml", wire + "[output]\nprobes = [[0.3, 0.2]]\n");
    let (report, inside) = (folder.report("solve p.toml"), 2.0 / (1.0 + epsilon));
    assert_near(
        number(&report["probes"][0]["gradient"][0]),
        -inside.re,
        1e-3,
    );
    assert_near(
        polarizability(&report).im,
        (PI * (epsilon - 1.0) * inside).im,
        1e-3,
    );
}

/// A unit square of `ε = 1` with a band of `ε = p` between these two `x`.
fn band([from, to]: [f64; 2], rest: &str) -> String {
    format!(
        "[parameters]\np = 3\n\
         [[region]]\nname = 'gap'\nepsilon = 1\nshape = {{ rectangle = {{ from = [0, 0], to = [1, 1] }} }}\n\
         [[region]]\nname = 'metal'\nepsilon = 'p'\nshape = {{ rectangle = {{ from = [{from}, 0], to = [{to}, 1] }} }}\n{rest}"
    )
}

#[test]
fn a_conductor_in_a_capacitor_floats_or_takes_its_electrodes_potential() {
    let folder = Folder::new();
    let plates = "[[boundary]]\nwhere = 'x < 1e-9 || x > 1 - 1e-9'\ndirichlet = '1 + x'\n\
                  [[boundary]]\nneumann = 0\n[output]\nprobes = [[0.1, 0.5]]\n";
    folder.write("floating.toml", band([0.2, 0.7], plates));
    folder.write("tied.toml", band([0.5, 1.0], plates));
    let cube = Mesh::cuboid([0.0; 3], [1.0; 3], [4; 3]).unwrap();
    let is_metal = |point: [f64; 3]| usize::from((0.25..0.75).contains(&point[0]));
    folder.write_mesh(
        "cube.msh",
        &cube.with_regions_by(&["gap", "metal"], is_metal).unwrap(),
    );
    let regions = "[parameters]\np = 3\n[mesh]\nfile = 'cube.msh'\n\
                   [[region]]\nname = 'gap'\nepsilon = 1\n[[region]]\nname = 'metal'\nepsilon = 'p'\n";
    folder.write(
        "cube.toml",
        regions.to_owned() + &plates.replace("0.5]", "0.4, 0.3]"),
    );
    for epsilon in HUGE {
        for problem in [
            "floating.toml",
            "tied.toml",
            "cube.toml",
            "cube.toml --solver multigrid",
        ] {
            let report = folder.report(&format!("solve {problem} --set p={epsilon:e}"));
            let (probe, estimate) = (
                &report["probes"][0],
                number(&report["probes"][0]["estimate"]),
            );
            assert!(estimate < 1e-4, "{report}");
            assert_near(number(&probe["gradient"][0]), 2.0, 3.0 * estimate);
        }
    }
}

#[test]
fn a_conductor_that_runs_through_a_lattice_keeps_its_epsilon() {
    let folder = Folder::new();
    folder.write("p.toml", band([0.2, 0.7], "[periodic]\n"));
    folder.assert_refused("solve p.toml --set p=1e30", &["metal", "contrast"]);
    for epsilon in [1e10, -1e11] {
        let report = folder.report(&format!("solve p.toml --set p={epsilon:e}"));
        let entry = |axis: usize| number(&report["effective"]["re"][axis][axis]);
        assert_near(entry(0), 2.0, 1e-4);
        assert_near(entry(1), 0.5 * epsilon, 1e-4);
    }
}

#[test]
fn lattices_of_conductors_and_of_insulators_are_dual() {
    let folder = Folder::new();
    let rectangle = "rectangle = { from = [0.2, 0], to = [0.7, 1] }";
    let disc = "circle = { center = [0.4, 0.55], radius = 0.3 }";
    folder.write(
        "p.toml",
        band([0.2, 0.7], "[periodic]\n").replace(rectangle, disc),
    );
    let effective = |epsilon: &str| {
        let report = folder.sound_report(&format!("solve p.toml --set p={epsilon}"));
        number(&report["effective"]["re"][0][0])
    };
    for sign in ["", "-"] {
        let product = effective(&format!("{sign}1e30")) * effective(&format!("{sign}1e-14"));
        assert_near(product, 1.0, 1e-4);
    }
}

#[test]
fn a_contrast_that_has_no_limit_is_refused_by_name() {
    let folder = Folder::new();
    let reacting = "[parameters]\np = 1e30\n\
         [[region]]\nname = 'gap'\nepsilon = 1\nsource = 1\nshape = { circle = { center = [0, 0], radius = 2 } }\n\
         [[region]]\nname = 'metal'\nepsilon = 'p'\nreaction = 1\nshape = { circle = { center = [0, 0], radius = 1 } }\n";
    folder.write("reacting.toml", reacting);
    folder.assert_refused("solve reacting.toml", &["metal", "contrast"]);
    let wave = "unit = 'nm'\n[parameters]\nwavelength = 400\n\
         [wave]\ndirection = [1, 0]\npolarization = 'in-plane'\nhost = 1\n\
         [[region]]\nname = 'metal'\nepsilon = -1e30\nshape = { circle = { center = [0, 0], radius = 50 } }\n";
    folder.write("wave.toml", wave);
    folder.assert_refused("solve wave.toml", &["metal", "skin depth"]);
}
