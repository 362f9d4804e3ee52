//! Particles in an applied field, against their closed forms.

use crate::folder::{Folder, assert_near, number, polarizability};
use signfem::expression::Complex64;
use signfem::mesh::{Circle, Layout, Mesh};
use std::f64::consts::PI;

/// An ellipse in a host, off the origin. Its parameters are those of `ellipse_polarizability`.
pub const ELLIPSE: &str = r#"
parameters = { wavelength = 1, metal = "-5 + 0.3i", host = 2, a = 1, angle = 0 }
mesh = { size = 1.2, interface_size = 0.25 }
field = { uniform = ["3*cos(angle)", "3*sin(angle)"] }
solver = { order = 3 }
output = { probes = [[7.2, -2.9], [9, -2]] }

[[region]]
name = "host"
shape = { circle = { center = [7, -3], radius = 8 } }
epsilon = "host"

[[region]]
name = "wire"
shape = { ellipse = { center = [7, -3], radii = ["a", 0.6] } }
epsilon = "metal"
"#;

/// With the semi-axis `a` along the field and `b` across it.
pub fn ellipse_polarizability(metal: Complex64, host: f64, a: f64, b: f64) -> Complex64 {
    PI * a * b * (metal - host) / (host + b / (a + b) * (metal - host))
}

#[test]
fn an_ellipse_along_and_across() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE);
    let metal = Complex64::new(-5.0, 0.3);
    for (angle, a, b) in [("0", 1.0, 0.6), ("pi/2", 0.6, 1.0)] {
        let report = folder.sound_report(&format!("solve p.toml --order 4 --set angle={angle}"));
        let exact = ellipse_polarizability(metal, 2.0, a, b);
        assert_near(polarizability(&report), exact, 5e-4);
        assert_near(number(&report["absorption"]), exact.im, 1e-3);
        // The field inside is uniform, and is multiplied by ε/ε_h just outside the tips.
        let inside = exact * 2.0 / (PI * a * b * (metal - 2.0));
        let peak = &report["enhancement"];
        assert_near(number(&peak["value"]), (inside * metal / 2.0).norm(), 2e-2);
        let reach = (number(&peak["point"][0]) - 7.0).hypot(number(&peak["point"][1]) + 3.0);
        assert_near(reach, a, 0.05);
    }
}

#[test]
fn a_coated_disc() {
    let (metal, glass, filling) = (Complex64::new(-6.0, 0.4), 2.25, 0.49);
    let reflection = filling * (glass - metal) / (glass + metal);
    let effective = metal * (1.0 + reflection) / (1.0 - reflection);
    let report = Folder::new().sound_report("solve coated.toml --order 2");
    assert_near(
        polarizability(&report),
        ellipse_polarizability(effective, 1.0, 1.0, 1.0),
        2e-4,
    );
}

/// The unit ball in a shell of radius 2: a grid whose concentric cubes are blown up to spheres.
fn ball() -> Mesh {
    const LAYERS: i32 = 4;
    let side = 2 * LAYERS + 1;
    let grid = |index: u32| {
        [1, side, side * side].map(|stride| f64::from(index as i32 / stride % side - LAYERS))
    };
    let index =
        |[i, j, k]: [i32; 3]| (i + LAYERS + side * (j + LAYERS + side * (k + LAYERS))) as u32;
    let blown_up = |point: [f64; 3]| {
        let layer = point.iter().fold(0.0, |layer: f64, x| layer.max(x.abs()));
        let length = point.iter().map(|x| x * x).sum::<f64>().sqrt().max(1e-300);
        point.map(|x| 2.0 * x / length * layer / f64::from(LAYERS))
    };
    let (mut cells, mut regions, mut midpoints) = (Vec::new(), Vec::new(), Vec::new());
    for cube in 0..LAYERS.pow(3) {
        let inner = [1, LAYERS, LAYERS * LAYERS].map(|stride| cube / stride % LAYERS);
        for octant in 0..8 {
            let signs = [1, 2, 4].map(|bit| if octant & bit == 0 { 1 } else { -1 });
            for steps in [
                [0, 1, 2],
                [0, 2, 1],
                [1, 0, 2],
                [1, 2, 0],
                [2, 0, 1],
                [2, 1, 0],
            ] {
                let corners = [0, 1, 2, 3].map(|count| {
                    index([0, 1, 2].map(|axis| {
                        signs[axis] * (inner[axis] + i32::from(steps[..count].contains(&axis)))
                    }))
                });
                cells.extend(corners);
                regions.push(u32::from(inner.iter().all(|&layer| layer < LAYERS / 2)));
                for ends in [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
                    .map(|edge| edge.map(|end| corners[end]))
                {
                    let [from, to] = ends.map(grid);
                    // Inside the ball the cells are too few to bend.
                    if [from, to]
                        .iter()
                        .all(|end| end.iter().any(|x| x.abs() >= f64::from(LAYERS / 2)))
                    {
                        midpoints.push((
                            ends,
                            blown_up([0, 1, 2].map(|axis| (from[axis] + to[axis]) / 2.0)),
                        ));
                    }
                }
            }
        }
    }
    let vertices = (0..side.pow(3) as u32)
        .map(|index| blown_up(grid(index)))
        .collect();
    let mesh = Mesh::new(3, vertices, cells).unwrap();
    let mesh = mesh
        .with_regions(vec!["air".into(), "ball".into()], regions)
        .unwrap();
    mesh.with_edge_midpoints(midpoints).unwrap()
}

#[test]
fn a_sphere() {
    let folder = Folder::new();
    folder.write_mesh("ball.msh", &ball()).write(
        "p.toml",
        r#"mesh = { file = "ball.msh" }
        field = { uniform = [0, 0.6, 0.8] }
        region = [{ name = "air", epsilon = 1 }, { name = "ball", epsilon = "-8 + i" }]"#,
    );
    let metal = Complex64::new(-8.0, 1.0);
    let report = folder.sound_report("solve p.toml --order 2");
    assert_near(
        polarizability(&report),
        4.0 * PI * (metal - 1.0) / (metal + 2.0),
        number(&report["polarizability"]["estimate"]).min(1e-2),
    );
}

#[test]
fn the_facets_of_a_mesh_file_count_in_the_estimate() {
    let layout = Layout::new()
        .region("air", Circle::new([0.0; 2], 2.5))
        .region("wire", Circle::new([0.0; 2], 1.0));
    let curved = layout.mesh(0.25).unwrap();
    let cells = 0..curved.cell_count();
    let straight = Mesh::new(
        2,
        curved.vertices().to_vec(),
        cells
            .clone()
            .flat_map(|cell| curved.cell(cell).to_vec())
            .collect(),
    )
    .unwrap();
    let regions = cells.map(|cell| curved.region(cell) as u32).collect();
    let folder = Folder::new();
    folder.write_mesh(
        "wire.msh",
        &straight
            .with_regions(curved.region_names().to_vec(), regions)
            .unwrap(),
    );
    let problem = r#"mesh = { file = "wire.msh" }
        field = { uniform = [1, 0], host = 1 }
        region = [{ name = "air", epsilon = 1 }, { name = "wire", epsilon = "-8 + i" }]"#;
    let report = folder
        .write("p.toml", problem)
        .report("solve p.toml --order 3 --tolerance 5e-3");
    let error = (polarizability(&report)
        / ellipse_polarizability(Complex64::new(-8.0, 1.0), 1.0, 1.0, 1.0)
        - 1.0)
        .norm();
    let ratio = number(&report["polarizability"]["estimate"]) / error;
    assert!(
        error > 5e-3 && (0.7..3.0).contains(&ratio),
        "{error}, {ratio}"
    );
    assert!(report["warnings"].to_string().contains("facets miss"));
    folder
        .write("p.toml", problem.replace("host = 1", "host = 2"))
        .assert_refused("solve p.toml", &["p.toml", "must contain some of the host"]);
}

/// An ellipse with nothing said of the mesh or the host's shape.
pub const BARE: &str = r#"
parameters = { metal = -5, loss = 0.1 }
field = { uniform = [1, 0], host = 2 }
output = { probes = [[0.2, 0.1], [40, 0]] }
region = [{ name = "host", shape = { ellipse = { center = [0, 0], radii = [1, 0.6] } }, epsilon = "metal + loss*i" }]
"#;

#[test]
fn a_bare_file_gets_a_host_a_mesh_and_three_digits() {
    let folder = Folder::new();
    let exact = ellipse_polarizability(Complex64::new(-3.4, 0.1), 2.0, 1.0, 0.6);
    for (options, order, tolerance) in [("", 5, 1e-3), ("--order 3 --tolerance 1e-4", 3, 1e-4)] {
        let report = folder
            .write("p.toml", BARE)
            .sound_report(&format!("solve p.toml --set metal=-3.4 {options}"));
        let outputs = [
            &report,
            &report["polarizability"],
            &report["probes"][0],
            &report["probes"][1],
        ];
        assert!(
            report["order"] == order
                && outputs
                    .iter()
                    .all(|output| number(&output["estimate"]) <= tolerance)
        );
        assert_near(polarizability(&report), exact, tolerance);
        assert_near(
            number(&report["probes"][1]["value"]),
            exact.re / (2.0 * PI * 40.0) - 40.0,
            1e-5,
        );
    }
    assert!(folder.report("solve p.toml --size 0.3")["steps"].is_null());
}

#[test]
fn the_summary_prints_the_digits_that_the_estimate_supports() {
    let folder = Folder::new();
    let exact = ellipse_polarizability(Complex64::new(-5.0, 0.1), 2.0, 1.0, 0.6).re;
    let decimals = [1, 3].map(|order| {
        let summary = folder.write("p.toml", BARE).run(&format!(
            "solve p.toml --size 0.15 --order {order} --no-output"
        ));
        let line = summary
            .lines()
            .find(|line| line.starts_with("polarizability"))
            .unwrap();
        let printed = line.split_whitespace().nth(1).unwrap();
        let decimals = printed.split_once('.').map_or(0, |parts| parts.1.len());
        assert!(
            (printed.parse::<f64>().unwrap() - exact).abs() < 4.0 * 0.1_f64.powi(decimals as i32),
            "{line}"
        );
        decimals
    });
    assert!(decimals[0] + 2 <= decimals[1], "{decimals:?}");
}

#[test]
fn modes_refines_until_the_strongest_are_resolved() {
    let folder = Folder::new();
    let report = folder.report("modes dimer.toml --set gap=0.3 --order 1 --count 4");
    let exact = -1.01_f64.acosh().tanh().recip();
    let modes = report["modes"].as_array().unwrap().iter();
    let strongest = modes.filter(|mode| {
        (number(&mode["contrast"]) / exact - 1.0).abs() < 5e-3 && mode["multiplicity"] == 2
    });
    assert_eq!(strongest.count(), 2, "{report}");
    let held_back =
        folder.report("modes dimer.toml --set gap=0.3 --order 1 --count 4 --max-unknowns 10");
    assert!(
        held_back["warnings"]
            .to_string()
            .contains("may be incomplete")
    );
}

#[test]
fn vanishing_loss_meets_the_real_answer() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE);
    let [real, lossy] = ["-2.4", "-2.4+1e-9i"]
        .map(|metal| folder.report(&format!("solve p.toml --order 2 --set metal={metal}")));
    assert!(real["probes"][0]["value_im"].is_null() && lossy["probes"][0]["value_im"].is_number());
    assert_near(
        polarizability(&lossy),
        polarizability(&real),
        0.1 * number(&real["polarizability"]["estimate"]),
    );
}

#[test]
fn doubtful_settings_are_warned_about() {
    let folder = Folder::new();
    let host = "circle = { center = [7, -3], radius = 8 }";
    for (old, new, words) in [
        ("+ 0.3i", "- 0.3i", "gain"),
        (
            host,
            "circle = { center = [7, -3], radius = 1.0001 }",
            "touches the outer boundary",
        ),
        (
            "epsilon = \"host\"",
            "epsilon = \"2 + (y < -3)\"",
            "host `host` varies",
        ),
        (
            "interface_size = 0.25",
            "interface_size = 1",
            "estimate of the polarizability",
        ),
        (
            "solver =",
            "hole = { shape = { circle = { center = [5, -3], radius = 0.5 } } }\nsolver =",
            "hole",
        ),
    ] {
        let report = folder
            .write("p.toml", ELLIPSE.replace(old, new).replace(", [9, -2]", ""))
            .report("solve p.toml --order 1");
        assert!(
            report["warnings"].to_string().contains(words),
            "{words}: {}",
            report["warnings"]
        );
    }
}
