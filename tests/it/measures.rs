//! What experiments measure: distributions, maps over two parameters, and spectra to compare with.

use crate::folder::{Folder, assert_near, number};
use serde_json::Value;
use signfem::Complex64;
use std::f64::consts::{PI, TAU};

/// A prolate spheroid of a Drude metal in water, along the field.
fn rod(distribution: &str) -> String {
    format!(
        "unit = 'nm'\n[parameters]\nwavelength = 660\nhalf = 9\nloss = 0.1\nenergy = '1240/wavelength'\n\
         [field]\nuniform = [0, 0, 1]\nhost = 1.77\n[distribution]\n{distribution}\n[[region]]\nname = 'rod'\n\
         shape = {{ spheroid = {{ center = [0, 0, 0], radii = [3, 'half'] }} }}\n\
         epsilon = '9 - 81/(energy*(energy + loss*i))'\n"
    )
}

/// Its absorption and its scattering, by Gans's formula.
fn gans(wavelength: f64, half: f64, loss: f64) -> [f64; 2] {
    let energy = 1240.0 / wavelength;
    let contrast = (9.0 - 81.0 / (energy * Complex64::new(energy, loss))) / 1.77 - 1.0;
    let e = Complex64::from(1.0 - 9.0 / (half * half)).sqrt();
    let depolarization = (1.0 - e * e) / (e * e) * (e.atanh() / e - 1.0);
    let alpha = 12.0 * PI * half / (depolarization.re + contrast.inv());
    let k = TAU * 1.77_f64.sqrt() / wavelength;
    [k * alpha.im, k.powi(4) * alpha.norm_sqr() / (6.0 * PI)]
}

/// By the midpoint rule.
fn mean(
    [low, high]: [f64; 2],
    density: impl Fn(f64) -> f64,
    of: impl Fn(f64) -> [f64; 2],
) -> [f64; 2] {
    let places = (0..1000).map(|step| low + (high - low) * (f64::from(step) + 0.5) / 1000.0);
    let total: f64 = places.clone().map(&density).sum();
    [0, 1].map(|part| {
        places
            .clone()
            .map(|x| density(x) * of(x)[part] / total)
            .sum()
    })
}

fn normal(mean: f64, deviation: f64) -> impl Fn(f64) -> f64 {
    move |x| (-0.5 * ((x - mean) / deviation).powi(2)).exp()
}

#[track_caller]
fn assert_sections(point: &Value, exact: [f64; 2]) {
    let section = &point["cross_section"];
    let estimate = number(&section["estimate"]);
    assert!(estimate <= 1e-3, "{point}");
    assert_near(number(&section["absorption"]), exact[0], estimate);
    assert_near(number(&section["scattering"]), exact[1], estimate);
    assert_near(
        number(&section["extinction"]),
        exact[0] + exact[1],
        estimate,
    );
}

#[test]
fn a_spectrum_of_rods_of_many_lengths() {
    let folder = Folder::new();
    folder.write("p.toml", rod("half = { normal = { deviation = 0.9 } }"));
    let sweep = folder.report("sweep p.toml --vary wavelength=550:850:16");
    assert_eq!(sweep["factorised_once"], true);
    assert_eq!(sweep["points"].as_array().unwrap().len(), 16);
    for point in sweep["points"].as_array().unwrap() {
        let one = |half| gans(number(&point["value"]), half, 0.1);
        assert_sections(point, mean([3.1, 15.0], normal(9.0, 0.9), one));
    }
}

#[test]
fn lognormal_and_uniform_parameters_together() {
    let folder = Folder::new();
    let both = "half = { uniform = { width = 2 } }\nloss = { lognormal = { deviation = 0.02 } }";
    let report = folder.write("p.toml", rod(both)).report("solve p.toml");
    let shape = 1.04_f64.ln().sqrt();
    let density = |loss: f64| normal(0.1_f64.ln() - 0.5 * shape * shape, shape)(loss.ln()) / loss;
    let of_length = |half| mean([0.01, 0.4], density, |loss| gans(660.0, half, loss));
    assert_sections(&report, mean([8.0, 10.0], |_| 1.0, of_length));
    assert_near(
        number(&report["regions"]["rod"]["absorption"]),
        number(&report["cross_section"]["absorption"]),
        1e-9,
    );
}

#[test]
fn a_distribution_is_cut_at_impossible_shapes() {
    let folder = Folder::new();
    let ball =
        rod("half = { normal = { deviation = 1 } }").replace("[3, 'half']", "['half', 'half']");
    let report = folder
        .write("p.toml", ball)
        .report("solve p.toml --set half=2");
    assert_eq!(report["warning_kinds"], serde_json::json!(["distribution"]));
    let warning = report["warnings"][0].as_str().unwrap();
    assert!(
        warning.contains("`half` is cut at 0,") && warning.contains("2.3%"),
        "{warning}"
    );
    let [absorption, scattering] = gans(660.0, 3.000_001, 0.1);
    let one = |radius: f64| {
        [
            absorption * (radius / 3.0).powi(3),
            scattering * (radius / 3.0).powi(6),
        ]
    };
    assert_sections(&report, mean([0.0, 9.0], normal(2.0, 1.0), one));
}

#[test]
fn bad_distributions_are_refused() {
    let folder = Folder::new();
    for (distribution, words) in [
        (
            "halve = { normal = { deviation = 1 } }",
            "did you mean `half`",
        ),
        ("half = { normal = { deviation = -1 } }", "must be positive"),
        ("half = { uniform = { deviation = 1 } }", "width"),
        ("half = {}", "one distribution"),
        ("half = 2", "lognormal"),
    ] {
        folder
            .write("p.toml", rod(distribution))
            .assert_refused("solve p.toml", &[words]);
    }
    let sound = rod("half = { lognormal = { deviation = 1 } }");
    folder
        .write("p.toml", &sound)
        .assert_refused("converge p.toml", &["[distribution]"]);
    folder.write("p.toml", sound.replace("'half'", "9"));
    folder.assert_refused(
        "solve p.toml",
        &["nothing in the problem depends on `half`"],
    );
    folder.assert_refused("solve p.toml --set half=-1", &["positive mean"]);
}

#[test]
fn a_map_runs_within_the_parameter_that_shares_a_basis() {
    let folder = Folder::new();
    folder.write("p.toml", rod(""));
    let summary = folder.run("sweep p.toml --vary half=7:10:4 --vary wavelength=600:700:3");
    assert!(
        summary.contains("for each of 4 values of half"),
        "{summary}"
    );
    let map: Value = serde_json::from_str(&folder.read("out/p-sweep.json")).unwrap();
    assert!(map["parameter"] == "wavelength" && map["second_parameter"] == "half");
    assert_eq!(map["factorised_once"], true);
    for point in map["points"].as_array().unwrap() {
        assert_sections(
            point,
            gans(number(&point["value"]), number(&point["second_value"]), 0.1),
        );
        // One nm² is 2.61538e6 L/(mol cm).
        let section = &point["cross_section"];
        assert_near(
            number(&section["molar_extinction"]),
            2.61538e6 * number(&section["extinction"]),
            1e-5,
        );
    }
    let table = folder.read("out/p-sweep.csv");
    assert!(table.starts_with("wavelength,half,") && table.lines().count() == 13);
    assert!(
        folder
            .read("out/p-sweep.svg")
            .contains("cross section: extinction")
    );

    let (a, b) = ("--vary half=7:10:4", "--vary loss=1:2:30000");
    folder.assert_refused(&format!("sweep p.toml {a} {a}"), &["twice"]);
    folder.assert_refused(&format!("sweep p.toml {a} {b}"), &["at most"]);
    folder.assert_refused(
        &format!("sweep p.toml {a} {b} {a}"),
        &["one parameter or two"],
    );
    folder.assert_refused(
        "sweep p.toml --vary half=9:-1:3 --vary loss=1:2:2",
        &["half = -1"],
    );
}

#[test]
fn a_measured_spectrum_is_laid_over_the_plot() {
    let folder = Folder::new();
    let mut rows = String::from("Sample 3, 12 May\nEnergy (eV);Abs\n");
    for wavelength in (50..=80).map(|step| 10.0 * f64::from(step)) {
        let absorbance = 2e-3 * gans(wavelength, 9.0, 0.1).iter().sum::<f64>();
        rows += &format!("{};{absorbance}\n", 1239.841984 / wavelength).replace('.', ",");
    }
    folder.write("p.toml", rod("")).write("abs.csv", &rows);
    let sweep = "sweep p.toml --vary wavelength=550:750:21 --measured abs.csv";
    folder.run(sweep);
    let report: Value = serde_json::from_str(&folder.read("out/p-sweep.json")).unwrap();
    assert_near(number(&report["measured"]["scale"]), 2e-3, 1e-3);
    assert!(number(&report["measured"]["misfit"]) < 1e-3);
    assert!(folder.read("out/p-sweep.svg").contains("measured, scaled"));
    assert!(number(&folder.report(&format!("{sweep} --set half=8"))["measured"]["misfit"]) > 0.3);

    folder
        .write("abs.csv", rows.replace("(eV)", ""))
        .assert_refused(sweep, &["abs.csv", "its unit"]);
    folder
        .write("abs.csv", "600,1\n610,high\n")
        .assert_refused(sweep, &["abs.csv:2", "`high`"]);
    folder
        .write("abs.csv", "nothing")
        .assert_refused(sweep, &["two numbers"]);
}

#[test]
fn a_causal_fit_reports_its_misfit() {
    let folder = Folder::new();
    let metal = |name: &str| {
        let epsilon = format!("{{ material = '{name}', interpolation = 'causal' }}");
        rod("").replace("'9 - 81/(energy*(energy + loss*i))'", &epsilon)
    };
    let report = folder
        .write("p.toml", metal("silver-mcpeak"))
        .report("solve p.toml");
    assert!(number(&report["misfits"][0]["near"]) < 5e-3);
    let report = folder
        .write("p.toml", metal("chromium"))
        .report("sweep p.toml --vary wavelength=590:610:3");
    assert!(
        report["warning_kinds"]
            .as_array()
            .unwrap()
            .contains(&"interpolation".into())
    );
    assert!(number(&report["misfits"][0]["near"]) > 0.05);
}
