//! What a tolerance binds, and the first mesh that it chooses.

use crate::folder::{Folder, assert_near, number, polarizability};
use crate::waves::Wire;
use serde_json::Value;
use signfem::expression::Complex64;

const WIRE: Wire = Wire {
    radius: 50.0,
    epsilon: Complex64::new(-4.0, 0.3),
    mu: Complex64::ONE,
    host: 1.0,
    is_axial: false,
};

fn rounds(report: &Value) -> usize {
    report["steps"].as_array().unwrap().len()
}

#[test]
fn only_a_tolerance_that_a_solve_is_given_binds_the_field_beside_outputs() {
    let folder = Folder::new();
    let ellipse = "parameters = { loss = 0.5 }\nfield = { uniform = [1, 0], host = 1 }\nsolver = { order = 2 }\n\
        [[region]]\nname = 'wire'\nepsilon = '-5 + loss*i'\nshape = { ellipse = { center = [0, 0], radii = [2, 1] } }\n";
    folder.write("p.toml", ellipse);
    let contrast = Complex64::new(-6.0, 0.5);
    let exact = std::f64::consts::TAU * contrast / (1.0 + contrast / 3.0);
    let sweep = folder.sound_report("sweep p.toml --vary loss=0.5:1:2 --tolerance 1e-3");
    for report in [&folder.sound_report("solve p.toml"), &sweep["points"][0]] {
        assert_near(polarizability(report), exact, 1e-3);
        assert!(
            (1e-3..0.02).contains(&number(&report["estimate"])),
            "{report}"
        );
    }
    let given = folder.sound_report("solve p.toml --tolerance 1e-3");
    assert!(number(&given["estimate"]) <= 1e-3);

    let closed = "[[region]]\nname = 'disc'\nepsilon = 1\nsource = 'sin(9*x)'\nshape = { circle = { center = [0, 0], radius = 1 } }\n";
    let report = folder.write("p.toml", closed).sound_report("solve p.toml");
    assert!(
        number(&report["estimate"]) <= 1e-3 && rounds(&report) > 1,
        "{report}"
    );
}

#[test]
fn statics_choose_a_degree_that_suffices_at_once() {
    let folder = Folder::new();
    let sphere = "field = { uniform = [0, 0, 1], host = 1 }\n\
        [[region]]\nname = 'ball'\nepsilon = '-5 + i'\nshape = { sphere = { center = [0, 0, 0], radius = 1 } }\n";
    folder.write("p.toml", sphere);
    let contrast = Complex64::new(-6.0, 1.0);
    let exact = 4.0 * std::f64::consts::PI * contrast / (3.0 + contrast);
    let degrees = [("", 1e-3), ("--tolerance 2e-4", 2e-4)].map(|(option, tolerance)| {
        let report = folder.sound_report(&format!("solve p.toml {option}"));
        assert_near(polarizability(&report), exact, tolerance);
        assert_eq!(rounds(&report), 1, "{}", report["steps"]);
        number(&report["order"])
    });
    assert!(degrees[0] < degrees[1], "{degrees:?}");
}

#[test]
fn a_wave_chooses_a_degree_and_a_mesh_that_suffice_at_once() {
    let folder = Folder::new();
    let mut degrees = Vec::new();
    for radius in [30.0, 900.0] {
        let wire = Wire {
            radius,
            epsilon: Complex64::new(-9.0, 1.0),
            ..WIRE
        };
        let report = folder
            .write("p.toml", wire.file())
            .sound_report("solve p.toml");
        assert_near(
            number(&report["cross_section"]["extinction"]),
            wire.cross_sections(400.0)[1],
            1e-3,
        );
        assert_eq!(rounds(&report), 1, "{}", report["steps"]);
        degrees.push(number(&report["order"]));
    }
    assert!(degrees[0] < degrees[1], "{degrees:?}");
    folder.write("p.toml", WIRE.file());
    assert_eq!(folder.report("solve p.toml --order 4")["order"], 4);
}
