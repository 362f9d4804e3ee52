//! The estimates' promise, on problem files drawn at random: against closed forms, and else against exact relations.
//!
//! `SIGNFEM_DRAWS=COUNT` or `FIRST..END` chooses other seeds, and `--nocapture` shows each kind's ratios.

use crate::folder::{Folder, number, polarizability};
use crate::lattices::{entry, obnosov};
use crate::solids::spheroid;
use crate::surroundings::rates;
use crate::waves::Wire;
use serde_json::Value;
use signfem::expression::Complex64;
use signfem::problem::{Overrides, ProblemFile};
use signfem::study::{Study, Variation};
use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

const SEEDS: Range<u64> = 0..54;
/// So long that nothing is retarded.
const WAVELENGTH: f64 = 1e5;
type Kind = (&'static str, fn(&mut Draw));
const KINDS: [Kind; 9] = [
    ("spheroids", spheroids),
    ("shells", shells),
    ("dimers", dimers),
    ("corners", corners),
    ("lattices of squares", squares),
    ("lattices of discs", discs),
    ("waves", waves),
    ("emitters", emitters),
    ("mesh files", mesh_files),
];

/// One seed's numbers, which are the same on every machine, and what came of them.
#[derive(Default)]
struct Draw {
    state: u64,
    /// The problem files that were solved.
    texts: Vec<String>,
    is_warned: bool,
    /// Each output's name, estimate and error.
    outputs: Vec<(&'static str, f64, f64)>,
}

impl Draw {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mix = |bits: u64, shift: u32, odd: u64| (bits ^ (bits >> shift)).wrapping_mul(odd);
        let bits = mix(
            mix(self.state, 30, 0xBF58_476D_1CE4_E5B9),
            27,
            0x94D0_49BB_1331_11EB,
        );
        low + (high - low) * (bits >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Evenly in the logarithm.
    fn across(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, part: f64) -> bool {
        self.between(0.0, 1.0) < part
    }

    /// Most lie among the resonances and the critical intervals.
    fn epsilon(&mut self) -> Complex64 {
        let real = match self.between(0.0, 1.0) {
            ..0.45 => -self.across(0.05, 30.0),
            ..0.7 => -self.across(0.6, 6.0),
            ..0.8 => -self.across(10.0, 1e4),
            _ => self.across(0.1, 100.0),
        };
        let loss = if self.chance(0.15) {
            0.0
        } else {
            self.across(1e-4, 0.3)
        };
        Complex64::new(real, loss * real.abs())
    }

    /// A given mesh for a particle of this `length`, or a tolerance.
    fn settings(&mut self, length: f64) -> String {
        let degree = self.between(1.0, 5.0) as usize;
        if self.chance(0.2) {
            let tolerance = self.across(3e-3, 3e-2);
            return format!(
                "solver = {{ order = {}, tolerance = {tolerance} }}\n",
                degree.max(3)
            );
        }
        let near = length * self.across(0.05, 0.2) * (0.5 + 0.4 * degree as f64);
        let far = near * self.between(1.0, 3.0);
        format!("solver.order = {degree}\nmesh = {{ size = {far}, interface_size = {near} }}\n")
    }

    /// By a solve, or as the last point of a sweep in the parameter `factor`.
    fn solve(&mut self, text: &str, factors: &[f64]) -> Value {
        let file = ProblemFile::from_text("drawn.toml", text);
        let overrides = Overrides::default();
        let report = if !factors.is_empty() && self.chance(0.3) {
            self.texts.push(format!("# swept over {factors:?}\n{text}"));
            let variation = Variation::of("factor", factors.to_vec()).unwrap();
            Study::new()
                .sweep(&file, &overrides, &variation)
                .map(serde_json::to_value)
        } else {
            self.texts.push(text.into());
            let problem = file.problem(&overrides).unwrap();
            Study::new()
                .solve(&problem)
                .map(|solved| serde_json::to_value(solved.report))
        };
        let report = report
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
            .unwrap();
        // These say only what the estimate does, or are about the model.
        let is_doubt = |warning: &Value| {
            let text = warning.as_str().unwrap();
            !["the estimate of", "retardation", "less than an atom"]
                .iter()
                .any(|words| text.contains(words))
        };
        self.is_warned |= report["warnings"].as_array().unwrap().iter().any(is_doubt);
        report["points"]
            .as_array()
            .map_or(&report, |points| &points[points.len() - 1])
            .clone()
    }

    fn record(
        &mut self,
        name: &'static str,
        estimate: f64,
        found: impl Into<Complex64>,
        exact: impl Into<Complex64>,
    ) {
        self.outputs
            .push((name, estimate, (found.into() / exact.into() - 1.0).norm()));
    }

    /// A particle of these `regions` in a `field`, whose polarizability is `exact`.
    fn in_field(&mut self, field: &str, regions: &str, exact: Complex64) {
        let text = particle(&self.settings(1.0), field, regions);
        let report = self.solve(&text, &SWEPT);
        self.record_response(&report, exact, [0.0; 2]);
    }

    /// The `doubts` are the estimates of the polarizability and the absorption that stand for the `exact` ones.
    fn record_response(&mut self, report: &Value, exact: Complex64, doubts: [f64; 2]) {
        let [of_alpha, of_section] = response_estimates(report);
        self.record(
            "polarizability",
            of_alpha + doubts[0],
            polarizability(report),
            exact,
        );
        if exact.im > 1e-9 * exact.norm() {
            let absorption = number(&report["cross_section"]["absorption"]);
            self.record(
                "absorption",
                of_section + doubts[1],
                absorption,
                TAU / WAVELENGTH * exact.im,
            );
        }
    }
}

const SWEPT: [f64; 3] = [1.6, 1.3, 1.0];

fn response_estimates(report: &Value) -> [f64; 2] {
    ["polarizability", "cross_section"].map(|output| number(&report[output]["estimate"]))
}

fn particle(settings: &str, field: &str, regions: &str) -> String {
    format!(
        "unit = 'nm'\nparameters = {{ wavelength = {WAVELENGTH}, factor = 1 }}\n{settings}field = {{ {field} }}\n{regions}"
    )
}

fn region(name: &str, epsilon: &str, shape: &str) -> String {
    format!("[[region]]\nname = '{name}'\nepsilon = {epsilon}\nshape = {shape}\n")
}

fn metal(epsilon: Complex64, shape: &str) -> String {
    let scaled = format!("'factor*({} + ({})*i)'", epsilon.re, epsilon.im);
    region("metal", &scaled, shape)
}

fn circle(x: f64, y: f64, radius: f64) -> String {
    format!("{{ circle = {{ center = [{x}, {y}], radius = {radius} }} }}")
}

fn sphere(radius: f64) -> String {
    format!("{{ sphere = {{ center = [0, 0, 0], radius = {radius} }} }}")
}

fn square(from: f64, to: f64) -> String {
    format!("{{ rectangle = {{ from = [{from}, {from}], to = [{to}, {to}] }} }}")
}

fn spheroids(draw: &mut Draw) {
    let (epsilon, height) = (draw.epsilon(), draw.across(0.25, 3.0));
    let (sin, cos) = draw.between(0.0, PI).sin_cos();
    let [along, across] = spheroid(epsilon, height);
    let shape = format!("{{ spheroid = {{ center = [0, 0, 0], radii = [1, {height}] }} }}");
    let field = format!("uniform = [{sin}, 0, {cos}], host = 1");
    draw.in_field(
        &field,
        &metal(epsilon, &shape),
        cos * cos * along + sin * sin * across,
    );
}

fn shells(draw: &mut Draw) {
    let (shell, core, radius) = (
        draw.epsilon(),
        draw.between(1.0, 6.0),
        draw.between(0.4, 0.93),
    );
    let inner = radius.powi(3) * (core - shell) / (core + 2.0 * shell);
    let mean = shell * (1.0 + 2.0 * inner) / (1.0 - inner);
    let regions = metal(shell, &sphere(1.0)) + &region("core", &core.to_string(), &sphere(radius));
    let direction = if draw.chance(0.5) {
        "[0, 0, 1]"
    } else {
        "[1, 0, 0]"
    };
    let field = format!("uniform = {direction}, host = 1");
    draw.in_field(&field, &regions, 4.0 * PI * (mean - 1.0) / (mean + 2.0));
}

/// Of two unit discs whose centres are twice `center` apart, in a field along their line: the bipolar series.
fn dimer(epsilon: Complex64, center: f64) -> Complex64 {
    let term = |order: f64| {
        let image = (epsilon - 1.0) / (epsilon + 1.0) * (-2.0 * order * center.acosh()).exp();
        order * image / (1.0 - image)
    };
    16.0 * PI * (center * center - 1.0) * (1..400).map(f64::from).map(term).sum::<Complex64>()
}

/// Far from the origin, and in a host that they may all but touch.
fn dimer_regions(epsilon: Complex64, center: f64, offset: f64, margin: f64) -> String {
    let discs = [-center, center].map(|x| circle(offset + x, 0.0, 1.0));
    region(
        "host",
        "1",
        &circle(offset + 0.5, 0.0, center + 1.5 + margin),
    ) + &metal(epsilon, &format!("[{}]", discs.join(", ")))
}

fn dimers(draw: &mut Draw) {
    let (epsilon, center) = (draw.epsilon(), 1.0 + draw.across(0.02, 0.5));
    let regions = dimer_regions(
        epsilon,
        center,
        draw.across(1e-2, 1e5),
        draw.across(0.02, 3.0),
    );
    draw.in_field("uniform = [1, 0]", &regions, dimer(epsilon, center));
}

/// By duality, a wire of `1/ε̄` in the field turned by a right angle has the polarizability `−ᾱ`.
fn corners(draw: &mut Draw) {
    let (epsilon, height) = (draw.epsilon(), draw.across(0.1, 1.0));
    let shape = if draw.chance(0.5) {
        format!("{{ polygon = [[0, 0], [1, {height}], [1, -{height}]] }}")
    } else {
        format!(
            "{{ rectangle = {{ from = [0, 0], to = [1, {}] }} }}",
            height.sqrt()
        )
    };
    let [found, dual] =
        [(epsilon, "[1, 0]"), (epsilon.conj().inv(), "[0, 1]")].map(|(epsilon, direction)| {
            let field = format!("uniform = {direction}, host = 1");
            let text = particle(&draw.settings(0.7), &field, &metal(epsilon, &shape));
            draw.solve(&text, &[])
        });
    let absorption = number(&dual["absorption"]);
    let exact = Complex64::new(-polarizability(&dual).re, absorption);
    draw.record_response(&found, exact, response_estimates(&dual));
}

/// The effective permittivity along x of a unit cell with this `shape`, and its estimate.
fn lattice(draw: &mut Draw, epsilon: Complex64, shape: &str) -> (Complex64, f64) {
    let text = format!(
        "parameters.factor = 1\n{}[periodic]\n{}{}",
        draw.settings(0.5),
        region("matrix", "1", &square(0.0, 1.0)),
        metal(epsilon, shape)
    );
    let report = draw.solve(&text, &[]);
    (
        entry(&report, 0, 0),
        number(&report["effective"]["estimate"]),
    )
}

/// Obnosov's squares, and the checkerboard's geometric mean.
fn squares(draw: &mut Draw) {
    let (epsilon, shape, exact) = if draw.chance(0.3) {
        let epsilon =
            Complex64::from_polar(draw.across(1e-3, 1e3), draw.between(-2.0, 2.5).max(0.0));
        (
            epsilon,
            format!("[{}, {}]", square(0.0, 0.5), square(0.5, 1.0)),
            epsilon.sqrt(),
        )
    } else {
        let epsilon = draw.epsilon();
        (epsilon, square(0.25, 0.75), obnosov(epsilon))
    };
    let (found, estimate) = lattice(draw, epsilon, &shape);
    draw.record("effective", estimate, found, exact);
}

/// By Keller's duality, `1/ε̄` gives the conjugate of the inverse.
fn discs(draw: &mut Draw) {
    let (epsilon, shape) = (draw.epsilon(), circle(0.5, 0.5, draw.between(0.15, 0.48)));
    let [found, dual] =
        [epsilon, epsilon.conj().inv()].map(|epsilon| lattice(draw, epsilon, &shape));
    draw.record("effective", found.1 + dual.1, found.0, dual.0.conj().inv());
}

fn waves(draw: &mut Draw) {
    let (epsilon, radius) = match draw.between(0.0, 1.0) {
        ..0.2 => (draw.epsilon(), draw.across(1e-3, 5.0)),
        ..0.6 => (
            Complex64::new(draw.between(4.0, 14.0), draw.across(1e-6, 0.1)),
            draw.between(50.0, 200.0),
        ),
        _ => (draw.epsilon(), draw.across(5.0, 150.0)),
    };
    let wire = Wire {
        // The cells must resolve the wave inside.
        radius: radius.min(800.0 / epsilon.norm().sqrt()),
        epsilon,
        mu: Complex64::ONE,
        host: 1.0,
        is_axial: draw.chance(0.5),
    };
    let text = draw.settings(wire.radius)
        + &wire
            .file()
            .replace("wavelength = 400", "factor = 1\nwavelength = '400*factor'");
    let factors = Vec::from_iter((0..24).rev().map(|step| 1.0 + 0.005 * f64::from(step)));
    let section = &draw.solve(&text, &factors)["cross_section"];
    let ([scattering, extinction], estimate) =
        (wire.cross_sections(400.0), number(&section["estimate"]));
    draw.record(
        "scattering",
        estimate,
        number(&section["scattering"]),
        scattering,
    );
    if epsilon.im > 0.0 {
        draw.record(
            "absorption",
            estimate,
            number(&section["absorption"]),
            extinction - scattering,
        );
    }
}

fn emitters(draw: &mut Draw) {
    let (epsilon, distance, is_across) = (
        draw.epsilon(),
        1.0 + draw.across(0.08, 3.0),
        draw.chance(0.5),
    );
    let moment = if is_across { "[1, 0, 0]" } else { "[0, 0, 1]" };
    let field =
        format!("dipole = {{ position = [0, 0, {distance}], moment = {moment} }}, host = 1");
    let text = particle(&draw.settings(1.0), &field, &metal(epsilon, &sphere(1.0)));
    let decay = &draw.solve(&text, &SWEPT)["decay"];
    let [radiative, at_500] = rates(epsilon, 1.0, distance)[usize::from(is_across)];
    let estimate = number(&decay["estimate"]);
    draw.record(
        "radiative",
        estimate,
        number(&decay["radiative"]),
        radiative,
    );
    if epsilon.im > 0.0 {
        let exact = at_500 * (WAVELENGTH / 500.0).powi(3);
        draw.record(
            "nonradiative",
            estimate,
            number(&decay["nonradiative"]),
            exact,
        );
    }
}

/// An ellipse, whose outline the file has to second order.
fn mesh_files(draw: &mut Draw) {
    let (epsilon, height) = (draw.epsilon(), draw.between(0.3, 1.0));
    let shape = format!("{{ ellipse = {{ center = [0, 0], radii = [1, {height}] }} }}");
    let regions = region("host", "1", &circle(0.0, 0.0, 2.5)) + &metal(epsilon, &shape);
    let sizes = format!(
        "mesh = {{ size = 0.6, interface_size = {} }}\n",
        draw.across(0.04, 0.3)
    );
    let drawn = ProblemFile::from_text(
        "drawn.toml",
        &particle(&sizes, "uniform = [1, 0]", &regions),
    );
    let (_, mesh) = Study::new()
        .meshed(&drawn.problem(&Overrides::default()).unwrap())
        .unwrap();
    let folder = Folder::new();
    let path = folder.write_mesh("drawn.msh", &mesh).path("drawn.msh");
    let settings = format!(
        "mesh.file = '{}'\nsolver.order = {}\n",
        path.display(),
        draw.between(1.0, 5.0) as usize
    );
    let report = draw.solve(&particle(&settings, "uniform = [1, 0]", &regions), &SWEPT);
    let exact = PI * height * (epsilon - 1.0) / (1.0 + height / (1.0 + height) * (epsilon - 1.0));
    draw.record_response(&report, exact, [0.0; 2]);
}

fn seeds() -> Range<u64> {
    std::env::var("SIGNFEM_DRAWS").map_or(SEEDS, |text| {
        let (first, end) = text.split_once("..").unwrap_or(("0", &text));
        first.parse().unwrap()..end.parse().unwrap()
    })
}

#[test]
fn no_unwarned_output_is_off_by_over_three_estimates() {
    let (mut ratios, mut broken) = (BTreeMap::<&str, Vec<f64>>::new(), Vec::new());
    for seed in seeds() {
        let (kind, run) = KINDS[seed as usize % KINDS.len()];
        let mut draw = Draw {
            state: seed.wrapping_mul(0xD130_2B4F_0000_0001),
            ..Draw::default()
        };
        run(&mut draw);
        let promised = (draw.outputs.iter()).filter(|output| !draw.is_warned && output.1 < 0.1);
        for &(name, estimate, error) in promised {
            ratios.entry(kind).or_default().push(estimate / error);
            if error > 3.0 * estimate || error.is_nan() {
                println!(
                    "seed {seed}, {kind}: {name} is off by {error:.2e}, estimate {estimate:.2e}\n{}",
                    draw.texts.concat()
                );
                broken.push(seed);
            }
        }
    }
    for (kind, ratios) in &mut ratios {
        ratios.sort_by(f64::total_cmp);
        let [least, median, most] =
            [0.0, 0.5, 0.9].map(|part| ratios[(part * ratios.len() as f64) as usize]);
        println!(
            "| {kind} | {} | {least:.2} | {median:.1} | {most:.0} |",
            ratios.len()
        );
    }
    assert!(broken.is_empty(), "the seeds {broken:?}");
    // Warnings and large estimates must not be what keeps the promise.
    assert_eq!(ratios.len(), KINDS.len());
    assert!(ratios.values().map(Vec::len).sum::<usize>() >= seeds().count() * 2 / 3);
}

#[test]
fn the_estimate_has_what_a_tight_host_and_far_coordinates_cost() {
    let epsilon = Complex64::new(-5.0, 0.5);
    for (offset, margin) in [(1e6, 2.0), (0.0, 0.02)] {
        let mut draw = Draw::default();
        let regions = dimer_regions(epsilon, 1.2, offset, margin);
        let text = particle(
            "solver = { order = 6, tolerance = 1e-4, max_unknowns = 20000 }\n",
            "uniform = [1, 0]",
            &regions,
        );
        let report = draw.solve(&text, &[]);
        draw.record_response(&report, dimer(epsilon, 1.2), [0.0; 2]);
        for (name, estimate, error) in draw.outputs {
            assert!(
                error < 3.0 * estimate && estimate < 1e-3,
                "{name}: {estimate} for {error}"
            );
        }
    }
}

#[test]
fn the_estimate_covers_what_an_emitter_loses_at_a_weak_contrast() {
    let epsilon = Complex64::new(1.05, 1e-4);
    let field = "dipole = { position = [0, 0, 1.2], moment = [0, 0, 1] }, host = 1";
    let settings = "solver.order = 2\nmesh = { size = 0.3, interface_size = 0.1 }\n";
    let text = particle(settings, field, &metal(epsilon, &sphere(1.0)));
    let decay = &Draw::default().solve(&text, &[])["decay"];
    let exact = rates(epsilon, 1.0, 1.2)[0][1] * (WAVELENGTH / 500.0).powi(3);
    let error = (number(&decay["nonradiative"]) / exact - 1.0).abs();
    assert!(error < 3.0 * number(&decay["estimate"]), "{decay}: {error}");
}
