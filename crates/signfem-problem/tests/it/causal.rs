//! Causal fits, complex wavelengths and the surface's damping.

use signfem_problem::{Complex64, Material, Overrides, ProblemFile, Scene};
use std::path::Path;

const I: Complex64 = Complex64::I;

fn file(parameters: &str, epsilon: &str) -> ProblemFile {
    let text = format!(
        "unit = 'nm'\n[parameters]\n{parameters}\n[field]\nuniform = [0, 0, 1]\nhost = 1\n[[region]]\n\
         name = 'ball'\nshape = {{ sphere = {{ center = [0, 0, 0], radius = 5 }} }}\nepsilon = {epsilon}\n"
    );
    ProblemFile::from_text("ball.toml", &text)
}

fn scene(epsilon: &str) -> Scene {
    let file = file("wavelength = 600\nenergy = '1240/wavelength'", epsilon);
    file.scene(&Overrides::default()).unwrap()
}

fn continued(scene: &Scene, wavelength: Complex64) -> Complex64 {
    let media = scene.continued(wavelength).unwrap();
    media[0].entries()[0].constant().unwrap()
}

fn epsilon(scene: &Scene) -> Complex64 {
    let problem = scene.problem().unwrap();
    problem.regions[1].epsilon.entries()[0].constant().unwrap()
}

fn drude_lorentz(wavelength: Complex64) -> Complex64 {
    let e = 1240.0 / wavelength;
    5.9 - 79.0 / (e * (e + 0.07 * I)) + 8.0 / (7.3 - e * e - 0.43 * I * e)
}

#[test]
fn built_in_fits_are_near_their_rows_and_passive() {
    for material in Material::all() {
        let name = material.name;
        let scene = scene(&format!(
            "{{ material = '{name}', interpolation = 'causal' }}"
        ));
        let linear = material.permittivity(600.0).unwrap();
        assert!(
            (epsilon(&scene) - linear).norm() < 0.25 * linear.norm(),
            "{name}"
        );
        assert!((epsilon(&scene) - continued(&scene, 600.0.into())).norm() < 1e-12);
        for misfit in scene.problem().unwrap().misfits() {
            // Johnson and Christy's rows are themselves some percent from any causal function.
            let overall = match name {
                "aluminium" | "silver-yang" | "silver-mcpeak" => 0.005,
                "titanium" => 0.2,
                _ => 0.08,
            };
            assert!(misfit.overall < overall, "{misfit:?}");
            let error = (epsilon(&scene) - linear).norm() / linear.norm();
            assert!(error < 1.5 * misfit.near, "{error} {misfit:?}");
            for step in 0..20_000 {
                let wavelength = 10f64.powf(f64::from(step) / 2500.0 - 1.0);
                let loss = continued(&scene, wavelength.into()).im;
                assert!(loss >= 0.0, "{name} has gain at {wavelength}: {loss}");
            }
        }
    }
}

/// A pole near the axis would show as a spike between two rows.
#[test]
fn fits_have_no_resonance_between_rows() {
    for name in ["gold", "silver", "aluminium", "silicon"] {
        let scene = scene(&format!(
            "{{ material = '{name}', interpolation = 'causal' }}"
        ));
        for step in 0..8000 {
            let wavelength = 260.0 + f64::from(step) / 8.0;
            let linear = Material::named(name)
                .unwrap()
                .permittivity(wavelength)
                .unwrap();
            let misfit =
                (continued(&scene, wavelength.into()) - linear).norm() / linear.norm().max(2.0);
            assert!(misfit < 0.2, "{name} at {wavelength}: {misfit}");
        }
    }
}

#[test]
fn a_sampled_formula_is_found_again_at_complex_wavelengths() {
    for (digits, tolerance) in [(12, 1e-6), (3, 3e-3)] {
        let mut rows = String::from("wl (nm),n,k\n");
        for wavelength in (30..=120).map(|step| f64::from(step) * 10.0) {
            let index = drude_lorentz(wavelength.into()).sqrt();
            rows += &format!("{wavelength},{:.digits$},{:.digits$}\n", index.re, index.im);
        }
        let file = file(
            "wavelength = 600",
            "{ table = 'a.csv', interpolation = 'causal' }",
        );
        let file = file
            .with_table(Path::new("a.csv"), rows.as_bytes())
            .unwrap();
        let scene = file.scene(&Overrides::default()).unwrap();
        for wavelength in [520.0 + 20.0 * I, 700.0 + 80.0 * I, 1000.0 + 150.0 * I] {
            let error = (continued(&scene, wavelength) / drude_lorentz(wavelength) - 1.0).norm();
            assert!(error < tolerance, "{digits} digits, {wavelength}: {error}");
        }
    }
}

#[test]
fn the_shortest_tables_are_fitted_too() {
    for rows in [
        "600,1.5,0.1",
        "500,1.5,0\n700,1.4,0",
        "500,1,2\n600,1,3\n700,1,-4",
    ] {
        let file = file(
            "wavelength = 600",
            "{ table = 'a.csv', interpolation = 'causal' }",
        );
        let Ok(file) = file.with_table(
            Path::new("a.csv"),
            format!("wl (nm),n,k\n{rows}").as_bytes(),
        ) else {
            continue;
        };
        let problem = file.problem(&Overrides::default()).unwrap();
        assert!(problem.misfits()[0].near.is_finite(), "{rows}");
    }
}

#[test]
fn formulas_are_continued_through_their_parameters() {
    let at = 700.0 + 80.0 * I;
    let formula =
        "'abs(-5.9) - 79/(energy*(energy + 0.07*i)) + 8/(7.3 - energy^2 - 0.43*i*energy)'";
    assert!((continued(&scene(formula), at) - drude_lorentz(at)).norm() < 1e-12);
    assert_eq!(continued(&scene("'2 + i'"), at), 2.0 + I);
    let square = (at / 1000.0).powi(2);
    let sellmeier = 1.0 + 1.1819 * square / (square - 0.011_313);
    assert!((continued(&scene("{ material = 'pmma' }"), at) - sellmeier).norm() < 1e-12);
}

#[test]
fn what_is_not_analytic_is_refused_by_name() {
    let refusal = |scene: Scene| scene.continued(600.0 + I).unwrap_err().to_string();
    for (epsilon, words) in [
        ("'2 + abs(energy)'", "uses abs"),
        ("'2 + (wavelength > 500)'", "a comparison"),
        ("'2 + x/wavelength'", "x, y or z"),
        ("{ material = 'gold' }", "`interpolation = \"causal\"`"),
        (
            "{ material = 'gold', interpolation = 'spline' }",
            "ball.toml:11:",
        ),
    ] {
        let message = refusal(scene(epsilon));
        assert!(message.contains(words), "{message}");
    }
    let backwards = file(
        "energy = 2\nwavelength = '1240/energy'",
        "'1 - 81/energy^2'",
    );
    let message = refusal(backwards.scene(&Overrides::default()).unwrap());
    assert!(message.contains("compute `energy` from"), "{message}");
}

#[test]
fn the_surface_damps_the_drude_term() {
    let bulk = scene("{ material = 'gold', interpolation = 'causal' }");
    let damped = |keys: &str| {
        scene(&format!(
            "{{ material = 'gold', interpolation = 'causal', surface_damping = {{ {keys} }} }}"
        ))
    };
    let given = damped("length = 2.5, plasma = 9, damping = 0.07, velocity = 1.4e6");
    // ħ · 1.4e6 m/s over 2.5 nm is 0.368599 eV.
    let change = |wavelength: Complex64| {
        let e = 1239.842 / wavelength;
        81.0 / (e * (e + 0.07 * I)) - 81.0 / (e * (e + 0.438_599 * I))
    };
    assert!((epsilon(&given) - epsilon(&bulk) - change(600.0.into())).norm() < 1e-4);
    let at = 600.0 + 50.0 * I;
    assert!((continued(&given, at) - continued(&bulk, at) - change(at)).norm() < 1e-4);
    assert!((epsilon(&damped("length = 2.5")) - epsilon(&given)).norm() < 0.05);

    for (material, keys, words) in [
        ("silica", "length = 2", "needs `plasma`"),
        ("gold", "plasma = 9", "`length` is missing"),
        ("gold", "length = -1", "must be positive"),
        ("gold", "length = 2, velocity = 1.4", "m/s"),
        ("gold", "length = 2, plasma = 1.37e16", "in eV"),
    ] {
        let epsilon = format!("{{ material = '{material}', surface_damping = {{ {keys} }} }}");
        let error = file("wavelength = 600", &epsilon)
            .problem(&Overrides::default())
            .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
