//! Solids of revolution, against closed forms and against the same solid on a 3D mesh.

use crate::folder::{Folder, assert_near, number, polarizability};
use serde_json::Value;
use signfem::expression::Complex64;
use std::f64::consts::PI;

const METAL: Complex64 = Complex64::new(-4.0, 0.5);

/// One region in a host. The field is `[fx, fy, fz]`.
pub fn particle(shape: &str, more: &str) -> String {
    format!(
        r#"parameters = {{ metal = "-4 + 0.5i", host = 1, c = 2, fx = 0, fy = 0, fz = 1, wavelength = 500 }}
field = {{ uniform = ["fx", "fy", "fz"], host = "host" }}
{more}
[[region]]
name = "particle"
shape = {shape}
epsilon = "metal"
"#
    )
}

pub const SPHERE: &str = "{ sphere = { center = [0, 0, 0], radius = 1 } }";
const SPHEROID: &str = r#"{ spheroid = { center = [0, 0, 3], radii = [1, "c"] } }"#;

/// Along and across the axis of a spheroid with the radii 1 and `c`, at this contrast.
pub fn spheroid(contrast: Complex64, c: f64) -> [Complex64; 2] {
    let eccentricity = Complex64::from(1.0 - 1.0 / (c * c)).sqrt();
    let along = ((eccentricity.atanh() / eccentricity - 1.0) / (c * c - 1.0)).re;
    [along, 0.5 * (1.0 - along)]
        .map(|factor| 4.0 / 3.0 * PI * c * (contrast - 1.0) / (1.0 + factor * (contrast - 1.0)))
}

/// Asserts the promise of an estimate, and that it meets the automatic tolerance.
#[track_caller]
pub fn assert_estimated(
    found: impl Into<Complex64>,
    exact: impl Into<Complex64>,
    estimate: &Value,
) {
    assert!(number(estimate) <= 1e-3, "{estimate}");
    assert_near(found.into(), exact.into(), 3.0 * number(estimate) + 1e-8);
}

pub fn gradient(probe: &Value, axis: usize) -> Complex64 {
    Complex64::new(
        number(&probe["gradient"][axis]),
        probe["gradient_im"][axis].as_f64().unwrap_or(0.0),
    )
}

#[test]
fn spheroids_in_a_field_of_any_direction() {
    let folder = Folder::new();
    folder.write("p.toml", particle(SPHEROID, "unit = 'nm'"));
    for (c, [x, y, z]) in [
        (4.0, [0.0, 0.0, 2.0]),
        (0.2, [0.0, -1.0, 0.0]),
        (2.0, [-1.0, 2.0, 2.0_f64]),
    ] {
        let report = folder.sound_report(&format!(
            "solve p.toml --set c={c} --set fx={x} --set fy={y} --set fz={z} --set host=1.2"
        ));
        let ([along, across], share) = (spheroid(METAL / 1.2, c), z * z / (x * x + y * y + z * z));
        let exact = share * along + (1.0 - share) * across;
        assert_estimated(
            polarizability(&report),
            exact,
            &report["polarizability"]["estimate"],
        );
        assert_eq!(report["dimension"], 3);
        let (wavenumber, section) = (2.0 * PI * 1.2_f64.sqrt() / 500.0, &report["cross_section"]);
        let scattering = wavenumber.powi(4) / (6.0 * PI)
            * (share * along.norm_sqr() + (1.0 - share) * across.norm_sqr());
        for (key, exact) in [
            ("absorption", wavenumber * exact.im),
            ("scattering", scattering),
            ("extinction", wavenumber * exact.im + scattering),
        ] {
            assert_estimated(number(&section[key]), exact, &section["estimate"]);
        }
    }
}

#[test]
fn probes_and_the_hot_spot_of_a_sphere_lie_anywhere() {
    let folder = Folder::new();
    let points = [
        [0.9, -0.6, 0.8],
        [0.0, 0.0, -1.5],
        [0.2, 0.1, 0.3],
        [-7.0, 3.0, 0.0_f64],
    ];
    folder.write(
        "p.toml",
        particle(SPHERE, &format!("output.probes = {points:?}")),
    );
    let beta = (METAL - 1.0) / (METAL + 2.0);
    for field in [[1.0, -2.0, 2.0], [0.0, -3.0, 0.0_f64]] {
        let options = format!(
            "p.toml --set fx={} --set fy={} --set fz={}",
            field[0], field[1], field[2]
        );
        let swept = folder.report(&format!("sweep {options} --vary host=1:1.1:3"));
        for report in [
            &folder.sound_report(&format!("solve {options}")),
            &swept["points"][0],
        ] {
            for (point, probe) in points.iter().zip(report["probes"].as_array().unwrap()) {
                let (square, along) = (0..3).fold((0.0, 0.0), |sums, i| {
                    (sums.0 + point[i] * point[i], sums.1 + point[i] * field[i])
                });
                let exact = [0, 1, 2].map(|i| match square < 1.0 {
                    true => (beta - 1.0) * field[i],
                    false => {
                        beta * (field[i] - 3.0 * along * point[i] / square) / square.powf(1.5)
                            - field[i]
                    }
                });
                let size = exact.iter().map(|part| part.norm_sqr()).sum::<f64>().sqrt();
                let miss = (0..3)
                    .map(|i| (gradient(probe, i) - exact[i]).norm_sqr())
                    .sum::<f64>()
                    .sqrt();
                assert!(
                    miss <= 3.0 * size * number(&probe["estimate"])
                        && number(&probe["estimate"]) <= 1e-3,
                    "{probe}: {exact:?}"
                );
            }
            let peak = &report["enhancement"];
            assert_near(number(&peak["value"]), (1.0 + 2.0 * beta).norm(), 5e-3);
            let cosine: f64 = (0..3)
                .map(|i| number(&peak["point"][i]) * field[i] / 3.0)
                .sum();
            assert!(cosine.abs() > 0.99, "{peak}");
        }
    }
}

#[test]
fn a_coated_sphere() {
    let core = "[[region]]\nname = 'core'\nshape = { sphere = { center = [0, 0, 0], radius = 0.9 } }\nepsilon = 2.1";
    let filling = 0.9_f64.powi(3) * (2.1 - METAL) / (2.1 + 2.0 * METAL);
    let effective = METAL * (1.0 + 2.0 * filling) / (1.0 - filling);
    let report = Folder::new()
        .write("p.toml", particle(SPHERE, "") + core)
        .sound_report("solve p.toml --set fx=1");
    assert_estimated(
        polarizability(&report),
        4.0 * PI * (effective - 1.0) / (effective + 2.0),
        &report["polarizability"]["estimate"],
    );
}

#[test]
fn each_solid_has_its_volume() {
    // By Pappus, rounding a rim takes off (1 − π/4) ρ² at the distance (10 − 3π)/(12 − 3π) ρ from it.
    let rim =
        2.0 * PI * (1.0 - PI / 4.0) * 0.25 * (2.0 - 0.5 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI));
    for (shape, volume) in [
        (
            "capsule = { from = [0, 0, 2], to = [0, 0, -2], radius = 1 }",
            16.0 / 3.0 * PI,
        ),
        (
            "capsule = { from = [0, 0, 1], to = [0, 0, 1], radius = 1 }",
            4.0 / 3.0 * PI,
        ),
        (
            "cylinder = { from = [0, 0, 5], to = [0, 0, 7], radius = 2 }",
            8.0 * PI,
        ),
        (
            "cylinder = { from = [0, 0, 5], to = [0, 0, 7], radius = 2, rounding = 0.5 }",
            8.0 * PI - 2.0 * rim,
        ),
        (
            "cone = { from = [0, 0, 1], to = [0, 0, -2], radii = [2, 0] }",
            4.0 * PI,
        ),
        (
            "torus = { center = [0, 0, 0], radii = [3, 1] }",
            6.0 * PI * PI,
        ),
        (
            "revolve = { rectangle = { from = [1, 0], to = [2, 1] } }",
            3.0 * PI,
        ),
    ] {
        let report = Folder::new()
            .write("p.toml", particle(&format!("{{ {shape} }}"), ""))
            .report("mesh p.toml");
        assert_near(
            number(&report["regions"]["particle"]["measure"]),
            volume,
            1e-9,
        );
    }
}

pub const CYLINDER: &str = "{ cylinder = { from = [0, 0, 0], to = [0, 0, 1], radius = 1 } }";
pub const EXTRUDED: &str = "{ circle = { center = [0, 0], radius = 1 } }\nz = [0, 1]";

#[test]
fn a_cylinder_agrees_with_itself_on_a_3d_mesh() {
    let options = "--set metal=4+2i --set fx=1 --set fy=-1";
    let more = "unit = 'nm'\noutput.probes = [[1, 1, 1.4]]";
    let solid = Folder::new()
        .write("p.toml", particle(CYLINDER, more))
        .report(&format!("solve p.toml {options} --tolerance 0.01"));
    let meshed = Folder::new()
        .write("p.toml", particle(EXTRUDED, more))
        .report(&format!("solve p.toml {options} --size 0.5 --order 2"));
    assert_near(polarizability(&meshed), polarizability(&solid), 0.01);
    assert_near(
        number(&meshed["cross_section"]["scattering"]),
        number(&solid["cross_section"]["scattering"]),
        0.02,
    );
    (0..3).for_each(|axis| {
        assert_near(
            gradient(&meshed["probes"][0], axis),
            gradient(&solid["probes"][0], axis),
            0.02,
        )
    });
}

#[test]
fn a_sphere_has_the_modes_of_every_azimuthal_order() {
    let report = Folder::new()
        .write("p.toml", particle(SPHERE, ""))
        .report("modes p.toml --count 15");
    let degrees = (1..=3).flat_map(|degree| std::iter::repeat_n(degree, 2 * degree as usize + 1));
    let modes = report["modes"].as_array().unwrap();
    assert_eq!(modes.len(), 15);
    for (mode, degree) in modes.iter().zip(degrees) {
        assert_estimated(
            number(&mode["contrast"]),
            -1.0 - 1.0 / f64::from(degree),
            &mode["estimate"],
        );
        assert_eq!(mode["multiplicity"], 2 * degree + 1);
    }
}

#[test]
fn it_converges_at_the_full_rate_and_sweeps_over_a_length() {
    let folder = Folder::new();
    folder.write("p.toml", particle(SPHEROID, ""));
    for field in ["fz=1", "fx=1 --set fz=0"] {
        let report = folder.report(&format!(
            "converge p.toml --order 2 --size 0.5 --levels 3 --set {field}"
        ));
        assert!(
            (number(&report["rates"]["estimate"]) - 2.0).abs() < 0.3,
            "{}",
            report["rates"]
        );
    }
    for point in folder.report("sweep p.toml --vary c=1.5:2.5:3")["points"]
        .as_array()
        .unwrap()
    {
        assert_estimated(
            polarizability(point),
            spheroid(METAL, number(&point["value"]))[0],
            &point["polarizability"]["estimate"],
        );
    }
}

#[test]
fn the_default_is_stable_where_only_the_mesh_resonates() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        particle(SPHEROID, "")
            .replace("\"metal\"\n", "\"kappa\"\n")
            .replace("c = 2", "c = 2, kappa = -1"),
    );
    // The spheroid has no resonance above −1.
    for (direction, field) in ["fz=1", "fx=1 --set fz=0"].into_iter().enumerate() {
        let [default, galerkin] = ["residual", "galerkin"].map(|method| {
            let report = folder.report(&format!("sweep p.toml --vary kappa=-0.95:-0.6:700 --order 2 --size 0.5 --method {method} --set {field}"));
            let estimate = |point: &Value| {
                let exact = spheroid(number(&point["value"]).into(), 2.0)[direction];
                assert_near(polarizability(point), exact, 3.0 * number(&point["polarizability"]["estimate"]));
                number(&point["estimate"])
            };
            report["points"].as_array().unwrap().iter().map(estimate).fold(0.0, f64::max)
        });
        assert!(
            default < 0.03 && galerkin > 5.0 * default,
            "{default}, {galerkin}"
        );
    }
}

#[test]
fn check_tells_a_rim_from_a_tip() {
    let folder = Folder::new();
    let cone = |rounding| {
        particle(
            &format!(
                "{{ cone = {{ from = [0, 0, 0], to = [0, 0, 3], radii = [1, 0], rounding = {rounding} }} }}"
            ),
            "",
        )
    };
    let report = folder
        .write("p.toml", cone(0.0))
        .report("check p.toml --set metal=-8");
    let [tip, rim] = [0, 1].map(|index| &report["corners"][index]);
    // A wedge of that angle would be critical down to −8.8, and the rim is down to −4.
    assert!(
        report["well_posed"] == false
            && tip["tip"] == true
            && number(&tip["critical_interval"][0]) < -20.0,
        "{report}"
    );
    assert_eq!(
        (&rim["point"], &rim["critical"]),
        (&serde_json::json!([1.0, 0.0, 0.0]), &false.into())
    );
    let report = folder
        .write("p.toml", cone(0.1))
        .report("check p.toml --set metal=-8");
    assert!(
        report["well_posed"] == true && report["corners"] == serde_json::json!([]),
        "{report}"
    );
}

#[test]
fn the_files_show_the_field_in_space() {
    let folder = Folder::new();
    folder
        .write("p.toml", particle(SPHERE, ""))
        .write("q.toml", particle(EXTRUDED, ""));
    for command in [
        "solve p.toml --set fx=1 --size 1 --order 2",
        "modes p.toml --count 3",
        "solve q.toml --size 0.7",
    ] {
        folder.run(command);
    }
    assert_eq!(
        folder.list("out"),
        [
            "p-modes.json",
            "p-modes.png",
            "p-modes.vtu",
            "p.json",
            "p.png",
            "p.vtu",
            "q.json",
            "q.png",
            "q.vtu"
        ]
    );
    assert!(
        folder.read("out/p.vtu").contains("E_magnitude")
            && folder.read("out/p-modes.vtu").contains("mode_3")
    );
}

#[test]
fn what_has_no_axis_is_refused() {
    let folder = Folder::new();
    let sphere = particle(SPHERE, "");
    for (text, words) in [
        (
            particle("{ sphere = { center = [1, 0, 0], radius = 1 } }", ""),
            &["p.toml:6", "axis", "mesh"][..],
        ),
        (
            particle(
                &format!("[{SPHERE}, {{ circle = {{ center = [0, 5], radius = 1 }} }}]"),
                "",
            ),
            &["revolve"],
        ),
        (
            particle(
                "{ cylinder = { from = [0, 0, 0], to = [0, 0, 1], radius = 1, rounding = 0.6 } }",
                "",
            ),
            &["rounding"],
        ),
        (
            particle(
                "{ cylinder = { from = [0, 0, 1], to = [0, 0, 1], radius = 1 } }",
                "",
            ),
            &["p.toml:6"],
        ),
        (
            particle(
                "{ revolve = { circle = { center = [-3, 0], radius = 1 } } }",
                "",
            ),
            &["particle"],
        ),
        (
            sphere.replace("= \"metal\"", "= \"2 + x\""),
            &["vary in space"],
        ),
        (sphere.clone() + "source = 1", &["`source`"]),
        (sphere.replace("field =", "#"), &["[field]"]),
    ] {
        folder
            .write("p.toml", text)
            .assert_refused("solve p.toml", words);
    }
}
