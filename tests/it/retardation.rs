//! The warning of retardation, against Mie's series.

use crate::corners::spelled;
use crate::folder::{Folder, number, polarizability};
use serde_json::Value;
use signfem::expression::Complex64;
use signfem::problem::Material;
use std::f64::consts::{PI, TAU};

const ORDERS: usize = 30;
/// From this k a on, the size alone draws the warning.
const LARGE_PHASE: f64 = 0.5;

/// ψₙ(z) = z jₙ(z), by ratios from above.
fn regular(z: Complex64) -> Vec<Complex64> {
    let mut ratios = vec![Complex64::ZERO; ORDERS + 80];
    for n in (1..ORDERS + 79).rev() {
        ratios[n] = ((2 * n + 1) as f64 / z - ratios[n + 1]).finv();
    }
    let next = |value: &mut Complex64, ratio: &Complex64| {
        *value *= ratio;
        Some(*value)
    };
    [z.sin()]
        .into_iter()
        .chain(ratios[1..=ORDERS].iter().scan(z.sin(), next))
        .collect()
}

/// ξₙ(x) = x hₙ(x).
fn outgoing(x: f64) -> Vec<Complex64> {
    let mut values = vec![Complex64::cis(x), -Complex64::I * Complex64::cis(x)];
    (0..ORDERS).for_each(|n| values.push((2 * n + 1) as f64 / x * values[n + 1] - values[n]));
    values[1..].to_vec()
}

/// A Riccati function of order n, and its derivative.
fn with_slope(values: &[Complex64], n: usize, z: Complex64) -> [Complex64; 2] {
    [values[n], values[n - 1] - n as f64 * values[n] / z]
}

/// The electric and the magnetic coefficient of each order from one.
pub fn mie(contrast: Complex64, x: f64) -> Vec<[Complex64; 2]> {
    let index = contrast.sqrt();
    let (inner, incident, scattered) = (regular(index * x), regular(x.into()), outgoing(x));
    let of_order = |n: usize| {
        let [value, slope] = with_slope(&inner, n, index * x);
        let ([psi, dpsi], [xi, dxi]) = (
            with_slope(&incident, n, x.into()),
            with_slope(&scattered, n, x.into()),
        );
        [slope / (value * index), slope * index / value]
            .map(|ratio| (ratio * psi - dpsi) / (ratio * xi - dxi))
    };
    (1..=ORDERS).map(of_order).collect()
}

/// The figure in the warning, if there is one.
fn figure(report: &Value) -> Option<f64> {
    let warnings = report["warnings"].as_array().unwrap().iter();
    let text = warnings
        .filter_map(Value::as_str)
        .find(|text| text.contains("retardation"))?;
    let Some((_, rest)) = text.split_once("by about ") else {
        return Some(1.0);
    };
    Some(rest.split('%').next()?.parse::<f64>().unwrap() / 100.0)
}

fn error(report: &Value, exact: [(&str, f64); 2]) -> f64 {
    (exact
        .iter()
        .map(|&(key, exact)| (number(&report[key]) / exact - 1.0).abs()))
    .fold(0.0, f64::max)
}

fn ball(material: &str, radius: f64, light: &str) -> String {
    format!(
        "unit = 'nm'\nparameters = {{ wavelength = 500 }}\nfield = {{ {light} }}\nsolver = {{ tolerance = 1e-2 }}\n[[region]]\nname = 'ball'\n\
         epsilon = {{ material = '{material}' }}\nshape = {{ sphere = {{ center = [0, 0, 0], radius = {radius} }} }}\n"
    )
}

const BALLS: [(&str, f64, f64); 8] = [
    ("gold", 2.5, 1.777),
    ("gold", 12.0, 1.0),
    ("gold", 25.0, 1.777),
    ("silver", 6.0, 1.777),
    ("silver", 18.0, 1.0),
    ("aluminium", 10.0, 2.25),
    ("copper", 22.0, 1.0),
    ("silicon", 20.0, 1.0),
];

/// Each point of a spectrum, with the wavenumber in the host and Mie's coefficients.
fn spectrum(
    material: &str,
    radius: f64,
    host: f64,
    light: &str,
) -> Vec<(Value, f64, Vec<[Complex64; 2]>)> {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        ball(material, radius, &format!("{light}, host = {host}")),
    );
    let report = folder.report("sweep p.toml --vary wavelength=340:1000:45");
    let of_point = |point: &Value| {
        let wavelength = number(&point["value"]);
        let (epsilon, k) = (
            Material::named(material)
                .unwrap()
                .permittivity(wavelength)
                .unwrap(),
            TAU * host.sqrt() / wavelength,
        );
        (point.clone(), k, mie(epsilon / host, k * radius))
    };
    report["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(of_point)
        .collect()
}

#[test]
fn a_ball_in_a_field_is_warned_of_by_its_true_error() {
    let mut counts = [0; 2];
    for (material, radius, host) in BALLS {
        for (point, k, series) in spectrum(material, radius, host, "uniform = [1, 0, 1]") {
            let sum = |of: fn(Complex64) -> f64| {
                let terms = (1..)
                    .zip(&series)
                    .map(|(n, pair)| f64::from(2 * n + 1) * (of(pair[0]) + of(pair[1])));
                2.0 * PI / (k * k) * terms.sum::<f64>()
            };
            let exact = [
                ("absorption", sum(|a| a.re - a.norm_sqr())),
                ("scattering", sum(|a| a.norm_sqr())),
            ];
            let (error, figure) = (error(&point["cross_section"], exact), figure(&point));
            let alpha = 6.0 * PI * Complex64::I * series[0][0] / k.powi(3);
            let error = error.max((polarizability(&point) / alpha - 1.0).norm());
            let case = format!(
                "{material}, {radius} nm, at {}: {error} and {figure:?}",
                point["value"]
            );
            counts[usize::from(figure.is_some())] += 1;
            match figure {
                None => assert!(error < 0.1, "{case}"),
                Some(figure) => assert!(
                    radius > 2.5
                        && figure > 0.85 * error.min(1.0)
                        && (error > 0.05 || k * radius > LARGE_PHASE),
                    "{case}"
                ),
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn so_is_an_emitter_beside_it() {
    let mut counts = [0; 2];
    for (index, (material, radius, host)) in BALLS.into_iter().enumerate() {
        let (distance, is_radial) = (radius * [1.3, 2.0, 1.5][index % 3], index % 2 == 1);
        let moment = if is_radial { "[0, 0, 1]" } else { "[1, 0, 0]" };
        let light = format!("dipole = {{ position = [0, 0, {distance}], moment = {moment} }}");
        for (point, k, series) in spectrum(material, radius, host, &light) {
            let (x, mut rates) = (k * distance, [0.0; 2]);
            let (incident, scattered) = (regular(x.into()), outgoing(x));
            for (n, &[electric, magnetic]) in (1..).zip(&series) {
                let ([psi, dpsi], [xi, dxi]) = (
                    with_slope(&incident, n, x.into()),
                    with_slope(&scattered, n, x.into()),
                );
                let weight = (2 * n + 1) as f64 / (x * x);
                let channels = match is_radial {
                    true => vec![(
                        1.5 * weight * (n * (n + 1)) as f64 / (x * x),
                        electric,
                        psi,
                        xi,
                    )],
                    false => vec![
                        (0.75 * weight, electric, dpsi, dxi),
                        (0.75 * weight, magnetic, psi, xi),
                    ],
                };
                for (weight, response, incident, scattered) in channels {
                    rates[0] += weight * (incident - response * scattered).norm_sqr();
                    rates[1] += weight * (response.re - response.norm_sqr()) * scattered.norm_sqr();
                }
            }
            let error = error(
                &point["decay"],
                [("radiative", rates[0]), ("nonradiative", rates[1])],
            );
            let figure = figure(&point);
            counts[usize::from(figure.is_some())] += 1;
            assert!(
                figure.map_or(error < 0.12, |_| error > 0.02 || k * radius > LARGE_PHASE),
                "{material}, {radius} nm, at {}: {error} and {figure:?}",
                point["value"]
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn a_wire_is_warned_of_where_a_wave_differs() {
    let folder = Folder::new();
    let wire = |light: &str, epsilon: Complex64| {
        format!(
            "unit = 'nm'\nparameters = {{ wavelength = 500 }}\n{light}\n[[region]]\nname = 'wire'\nepsilon = {}\n\
             shape = {{ circle = {{ center = [0, 0], radius = 14 }} }}\n",
            spelled(epsilon)
        )
    };
    let mut counts = [0; 2];
    for epsilon in [Complex64::new(-1.4, 0.3), Complex64::new(-30.0, 2.0)] {
        folder.write(
            "static.toml",
            wire("field = { uniform = [0, 1], host = 1 }", epsilon),
        );
        folder.write(
            "wave.toml",
            wire(
                "wave = { direction = [1, 0], polarization = 'in-plane', host = 1 }",
                epsilon,
            ),
        );
        // At a resonance the polarizability is off in its phase, which the cross sections do not show.
        let is_resonant = epsilon.re > -2.0;
        let [limit, full] = ["static", "wave"]
            .map(|name| folder.report(&format!("sweep {name}.toml --vary wavelength=300:2100:19")));
        for (point, full) in limit["points"]
            .as_array()
            .unwrap()
            .iter()
            .zip(full["points"].as_array().unwrap())
        {
            let exact =
                ["absorption", "scattering"].map(|key| (key, number(&full["cross_section"][key])));
            let (error, figure) = (error(&point["cross_section"], exact), figure(point));
            counts[usize::from(figure.is_some())] += 1;
            assert!(
                figure.map_or(error < 0.1, |_| error > 0.05 || is_resonant),
                "{epsilon} at {}: {error} and {figure:?}",
                point["value"]
            );
        }
        let summary = limit["warnings"][0].as_str().unwrap();
        assert!(
            summary.starts_with("at wavelength = 300 to ") && summary.contains("[wave]"),
            "{summary}"
        );
    }
    assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
}

/// Layers of equal thickness, with the field along them, against Bloch's wavenumber.
#[test]
fn a_lattice_is_warned_of_where_its_cell_is_not_small() {
    let folder = Folder::new();
    let layer = |name: &str, epsilon: u8, to: u8| {
        format!(
            "[[region]]\nname = '{name}'\nepsilon = {epsilon}\nshape = {{ rectangle = {{ from = [0, 0], to = [{to}, 100] }} }}\n"
        )
    };
    folder.write(
        "p.toml",
        format!(
            "unit = 'nm'\nparameters = {{ wavelength = 500 }}\n[periodic]\n{}{}",
            layer("air", 1, 100),
            layer("silicon", 12, 50)
        ),
    );
    for (wavelength, is_warned) in [(400.0, true), (660.0, true), (1500.0, false)] {
        let report = folder.report(&format!("solve p.toml --set wavelength={wavelength}"));
        let (phase, index) = (TAU / wavelength * 50.0, 12.0_f64.sqrt());
        let cosine = phase.cos() * (index * phase).cos()
            - 0.5 * (index + index.recip()) * phase.sin() * (index * phase).sin();
        let exact = (Complex64::from(cosine).acos() / (2.0 * phase)).powi(2);
        assert_eq!(
            (6.5 / exact - 1.0).norm() > 0.1,
            is_warned,
            "{wavelength}: {exact}"
        );
        assert_eq!(
            report["warnings"].to_string().contains("wavelength"),
            is_warned,
            "{wavelength}"
        );
    }
}
