//! Substrates and emitters, against series and across the kinds of mesh.

use crate::folder::{Folder, assert_near, number, polarizability};
use crate::solids::{CYLINDER, EXTRUDED, SPHERE, assert_estimated, gradient, particle};
use signfem::expression::Complex64;
use std::f64::consts::PI;

const METAL: Complex64 = Complex64::new(-4.0, 0.5);
const SUBSTRATES: [(&str, Complex64); 2] = [
    ("2.25", Complex64::new(2.25, 0.0)),
    ("-12 + 1.2i", Complex64::new(-12.0, 1.2)),
];

/// So high above a substrate, a particle meets only the image of its dipole.
#[test]
fn a_sphere_and_a_wire_over_a_substrate_feel_their_images() {
    let folder = Folder::new();
    for (text, epsilon) in SUBSTRATES {
        let more = format!(
            "substrate = {{ epsilon = '{text}', top = -4 }}\noutput.probes = [[0, 0, -4.001], [0, 0, -3.999]]"
        );
        folder.write("sphere.toml", particle(SPHERE, &more));
        let flat = particle("{ circle = { center = [0, 0], radius = 1 } }", &more);
        folder.write(
            "wire.toml",
            flat.replace("\"fy\", ", "").replace("[0, 0, -", "[0, -"),
        );
        for (field, is_normal) in [("fz=1", true), ("fx=1 --set fz=0", false)] {
            for (name, vertical) in [("sphere", 2), ("wire", 1)] {
                let swept = folder.report(&format!(
                    "sweep {name}.toml --set {field} --vary host=1:1.3:4"
                ));
                assert_eq!(swept["factorised_once"], true);
                let single =
                    folder.sound_report(&format!("solve {name}.toml --set {field} --set host=1.3"));
                for report in [&single, &swept["points"][3]] {
                    let (alone, reach) = match name {
                        "sphere" => (
                            4.0 * PI * (METAL - 1.3) / (METAL + 2.6),
                            (1.0 + f64::from(is_normal)) / (4.0 * PI * 512.0),
                        ),
                        _ => (
                            2.0 * PI * (METAL - 1.3) / (METAL + 1.3),
                            1.0 / (2.0 * PI * 64.0),
                        ),
                    };
                    let exact = alone / (1.0 - alone * reach * (epsilon - 1.3) / (epsilon + 1.3));
                    assert_near(
                        polarizability(report),
                        exact,
                        if name == "wire" { 2e-4 } else { 2e-5 },
                    );
                    // The field along the surface is continuous, and so is the displacement across it.
                    let [below, above] = [0, 1].map(|probe| {
                        gradient(
                            &report["probes"][probe],
                            if is_normal { vertical } else { 0 },
                        )
                    });
                    assert_near(
                        below * if is_normal { epsilon / 1.3 } else { 1.0.into() },
                        above,
                        2e-3,
                    );
                }
                assert_near(
                    number(&swept["points"][3]["absorption"]),
                    number(&single["absorption"]),
                    1e-4,
                );
            }
        }
    }
}

#[test]
fn a_cylinder_on_glass_agrees_with_a_mesh_file() {
    let (folder, more, options) = (
        Folder::new(),
        "substrate = { epsilon = 6, top = 0 }",
        "--set metal=4+2i --set fx=1",
    );
    folder
        .write("solid.toml", particle(CYLINDER, more))
        .write("drawn.toml", particle(EXTRUDED, more));
    folder.run("mesh drawn.toml --size 0.5");
    let regions =
        "[[region]]\nname = 'host'\nepsilon = 1\n[[region]]\nname = 'substrate'\nepsilon = 6\n";
    let file = particle(SPHERE, &format!("{more}\nmesh.file = 'out/drawn.msh'")) + regions;
    let meshed = folder
        .write("file.toml", &file)
        .report(&format!("solve file.toml --order 2 {options}"));
    let solid = folder.report(&format!("solve solid.toml --tolerance 0.01 {options}"));
    assert_near(polarizability(&meshed), polarizability(&solid), 0.01);
    for (from, to, word) in [
        ("top = 0", "top = 0.3", "crosses"),
        ("top = 0", "top = -99", "one side"),
        ("\nepsilon = 6", "\nepsilon = 5", "substrate's epsilon"),
    ] {
        folder
            .write("file.toml", file.replace(from, to))
            .assert_refused("solve file.toml", &[word]);
    }
}

fn emitter(shape: &str, position: &str) -> String {
    particle(shape, "unit = 'nm'").replace(
        "uniform = [\"fx\", \"fy\", \"fz\"]",
        &format!("dipole = {{ position = {position}, moment = [\"fx\", \"fy\", \"fz\"] }}"),
    )
}

/// The rates of a dipole at this distance from the centre of the unit sphere, pointing at it and across.
pub fn rates(metal: Complex64, host: f64, distance: f64) -> [[f64; 2]; 2] {
    let beta = |l: f64| l * (metal - host) / (l * metal + (l + 1.0) * host);
    let series = |weight: fn(f64) -> f64| {
        (1..400)
            .map(f64::from)
            .map(|l| weight(l) * beta(l).im / distance.powf(2.0 * l + 4.0))
            .sum::<f64>()
    };
    let (induced, scale) = (
        beta(1.0) / distance.powi(3),
        1.5 / (2.0 * PI * host.sqrt() / 500.0).powi(3),
    );
    [
        [
            (1.0 + 2.0 * induced).norm_sqr(),
            scale * series(|l| (l + 1.0) * (l + 1.0)),
        ],
        [
            (1.0 - induced).norm_sqr(),
            scale * series(|l| 0.5 * l * (l + 1.0)),
        ],
    ]
}

#[test]
fn an_emitter_beside_a_sphere_has_the_rates_of_the_series() {
    let folder = Folder::new();
    folder.write("p.toml", emitter(SPHERE, "[0, 0, 'c']"));
    // A good conductor and a clear glass take very little of what they store.
    let [conductor, glass] = [Complex64::new(-5000.0, 900.0), Complex64::new(9.0, 1e-6)];
    for (metal, distance, across) in [
        (METAL, 1.05, 0.0),
        (METAL, -1.2, 2.0),
        (METAL, 30.0, 1.0_f64),
        (conductor, 1.7, 1.0),
        (glass, 1.3, 1.0),
    ] {
        let options = format!("p.toml --set metal={metal} --set c={distance} --set fy={across}");
        let swept = folder.report(&format!("sweep {options} --vary host=1:1.77:5"));
        let single = folder.report(&format!("solve {options} --set host=1.77"));
        // So far away, the emitter's field at the sphere is not the static one.
        let (warnings, is_far) = (single["warnings"].as_array().unwrap(), distance > 10.0);
        assert_eq!(warnings.len(), usize::from(is_far), "{warnings:?}");
        assert!(
            warnings
                .iter()
                .all(|text| text.to_string().contains("retardation"))
        );
        for (host, decay) in [
            (1.77, &single["decay"]),
            (1.0, &swept["points"][0]["decay"]),
            (1.77, &swept["points"][4]["decay"]),
        ] {
            let [towards, beside] = rates(metal, host, f64::abs(distance));
            for (which, key) in ["radiative", "nonradiative"].into_iter().enumerate() {
                let exact =
                    (towards[which] + across * across * beside[which]) / (1.0 + across * across);
                assert_estimated(number(&decay[key]), exact, &decay["estimate"]);
            }
        }
    }
}

#[test]
fn an_emitter_inside_a_glass_sphere_is_screened() {
    let report = Folder::new()
        .write("p.toml", emitter(SPHERE, "[0, 0, 0.5]"))
        .sound_report("solve p.toml --set metal=6 --set host=1.5 --set fx=1");
    assert_estimated(
        number(&report["decay"]["radiative"]),
        0.25,
        &report["decay"]["estimate"],
    );
    assert_eq!(report["decay"]["nonradiative"], 0.0);
}

#[test]
fn an_emitter_on_a_3d_mesh_agrees_with_the_solid() {
    let (options, more) = (
        "--set metal=4+2i --set fx=1 --set fy=-1",
        "[output]\nprobes = [[1, 1, 1.4]]",
    );
    let solid = Folder::new()
        .write("p.toml", emitter(CYLINDER, "[0, 0, 1.3]") + more)
        .report(&format!("solve p.toml {options} --tolerance 0.01"));
    let meshed = Folder::new()
        .write("p.toml", emitter(EXTRUDED, "[0, 0, 1.3]") + more)
        .report(&format!("solve p.toml {options} --size 0.7 --order 3"));
    for key in ["radiative", "nonradiative"] {
        assert_near(
            number(&meshed["decay"][key]),
            number(&solid["decay"][key]),
            number(&meshed["decay"]["estimate"]).min(0.02),
        );
    }
    assert_near(
        gradient(&meshed["probes"][0], 2),
        gradient(&solid["probes"][0], 2),
        0.05,
    );
}

#[test]
fn an_emitter_may_lie_beyond_the_mesh() {
    let folder = Folder::new();
    folder
        .write("p.toml", emitter(EXTRUDED, "[40, 40, 40]"))
        .run("solve p.toml --size 0.7 --set metal=4");
    let report: serde_json::Value = serde_json::from_str(&folder.read("out/p.json")).unwrap();
    assert_near(number(&report["decay"]["radiative"]), 1.0, 1e-4);
    assert!(folder.path("out/p.png").exists());
}

#[test]
fn what_cannot_be_is_refused() {
    let (folder, beside) = (Folder::new(), emitter(SPHERE, "[0, 0, 2]"));
    let over = |top| {
        particle(
            SPHERE,
            &format!("substrate = {{ epsilon = -9, top = {top} }}"),
        )
    };
    for (text, command, word) in [
        (
            emitter(SPHERE, "[0, 0, 0.5]"),
            "solve p.toml",
            "inside `particle`",
        ),
        (emitter(SPHERE, "[0, 0, 1]"), "solve p.toml", "on a surface"),
        (emitter(SPHERE, "[1, 0, 2]"), "solve p.toml", "3D mesh"),
        (
            emitter("{ circle = { center = [0, 0], radius = 1 } }", "[2, 0, 0]"),
            "solve p.toml",
            "2D",
        ),
        (beside.clone(), "solve p.toml --set host=1+0.1i", "lossy"),
        (
            beside.clone(),
            "solve p.toml --set metal=-5 --lambda 1e-6",
            "tikhonov",
        ),
        (beside.replace("unit =", "#"), "solve p.toml", "`unit`"),
        (
            beside + "[substrate]\nepsilon = 2\ntop = -2",
            "solve p.toml",
            "[substrate]",
        ),
        (over(-0.5), "solve p.toml", "crosses"),
        (over(-2.0), "modes p.toml", "metal substrate"),
    ] {
        folder
            .write("p.toml", text)
            .assert_refused(command, &[word]);
    }
}

#[test]
fn a_forgotten_host_an_idle_parameter_and_a_wrong_unit_are_told() {
    let folder = Folder::new();
    let warnings = |field: &str, shape: &str, command: &str| {
        let head = "unit = 'nm'\n[parameters]\nwavelength = 500\nspare = 1\n[field]";
        folder.write(
            "a.toml",
            format!(
                "{head}\n{field}\n[[region]]\nname = 'bead'\nepsilon = 4\nshape = {{ {shape} }}"
            ),
        );
        folder.report(command)["warnings"].to_string()
    };
    let (bare, hosted) = ("uniform = [1, 0, 0]", "uniform = [1, 0, 0]\nhost = 1");
    let sphere = |radius: f64| format!("sphere = {{ center = [0, 0, 0], radius = {radius} }}");
    for shape in [&sphere(5.0), "circle = { center = [0, 0], radius = 5 }"] {
        assert!(
            warnings(bare, shape, "solve a.toml").contains("`bead` reaches the outer boundary")
        );
        assert!(
            folder
                .run("sweep a.toml --vary spare=1:1:1 --no-output")
                .contains("host            bead")
        );
        assert_eq!(
            warnings(hosted, shape, "sweep a.toml --vary wavelength=500:600:2"),
            "[]"
        );
        assert!(
            warnings(hosted, shape, "sweep a.toml --vary spare=1:2:3")
                .contains("the same for all values of `spare`")
        );
    }
    assert!(warnings(hosted, &sphere(5e-9), "solve a.toml").contains("less than an atom"));
}
