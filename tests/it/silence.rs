//! What was once wrong with no word of it.

use crate::folder::{Folder, assert_near, number, polarizability, said};
use crate::solids::{SPHERE, gradient, particle};
use crate::trust::mentions;
use signfem::expression::Complex64;
use signfem::mesh::{Circle, Layout, Mesh, Part};
use std::f64::consts::TAU;

#[test]
fn a_narrow_source_is_resolved_or_warned_of() {
    let folder = Folder::new();
    for (width, [x, y]) in [(1e-2, [0.31, 0.2]), (1e-4, [-0.577, 0.113_f64])] {
        folder.write("p.toml", format!(
            "output = {{ probes = [[0, 0]] }}\n[[region]]\nname = 'disc'\nepsilon = 1\nshape = {{ circle = {{ center = [0, 0], radius = 1 }} }}\n\
             source = '1 + exp(-((x - {x})^2 + (y - {y})^2)/{width}^2)/(pi*{width}^2)'\n"
        ));
        let report = folder.sound_report("solve p.toml");
        assert_near(
            number(&report["probes"][0]["value"]),
            0.25 - x.hypot(y).ln() / TAU,
            3e-3,
        );
        assert!(mentions(
            &folder.report("solve p.toml --size 0.5 --order 1"),
            "source"
        ));
    }
    folder.write(
        "p.toml",
        folder
            .read("p.toml")
            .replace("source = '1 + ", "source = 'sin(3*x) + (y < 0.2) + 0*"),
    );
    assert!(!mentions(
        &folder.report("solve p.toml --size 0.2 --order 1"),
        "source"
    ));
}

#[test]
fn a_probe_on_a_surface_reads_the_side_that_is_chosen() {
    let folder = Folder::new();
    let metal = Complex64::new(-4.0, 0.5);
    for (key, side, factor) in [
        ("", "host", metal),
        (", side = 'particle'", "particle", Complex64::ONE),
    ] {
        folder.write(
            "p.toml",
            particle(
                SPHERE,
                &format!("output = {{ probes = [[0, 0, 1], [0.6, 0, 0.8], [0, 0, 2]]{key} }}"),
            ),
        );
        let sweep = folder.report("sweep p.toml --vary wavelength=1:2:2");
        for probes in [
            &folder.report("solve p.toml")["probes"],
            &sweep["points"][0]["probes"],
        ] {
            let normal = [
                gradient(&probes[0], 2),
                0.6 * gradient(&probes[1], 0) + 0.8 * gradient(&probes[1], 2),
            ];
            for (index, cosine) in [1.0, 0.8].into_iter().enumerate() {
                assert_near(normal[index], -3.0 * cosine * factor / (metal + 2.0), 3e-3);
                assert_eq!(probes[index]["side"], side);
            }
            assert!(probes[2].get("side").is_none());
        }
        assert!(
            folder
                .run("solve p.toml --no-output")
                .contains(&format!("on the side of `{side}`"))
        );
    }
    folder.write("p.toml", particle(SPHERE, "output = { side = 'partical' }"));
    folder.assert_refused("solve p.toml", &["p.toml:3", "did you mean `particle`"]);
}

#[test]
fn the_summary_says_what_a_number_is_not() {
    let folder = Folder::new();
    let cylinder = "{ cylinder = { from = [0, 0, 1], to = [0, 0, 2], radius = 1 } }";
    folder.write(
        "p.toml",
        particle(
            cylinder,
            "unit = 'nm'\nsubstrate = { top = 0, epsilon = 2 }",
        ),
    );
    let arguments = "solve p.toml --set metal=-9+i --tolerance 0.05";
    let summary = folder.run(arguments);
    assert!(
        summary.contains("enhancement     infinite at the sharp corner (1, 0, "),
        "{summary}"
    );
    assert!(
        summary.contains("the same dipole without the substrate"),
        "{summary}"
    );
    assert_eq!(folder.report(arguments)["enhancement"]["finite"], false);
    folder.write("p.toml", particle(SPHERE, ""));
    assert!(
        folder.report("solve p.toml")["enhancement"]
            .get("finite")
            .is_none()
    );
}

#[test]
fn the_facets_of_a_narrow_gap_are_in_the_estimate() {
    let folder = Folder::new();
    let problem = |mesh: &str| {
        format!(
            "field = {{ uniform = [1, 0] }}\n{mesh}\n[[region]]\nname = 'host'\nepsilon = 1\n{}\n[[region]]\nname = 'wires'\nepsilon = '-7 + 0.3i'\n{}",
            "HOST", "WIRES"
        )
    };
    for (gap, size) in [(0.02, 0.1), (0.05, 0.2), (0.2, 0.2)] {
        let center = 1.0 + 0.5 * gap;
        let wires = format!(
            "shape = [{{ circle = {{ center = [{center}, 0], radius = 1 }} }}, {{ circle = {{ center = [-{center}, 0], radius = 1 }} }}]"
        );
        folder.write(
            "exact.toml",
            problem("")
                .replace(
                    "HOST",
                    "shape = { circle = { center = [0, 0], radius = 4 } }",
                )
                .replace("WIRES", &wires),
        );
        let layout = Layout::new().part(Part::region("host", Circle::new([0.0; 2], 4.0)));
        let wire = |layout: Layout, x: f64| {
            layout.part(Part::region("wires", Circle::new([x, 0.0], 1.0)).size(size))
        };
        let curved = [-center, center]
            .into_iter()
            .fold(layout, wire)
            .mesh(0.8)
            .unwrap();
        let cells = (0..curved.cell_count()).flat_map(|cell| curved.cell(cell).to_vec());
        let regions = (0..curved.cell_count()).map(|cell| curved.region(cell) as u32);
        let faceted = Mesh::new(2, curved.vertices().to_vec(), cells.collect()).unwrap();
        folder.write_mesh(
            "m.msh",
            &faceted
                .with_regions(curved.region_names().to_vec(), regions.collect())
                .unwrap(),
        );
        folder.write(
            "p.toml",
            problem("mesh = { file = 'm.msh' }")
                .replace("HOST", "")
                .replace("WIRES", ""),
        );
        let (report, exact) = (
            folder.report("solve p.toml --order 4"),
            polarizability(&folder.report("solve exact.toml")),
        );
        let ratio = number(&report["polarizability"]["estimate"])
            / (polarizability(&report) / exact - 1.0).norm();
        assert!((0.5..15.0).contains(&ratio), "{gap}: {ratio}");
    }
}

#[test]
fn a_faint_loss_in_the_host_is_left_out_and_estimated() {
    let folder = Folder::new();
    for (light, shape, output, key) in [
        (
            "wave = { direction = [1, 0], polarization = 'in-plane'",
            "circle = { center = [0, 0]",
            "cross_section",
            "extinction",
        ),
        (
            "field = { dipole = { position = [0, 0, 8], moment = [0, 0, 1] }",
            "sphere = { center = [0, 0, 0]",
            "decay",
            "nonradiative",
        ),
    ] {
        folder.write("p.toml", format!(
            "unit = 'nm'\nparameters = {{ wavelength = 550, loss = 0 }}\n{light}, host = '1.77 + loss*i' }}\n\
             [[region]]\nname = 'metal'\nepsilon = '-9 + i'\nshape = {{ {shape}, radius = 5 }} }}\n"
        ));
        let clear = number(&folder.report("solve p.toml")[output][key]);
        assert_near(
            number(&folder.sound_report("solve p.toml --set loss=1e-8")[output][key]),
            clear,
            1e-9,
        );
        let sweep = folder.report("sweep p.toml --vary loss=0.01:0:3");
        assert_near(number(&sweep["points"][1][output][key]), clear, 2e-3);
        assert!(
            number(&sweep["points"][0][output]["estimate"]) > 0.005
                && mentions(&sweep, "faint loss")
        );
        folder.assert_refused("solve p.toml --set loss=0.1", &["lossy"]);
    }
}

#[test]
fn a_peak_on_a_row_of_its_table_draws_advice() {
    let folder = Folder::new();
    for (interpolation, is_pinned) in [("linear", true), ("spline", false)] {
        let gold = format!("{{ material = 'gold', interpolation = '{interpolation}' }}");
        folder.write(
            "p.toml",
            particle(SPHERE, "unit = 'nm'")
                .replace("epsilon = \"metal\"", &format!("epsilon = {gold}")),
        );
        let report = folder.report("sweep p.toml --set host=1.777 --vary wavelength=480:580:51");
        assert_eq!(
            mentions(&report, "spline"),
            is_pinned,
            "{}",
            report["peaks"]
        );
    }
}

#[test]
fn a_matched_layer_is_no_gain() {
    let folder = Folder::new();
    for (tensor, is_gain) in [
        ("[['1/s', 0], [0, 's']]", false),
        ("[['1/s', 0], [0, 1]]", true),
    ] {
        folder.write("p.toml", format!(
            "parameters = {{ s = '1 + 0.5i' }}\nmesh = {{ size = 0.5 }}\n[[region]]\nname = 'layer'\nepsilon = {tensor}\nreaction = '-s'\n\
             source = 1\nshape = {{ rectangle = {{ from = [0, 0], to = [1, 1] }} }}\n"
        ));
        assert_eq!(mentions(&folder.report("solve p.toml"), "gain"), is_gain);
    }
}

#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_report_and_the_last_run_whole() {
    let folder = Folder::new();
    folder.write("p.toml", particle(SPHERE, ""));
    folder.run("sweep p.toml --vary host=1:2:2");
    let (names, table) = (folder.list("out"), folder.read("out/p-sweep.csv"));
    // The table fits in so many blocks, and the picture does not.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" sweep p.toml --vary host=1:3:3 --json";
    let mut shell = std::process::Command::new("sh");
    let output = shell
        .args(["-c", script, crate::folder::BINARY])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", said(&output));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["points"][2]["value"], 3.0);
    assert!(said(&output).contains(report["write_error"].as_str().unwrap()));
    assert_eq!(
        (folder.list("out"), folder.read("out/p-sweep.csv")),
        (names, table)
    );
}
