//! What each parameter feeds, and a scene at another value.

use signfem_problem::Feed::{Data, Exact, Geometry, Medium, Wavelength};
use signfem_problem::{Feed, Overrides, Problem, ProblemFile};

const PARTICLE: &str = r#"
    unit = "nm"
    [parameters]
    wavelength = 600
    radius = 5
    gap = "radius/5"
    index = 1.3
    angle = 0.2
    place = 20
    degree = 2
    spacing = 2
    idle = 1
    [mesh]
    size = "spacing"
    [field]
    uniform = ["sin(angle)", 0, "cos(angle)"]
    host = "index²"
    [[region]]
    name = "ball"
    shape = { sphere = { center = [0, 0, "gap"], radius = 4 } }
    epsilon = { material = "gold" }
    [solver]
    order = "degree"
    [output]
    probes = [[0, 0, "place"]]
"#;

const PLATE: &str = r#"
    parameters = { left = 1, right = 2, slope = 3, wall = 0, place = 0.5 }
    mesh = { size = 0.5 }
    output = { probes = [["place", 0.5]] }
    [[region]]
    name = "left"
    shape = { rectangle = { from = [0, 0], to = [1, 1] } }
    epsilon = "left"
    exact = "x"
    source = "manufactured"
    [[region]]
    name = "right"
    shape = { rectangle = { from = [1, 0], to = [2, 1] } }
    epsilon = "right"
    exact = "slope*x"
    [[boundary]]
    dirichlet = "wall"
"#;

fn feeds(text: &str, overrides: &Overrides, parameter: &str) -> Vec<Feed> {
    let scene = ProblemFile::from_text("scene.toml", text).scene(overrides);
    Vec::from_iter(scene.unwrap().feeds(parameter))
}

#[test]
fn each_parameter_is_known_by_what_it_feeds() {
    let cases: [(&str, &str, &[Feed]); 14] = [
        (PARTICLE, "wavelength", &[Medium, Wavelength]),
        (PARTICLE, "radius", &[Geometry]),
        (PARTICLE, "index", &[Medium]),
        (PARTICLE, "angle", &[Data]),
        (PARTICLE, "place", &[Geometry]),
        (PARTICLE, "degree", &[Data]),
        (PARTICLE, "spacing", &[Geometry]),
        (PARTICLE, "idle", &[]),
        (PLATE, "left", &[Data]),
        (PLATE, "right", &[Medium]),
        (PLATE, "slope", &[Exact]),
        (PLATE, "wall", &[Data]),
        (PLATE, "place", &[Data]),
        (
            &PLATE.replace("\"wall\"", "\"exact\""),
            "slope",
            &[Data, Exact],
        ),
    ];
    for (text, parameter, expected) in cases {
        assert_eq!(
            feeds(text, &Overrides::default(), parameter),
            expected,
            "{parameter}"
        );
    }
}

#[test]
fn options_change_what_is_fed() {
    let mut overrides = Overrides::default()
        .set("gap", "1")
        .set("index", "radius/4");
    (overrides.size, overrides.order) = (Some(1.0), Some(3));
    assert_eq!(feeds(PARTICLE, &overrides, "radius"), [Medium]);
    assert_eq!(feeds(PARTICLE, &overrides, "spacing"), []);
    assert_eq!(feeds(PARTICLE, &overrides, "degree"), []);
}

#[test]
fn a_scene_at_another_value_is_the_file_read_at_that_value() {
    let values = [
        ("wavelength", 700.0),
        ("radius", 7.0),
        ("index", 1.5),
        ("angle", 1.0),
        ("place", 30.0),
        ("degree", 3.0),
        ("spacing", 1.0),
    ];
    // Without its [mesh], the cells' size follows the shapes too.
    for text in [
        PARTICLE,
        &PARTICLE.replace("[mesh]\n    size = \"spacing\"", ""),
    ] {
        let file = ProblemFile::from_text("scene.toml", text);
        let (mut scene, mut overrides) = (
            file.scene(&Overrides::default()).unwrap(),
            Overrides::default(),
        );
        let numbers = |problem: Problem| {
            (
                problem.geometry,
                problem.regions,
                problem.field,
                problem.wavelength,
                problem.solver,
                problem.probes,
            )
        };
        for (parameter, value) in values {
            scene = scene.with(parameter, value).unwrap();
            overrides = overrides.set(parameter, value);
            let read = file.problem(&overrides).unwrap();
            assert_eq!(
                numbers(scene.problem().unwrap()),
                numbers(read),
                "{parameter}"
            );
        }
    }
}
