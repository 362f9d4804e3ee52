//! Means over directions and over surfaces in a static field, and the wavelengths of its modes.

use crate::folder::{Folder, assert_near, number, polarizability};
use serde_json::Value;
use signfem::Complex64;
use std::f64::consts::{PI, TAU};

const BALL: &str = "sphere = { center = [0, 0, 0], radius = 5 }";
const METAL: Complex64 = Complex64::new(-5.8, 2.1);

fn particle(field: &str, shape: &str, output: &str) -> String {
    format!(
        "unit = 'nm'\n[parameters]\nwavelength = 900\nmetal = -5.8\n[field]\n{field}\nhost = 1.77\n[[region]]\n\
         name = 'metal'\nshape = {{ {shape} }}\nepsilon = 'metal + 2.1*i'\n[output]\n{output}\n"
    )
}

#[test]
fn the_mean_over_orientations_is_that_over_the_axes() {
    let folder = Folder::new();
    let e = (1.0 - 0.25_f64).sqrt();
    let along = (1.0 - e * e) / (e * e) * (e.atanh() / e - 1.0);
    let across = 0.5 * (1.0 - along);
    let k = TAU * 1.77_f64.sqrt() / 900.0;
    for (shape, measure, factors, radiation) in [
        (
            "spheroid = { center = [0, 0, 0], radii = [3, 6] }",
            72.0 * PI,
            &[along, across, across][..],
            k.powi(4) / (6.0 * PI),
        ),
        (
            "ellipse = { center = [0, 0], radii = [3, 6] }",
            18.0 * PI,
            &[1.0 / 3.0, 2.0 / 3.0],
            k.powi(3) / 8.0,
        ),
    ] {
        folder.write("p.toml", particle("uniform = 'average'", shape, ""));
        folder.run("solve p.toml");
        let solved: Value = serde_json::from_str(&folder.read("out/p.json")).unwrap();
        let swept = folder.report("sweep p.toml --vary metal=-5.8:-3:4");
        let alphas = factors
            .iter()
            .map(|factor| measure / (factor + (METAL / 1.77 - 1.0).inv()));
        let count = factors.len() as f64;
        let alpha = alphas.clone().sum::<Complex64>() / count;
        let square = alphas.map(|alpha| alpha.norm_sqr()).sum::<f64>() / count;
        for report in [&solved, &swept["points"][0]] {
            let (section, estimate) = (
                &report["cross_section"],
                number(&report["cross_section"]["estimate"]),
            );
            assert!(estimate <= 1e-3);
            assert_near(polarizability(report), alpha, estimate);
            assert_near(number(&section["absorption"]), k * alpha.im, estimate);
            assert_near(number(&section["scattering"]), radiation * square, estimate);
        }
    }
}

#[test]
fn a_random_emitter_has_the_mean_rates_and_a_quantum_yield() {
    let folder = Folder::new();
    let rates = |keys: &str| {
        let dipole = format!("dipole = {{ position = [0, 0, 9], {keys} }}");
        let decay = &folder
            .write("p.toml", particle(&dipole, BALL, ""))
            .report("solve p.toml")["decay"];
        ["radiative", "total", "quantum_yield"].map(|key| number(&decay[key]))
    };
    let [normal, parallel] = ["moment = [0, 0, 1]", "moment = [0, 1, 0]"].map(rates);
    assert_near(normal[2], normal[0] / normal[1], 1e-12);
    let mean = rates("moment = 'average', quantum_yield = 0.01");
    let [radiative, total] = [0, 1].map(|rate| (normal[rate] + 2.0 * parallel[rate]) / 3.0);
    for (found, expected) in mean
        .into_iter()
        .zip([radiative, total, radiative / (total + 99.0)])
    {
        assert_near(found, expected, 2e-3);
    }
}

/// On a sphere or a wire, |E|² = t + (n − t) cos²θ.
#[test]
fn the_means_over_a_surface_and_its_largest_field() {
    let folder = Folder::new();
    let wire = "circle = { center = [0, 0], radius = 5 }";
    // With the dimension, and the means of cos²θ and cos⁴θ.
    for (field, shape, [dimension, second, fourth]) in [
        ("uniform = [1, 2, 3]", BALL, [3.0, 1.0 / 3.0, 0.2]),
        ("uniform = [0, 2, 0]", BALL, [3.0, 1.0 / 3.0, 0.2]),
        ("uniform = [1, 2]", wire, [2.0, 0.5, 0.375]),
    ] {
        folder.write("p.toml", particle(field, shape, "surface = 'metal'"));
        let (solved, swept) = (
            folder.report("solve p.toml"),
            folder.report("sweep p.toml --vary metal=-5.8:-3:4"),
        );
        let contrast = METAL / 1.77;
        let t = (dimension / (contrast + dimension - 1.0)).norm_sqr();
        let rise = t * contrast.norm_sqr() - t;
        for report in [&solved, &swept["points"][0]] {
            let (means, peak) = (&report["surface"], &report["enhancement"]);
            let (estimate, of_peak) = (number(&means["estimate"]), number(&peak["estimate"]));
            assert!(
                estimate.max(of_peak) <= 1e-3 && report["probes"][0].is_null(),
                "{report}"
            );
            assert_near(number(&means["intensity"]), t + rise * second, estimate);
            let squared = t * t + 2.0 * t * rise * second + rise * rise * fourth;
            assert_near(number(&means["intensity_squared"]), squared, estimate);
            assert_near(number(&peak["value"]), (t + rise).sqrt(), of_peak);
        }
    }
}

#[test]
fn a_drude_spheres_modes_have_wavelengths() {
    let folder = Folder::new();
    let text = particle("uniform = [0, 0, 1]", BALL, "");
    let drude = text.replace(
        "metal + 2.1*i",
        "9 - 81/(1240/wavelength*(1240/wavelength + 0.1*i))",
    );
    let report = folder
        .write("p.toml", drude)
        .report("modes p.toml --count 4");
    for (mode, contrast) in report["modes"]
        .as_array()
        .unwrap()
        .iter()
        .zip([-2.0, -2.0, -2.0, -1.5])
    {
        let energy = Complex64::new(f64::sqrt(81.0 / (9.0 - 1.77 * contrast) - 0.0025), -0.05);
        let found = Complex64::new(
            number(&mode["wavelength"]["re"]),
            number(&mode["wavelength"]["im"]),
        );
        assert_near(found, 1240.0 / energy, number(&mode["wavelength_estimate"]));
        assert_near(
            number(&mode["quality"]),
            energy.re / 0.1,
            number(&mode["quality_estimate"]),
        );
    }
    let constant = folder
        .write("p.toml", text)
        .report("modes p.toml --count 1");
    assert!(constant["modes"][0].get("wavelength").is_none());
}

#[test]
fn what_has_no_mean_is_refused() {
    let folder = Folder::new();
    let (along, dipole) = (
        "uniform = [0, 0, 1]",
        "dipole = { position = [0, 0, 9], moment = [0, 0, 1]",
    );
    let cylinder = "cylinder = { from = [0, 0, 0], to = [0, 0, 5], radius = 3 }";
    for (field, shape, output, words) in [
        ("uniform = 'mean'", BALL, "", "a vector, or"),
        (
            "uniform = 'average'",
            BALL,
            "probes = [[0, 0, 7]]",
            "one direction",
        ),
        (
            "uniform = 'average'",
            BALL,
            "surface = 'metal'",
            "one direction",
        ),
        (along, BALL, "surface = 'metall'", "did you mean `metal`"),
        (along, cylinder, "surface = 'metal'", "round the corner"),
        (
            &format!("{dipole} }}"),
            BALL,
            "surface = 'metal'",
            "`uniform` field",
        ),
        (
            &format!("{dipole}, quantum_yield = 30 }}"),
            BALL,
            "",
            "at most 1",
        ),
    ] {
        folder
            .write("p.toml", particle(field, shape, output))
            .assert_refused("solve p.toml", &[words]);
    }
}
