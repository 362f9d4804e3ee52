//! Refinement to a tolerance.

use crate::folder::{Folder, assert_near, number};
use crate::trust::{mentions, with_square};
use serde_json::Value;

/// The power of the unknowns with which the true error fell, since they were an eighth as many.
fn rate(report: &Value) -> f64 {
    let point = |step: &Value| [number(&step["unknowns"]), number(&step["error"]["h1"])];
    let points: Vec<_> = report["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(point)
        .collect();
    let last = points[points.len() - 1];
    let first = points
        .iter()
        .rfind(|point| point[0] <= last[0] / 8.0)
        .unwrap();
    (first[1] / last[1]).ln() / (last[0] / first[0]).ln()
}

#[test]
fn the_corner_of_the_paper_regains_the_optimal_rate() {
    let folder = Folder::new();
    // Uniform meshes give 0.23 and 0.07.
    for (order, kappa) in [(1, -5.0), (2, -5.0), (1, -3.1)] {
        let report = folder.report(&format!("solve corner.toml --size 0.3 --order {order} --set kappa={kappa} --tolerance 1e-9 --max-unknowns 6000"));
        assert!(
            rate(&report) > 0.93 * f64::from(order) / 2.0,
            "P{order} at {kappa}: {}",
            rate(&report)
        );
        assert!(
            (5000.0..=6000.0).contains(&number(&report["unknowns"]))
                && mentions(&report, "--max-unknowns")
        );
        // The arcs stay on the circle.
        assert_near(
            number(&report["regions"]["narrow"]["measure"]),
            std::f64::consts::PI / 8.0,
            1e-12,
        );
    }
}

#[test]
fn an_imported_curved_mesh_reaches_its_tolerance() {
    let folder = Folder::new();
    folder.run("mesh corner.toml --size 0.3");
    let report =
        folder.sound_report("solve corner.toml --mesh out/corner.msh --order 2 --tolerance 0.003");
    assert!(
        number(&report["estimate"]) <= 0.003 && number(&report["error"]["h1"]) <= 0.005,
        "{report}"
    );
    assert!(number(&report["unknowns"]) < 5000.0);
}

#[test]
fn an_edge_in_3d_is_resolved_with_fewer_unknowns() {
    let folder = Folder::new();
    let problem = r#"
        parameters = { l = "2/pi*acos(10/16)" }
        mesh = { size = 0.5 }
        boundary = [{ where = "z == 0", neumann = 0 }, { where = "z == 0.25", neumann = 0 }, { dirichlet = "exact" }]
        [[region]]
        name = "air"
        shape = { rectangle = { from = [-1, -1], to = [1, 1] } }
        z = [0, 0.25]
        epsilon = 1
        exact = "(x^2 + y^2)^(l/2)*cos(l*atan2(x - y, -x - y))/cos(3*l*pi/4)"
        [[region]]
        name = "metal"
        shape = { rectangle = { from = [0, 0], to = [1, 1] } }
        epsilon = -9
        exact = "(x^2 + y^2)^(l/2)*cos(l*atan2(y - x, x + y))/cos(l*pi/4)"
    "#;
    let uniform = folder
        .write("edge.toml", problem)
        .report("solve edge.toml --refine 2");
    let adaptive = folder.report(&format!(
        "solve edge.toml --tolerance 1e-3 --max-unknowns {}",
        uniform["unknowns"]
    ));
    let errors = [&uniform, &adaptive].map(|report| number(&report["error"]["h1"]));
    assert!(
        errors[1] < 0.8 * errors[0] && rate(&adaptive) > 0.27,
        "{errors:?}, {}",
        rate(&adaptive)
    );
}

#[test]
fn hopeless_refinement_stops_early_and_says_so() {
    let folder = with_square();
    let report = folder
        .report("solve square.toml --size 0.5 --set kappa=-1.7 --tolerance 1e-3 --method galerkin");
    assert!(mentions(&report, "ill-posed") && mentions(&report, "above the tolerance"));
    assert!(number(&report["unknowns"]) < 10_000.0);
    assert_eq!(
        folder.sound_report("solve square.toml --tolerance 5")["steps"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}
