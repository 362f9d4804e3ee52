//! A wave's spectrum on its reduced basis, against single solves and Mie's series.

use crate::folder::{Folder, assert_near, number};
use crate::waves::Wire;
use serde_json::Value;
use signfem::expression::Complex64;
use signfem::solvers::blocks::noise;

fn points(report: &Value) -> &[Value] {
    report["points"].as_array().unwrap()
}

/// An ellipse beside a disc, with a probe in the metal, one between them and one in the host.
fn pair(polarization: &str, host: &str, [first, second]: [&str; 2]) -> String {
    format!(
        "unit = 'nm'\nparameters = {{ wavelength = 400 }}\nmesh = {{ size = 45 }}\nsolver = {{ order = 3 }}\n\
         wave = {{ direction = [1, 2], polarization = '{polarization}', host = {host} }}\n\
         output = {{ probes = [[-50, 10], [0, 3], [20, 90]] }}\n\
         [[region]]\nname = 'first'\nepsilon = {first}\nshape = {{ ellipse = {{ center = [-60, 0], radii = [50, 35] }} }}\n\
         [[region]]\nname = 'second'\nepsilon = {second}\nshape = {{ circle = {{ center = [50, 0], radius = 40 }} }}\n"
    )
}

#[test]
fn a_spectrum_agrees_with_single_solves_on_its_mesh_and_has_their_estimates() {
    let (folder, silver) = (Folder::new(), "{ material = 'silver' }");
    let graded = "'3 + x/50 + (0.3 + y/200)*i'";
    let tensor = "[['-6 + i', 0.5], [0.5, '-4 + 2*i']]";
    for text in [
        pair("in-plane", "1", [silver, "{ material = 'gold' }"]),
        pair("in-plane", "'1.5 + 100/wavelength'", [tensor, graded]),
        pair("axial", "1.77", [silver, graded]),
        pair("axial", "1", [silver, "2"])
            .replace("order = 3", "order = 1")
            .replace("size = 45", "size = 8"),
    ] {
        folder.write("p.toml", &text);
        let sweep = folder.report("sweep p.toml --vary wavelength=360:660:61");
        assert_eq!(sweep["factorised_once"], true);
        for point in [3, 28, 59].map(|index| &points(&sweep)[index]) {
            let alone = folder.report(&format!("solve p.toml --set wavelength={}", point["value"]));
            let both =
                |path: &str| [point, &alone].map(|report| number(report.pointer(path).unwrap()));
            let compare = |output: &str, values: [Complex64; 2]| {
                let [swept, single] = both(&format!("{output}/estimate"));
                assert_near(values[0], values[1], 0.5 * swept);
                assert!(
                    (0.2..5.0).contains(&(swept / single)),
                    "{text}{output}: {swept}, {single}"
                );
            };
            for path in [
                "/cross_section/scattering",
                "/cross_section/absorption",
                "/regions/first/absorption",
            ] {
                compare("/cross_section", both(path).map(Into::into));
            }
            for probe in ["/probes/0", "/probes/1", "/probes/2"] {
                let [re, im] = ["value", "value_im"].map(|key| both(&format!("{probe}/{key}")));
                compare(
                    probe,
                    [0, 1].map(|which| Complex64::new(re[which], im[which])),
                );
            }
            let [swept, single] = both("/estimate");
            assert!(
                (0.7..1.6).contains(&(swept / single)),
                "{text}{swept}, {single}"
            );
        }
    }
}

#[test]
fn a_point_without_loss_at_a_sign_change_is_solved_alone() {
    let folder = Folder::new();
    let text = pair("in-plane", "1", ["'-3 + loss*i'", "2"]);
    folder.write("p.toml", text.replace("400 }", "400, loss = 0 }"));
    let sweep = folder.report("sweep p.toml --vary loss=0.5:0:6");
    assert_eq!(sweep["factorised_once"], false);
    let [swept, alone] = [&points(&sweep)[5], &folder.report("solve p.toml")]
        .map(|report| report["cross_section"].clone());
    assert_near(
        number(&swept["scattering"]),
        number(&alone["scattering"]),
        1e-9,
    );
    assert!(number(&swept["absorption"]).abs() < 1e-9);
}

/// `SIGNFEM_DRAWS=COUNT` takes more wires.
#[test]
fn random_spectra_are_within_their_estimates_and_their_tolerance() {
    let folder = Folder::new();
    let count = std::env::var("SIGNFEM_DRAWS")
        .ok()
        .and_then(|text| text.parse().ok());
    for seed in 0..count.unwrap_or(6) {
        let across = |draw: usize, low: f64, high: f64| {
            low * (high / low).powf(0.5 + 0.5 * noise(seed, draw))
        };
        let (real, angle) = match seed % 3 {
            0 => (across(0, 1.5, 14.0), across(1, 1e-6, 0.1)),
            1 => (-across(0, 0.7, 2.5), across(1, 4e-3, 0.3)),
            _ => (-across(0, 2.5, 300.0), across(1, 4e-3, 0.3)),
        };
        let wire = Wire {
            radius: across(2, 5.0, 250.0),
            epsilon: Complex64::new(real, angle * real.abs()),
            mu: Complex64::ONE,
            host: across(3, 1.0, 2.0),
            is_axial: noise(seed, 4) > 0.3,
        };
        let tolerance = across(5, 1e-4, 1e-2);
        let arguments =
            format!("sweep p.toml --vary wavelength=380:800:90 --tolerance {tolerance}");
        let report = folder.write("p.toml", wire.file()).sound_report(&arguments);
        for point in points(&report) {
            let (section, [scattering, extinction]) = (
                &point["cross_section"],
                wire.cross_sections(number(&point["value"])),
            );
            let (estimate, exact) = (
                number(&section["estimate"]),
                [
                    ("scattering", scattering),
                    ("absorption", extinction - scattering),
                ],
            );
            for (name, exact) in exact {
                let error = (number(&section[name]) / exact - 1.0).abs();
                assert!(
                    error <= tolerance.min(3.0 * estimate),
                    "seed {seed}, {name}: {error} in {point}"
                );
            }
        }
    }
}
