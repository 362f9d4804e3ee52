//! Particles in an applied field, against their closed forms.

use crate::folder::{Folder, assert_near, number, polarizability};
use signfem::expression::Complex64;
use signfem::mesh::Mesh;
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
        1e-2,
    );
}

#[test]
fn vanishing_loss_meets_the_real_answer() {
    let folder = Folder::new();
    folder.write("p.toml", ELLIPSE);
    let [real, lossy] = ["-2.4", "-2.4+1e-9i"]
        .map(|metal| folder.report(&format!("solve p.toml --order 2 --set metal={metal}")));
    assert!(real["probes"][0]["value_im"].is_null() && lossy["probes"][0]["value_im"].is_number());
    assert_near(polarizability(&lossy), polarizability(&real), 1e-6);
}

#[test]
fn doubtful_settings_are_warned_about() {
    let folder = Folder::new();
    let host = "circle = { center = [7, -3], radius = 8 }";
    for (old, new, words) in [
        ("+ 0.3i", "- 0.3i", "gain"),
        (
            host,
            "rectangle = { from = [0, -10], to = [14, 4] }",
            "not a circle",
        ),
        (
            host,
            "circle = { center = [8, -3], radius = 2.5 }",
            "close to the particle",
        ),
        (
            "solver =",
            "hole = { shape = { circle = { center = [5, -3], radius = 0.5 } } }\nsolver =",
            "hole",
        ),
    ] {
        let report = folder
            .write("p.toml", ELLIPSE.replace(old, new))
            .report("solve p.toml --order 1");
        assert!(
            report["warnings"].to_string().contains(words),
            "{words}: {}",
            report["warnings"]
        );
    }
}
