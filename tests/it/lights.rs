//! A wave's means, surfaces, emitters, electrons and T-matrix, against closed forms and each other.

use crate::folder::{Folder, assert_near, number};
use crate::maxwell::{BALL, field, lit, solved};
use crate::trust::mentions;
use signfem::Complex64;
use signfem::problem::{Overrides, ProblemFile};
use signfem::study::{Sketched, Study};
use std::f64::consts::{PI, TAU};

const METAL: Complex64 = Complex64::new(-5.8, 2.1);
const ROD: &str = "{ spheroid = { center = [0, 0, 0], radii = [15, 35] } }";
const DOT: &str = "{ sphere = { center = [0, 0, 0], radius = 1 } }";

#[test]
fn the_mean_over_orientations_is_the_trace_and_the_norm_of_the_t_matrix() {
    let text = lit("direction = 'average'", ROD, "");
    let file = ProblemFile::from_text("rod.toml", &text);
    let found = Study::new()
        .tmatrix(&file, &Overrides::default(), None, None)
        .unwrap();
    assert!(found.report.warnings.is_empty() && found.report.points[0].truncation < 1e-2);
    let (elements, area) = (&found.matrices[0].elements, 550.0 * 550.0 / TAU);
    let lying = lit(
        "direction = 'average'",
        ROD,
        "rotation = { axis = [1, 1, 0], degrees = 70 }",
    );
    for report in [solved(&text), solved(&lying)] {
        let mean = &report["cross_section"];
        assert_near(
            number(&mean["extinction"]),
            -area * elements.diag().sum().re,
            1e-3,
        );
        assert_near(
            number(&mean["scattering"]),
            area * elements.mapv(|element| element.norm_sqr()).sum(),
            1e-3,
        );
        assert_eq!(report["field_of"], "E₀ along the axis");
    }
}

#[test]
fn unpolarized_light_is_the_mean_of_two_polarizations() {
    let rest =
        "[substrate]\ntop = -40\nepsilon = 2.25\n[output]\nprobes = [[10, 15, 20]]\naperture = 0.6";
    let [s, p, both] = ["s", "p", "unpolarized"].map(|name| {
        solved(&lit(
            &format!("direction = [1, 0, -1], polarization = '{name}'"),
            ROD,
            rest,
        ))
    });
    for key in ["absorption", "scattering_down", "collected"] {
        let [s, p, both] = [&s, &p, &both].map(|report| number(&report["cross_section"][key]));
        assert_near(both, s.midpoint(p), 1e-3);
    }
    let squares = [s, p].map(|report| field(&report["probes"][0]).map(|part| part.norm_sqr()));
    let mean = squares.as_flattened().iter().sum::<f64>() / 2.0;
    assert_near(number(&both["probes"][0]["E_magnitude"]), mean.sqrt(), 1e-3);
    assert!(both["probes"][0].get("field").is_none());
}

#[test]
fn a_small_ball_has_the_static_field_on_its_surface() {
    let report = solved(&lit(
        "direction = [0, 1, -1], polarization = [1, 0, 0]",
        DOT,
        "[output]\nsurface = 'metal'",
    ));
    // At the poles and on the equator; between them |E|² is linear in cos²θ.
    let [pole, belt] = [METAL, Complex64::ONE].map(|part| (3.0 * part / (METAL + 2.0)).norm_sqr());
    let rise = pole - belt;
    assert_near(
        number(&report["surface"]["intensity"]),
        belt + rise / 3.0,
        2e-3,
    );
    let squared = belt * belt + 2.0 * belt * rise / 3.0 + rise * rise / 5.0;
    assert_near(
        number(&report["surface"]["intensity_squared"]),
        squared,
        4e-3,
    );
    assert_near(number(&report["enhancement"]["value"]), pole.sqrt(), 2e-3);
    assert_near(number(&report["enhancement"]["point"][0]).abs(), 1.0, 1e-2);
}

#[test]
fn its_picture_has_opposite_charges_at_the_poles() {
    let text = lit(
        "direction = [1, 0, 0], polarization = [0, 0, 1]",
        DOT,
        "[output]\nsurface = 'metal'",
    );
    let problem = ProblemFile::from_text("dot.toml", &text).problem(&Overrides::default());
    let sketch = serde_json::to_value(
        Study::new()
            .solve(&problem.unwrap())
            .unwrap()
            .sketch()
            .unwrap(),
    )
    .unwrap();
    let rows = sketch["panels"][2]["rows"].as_array().unwrap();
    let on_axis = Vec::from_iter(
        rows.iter()
            .filter_map(|row| row[row.as_array()?.len() / 2].as_f64()),
    );
    let [top, bottom] = [on_axis[0], on_axis[on_axis.len() - 1]];
    assert_near(top * bottom, -1.0, 2e-2);
}

#[test]
fn a_random_emitter_off_the_axis_has_the_mean_rates_of_those_on_it() {
    let decay = |dipole: &str, rest: &str| {
        solved(&lit(&format!("dipole = {{ {dipole} }}"), BALL, rest))["decay"].clone()
    };
    let [radial, tangential] = ["[0, 0, 1]", "[1, 0, 0]"]
        .map(|moment| decay(&format!("position = [0, 0, 105], moment = {moment}"), ""));
    // A layer of the host holds the axis upright.
    let upright = "[[layer]]\nbottom = -20\ntop = -10\nepsilon = 1";
    let random = decay(
        "position = [0, 36, 93], moment = 'average', quantum_yield = 0.2",
        upright,
    );
    let mean = |key: &str| (number(&radial[key]) + 2.0 * number(&tangential[key])) / 3.0;
    for key in ["total", "radiative"] {
        assert_near(number(&random[key]), mean(key), 1e-3);
    }
    assert_near(
        number(&random["quantum_yield"]),
        mean("radiative") / (mean("total") + 4.0),
        2e-3,
    );
}

/// The modified Bessel function K.
fn macdonald(order: f64, x: f64) -> f64 {
    let term = |step: i32| f64::from(step) / 20.0;
    (-200..=200)
        .map(term)
        .map(|t| (-x * t.cosh()).exp() * (order * t).cosh() / 40.0)
        .sum()
}

#[test]
fn a_map_of_electrons_past_a_small_ball_has_the_loss_of_its_dipole() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        lit(
            "electron = { energy = 100, position = ['radius', 'angle'] }",
            DOT,
            "",
        ),
    );
    let map = folder.report("sweep p.toml --vary radius=30:60:3 --vary angle=-40:40:3");
    assert_eq!(map["factorised_once"], true);
    let (k, gamma, alpha) = (
        TAU / 550.0,
        1.0 + 100.0 / 510.998_95_f64,
        (METAL - 1.0) / (METAL + 2.0),
    );
    let beta = (1.0 - gamma.powi(-2)).sqrt();
    for point in map["points"].as_array().unwrap() {
        let phase =
            k * number(&point["value"]).hypot(number(&point["second_value"])) / (beta * gamma);
        let field = macdonald(1.0, phase).powi(2) + (macdonald(0.0, phase) / gamma).powi(2);
        let per_volt =
            4.0 / 137.036 * k.powi(3) / (PI * beta.powi(4) * gamma * gamma) * field * 550.0
                / 1239.842;
        assert_near(
            number(&point["electron"]["loss"]),
            per_volt * alpha.im,
            1e-2,
        );
        assert_near(
            number(&point["electron"]["photons"]),
            per_volt * 2.0 / 3.0 * k.powi(3) * alpha.norm_sqr(),
            1e-2,
        );
    }
}

#[test]
fn a_t_matrix_of_too_low_a_degree_is_warned_of() {
    assert!(mentions(
        &Folder::new().report("tmatrix pair.toml --degree 2"),
        "--degree"
    ));
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let (folder, glass) = (Folder::new(), "[substrate]\ntop = 0\nepsilon = 2.25");
    let (mean, beam) = (
        "direction = 'average'",
        "electron = { energy = 200, position = [50, 0] }",
    );
    for (text, command, word) in [
        (lit(mean, BALL, glass), "solve", "uniform host"),
        (
            lit("direction = 'average', polarization = 's'", BALL, ""),
            "solve",
            "`polarization`",
        ),
        (
            lit(mean, BALL, "[output]\nsurface = 'metl'"),
            "solve",
            "`metal`",
        ),
        (lit(&beam.replace("200", "0"), BALL, ""), "solve", "at rest"),
        (lit(&beam.replace("50", "10"), BALL, ""), "solve", "width"),
        (
            lit(beam, BALL, "").replace("host = 1", "host = 2.25"),
            "solve",
            "Cherenkov",
        ),
        (lit(beam, BALL, glass), "solve", "uniform host"),
        (
            lit(beam, BALL, "").replace("wave =", "field ="),
            "solve",
            "[wave]",
        ),
        (
            lit(
                "dipole = { position = [0, 0, 99], moment = 'average', quantum_yield = 2 }",
                BALL,
                "",
            ),
            "solve",
            "at most 1",
        ),
        (
            lit("direction = [0, 0, -1], polarization = 's'", BALL, glass),
            "tmatrix",
            "uniform host",
        ),
        (
            lit(mean, &BALL.replace("[0, 0", "[9, 0"), ""),
            "tmatrix",
            "z axis",
        ),
        (folder.read("rod.toml"), "tmatrix", "[wave]"),
    ] {
        folder
            .write("p.toml", text)
            .assert_refused(&format!("{command} p.toml"), &["p.toml", word]);
    }
    folder.assert_refused(
        "tmatrix pair.toml --vary radius=1:2:2",
        &["only `wavelength`"],
    );
    folder.assert_refused("tmatrix pair.toml --degree 31", &["--degree"]);
}
