use crate::{SAMPLE, edited, read};
use signfem_problem::{MeshSource, Method, Overrides, ProblemFile, Shape};
use std::fs;

#[test]
fn parameters_follow_an_override_into_shapes_and_probes() {
    let problem = read(
        SAMPLE,
        &Overrides::default().set("width", 9).set("width", "-kappa"),
    )
    .unwrap();
    assert_eq!(
        *problem.regions[1].shapes[0],
        Shape::Circle {
            center: [0.0; 2],
            radius: 1.0
        }
    );
    assert_eq!(*problem.probes[0], [1.0, 0.0]);
    assert!(problem.is_real());
    assert!(
        !read(SAMPLE, &Overrides::default().set("kappa", "i - 2"))
            .unwrap()
            .is_real()
    );
}

#[test]
fn a_manufactured_source_takes_in_variable_and_tensor_coefficients() {
    let made = "exact = \"x^2*y + z^2\"\nsource = \"manufactured\"";
    let text =
        edited("source = \"1 + x*y\"", made).replace("\"wire\"", &format!("\"wire\"\n{made}"));
    let problem = read(&text, &Overrides::default()).unwrap();
    let (x, y) = (0.3, 0.7);
    let source = |region: usize, dimension| {
        problem.regions[region]
            .source(dimension)
            .evaluate([x, y, 0.0])
    };
    let in_plane = 2.0 * (2.0 * y * (1.0 + y * y) + 2.0 * y * x * x);
    assert!((source(0, 2) + 4.0 * y + 4.0 * x * y + 2.0 * x).abs() < 1e-14);
    assert!((source(1, 2) - in_plane).abs() < 1e-14);
    assert!((source(1, 3) - in_plane - 4.0 * (1.0 + y * y)).abs() < 1e-14);
}

#[test]
fn lambda_selects_tikhonov_and_options_prevail() {
    let text = edited("order = 2", "lambda = \"width*h^2/n\"");
    let mut overrides = Overrides::default();
    let solver = read(&text, &overrides).unwrap().solver;
    assert_eq!(
        (solver.method, solver.lambda(2.0, 3)),
        (Method::Tikhonov, Ok(Some(2.0)))
    );
    overrides.method = Some(Method::Galerkin);
    assert_eq!(
        read(&text, &overrides).unwrap().solver.lambda(2.0, 3),
        Ok(None)
    );
    (overrides.method, overrides.lambda) = (None, Some("1 - h".into()));
    let solver = read(&edited("order = 2", "method = \"residual\""), &overrides)
        .unwrap()
        .solver;
    assert_eq!(solver.lambda(0.25, 3), Ok(Some(0.75)));
    assert!(solver.lambda(2.0, 3).is_err());
}

#[test]
fn only_constant_factors_on_epsilon_count_as_scaling() {
    let factors = |text: &str, name| {
        let base = read(text, &Overrides::default()).unwrap();
        read(text, &Overrides::default().set(name, 0.5))
            .unwrap()
            .factors_over(&base)
    };
    assert_eq!(
        factors(SAMPLE, "kappa"),
        Some(vec![1.0.into(), (-0.25).into()])
    );
    assert_eq!(factors(SAMPLE, "width"), None);
    for (old, new) in [
        ("kappa*(1", "(kappa"),
        ("1 + x*y", "kappa"),
        ("alpha = 1", "alpha = \"kappa\""),
        ("[0.5, 1]", "[0.5, \"kappa^2\"]"),
        ("order = 2", "lambda = \"kappa^2\""),
    ] {
        assert_eq!(factors(&edited(old, new), "kappa"), None, "{new}");
    }
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.toml");
    let saved = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        ProblemFile::read(&path)?.problem(&Overrides::default())
    };
    let marked = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        SAMPLE.replace('\n', "\r").into_bytes(),
        [b"# in \xB5m\n", SAMPLE.as_bytes()].concat(),
    ] {
        assert_eq!(
            saved(&bytes).unwrap().regions,
            saved(SAMPLE.as_bytes()).unwrap().regions
        );
    }
    let latin: Vec<u8> = edited("wire", "métal")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    assert!(
        saved(&latin)
            .unwrap_err()
            .to_string()
            .contains("save the file as UTF-8")
    );
}

#[test]
fn paths_are_relative_to_the_file_and_tables_are_read_at_the_wavelength() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("gold.csv"), "wl,n,k\n1,1,2\n3,1,4\n").unwrap();
    let text = "mesh.file = 'meshes\\a.msh'\n[region]\nname = 7\nepsilon.table = 'gold.csv'";
    let file = ProblemFile::from_text(folder.path().join("a.toml"), text);
    let at = |wavelength: f64| file.problem(&Overrides::default().set("wavelength", wavelength));
    let problem = at(2.0).unwrap();
    assert_eq!(
        *problem.geometry.source,
        MeshSource::File(folder.path().join("meshes/a.msh"))
    );
    assert_eq!(
        problem.regions[0].epsilon.entries()[0].evaluate([0.0; 3]),
        -8.0
    );
    assert_eq!(problem.inputs.len(), 3);
    let error = at(600.0).unwrap_err().to_string();
    assert!(error.contains("600 is outside") && error.contains("gold.csv, which runs from 1 to 3"));
}
