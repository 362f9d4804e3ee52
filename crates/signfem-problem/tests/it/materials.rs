//! The built-in materials, and the interpolation between rows.

use crate::headers::with_table;
use crate::read;
use signfem_problem::{Complex64, Material, Overrides, Problem, ProblemError};

fn with_epsilon(keys: &str, micrometres: f64) -> Result<Problem, ProblemError> {
    let text =
        format!("unit = 'um'\nmesh.file = 'a'\nregion = [{{ name = 1, epsilon = {{ {keys} }} }}]");
    read(&text, &Overrides::default().set("wavelength", micrometres))
}

fn index(problem: &Problem) -> Complex64 {
    problem.regions[0].epsilon.mean().constant().unwrap().sqrt()
}

#[test]
fn the_materials_have_their_published_indices() {
    for (name, nanometres, n, k) in [
        ("gold-olmon", 310.0, 1.609, 1.836),
        ("silver-mcpeak", 320.0, 0.9201, 0.3315),
        ("chromium", 1937.0, 3.71, 5.04),
        ("titanium", 1937.0, 3.51, 5.19),
        ("palladium", 1937.0, 3.34, 9.89),
        ("platinum", 2479.684, 4.2255, 25.5617),
        ("ito", 1000.0, 1.3061, 0.0129),
        ("silicon-nitride", 1550.0, 1.9963, 0.0),
        ("bk7", 587.56, 1.5168, 0.0),
        ("alumina", 587.56, 1.7682, 0.0),
        ("pmma", 587.56, 1.4906, 0.0),
        ("polystyrene", 587.56, 1.5916, 0.0),
    ] {
        let found = Material::named(name)
            .unwrap()
            .permittivity(nanometres)
            .unwrap()
            .sqrt();
        assert!(
            (found - Complex64::new(n, k)).norm() < 1e-4,
            "{name}: {found}"
        );
    }
}

#[test]
fn every_material_is_passive_and_beyond_doubt_all_over_its_range() {
    for material in Material::all() {
        let [low, high] = material.range();
        for step in 0..=100 {
            let wavelength = low * (high / low).powf(f64::from(step) / 100.0);
            let keys = format!("material = '{}', interpolation = 'spline'", material.name);
            let problem = with_epsilon(&keys, wavelength / 1e3).unwrap();
            let (spline, linear) = (
                index(&problem),
                material.permittivity(wavelength).unwrap().sqrt(),
            );
            assert!(
                spline.im >= 0.0
                    && (spline / linear - 1.0).norm() < 0.15
                    && problem.table_doubts().is_empty(),
                "{} at {wavelength}: {spline} for {linear}",
                material.name
            );
        }
    }
}

#[test]
fn a_refusal_names_what_would_do() {
    for (keys, micrometres, words) in [
        (
            "material = 'gold'",
            5.0,
            "use `gold-olmon` (300 to 24930 nm)",
        ),
        ("material = 'water'", 2.0, "use `water-hale`"),
        ("material = 'copper'", 5.0, "give a `table`"),
        ("material = 'Ti'", 0.6, "did you mean `titanium`?"),
        (
            "material = 'Ag'",
            0.6,
            "`silver` or `silver-yang` or `silver-mcpeak`",
        ),
        ("material = 'Titanium'", 0.6, "did you mean `titanium`?"),
        ("material = 'aluminum'", 0.6, "did you mean `aluminium`?"),
        ("material = 'glass'", 0.6, "`silica` or `bk7`"),
        (
            "material = 'gold', interpolation = 'casual'",
            0.6,
            "`causal`",
        ),
        (
            "material = 'gold', interpolation = 'splines'",
            0.6,
            "did you mean `spline`?",
        ),
        (
            "interpolation = 'spline'",
            0.6,
            "one `table` or one `material`",
        ),
    ] {
        let error = with_epsilon(keys, micrometres).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_spline_gives_back_a_polynomial_up_to_a_cubic() {
    let wavelengths = [400.0, 470.0, 500.0, 610.0, 650.0, 800.0];
    for count in 2..=wavelengths.len() {
        let exact = |wavelength: f64| {
            let power = (wavelength / 500.0).powi(count.min(4) as i32 - 1);
            Complex64::new(1.0 + power, 2.0 * power)
        };
        let rows = wavelengths[..count]
            .iter()
            .map(|&at| format!("{at},{},{}\n", exact(at).re, exact(at).im));
        let text = format!("wl,n,k\n{}", rows.collect::<String>());
        for pair in wavelengths[..count].windows(2) {
            let wavelength = 0.3 * pair[0] + 0.7 * pair[1];
            let found = index(&with_table(&text, wavelength, "spline").unwrap());
            assert!(
                (found - exact(wavelength)).norm() < 1e-12,
                "{count} rows, at {wavelength}: {found}"
            );
        }
    }
}

#[test]
fn only_linear_interpolation_has_rows_that_can_pin_a_peak() {
    let rows = |keys: &str| with_epsilon(keys, 0.5).unwrap().linear_rows();
    let [(name, gold)] = &rows("material = 'gold'")[..] else {
        panic!("one material");
    };
    assert!(name == "gold" && gold.iter().any(|row| (row - 0.5209).abs() < 1e-12));
    assert_eq!(rows("material = 'gold', interpolation = 'spline'"), []);
    assert_eq!(rows("material = 'silica'"), []);
    let table = with_table("wl (um),n\n0.5,2\n1,2", 600.0, "linear").unwrap();
    assert_eq!(
        table.linear_rows(),
        [("metal.txt".into(), vec![500.0, 1000.0])]
    );
}
