//! Solids and emitters on a substrate and on films, against Fresnel's formulas, images and the balance of power.

use crate::folder::{Folder, assert_near, number};
use crate::maxwell::{BALL, field, lit, solved};
use crate::trust::mentions;
use signfem::Complex64;
use std::f64::consts::TAU;

const GLASS: &str = "[substrate]\ntop = 0\nepsilon = 2.25\n";
const FROM_ABOVE: &str =
    "direction = ['sin(angle*pi/180)', 0, '-cos(angle*pi/180)'], polarization = 's'";

#[test]
fn on_glass_the_power_balances_and_an_objective_that_sees_all_collects_all() {
    let rest = format!("{GLASS}[output]\naperture = 0.5\naperture_below = 1.5");
    // From below, beyond the critical angle.
    let report = solved(&lit(
        "direction = [2, 0, 1], polarization = 'p'",
        BALL,
        &rest,
    ));
    let part = |key: &str| number(&report["cross_section"][key]);
    assert_near(
        number(&report["optical_theorem"]["extinction"]),
        part("extinction"),
        1e-3,
    );
    assert_near(
        part("scattering_up") + part("scattering_down"),
        part("scattering"),
        1e-12,
    );
    assert_near(part("collected_below"), part("scattering_down"), 1e-6);
    assert!(part("collected") < 0.5 * part("scattering_up"));
}

#[test]
fn over_a_film_a_ball_of_air_leaves_airys_field_at_each_angle_and_grazing_light_is_left_out() {
    let folder = Folder::new();
    let rest = "[substrate]\ntop = -80\nepsilon = 2.25\n[[layer]]\nbottom = -80\ntop = 0\nepsilon = 4\n[output]\nprobes = [[0, 0, 2]]";
    folder.write(
        "p.toml",
        lit(FROM_ABOVE, BALL, rest).replace("'-5.8 + 2.1*i'", "1.00001"),
    );
    let report = folder.report("sweep p.toml --vary angle=0:90:4");
    assert!(mentions(&report, "at angle = 90") && mentions(&report, "grazes"));
    assert_eq!(report["factorised_once"], true);
    let points = report["points"].as_array().unwrap();
    assert_eq!(points.len(), 3);
    for point in points {
        let sine = number(&point["value"]).to_radians().sin();
        let [air, film, glass] =
            [1.0, 4.0, 2.25].map(|epsilon: f64| TAU / 550.0 * (epsilon - sine * sine).sqrt());
        let (upper, lower) = (
            (air - film) / (air + film),
            (film - glass) / (film + glass) * Complex64::cis(160.0 * film),
        );
        let exact = Complex64::cis(-2.0 * air)
            + (upper + lower) / (1.0 + upper * lower) * Complex64::cis(2.0 * air);
        assert_near(field(&point["probes"][0])[1], exact, 1e-4);
    }
}

fn bare(moment: &str, host: &str, rest: &str) -> String {
    format!(
        "unit = 'nm'\nparameters = {{ wavelength = 550, height = 60 }}\n\
         wave = {{ dipole = {{ position = [7, 0, 'height'], moment = {moment} }}, host = {host} }}\n{rest}"
    )
}

#[test]
fn an_emitter_over_a_bare_mirror_has_the_rates_of_its_image() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        bare(
            "[3, 0, '4*i']",
            "1",
            "[substrate]\ntop = 0\nepsilon = -1e10",
        ),
    );
    for point in folder.report("sweep p.toml --vary height=30:300:4")["points"]
        .as_array()
        .unwrap()
    {
        let x = 2.0 * TAU / 550.0 * number(&point["value"]);
        let near = x.sin() / x.powi(3) - x.cos() / x.powi(2);
        let exact = 0.64 * (1.0 + 3.0 * near) + 0.36 * (1.0 + 1.5 * (near - x.sin() / x));
        assert_near(number(&point["decay"]["total"]), exact, 1e-3);
        assert_near(number(&point["decay"]["quantum_yield"]), 1.0, 1e-3);
    }
}

#[test]
fn the_mesh_and_sommerfelds_integral_agree_on_an_emitter_in_water() {
    let film =
        format!("{GLASS}[[layer]]\nbottom = 0\ntop = 30\nepsilon = {{ material = 'gold' }}\n");
    let text = bare("[1, 0, 1]", "{ material = 'water' }", &film);
    let ghost = "[[region]]\nname = 'ghost'\nepsilon = { material = 'water' }\nshape = { sphere = { center = [7, 0, 120], radius = 20 } }";
    let [exact, meshed] = [solved(&text), solved(&(text + ghost))];
    for key in ["total", "radiative_up", "radiative_down", "guided"] {
        assert_near(
            number(&meshed["decay"][key]),
            number(&exact["decay"][key]),
            2e-3,
        );
    }
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let folder = Folder::new();
    let film =
        |bottom: i32, top: i32| format!("[[layer]]\nbottom = {bottom}\ntop = {top}\nepsilon = 2\n");
    let mirror = GLASS.replace("2.25", "'-9 + i'");
    let lying = "{ capsule = { from = [0, 0, 20], to = [30, 0, 20], radius = 10 } }";
    for (text, word) in [
        (
            lit(FROM_ABOVE, BALL, &(film(0, 3) + &film(2, 4))),
            "overlap",
        ),
        (
            lit(FROM_ABOVE, BALL, &(film(-1, 3) + GLASS)),
            "overlaps the substrate",
        ),
        (lit(FROM_ABOVE, BALL, &film(3, 1)), "above `bottom`"),
        (
            lit("direction = [0, 0, 1], polarization = 's'", BALL, &mirror),
            "out of the substrate",
        ),
        (
            lit("direction = [1, 0, 0], polarization = 's'", BALL, GLASS),
            "grazes",
        ),
        (
            lit(
                FROM_ABOVE,
                BALL,
                &format!("{mirror}[output]\naperture_below = 1"),
            ),
            "objective",
        ),
        (lit(FROM_ABOVE, lying, GLASS), "upright axis"),
        (
            bare("[1, 0, 0]", "1", &mirror.replace("top = 0", "top = 70")),
            "lossy",
        ),
        (folder.read("rod.toml") + &film(0, 1), "[wave]"),
        (folder.read("wire.toml") + &film(0, 1), "3D"),
    ] {
        folder
            .write("p.toml", text)
            .assert_refused("solve p.toml", &["p.toml:", word]);
    }
}
