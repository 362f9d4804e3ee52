//! `check`, the warnings about critical contrasts, and `converge`.

use crate::folder::{Folder, assert_near, number};
use serde_json::{Value, json};
use signfem::mesh::{Layout, Mesh, Polygon, Rectangle, Shape};

/// A particle in a box, with a regular source.
fn particle(shape: &str) -> String {
    format!(
        r#"parameters = {{ kappa = -5, loss = 0 }}
        mesh = {{ size = 0.25 }}
        output = {{ probes = [[0.1, 0.2]] }}
        [[region]]
        name = "air"
        shape = {{ rectangle = {{ from = [-1, -1], to = [1, 1] }} }}
        epsilon = 1
        source = "1 + x"
        [[region]]
        name = "metal"
        shape = {{ {shape} }}
        epsilon = "kappa + i*loss"
        "#
    )
}

pub fn with_square() -> Folder {
    let folder = Folder::new();
    folder.write(
        "square.toml",
        particle("rectangle = { from = [-0.5, -0.5], to = [0.5, 0.5] }"),
    );
    folder
}

pub fn mentions(report: &Value, word: &str) -> bool {
    report["warnings"].to_string().contains(word)
}

#[test]
fn check_gives_the_corner_of_the_paper_its_interval_and_exponent() {
    let folder = Folder::new();
    let report = folder.sound_report("check corner.toml --size 0.3");
    assert_eq!(
        (&report["well_posed"], &report["remedy"]),
        (&json!(true), &Value::Null)
    );
    assert_near(number(&report["exponent"]), 0.460_106_912_3, 1e-9);
    assert_near(number(&report["corners"][0]["angle"]), 135.0, 1e-12);
    assert_near(number(&report["critical_intervals"][0][0]), -3.0, 1e-12);
    assert_near(number(&report["critical_intervals"][0][1]), -1.0, 1e-12);
    let summary = folder.run("check cube.toml --size 0.5 --set kappa=-2");
    assert!(
        ["Ill-posed", "Round the edge", "Vertices are not analysed"]
            .iter()
            .all(|words| summary.contains(words)),
        "{summary}"
    );
    assert_eq!(folder.list("out"), ["cube-check.json"]);
}

#[test]
fn check_reads_the_boundary_conditions() {
    let folder = Folder::new();
    for (narrow, wide, interval) in [
        (
            "neumann = 0",
            "robin = { alpha = -1, value = 0 }",
            [-1.0, -1.0 / 3.0],
        ),
        ("neumann = 0", "dirichlet = 0", [-1.0, 0.0]),
        ("dirichlet = 0", "neumann = 0", [f64::NEG_INFINITY, -1.0]),
    ] {
        let walls = format!("[[boundary]]\nname = 'narrow'\n{narrow}\n[[boundary]]\n{wide}");
        let report = folder
            .write("walls.toml", folder.read("corner.toml") + &walls)
            .report("check walls.toml --size 0.3");
        let found = [0, 1].map(|end| {
            report["critical_intervals"][0][end]
                .as_f64()
                .unwrap_or(f64::NEG_INFINITY)
        });
        assert!(
            found
                .iter()
                .zip(interval)
                .all(|(&a, b)| a == b || (a - b).abs() < 1e-12),
            "{found:?}"
        );
        assert_eq!(report["well_posed"], interval[0].is_finite());
    }
}

#[test]
fn check_notices_a_resonance() {
    // The disc in its ring resonates at −(1 − 2⁻²)/(1 + 2⁻²).
    let report = Folder::new().report("check circle.toml --size 0.3 --order 3 --set kappa=-0.6001");
    assert!(
        mentions(&report, "resonance") && number(&report["resonance_distance"]) < 1e-3,
        "{report}"
    );
}

#[test]
fn modes_says_that_a_corner_has_a_range_in_place_of_resonances() {
    let report = with_square().report("modes square.toml --order 2");
    assert!(
        mentions(&report, "from -3.0000 to -0.3333 critical"),
        "{report}"
    );
}

#[test]
fn an_imported_curve_has_no_corners_even_when_refined_and_a_polygon_has() {
    let folder = with_square();
    let corner = |n| (f64::from(n) * std::f64::consts::TAU / 12.0).sin_cos();
    let dodecagon: Shape = Polygon::new(
        (0..12)
            .map(corner)
            .map(|(y, x)| [x / 2.0, y / 2.0])
            .collect::<Vec<_>>(),
    )
    .into();
    let layout = Layout::new()
        .region("air", Rectangle::new([-1.0; 2], [1.0; 2]))
        .region("metal", dodecagon);
    let corners = |mesh: Mesh| {
        let report = folder
            .write_mesh("part.msh", &mesh)
            .report("check square.toml --mesh part.msh --refine 1");
        report["corners"].as_array().unwrap().len()
    };
    assert_eq!(
        [0.3, 0.1].map(|size| corners(layout.mesh(size).unwrap())),
        [0, 12]
    );
}

#[test]
fn solve_and_sweep_warn_in_and_near_a_critical_interval() {
    let folder = with_square();
    for options in [
        "--set kappa=-1.7",
        "--set kappa=-3.1",
        "--set kappa=-2 --set loss=0.01 --method galerkin",
    ] {
        assert!(
            mentions(
                &folder.report(&format!("solve square.toml {options}")),
                "critical interval"
            ),
            "{options}"
        );
    }
    folder.sound_report("solve square.toml");
    folder.sound_report("solve square.toml --set kappa=-2 --set loss=2");
    assert!(mentions(
        &folder.report("solve circle.toml --size 0.3 --set kappa=-1"),
        "critical value -1"
    ));

    let sweep = folder.report("sweep square.toml --vary kappa=-8:-2:3");
    assert!(
        mentions(&sweep, "at kappa = -2: the problem is ill-posed"),
        "{sweep}"
    );
    assert!(mentions(
        &folder.report("sweep square.toml --vary kappa=4:-2:2"),
        "at kappa = -2: the problem is ill-posed"
    ));
}

#[test]
fn converge_measures_the_rates_and_writes_its_table() {
    let folder = Folder::new();
    let report: Value = serde_json::from_str(
        &folder.run("converge circle.toml --size 0.4 --order 2 --levels 3 --json"),
    )
    .unwrap();
    for (name, rate) in [("h1", 2.0), ("l2", 3.0), ("estimate", 2.0)] {
        assert_near(number(&report["rates"][name]), rate, 0.07);
    }
    let cells = |level: usize| number(&report["levels"][level]["cells"]);
    assert_eq!(cells(2), 16.0 * cells(0));
    let table = folder.read("out/circle-converge.csv");
    let last: Vec<f64> = table
        .lines()
        .nth(3)
        .unwrap()
        .split(',')
        .map(|cell| cell.parse().unwrap())
        .collect();
    assert!(table.starts_with("longest_edge,unknowns,h1,h1_rate,"));
    assert_near(last[3], number(&report["rates"]["h1"]), 1e-12);
    assert!(
        folder
            .read("out/circle-converge.svg")
            .contains("H¹ error, rate ")
    );
    folder.assert_refused("converge circle.toml --levels 1", &["--levels"]);
    folder.assert_refused("converge circle.toml --levels 30", &["--levels", "limit"]);
}

#[test]
fn without_an_exact_solution_converge_finds_the_exponent() {
    let report = with_square()
        .sound_report("converge square.toml --order 2 --levels 4 --size 0.5 --set kappa=-9");
    let exponent = (10.0_f64 / 16.0).acos() / std::f64::consts::FRAC_PI_2;
    assert_eq!(report["rates"]["h1"], Value::Null);
    assert_near(number(&report["rates"]["estimate"]), exponent, 0.1);
    // A point value converges like the energy.
    assert_near(number(&report["rates"]["probes"]), 2.0 * exponent, 0.15);
}
