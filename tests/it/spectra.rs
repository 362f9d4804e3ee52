//! Units, built-in materials, cross sections and peaks.

use crate::folder::{Folder, assert_near, number, polarizability};
use crate::solids::{SPHERE, assert_estimated, particle, spheroid};
use signfem::expression::Complex64;
use signfem::problem::Material;
use std::f64::consts::PI;

fn epsilon(name: &str, nanometres: f64) -> Complex64 {
    let material = Material::all()
        .iter()
        .find(|material| material.name == name);
    material.unwrap().permittivity(nanometres).unwrap()
}

#[test]
fn the_materials_have_their_known_indices() {
    for (name, nanometres, n, k) in [
        ("gold", 659.5, 0.14, 3.697),
        ("silver", 495.9, 0.05, 3.093),
        ("water", 589.3, 1.3333, 0.0),
        ("silica", 587.6, 1.4585, 0.0),
        ("titania", 589.3, 2.613, 0.0),
    ] {
        assert_near(epsilon(name, nanometres).sqrt(), Complex64::new(n, k), 2e-4);
    }
    let listed = Folder::new().report("materials");
    for material in listed["materials"].as_array().unwrap() {
        let ends = [0, 1].map(|end| {
            epsilon(
                material["name"].as_str().unwrap(),
                number(&material["range_nm"][end]),
            )
        });
        assert!(
            ends.iter().all(|end| end.is_finite() && end.im >= 0.0),
            "{material}"
        );
    }
}

const SPHEROID: &str = r#"
unit = "nm"
parameters = { wavelength = 600, nm = 1 }
field = { uniform = [0, 0, 1], host = { material = "water" } }
region = [{ name = "a", shape.spheroid = { center = [0, 0, 0], radii = ["4*nm", "14*nm"] }, epsilon = { material = "gold" } }]
"#;

fn exact(nanometres: f64) -> (Complex64, f64) {
    let host = epsilon("water", nanometres).re;
    let (alpha, wavenumber) = (
        64.0 * spheroid(epsilon("gold", nanometres) / host, 3.5)[0],
        2.0 * PI * host.sqrt() / nanometres,
    );
    (
        alpha,
        wavenumber * alpha.im + wavenumber.powi(4) * alpha.norm_sqr() / (6.0 * PI),
    )
}

#[test]
fn a_spectrum_has_its_peak_between_the_points() {
    let folder = Folder::new();
    let summary = folder
        .write("p.toml", SPHEROID)
        .run("sweep p.toml --vary wavelength=550:900:36");
    let report: serde_json::Value = serde_json::from_str(&folder.read("out/p-sweep.json")).unwrap();
    for point in report["points"].as_array().unwrap() {
        let ((alpha, extinction), section) =
            (exact(number(&point["value"])), &point["cross_section"]);
        assert_estimated(
            polarizability(point),
            alpha,
            &point["polarizability"]["estimate"],
        );
        assert_estimated(
            number(&section["extinction"]),
            extinction,
            &section["estimate"],
        );
    }
    let fine: Vec<[f64; 2]> = (5500..9000)
        .map(|step| 0.1 * f64::from(step))
        .map(|value| [value, exact(value).1])
        .collect();
    let [place, height] = *fine.iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    let width = 0.1
        * fine
            .iter()
            .filter(|sample| sample[1] > 0.5 * height)
            .count() as f64;
    let [peak] = &report["peaks"].as_array().unwrap()[..] else {
        panic!("{}", report["peaks"])
    };
    assert!(
        (number(&peak["value"]) - place).abs() < 1.0,
        "{peak}, {place}"
    );
    assert_near(number(&peak["width"]), width, 0.02);
    assert!(
        summary.contains("peak ") && summary.contains("nm², width"),
        "{summary}"
    );
    assert!(
        folder
            .read("out/p-sweep.svg")
            .contains("cross section (nm²)")
            && folder
                .read("out/p-sweep.csv")
                .contains("cross_section_extinction")
    );
}

#[test]
fn the_unit_changes_nothing_but_the_numbers() {
    let folder = Folder::new();
    let gold = epsilon("gold", 600.0).sqrt();
    folder.write(
        "gold.csv",
        format!("wl (µm),n,k\n0.6,{},{}\n0.7,1,1", gold.re, gold.im),
    );
    for (unit, nm) in [("nm", 1.0), ("um", 1e-3), ("m", 1e-9)] {
        for material in ["material = \"gold\"", "table = 'gold.csv'"] {
            folder.write(
                "p.toml",
                SPHEROID
                    .replace("\"nm\"", &format!("'{unit}'"))
                    .replace("material = \"gold\"", material),
            );
            let report = folder.sound_report(&format!(
                "solve p.toml --set nm={nm} --set wavelength=600*{nm}"
            ));
            assert_near(
                number(&report["cross_section"]["extinction"]),
                exact(600.0).1 * nm * nm,
                1e-4,
            );
        }
    }
}

#[test]
fn a_tilted_wire_scatters_with_its_whole_moment() {
    let text = particle(
        "{ ellipse = { center = [0, 0], radii = [2, 1] } }",
        "unit = 'nm'",
    )
    .replace("\"fy\", ", "");
    let (metal, wavenumber) = (Complex64::new(-4.0, 0.5), 2.0 * PI / 500.0);
    let alphas = [1.0 / 3.0, 2.0 / 3.0]
        .map(|factor| 2.0 * PI * (metal - 1.0) / (1.0 + factor * (metal - 1.0)));
    let folder = Folder::new();
    let swept = folder
        .write("p.toml", text)
        .report("sweep p.toml --set fx=1 --vary wavelength=500:600:2");
    for section in [
        &folder.sound_report("solve p.toml --set fx=1")["cross_section"],
        &swept["points"][0]["cross_section"],
    ] {
        assert_estimated(
            number(&section["scattering"]),
            wavenumber.powi(3) / 16.0 * (alphas[0].norm_sqr() + alphas[1].norm_sqr()),
            &section["estimate"],
        );
        assert_estimated(
            number(&section["absorption"]),
            wavenumber * 0.5 * (alphas[0] + alphas[1]).im,
            &section["estimate"],
        );
    }
}

#[test]
fn a_large_particle_draws_the_warning_of_retardation() {
    let folder = Folder::new();
    folder.write("p.toml", particle(SPHERE, "unit = 'um'"));
    // Large; of a high index; at a sharp resonance; and none of these.
    for (wavelength, metal, is_warned) in [
        (10, "1.1", true),
        (20, "30", true),
        (40, "-2+0.05i", true),
        (20, "2", false),
        (40, "-2+1i", false),
    ] {
        let report = folder.report(&format!(
            "solve p.toml --set wavelength={wavelength} --set metal={metal}"
        ));
        assert_eq!(
            report["warnings"].to_string().contains("retardation"),
            is_warned,
            "{wavelength}, {metal}"
        );
    }
}

#[test]
fn a_material_is_refused_with_what_helps() {
    let folder = Folder::new();
    for (from, to, words) in [
        (
            "\"gold\"",
            "'Ag'",
            &["p.toml:5", "`silver` or `silver-yang`"][..],
        ),
        ("\"gold\"", "'aluminum'", &["`aluminium`"]),
        ("\"gold\"", "'unobtainium'", &["`gold`", "`water`"]),
        ("600", "1500", &["`water`", "from 182 to 1129 nm"]),
        ("600", "-600", &["positive"]),
        ("unit =", "#", &["unit = "]),
        ("\"nm\"", "'inch'", &["\"um\""]),
    ] {
        folder
            .write("p.toml", SPHEROID.replace(from, to))
            .assert_refused("solve p.toml", words);
    }
}
