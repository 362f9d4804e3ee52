//! Solids in a wave, in a uniform host: each command against Mie's series, or against a second route.

use crate::folder::{Folder, assert_near, number};
use crate::retardation::mie;
use crate::trust::mentions;
use serde_json::Value;
use signfem::Complex64;
use signfem::problem::Material;
use std::f64::consts::TAU;

const METAL: Complex64 = Complex64::new(-5.8, 2.1);
const WAVE: &str = "direction = [1, 2, -2], polarization = [2, 0, 1]";
pub const BALL: &str = "{ sphere = { center = [0, 0, 45], radius = 40 } }";

/// One region of metal at 550 nm; `rest` continues its table.
pub fn lit(light: &str, shape: &str, rest: &str) -> String {
    format!(
        "unit = 'nm'\nparameters = {{ wavelength = 550, angle = 0, radius = 40 }}\nwave = {{ {light}, host = 1 }}\n\
         [[region]]\nname = 'metal'\nepsilon = '-5.8 + 2.1*i'\nshape = {shape}\n{rest}\n"
    )
}

pub fn solved(text: &str) -> Value {
    Folder::new()
        .write("p.toml", text)
        .sound_report("solve p.toml")
}

pub fn field(probe: &Value) -> [Complex64; 3] {
    [0, 1, 2].map(|axis| {
        Complex64::new(
            number(&probe["field"][axis]),
            number(&probe["field_im"][axis]),
        )
    })
}

/// The cross sections are those of a ball in vacuum, within their estimate, and that is at most the `tolerance`.
#[track_caller]
fn assert_mie(report: &Value, epsilon: Complex64, radius: f64, wavelength: f64, tolerance: f64) {
    let (k, mut exact) = (TAU / wavelength, [0.0; 2]);
    for (order, pair) in (1..).zip(mie(epsilon, k * radius)) {
        for part in pair {
            let weight = TAU / (k * k) * f64::from(2 * order + 1);
            exact[0] += weight * (part.re - part.norm_sqr());
            exact[1] += weight * part.norm_sqr();
        }
    }
    let (found, estimate) = (
        &report["cross_section"],
        number(&report["cross_section"]["estimate"]),
    );
    assert!(estimate <= tolerance, "{found}");
    assert_near(number(&found["absorption"]), exact[0], estimate);
    assert_near(number(&found["scattering"]), exact[1], estimate);
}

#[test]
fn a_ball_anywhere_has_the_cross_sections_of_the_series() {
    let report = solved(&lit(
        WAVE,
        "{ sphere = { center = [30, -70, 5], radius = 50 } }",
        "",
    ));
    assert_mie(&report, METAL, 50.0, 550.0, 1e-3);
    assert_eq!(
        report["regions"]["metal"]["absorption"],
        report["cross_section"]["absorption"]
    );
    assert!(report.get("far_field").is_none() && report.get("polarizability").is_none());
}

#[test]
fn a_spectrum_shares_a_basis_and_a_sweep_of_the_size_does_not() {
    let (folder, gold) = (Folder::new(), Material::named("gold").unwrap());
    let text = lit(
        "direction = [0, 0, 1], polarization = 's'",
        "{ sphere = { center = [0, 0, 0], radius = 'radius' } }",
        "",
    );
    folder.write(
        "p.toml",
        text.replace("'-5.8 + 2.1*i'", "{ material = 'gold' }"),
    );
    let spectrum = folder.report("sweep p.toml --vary wavelength=450:750:31");
    assert_eq!(spectrum["factorised_once"], true);
    for point in spectrum["points"].as_array().unwrap() {
        let wavelength = number(&point["value"]);
        assert_mie(
            point,
            gold.permittivity(wavelength).unwrap(),
            40.0,
            wavelength,
            1e-3,
        );
    }
    let sizes = folder.report("sweep p.toml --vary radius=10:70:2");
    assert_eq!(sizes["factorised_once"], false);
    for point in sizes["points"].as_array().unwrap() {
        assert_mie(
            point,
            gold.permittivity(550.0).unwrap(),
            number(&point["value"]),
            550.0,
            1e-3,
        );
    }
}

#[test]
fn a_cone_that_is_turned_with_its_light_and_its_probe_gives_the_same() {
    let upright =
        "{ cone = { from = [0, 0, -20], to = [0, 0, 20], radii = [30, 15], rounding = 8 } }";
    let probe = |point: &str| format!("[output]\nprobes = [[{point}]]");
    let first = solved(&lit(
        "direction = [1, 0, -1], polarization = [1, 'i', 1]",
        upright,
        &probe("5, 10, 30"),
    ));
    // A quarter turn about y takes (x, y, z) to (z, y, −x), and a half turn to (−x, y, −z).
    let quarter = "direction = [-1, 0, -1], polarization = [1, 'i', -1]";
    let lying =
        "{ cone = { from = [-20, 0, 0], to = [20, 0, 0], radii = [30, 15], rounding = 8 } }";
    let turned = |degrees: u32, point| {
        format!(
            "rotation = {{ axis = [0, 2, 0], degrees = {degrees} }}\n{}",
            probe(point)
        )
    };
    let [x, y, z] = field(&first["probes"][0]);
    for (text, expected) in [
        (lit(quarter, lying, &probe("30, 10, -5")), [z, y, -x]),
        (lit(quarter, upright, &turned(90, "30, 10, -5")), [z, y, -x]),
        (
            lit(
                "direction = [-1, 0, 1], polarization = [-1, 'i', -1]",
                upright,
                &turned(180, "-5, 10, -30"),
            ),
            [-x, y, -z],
        ),
    ] {
        let other = solved(&text);
        for key in ["absorption", "scattering"] {
            assert_near(
                number(&other["cross_section"][key]),
                number(&first["cross_section"][key]),
                1e-3,
            );
        }
        for (found, expected) in field(&other["probes"][0]).into_iter().zip(expected) {
            assert!(
                (found - expected).norm() < 3e-3,
                "{found} is not {expected}\n{text}"
            );
        }
    }
}

#[test]
fn a_probe_on_the_surface_reads_the_side_that_is_named() {
    let normal_part = |side: &str, name: &str| {
        let rest = format!("[output]\nprobes = [[24, 32, 45]]\n{side}");
        let probe = &solved(&lit(
            "direction = [0, 0, 1], polarization = [1, 0, 0]",
            BALL,
            &rest,
        ))["probes"][0];
        assert_eq!(probe["side"], name);
        0.6 * field(probe)[0] + 0.8 * field(probe)[1]
    };
    assert_near(
        normal_part("", "host"),
        METAL * normal_part("side = 'metal'", "metal"),
        3e-3,
    );
}

#[test]
fn a_ball_with_epsilon_and_mu_exchanged_has_the_same_cross_sections() {
    let text = lit(WAVE, BALL, "").replace("epsilon =", "epsilon = 1\nmu =");
    assert_mie(&solved(&text), METAL, 40.0, 550.0, 1e-3);
}

#[test]
fn the_table_in_the_warning_of_retardation_replaces_the_field() {
    let folder = Folder::new();
    let (head, region) = (
        "unit = 'nm'\nparameters = { wavelength = 550, air = 1 }\n",
        format!("[[region]]\nname = 'metal'\nepsilon = '-5.8 + 2.1*i'\nshape = {BALL}\n"),
    );
    for uniform in ["[0, 0, 2]", "[1, 2, 3]"] {
        folder.write(
            "p.toml",
            format!("{head}[field]\nuniform = {uniform}\nhost = 'air'\n{region}"),
        );
        let report = folder.report("solve p.toml");
        let (_, table) = report["warnings"][0]
            .as_str()
            .unwrap()
            .split_once('\n')
            .unwrap();
        assert!(table.ends_with("host = 'air'"), "{table}");
        assert_mie(
            &solved(&format!("{head}{table}\n{region}")),
            METAL,
            40.0,
            550.0,
            1e-3,
        );
    }
}

#[test]
fn the_files_have_the_fields_and_a_far_field_that_adds_up_to_the_scattering() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        lit(
            WAVE,
            "{ capsule = { from = [0, 0, 0], to = [30, 10, 0], radius = 15 } }",
            "",
        ),
    );
    let report: Value = serde_json::from_str(&folder.run("solve p.toml --json")).unwrap();
    let names = "p-far-field.csv p-far-field.png p-far-field.svg p.json p.png p.vtu";
    assert_eq!(folder.list("out").join(" "), names);
    for name in ["E", "E_im", "E_magnitude", "H", "H_im", "epsilon"] {
        assert!(
            folder
                .read("out/p.vtu")
                .contains(&format!("Name=\"{name}\"")),
            "{name}"
        );
    }
    assert!(
        folder
            .read("out/p-far-field.svg")
            .contains("back focal plane below")
    );
    let table = folder.read("out/p-far-field.csv");
    let power = table.lines().skip(1).map(|row| {
        let cells = Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        cells[2] * cells[0].to_radians().sin() * 2_f64.to_radians() * 10_f64.to_radians()
    });
    assert_near(
        power.sum::<f64>(),
        number(&report["cross_section"]["scattering"]),
        1e-3,
    );
}

#[test]
fn converge_shows_the_rate_of_the_degree() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        lit("direction = [0, 0, 1], polarization = 'p'", BALL, ""),
    );
    folder.assert_refused("converge p.toml --levels 9", &["--levels", "memory"]);
    let report = folder.report("converge p.toml --order 2 --levels 3");
    for level in report["levels"].as_array().unwrap() {
        assert_mie(level, METAL, 40.0, 550.0, 0.3);
    }
    assert!(
        number(&report["rates"]["estimate"]) > 3.0,
        "{}",
        report["rates"]
    );
}

#[test]
fn check_and_mesh_know_the_rim_of_a_disc() {
    let folder = Folder::new();
    let disc = lit(
        WAVE,
        "{ cylinder = { from = [0, 0, 0], to = [20, 0, 0], radius = 30 } }",
        "",
    );
    folder.write("p.toml", disc.replace("'-5.8 + 2.1*i'", "-2"));
    let check = folder.report("check p.toml");
    assert_eq!(check["well_posed"], false);
    assert_near(number(&check["critical_intervals"][0][0]), -3.0, 1e-9);
    assert!(mentions(
        &folder.report("solve p.toml --size 20 --order 3"),
        "ill-posed"
    ));
    let regions = &folder.report("mesh p.toml")["regions"];
    assert_near(
        number(&regions["metal"]["measure"]),
        0.5 * TAU * 900.0 * 20.0,
        1e-9,
    );
    assert!(number(&regions["absorber in host"]["cells"]) > 0.0);
    folder.run("mesh p.toml");
    assert!(!folder.read("out/p.msh").contains('\0'));
    assert_eq!(
        folder.report("mesh out/p.msh")["regions"]["metal"]["cells"],
        regions["metal"]["cells"]
    );
}

#[test]
fn modes_are_poles_of_the_series_and_need_an_analytic_metal() {
    let folder = Folder::new();
    let with = |epsilon: &str| lit(WAVE, BALL, "").replace("'-5.8 + 2.1*i'", epsilon);
    folder.write(
        "p.toml",
        with("'4 - 81/(1239.84/wavelength*(1239.84/wavelength + 0.07*i))'")
            .replace("host = 1", "host = 1.77"),
    );
    let report = folder.report("modes p.toml --count 3 --set wavelength=470");
    // The root of the denominator of Mie's a₁.
    let pole = Complex64::new(449.534_542, 55.186_167);
    for mode in report["modes"].as_array().unwrap() {
        let found = Complex64::new(
            number(&mode["wavelength"]["re"]),
            number(&mode["wavelength"]["im"]),
        );
        assert_near(found, pole, number(&mode["estimate"]).min(1e-3));
        assert_eq!(
            (mode.get("contrast"), &mode["multiplicity"]),
            (None, &3.into())
        );
    }

    folder.write("p.toml", with("{ material = 'silver-yang' }"));
    folder.assert_refused("modes p.toml", &["p.toml:", "causal"]);
    folder.write(
        "p.toml",
        with("{ material = 'silver-yang', interpolation = 'causal' }"),
    );
    let report: Value =
        serde_json::from_str(&folder.run("modes p.toml --count 1 --set wavelength=400 --json"))
            .unwrap();
    assert!(number(&report["misfits"][0]["overall"]) < 0.01);
    let peak = &folder.report("sweep p.toml --vary wavelength=360:420:31")["peaks"][0];
    assert_near(
        number(&report["modes"][0]["wavelength"]["re"]),
        number(&peak["value"]),
        1e-2,
    );
    assert!(
        folder
            .read("out/p-modes.vtu")
            .contains("Name=\"mode_1_E_im\"")
    );
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let (folder, good) = (Folder::new(), lit(WAVE, BALL, ""));
    let pair = format!("[{BALL}, {{ spheroid = {{ center = [90, 0, 0], radii = [10, 20] }} }}]");
    let emitter =
        |height: u32| format!("dipole = {{ position = [0, 0, {height}], moment = [1, 0, 0] }}");
    for (text, options, word) in [
        (good.replace("[2, 0, 1]", "[1, 2, -2]"), "", "polarization"),
        (good.replace("[2, 0, 1]", "'axial'"), "", "\"s\", \"p\""),
        (good.replace("[1, 2, -2]", "[0, 0, 0]"), "", "not zero"),
        (good.replace(", host = 1", ""), "", "`host`"),
        (
            good.replace("host = 1", "host = '2 + i'"),
            "",
            "not transparent",
        ),
        (good.replace("'-5.8 + 2.1*i'", "0"), "", "zero"),
        (
            good.replace("'-5.8 + 2.1*i'", "'2 + x'"),
            "",
            "vary in space",
        ),
        (
            good.replace("45], radius = 40", "0], radius = 2e6"),
            "",
            "wavelengths across",
        ),
        (good.clone(), "--memory-limit 0.001", "memory"),
        (good.clone(), "--method galerkin", "`galerkin`"),
        (good.clone(), "--solver multigrid", "`solver`"),
        (lit(WAVE, &pair, ""), "", "share one axis"),
        (lit(WAVE, BALL, "size = 3"), "", "`size`"),
        (
            lit(WAVE, BALL, "[output]\nprobes = [[0, 0]]"),
            "",
            "[x, y, z]",
        ),
        (lit(WAVE, BALL, "[output]\nside = 'hots'"), "", "`host`"),
        (lit(&emitter(45), BALL, ""), "", "lossy"),
        (lit(&emitter(5), BALL, ""), "", "interface"),
        (
            lit(&format!("{WAVE}, {}", emitter(99)), BALL, ""),
            "",
            "in place of",
        ),
        (
            folder.read("rod.toml") + "[output]\naperture = 0.5",
            "",
            "[wave]",
        ),
    ] {
        folder.write("p.toml", text);
        for command in ["solve", "check"] {
            folder.assert_refused(&format!("{command} p.toml {options}"), &["p.toml", word]);
        }
    }
    folder
        .write("p.toml", good)
        .assert_refused("solve p.toml --mesh ball.msh", &["mesh file"]);
}
