//! Wires in a plane wave, against Mie's series.

use crate::corners::spelled;
use crate::folder::{Folder, assert_near, number};
use crate::trust::mentions;
use serde_json::Value;
use signfem::expression::Complex64;
use std::f64::consts::{PI, TAU};

/// A round wire in a wave of length 400 nm.
#[derive(Clone, Copy)]
pub struct Wire {
    pub radius: f64,
    pub epsilon: Complex64,
    pub mu: Complex64,
    pub host: f64,
    pub is_axial: bool,
}

const SILVER: Wire = Wire {
    radius: 50.0,
    epsilon: Complex64::new(-4.0, 0.3),
    mu: Complex64::ONE,
    host: 1.0,
    is_axial: false,
};

impl Wire {
    /// It lies off the origin, and the wave goes at the angle of (3, 4).
    pub fn file(self) -> String {
        format!(
            "unit = 'nm'\n[parameters]\nwavelength = 400\n[wave]\ndirection = [3, 4]\npolarization = '{}'\nhost = {}\n\
             [[region]]\nname = 'wire'\nepsilon = {}\nmu = {}\nshape = {{ circle = {{ center = [7, -3], radius = {} }} }}\n",
            if self.is_axial { "axial" } else { "in-plane" },
            self.host,
            spelled(self.epsilon),
            spelled(self.mu),
            self.radius
        )
    }

    /// The wavenumber, and for each order from zero the outgoing wave's amplitude over the incident one's.
    fn series(self, wavelength: f64) -> (f64, Vec<Complex64>) {
        let (outer, inner) = (
            TAU / wavelength * self.host.sqrt(),
            TAU / wavelength * (self.epsilon * self.mu).sqrt(),
        );
        let ratio = if self.is_axial {
            self.mu.finv()
        } else {
            self.host / self.epsilon
        };
        let (x, z) = (outer * self.radius, inner * self.radius);
        let amplitude = |order: i32| {
            let next = (order + 1..order + 80)
                .rev()
                .fold(Complex64::ZERO, |next, n| {
                    (2.0 * f64::from(n) / z - next).finv()
                });
            let admittance = ratio * inner * (f64::from(order) / z - next);
            let miss = |wave: &dyn Fn(i32) -> Complex64| {
                outer * (f64::from(order) / x * wave(order) - wave(order + 1))
                    - admittance * wave(order)
            };
            -miss(&|n| libm::jn(n, x).into()) / miss(&|n| hankel(n, x))
        };
        (outer, (0..8 + 2 * x as i32).map(amplitude).collect())
    }

    /// The scattering and the extinction.
    pub fn cross_sections(self, wavelength: f64) -> [f64; 2] {
        let (wavenumber, series) = self.series(wavelength);
        let sum = |term: fn(&Complex64) -> f64| {
            4.0 / wavenumber * (2.0 * series.iter().map(term).sum::<f64>() - term(&series[0]))
        };
        [sum(Complex64::norm_sqr), sum(|amplitude| -amplitude.re)]
    }

    /// The total field at a point outside.
    fn field(self, [x, y]: [f64; 2]) -> Complex64 {
        let (wavenumber, series) = self.series(400.0);
        let (radius, angle) = (
            (x - 7.0).hypot(y + 3.0),
            (y + 3.0).atan2(x - 7.0) - 4.0_f64.atan2(3.0),
        );
        let term = |(order, amplitude): (i32, &Complex64)| {
            amplitude
                * Complex64::I.powi(order)
                * hankel(order, wavenumber * radius)
                * (f64::from(order) * angle).cos()
                * f64::from(1 + order.min(1))
        };
        let incident = |x: f64, y: f64| Complex64::cis(wavenumber * (0.6 * x + 0.8 * y));
        incident(x, y) + incident(7.0, -3.0) * (0..).zip(&series).map(term).sum::<Complex64>()
    }

    #[track_caller]
    fn assert_matches(self, report: &Value, wavelength: f64) {
        let (section, exact) = (&report["cross_section"], self.cross_sections(wavelength));
        let estimate = number(&section["estimate"]);
        assert!(estimate < 0.05, "{section}");
        assert_near(number(&section["scattering"]), exact[0], 3.0 * estimate);
        assert_near(number(&section["extinction"]), exact[1], 3.0 * estimate);
        if self.epsilon.im > 0.0 {
            assert_near(
                number(&section["absorption"]),
                exact[1] - exact[0],
                3.0 * estimate,
            );
        }
    }
}

fn hankel(order: i32, x: f64) -> Complex64 {
    Complex64::new(libm::jn(order, x), libm::yn(order, x))
}

/// The extinction by the optical theorem, from the far field at the `angle` of the wave.
fn forward_extinction(report: &Value, angle: usize, wavenumber: f64) -> f64 {
    let forward = &report["far_field"][angle];
    let amplitude = Complex64::new(number(&forward["re"]), number(&forward["im"]));
    -(8.0 * PI / wavenumber).sqrt() * (amplitude * Complex64::cis(PI / 4.0)).re
}

#[test]
fn wires_follow_mies_series_within_their_estimates() {
    let folder = Folder::new();
    let negative = Wire {
        radius: 150.0,
        epsilon: Complex64::new(-2.0, 0.1),
        mu: Complex64::new(-1.4, 0.1),
        ..SILVER
    };
    let wires = [
        SILVER,
        Wire {
            is_axial: true,
            ..SILVER
        },
        Wire {
            radius: 120.0,
            epsilon: 6.0.into(),
            host: 1.77,
            ..SILVER
        },
        Wire {
            epsilon: (-1.6).into(),
            ..SILVER
        },
        Wire {
            radius: 0.5,
            is_axial: true,
            ..SILVER
        },
        negative,
        Wire {
            is_axial: true,
            ..negative
        },
    ];
    for wire in wires {
        let probe = [7.0 + 0.8 * wire.radius, -3.0 - 0.9 * wire.radius];
        folder.write(
            "mie.toml",
            format!("{}[output]\nprobes = [{probe:?}]", wire.file()),
        );
        for options in ["--order 2 --tolerance 5e-2", "--tolerance 3e-3"] {
            let report = folder.sound_report(&format!("solve mie.toml {options}"));
            wire.assert_matches(&report, 400.0);
            let found = &report["probes"][0];
            assert_near(
                Complex64::new(number(&found["value"]), number(&found["value_im"])),
                wire.field(probe),
                3.0 * number(&found["estimate"]),
            );
        }
    }
}

#[test]
fn absorption_and_scattering_make_up_the_extinction_of_a_sharp_wire() {
    let folder = Folder::new();
    let round = SILVER.file().replace("[3, 4]", "[0, 1]");
    let square = round.replace(
        "circle = { center = [7, -3], radius = 50 }",
        "rectangle = { from = [0, 0], to = [60, 40] }",
    );
    // The lossless one absorbs in its corners.
    for epsilon in ["-2 + (0.3)*i", "-2"] {
        let report = folder
            .write("square.toml", square.replace("-4 + (0.3)*i", epsilon))
            .report("solve square.toml --tolerance 1e-2");
        let section = |name: &str| number(&report["cross_section"][name]);
        assert_eq!(mentions(&report, "critical"), epsilon == "-2", "{report}");
        assert!(section("absorption") > 0.1 * section("extinction"));
        assert_near(
            section("absorption") + section("scattering"),
            forward_extinction(&report, 90, TAU / 400.0),
            3.0 * section("estimate"),
        );
        let pattern = report["far_field"].as_array().unwrap().iter();
        assert_near(
            pattern
                .map(|own| number(&own["intensity"]).to_radians())
                .sum::<f64>(),
            section("scattering"),
            1e-9,
        );
    }
}

#[test]
fn a_thin_wire_has_the_quasi_static_answer_and_a_thick_one_is_sent_here() {
    let folder = Folder::new();
    // A tensor too: the wave goes along y, so its E lies along x.
    let region = |size: f64| {
        format!(
            "[[region]]\nname = 'wire'\nepsilon = [['-3 + i', 0.5], [0.5, '-5 + i']]\nshape = {{ ellipse = {{ center = [0, 0], radii = [{size}, {}] }} }}",
            size / 2.0
        )
    };
    let file = |table: &str, size| {
        format!(
            "unit = 'nm'\n[parameters]\nwavelength = 500\n{table}\nhost = 2\n{}",
            region(size)
        )
    };
    let field = "[field]\nuniform = [1, 0]";
    let thin = folder
        .write("static.toml", file(field, 0.2))
        .sound_report("solve static.toml --tolerance 1e-2");
    let wave = folder
        .write(
            "wave.toml",
            file("[wave]\ndirection = [0, 1]\npolarization = 'in-plane'", 0.2),
        )
        .sound_report("solve wave.toml --tolerance 1e-2");
    for name in ["absorption", "scattering"] {
        assert_near(
            number(&wave["cross_section"][name]),
            number(&thin["cross_section"][name]),
            1e-3,
        );
    }
    assert!(mentions(
        &folder
            .write("thick.toml", file(field, 80.0))
            .report("check thick.toml"),
        "[wave]"
    ));
}

#[test]
fn a_spectrum_on_its_basis_follows_the_series_through_sharp_resonances() {
    let folder = Folder::new();
    for wire in [
        SILVER,
        Wire {
            radius: 110.0,
            epsilon: 9.0.into(),
            is_axial: true,
            ..SILVER
        },
    ] {
        let report = folder
            .write("mie.toml", wire.file())
            .sound_report("sweep mie.toml --vary wavelength=330:700:75 --tolerance 1e-2");
        assert_eq!(report["factorised_once"], true);
        (report["points"].as_array().unwrap().iter())
            .for_each(|point| wire.assert_matches(point, number(&point["value"])));
    }
}

#[test]
fn a_host_of_any_convex_shape_is_continued_to_a_circle() {
    let folder = Folder::new();
    let host = "[[region]]\nname = 'air'\nepsilon = 1\nshape = { rectangle = { from = [-60, -70], to = [130, 60] } }\n[[region]]";
    let file = SILVER
        .file()
        .replace("host = 1\n", "")
        .replace("[[region]]", host);
    SILVER.assert_matches(
        &folder
            .write("box.toml", &file)
            .sound_report("solve box.toml --tolerance 1e-2"),
        400.0,
    );
    let (before, after) = file.split_once("[wave]").unwrap();
    folder
        .write(
            "plain.toml",
            format!(
                "{before}{}",
                after[after.find("[[").unwrap()..].replace("mu =", "#")
            ),
        )
        .run("mesh plain.toml --size 15");
    SILVER.assert_matches(
        &folder.sound_report("solve box.toml --mesh out/plain.msh --order 3"),
        400.0,
    );
}

#[test]
fn a_wave_writes_its_far_field_and_the_lens_has_its_focus() {
    let folder = Folder::new();
    assert!(
        folder
            .run("solve wire.toml --tolerance 1e-2")
            .contains("extinction")
    );
    assert_eq!(folder.read("out/wire-far-field.csv").lines().count(), 361);
    assert!(folder.read("out/wire-far-field.svg").contains("330°"));
    let focus = &folder.report("solve lens.toml --tolerance 0.1")["probes"][0];
    assert!(
        number(&focus["value"]).hypot(number(&focus["value_im"])) > 2.0,
        "{focus}"
    );
}

#[test]
fn what_a_wave_cannot_take_is_refused_with_the_reason() {
    let (folder, file) = (Folder::new(), SILVER.file());
    let sphere = "sphere = { center = [0, 0, 0],";
    for (text, word) in [
        (file.replace("host = 1", "host = '2 + 0.1*i'"), "lossy host"),
        (file.replace("circle = { center = [7, -3],", sphere), "3D"),
        (format!("{file}z = [0, 1]"), "3D"),
        (
            format!("{file}[substrate]\nepsilon = 2\ntop = -60"),
            "[substrate]",
        ),
        (format!("{file}[periodic]"), "[periodic]"),
        (format!("{file}reaction = 1"), "`reaction`"),
        (file.replace("unit = 'nm'", ""), "`unit`"),
        (
            file.replace("radius = 50", "radius = 5e5"),
            "wavelengths across",
        ),
        (file.replace("in-plane", "TM"), "\"axial\""),
        (folder.read("rod.toml") + "mu = 2", "`mu` needs a [wave]"),
    ] {
        folder
            .write("bad.toml", text)
            .assert_refused("solve bad.toml", &["bad.toml:", word]);
    }
    folder.assert_refused("modes wire.toml", &["`modes`", "[wave]"]);
    folder.assert_refused("solve wire.toml --lambda 1", &["`tikhonov`", "[wave]"]);
}

#[test]
fn a_sweep_of_two_wavelengths_has_the_estimates_of_two_solves() {
    let folder = Folder::new();
    folder.write("wire.toml", SILVER.file());
    let report =
        folder.sound_report("sweep wire.toml --vary wavelength=340:360:2 --max-unknowns 5000");
    for point in report["points"].as_array().unwrap() {
        SILVER.assert_matches(point, number(&point["value"]));
        assert!(number(&point["estimate"]) <= 1e-3, "{point}");
    }
}

#[test]
fn the_estimate_covers_the_absorption_at_a_whispering_gallery_mode() {
    let wire = Wire {
        radius: 300.0,
        epsilon: Complex64::new(12.0, 1e-5),
        is_axial: true,
        ..SILVER
    };
    let folder = Folder::new();
    folder.write("wire.toml", wire.file());
    let report = folder.report("solve wire.toml --set wavelength=537.25373");
    wire.assert_matches(&report, 537.25373);
    let swept =
        folder.report("sweep wire.toml --vary wavelength=537.2:537.3:21 --size 60 --order 6");
    for point in swept["points"].as_array().unwrap() {
        wire.assert_matches(point, number(&point["value"]));
    }
}

#[test]
fn the_estimate_covers_the_rounding_on_a_tiny_wire() {
    let wire = Wire {
        radius: 1e-3,
        epsilon: Complex64::new(4.0, 0.5),
        is_axial: true,
        ..SILVER
    };
    let report = Folder::new()
        .write("wire.toml", wire.file())
        .report("solve wire.toml");
    wire.assert_matches(&report, 400.0);
}
