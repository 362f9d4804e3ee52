//! Corner elements.

use crate::folder::{Folder, assert_near, number, polarizability};
use crate::trust::mentions;
use serde_json::Value;
use signfem::expression::Complex64;
use std::f64::consts::PI;

/// A unit square in a field along x.
fn square(epsilon: &str, more: &str) -> String {
    format!(
        "[parameters]\nkappa = -2\nloss = 0\n[field]\nuniform = [1, 0]\nhost = 1\n[[region]]\nname = 'metal'\nepsilon = '{epsilon}'\n\
         shape = {{ rectangle = {{ from = [-0.5, -0.5], to = [0.5, 0.5] }} }}\n{more}"
    )
}

/// As a formula in a problem file.
pub fn spelled(number: Complex64) -> String {
    format!("'{} + ({})*i'", number.re, number.im)
}

/// The wave that runs into the corner of a quadrant, or outside the interval its singular solution.
fn quadrant(kappa: Complex64, exponent: Complex64, probes: &str) -> String {
    let radial = "exp(l*ln(x^2 + y^2)/2)";
    format!(
        "[parameters]\nkappa = {}\nl = {}\n[mesh]\nsize = 0.5\n\
         [[region]]\nname = 'plus'\nepsilon = 1\nsource = 0\nexact = '{radial}*cos(l*atan2(x - y, -x - y))/cos(3*l*pi/4)'\n\
         shape = {{ rectangle = {{ from = [-1, -1], to = [1, 1] }} }}\n\
         [[region]]\nname = 'minus'\nepsilon = 'kappa'\nsource = 0\nexact = '{radial}*cos(l*atan2(y - x, x + y))/cos(l*pi/4)'\n\
         shape = {{ rectangle = {{ from = [0, 0], to = [1, 1] }} }}\n\
         [[boundary]]\ndirichlet = 'exact'\n[output]\nprobes = {probes}",
        spelled(kappa),
        spelled(exponent)
    )
}

fn value(probe: &Value) -> Complex64 {
    Complex64::new(
        number(&probe["value"]),
        probe["value_im"].as_f64().unwrap_or(0.0),
    )
}

#[test]
fn the_corner_of_the_paper_is_solved_beside_its_critical_interval() {
    let report = Folder::new()
        .sound_report("solve corner.toml --set kappa=-3.1 --size 0.4 --order 4 --tolerance 5e-4");
    let (error, estimate) = (number(&report["error"]["h1"]), number(&report["estimate"]));
    assert!(
        estimate <= 5e-4 && (0.5..2.0).contains(&(error / estimate)),
        "{error} {estimate}"
    );
    assert!(number(&report["unknowns"]) < 6000.0);
}

#[test]
fn a_finely_divided_outline_keeps_its_rate() {
    let folder = Folder::new();
    let exponent = Complex64::from(2.0 / PI * (4.2_f64 / 4.4).acos());
    folder.write(
        "quadrant.toml",
        quadrant((-3.2).into(), exponent, "[]").replace("size = 0.5", "size = 1"),
    );
    // The patch stays as it is, and its outline gets some five hundred nodes.
    let report = folder.report("converge quadrant.toml --order 3 --levels 5 --tolerance 0.1");
    assert_near(number(&report["rates"]["h1"]), 3.0, 0.1);
}

#[test]
fn probes_and_their_estimates_are_right_inside_a_patch() {
    let folder = Folder::new();
    // With and without loss, outside the interval and inside.
    for kappa in [
        Complex64::new(-3.2, 0.0),
        Complex64::new(-2.0, 0.2),
        Complex64::new(-2.0, 0.0),
    ] {
        let lossy = kappa + Complex64::I * 1e-12;
        let exponent = ((lossy - 1.0) / (2.0 + 2.0 * lossy)).acos() * (2.0 / PI);
        let distances = [1e-6, 1e-2, 0.6];
        folder.write(
            "quadrant.toml",
            quadrant(kappa, exponent, &format!("{:?}", distances.map(|x| [x, x]))),
        );
        let report = folder.report("solve quadrant.toml --order 4 --tolerance 2e-3");
        assert_eq!(
            mentions(&report, "limit of vanishing loss"),
            kappa == Complex64::from(-2.0),
            "{report}"
        );
        for (probe, x) in report["probes"].as_array().unwrap().iter().zip(distances) {
            let (radius, estimate) = (x * 2.0_f64.sqrt(), number(&probe["estimate"]));
            let exact = (exponent * radius.ln()).exp() / (exponent * PI / 4.0).cos();
            let slope = Complex64::new(
                number(&probe["gradient"][0]),
                probe["gradient_im"][0].as_f64().unwrap_or(0.0),
            );
            assert!(estimate <= 2e-3, "{report}");
            assert_near(value(probe), exact, 3.0 * estimate);
            assert_near(slope, exponent * exact / (2.0 * x), 3.0 * estimate);
        }
    }
}

#[test]
fn a_conducting_square_has_its_known_polarizability() {
    let folder = Folder::new();
    folder.write("square.toml", square("-1e9", ""));
    assert_near(
        polarizability(&folder.sound_report("solve square.toml")),
        2.188_439_615_2,
        1e-5,
    );
}

#[test]
fn a_lossless_square_absorbs_as_the_limit_of_a_lossy_one() {
    let folder = Folder::new();
    folder.write("square.toml", square("kappa + loss*i", ""));
    let lossless = folder.report("solve square.toml --tolerance 3e-3");
    let alpha = polarizability(&lossless);
    assert!(
        mentions(&lossless, "critical") && alpha.im > 1.0,
        "{lossless}"
    );
    // All that the field gives is absorbed in the corners.
    assert_near(number(&lossless["absorption"]), alpha.im, 1e-4);
    let lossy = folder.sound_report("solve square.toml --set loss=1e-4 --tolerance 3e-3");
    assert_near(polarizability(&lossy), alpha, 1e-3);
    // Keller's duality: a square of 1/κ has minus the polarizability, with the loss's sign turned.
    let dual = folder.report("solve square.toml --set kappa=-0.5 --tolerance 3e-3");
    assert_near(polarizability(&dual), -alpha.conj(), 1e-3);
    // A given mesh gets the elements too, here from a file; the direct solver agrees with the iteration.
    let host = "[[region]]\nname = 'air'\nepsilon = 1\nshape = { circle = { center = [0, 0], radius = 1.1 } }";
    folder.write(
        "square.toml",
        square("kappa + loss*i", "").replace("host = 1", host),
    );
    folder.run("mesh square.toml --size 0.3");
    let [plain, direct] = ["auto", "direct"].map(|solver| {
        folder.sound_report(&format!(
            "solve square.toml --mesh out/square.msh --order 3 --set loss=0.1 --solver {solver}"
        ))
    });
    assert_near(polarizability(&plain), polarizability(&direct), 1e-4);
    let fine =
        polarizability(&folder.sound_report("solve square.toml --set loss=0.1 --tolerance 3e-3"));
    assert_near(
        polarizability(&plain),
        fine,
        3.0 * number(&plain["polarizability"]["estimate"]).min(0.01),
    );
}

#[test]
fn plain_solves_outside_the_interval_and_the_other_methods_keep_their_mesh() {
    let folder = Folder::new();
    folder.write("square.toml", square("kappa", "[mesh]\nsize = 0.4"));
    let cells = folder.report("mesh square.toml")["cells"].clone();
    for options in [
        "--set kappa=-4",
        "--method galerkin",
        "--method tikhonov --lambda 1e-4",
    ] {
        let report = folder.report(&format!("solve square.toml {options}"));
        assert_eq!(
            (&report["cells"], polarizability(&report).im),
            (&cells, 0.0),
            "{options}"
        );
    }
}

/// Around the origin, two quadrants of `a` and `b` lie side by side in a dielectric.
fn two_quadrants(a: &str, b: &str) -> String {
    format!(
        "[mesh]\nsize = 0.5\n[[region]]\nname = 'plus'\nepsilon = 1\nshape = {{ circle = {{ center = [0, 0], radius = 1 }} }}\n\
         [[region]]\nname = 'a'\nepsilon = {a}\nshape = {{ sector = {{ center = [0, 0], radius = 1, degrees = [0, 90] }} }}\n\
         [[region]]\nname = 'b'\nepsilon = {b}\nshape = {{ sector = {{ center = [0, 0], radius = 1, degrees = [90, 180] }} }}\n\
         [[boundary]]\ndirichlet = 'x + y'"
    )
}

#[test]
fn check_decides_three_materials_and_tensors() {
    let folder = Folder::new();
    let at_origin = |report: &Value| {
        let is_origin =
            |corner: &&Value| number(&corner["point"][0]).hypot(number(&corner["point"][1])) < 1e-9;
        report["corners"]
            .as_array()
            .unwrap()
            .iter()
            .find(is_origin)
            .unwrap()
            .clone()
    };
    // The flux and the value come back to themselves around the corner: the transfer matrix has trace 2.
    let trace = |exponent: f64| {
        let turn = |[u, q]: [f64; 2], (angle, epsilon): (f64, f64)| {
            let (sin, cos) = (exponent * angle).sin_cos();
            [u * cos + q * sin / epsilon, q * cos - u * sin * epsilon]
        };
        let around = |start| {
            [(PI / 2.0, -9.0), (PI / 2.0, 2.0), (PI, 1.0)]
                .into_iter()
                .fold(start, turn)
        };
        around([1.0, 0.0])[0] + around([0.0, 1.0])[1]
    };
    let report = folder
        .write("three.toml", two_quadrants("-9", "2"))
        .report("check three.toml");
    let exponent = number(&report["exponent"]);
    assert_eq!(report["well_posed"], true);
    assert!(
        exponent > 0.2 && (trace(exponent) - 2.0).abs() < 1e-5,
        "{}",
        at_origin(&report)
    );
    let report = folder
        .write("three.toml", two_quadrants("-3", "2"))
        .report("check three.toml");
    assert_eq!(report["well_posed"], false, "{report}");

    // Stretching x by two turns a plain quadrant into one of tensors, and keeps its exponent.
    let tensor = |size: f64| format!("[[{}, 0], [0, {}]]", 2.0 * size, 0.5 * size);
    let stretched = |kappa: f64| {
        two_quadrants(&tensor(kappa), &tensor(1.0))
            .replace("epsilon = 1\n", &format!("epsilon = {}\n", tensor(1.0)))
    };
    let report = folder
        .write("tensor.toml", stretched(-5.0))
        .report("check tensor.toml");
    assert_eq!(report["well_posed"], true, "{report}");
    assert_near(
        number(&report["exponent"]),
        2.0 / PI * 0.75_f64.acos(),
        1e-4,
    );
    assert_eq!(
        folder
            .write("tensor.toml", stretched(-2.0))
            .report("check tensor.toml")["well_posed"],
        false
    );
}

#[test]
fn what_an_element_neglects_is_in_the_estimate() {
    let folder = Folder::new();
    // A lens has curved arms; this one also has a varying ε, sources, and flux data beside Σ's end on the boundary.
    let region = |name: &str, epsilon: &str, shape: &str, sign: f64| {
        format!(
            "[[region]]\nname = '{name}'\nepsilon = '{epsilon}'\nshape = {{ {shape} }}\nsource = '{sign}*(1 + x)'\n"
        )
    };
    let problem = [
        region("plus", "1 + 0.3*x", "rectangle = { from = [-1, -1], to = [1, 1] }", 1.0),
        region("minus", "-1.6 + 0.2*i", "circle = { center = [0.3, -1.2], radius = 0.5 }", -2.0),
        "[[hole]]\nshape = { rectangle = { from = [-2, -2], to = [2, -1] } }\n[[boundary]]\nwhere = 'y < -0.999'\nneumann = 'x + 1'\n\
         [[boundary]]\ndirichlet = 'y'\n[output]\nprobes = [[0.3, -0.8], [-0.5, 0.2]]"
            .to_owned(),
    ];
    folder.write("lens.toml", problem.concat());
    let [rough, fine] = ["--order 3 --tolerance 2e-2", "--order 5 --tolerance 5e-4"]
        .map(|options| folder.sound_report(&format!("solve lens.toml {options}")));
    for probe in 0..2 {
        assert_near(
            value(&rough["probes"][probe]),
            value(&fine["probes"][probe]),
            3.0 * number(&rough["probes"][probe]["estimate"]),
        );
    }
}

#[test]
fn the_rim_of_a_cylinder_converges_inside_the_interval() {
    let folder = Folder::new();
    let cylinder = |shape: &str| {
        format!(
            "[field]\nuniform = [1, 0, 1]\nhost = 1\n[[region]]\nname = 'metal'\nepsilon = '-2 + 0.5*i'\nshape = {{ cylinder = {{ from = [0, 0, -1], to = [0, 0, 1], radius = 1{shape} }} }}"
        )
    };
    folder.write("sharp.toml", cylinder(""));
    let sharp = folder.sound_report("solve sharp.toml --tolerance 1e-2");
    assert_near(
        number(&sharp["absorption"]),
        polarizability(&sharp).im,
        2e-3,
    );
    // Galerkin's method gets there too with this much loss, on a mesh that is graded far into the rim.
    let graded = folder.report("solve sharp.toml --method galerkin --order 3 --tolerance 2e-2");
    let doubt = number(&sharp["polarizability"]["estimate"])
        + number(&graded["polarizability"]["estimate"]);
    assert!(doubt < 1e-2, "{doubt}");
    assert_near(polarizability(&sharp), polarizability(&graded), 3.0 * doubt);
}

#[test]
fn a_lossless_rim_quenches_an_emitter_as_a_barely_lossy_one_does() {
    let folder = Folder::new();
    let [lossless, lossy] = ["-2", "-2 + 1e-3*i"].map(|epsilon| {
        let file = format!(
            "unit = 'nm'\n[parameters]\nwavelength = 500\n[field]\nhost = 1\ndipole = {{ position = [0, 0, 2], moment = [0, 0, 1] }}\n\
             [[region]]\nname = 'metal'\nepsilon = '{epsilon}'\nshape = {{ cylinder = {{ from = [0, 0, 0], to = [0, 0, 1], radius = 1 }} }}"
        );
        number(&folder.write("rim.toml", file).report("solve rim.toml --tolerance 1e-2")["decay"]["nonradiative"])
    });
    assert_near(lossless, lossy, 3e-2);
}

#[test]
fn a_needle_absorbs_what_it_takes_from_the_field() {
    let folder = Folder::new();
    // By duality 1/ε̄, in the field turned by a right angle, gives −ᾱ.
    let epsilon = Complex64::new(-2.0, 0.01);
    let [found, dual] = [(epsilon, "[1, 0]"), (epsilon.conj().inv(), "[0, 1]")].map(|(epsilon, field)| {
        let text = format!(
            "field = {{ uniform = {field}, host = 1 }}\n[[region]]\nname = 'wire'\nepsilon = {}\n\
             shape = {{ polygon = [[0, 0], [1, 0.04], [1, -0.04]] }}",
            spelled(epsilon)
        );
        let report = folder.write("needle.toml", text).sound_report("solve needle.toml --tolerance 3e-3");
        let (alpha, estimate) = (polarizability(&report), number(&report["polarizability"]["estimate"]));
        assert!(estimate < 1e-3, "{report}");
        assert_near(number(&report["absorption"]), alpha.im, 1e-3);
        (alpha, estimate)
    });
    assert_near(found.0, -dual.0.conj(), 3.0 * (found.1 + dual.1));
}

#[test]
fn on_a_given_mesh_the_estimate_covers_what_the_corners_absorb() {
    let folder = Folder::new();
    for epsilon in ["-0.2926 + 0.00166*i", "-0.15 + 0.001*i"] {
        let text = square(epsilon, "").replace(
            "[parameters]",
            "unit = 'nm'\n[parameters]\nwavelength = 3000",
        );
        folder.write("square.toml", text);
        let [given, refined] = ["--size 0.054 --order 2", "--tolerance 5e-3"].map(|options| {
            folder.report(&format!("solve square.toml {options}"))["cross_section"].clone()
        });
        let error = (number(&given["absorption"]) / number(&refined["absorption"]) - 1.0).abs();
        let estimate = number(&given["estimate"]);
        assert!(
            (0.5..10.0).contains(&(estimate / error)),
            "{estimate} for {error}"
        );
    }
}

#[test]
fn a_probes_estimate_covers_the_centre_of_a_positive_checkerboard() {
    let exponent = 4.0 / PI * 0.05_f64.atan();
    let (sin, cos) = (exponent * PI / 4.0).sin_cos();
    let quadrants = [
        (400, format!("cos(l*atan2(y - x, x + y))/{cos}"), [0, 0]),
        (1, format!("sin(l*atan2(x + y, y - x))/{sin}"), [-1, 0]),
        (
            400,
            format!("cos(l*atan2(x - y, -x - y))/(-{cos})"),
            [-1, -1],
        ),
        (1, format!("sin(l*atan2(x + y, x - y))/{sin}"), [0, -1]),
    ];
    let regions = quadrants.map(|(epsilon, angular, [x, y])| {
        format!(
            "[[region]]\nname = 'at {x} {y}'\nepsilon = {epsilon}\nexact = 'exp(l*ln(x^2 + y^2)/2)*{angular}'\n\
             shape = {{ rectangle = {{ from = [{x}, {y}], to = [{}, {}] }} }}\n",
            x + 1,
            y + 1
        )
    });
    let text = format!(
        "parameters.l = {exponent}\noutput.probes = [[-0.5, 0.5]]\n{}[[boundary]]\ndirichlet = 'exact'",
        regions.concat()
    );
    let report = Folder::new()
        .write("board.toml", text)
        .report("solve board.toml --size 0.12 --order 3");
    let (probe, exact) = (
        &report["probes"][0],
        exponent / sin * 0.5_f64.powf(exponent / 2.0),
    );
    let error = (0..2)
        .map(|axis| (number(&probe["gradient"][axis]) / exact - 1.0).abs())
        .fold(0.0, f64::max);
    let estimate = number(&probe["estimate"]);
    assert!(
        (0.5..5.0).contains(&(estimate / error)),
        "{estimate} for {error}"
    );
}
