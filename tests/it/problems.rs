//! What a problem file can say reaches the solver, and what is wrong in it is pointed at.

use crate::folder::{Folder, assert_near, number};
use signfem::mesh::Mesh;

/// u and its flux are continuous at x = 0, and elements of degree 2 hold it exactly.
const SLABS: &str = r#"parameters = { kappa = -4 }
mesh = { size = 0.4 }
solver = { order = 2 }
output = { probes = [[0.5, 0.5]] }
[[region]]
name = "left"
shape = { rectangle = { from = [-1, 0], to = [0, 1] } }
epsilon = 1
exact = "kappa*x + y^2"
source = "manufactured"
[[region]]
name = "right"
shape = { rectangle = { from = [0, 0], to = [1, 1] } }
epsilon = "kappa"
exact = "x + y^2"
source = "-2*kappa"
[[boundary]]
dirichlet = "exact"
"#;

fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(SLABS.into(), |text: String, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

fn assert_exact(folder: &Folder, problem: &str, options: &str) {
    let report = folder
        .write("p.toml", problem)
        .sound_report(&format!("solve p.toml {options}"));
    assert!(
        number(&report["error"]["h1"]) < 1e-6 && number(&report["error"]["l2"]) < 1e-6,
        "{problem}{report}"
    );
}

#[test]
fn each_kind_of_coefficient_and_condition_holds_a_quadratic_exactly() {
    let folder = Folder::new();
    let before = |entry: &str| format!("[[boundary]]\n{entry}\n[[boundary]]");
    for edit in [
        ("kappa = -4", "kappa = 4"),
        ("kappa = -4", "kappa = '-4 + i'"),
        ("epsilon = 1", "epsilon = '1 + x^2'"),
        ("epsilon = 1", "epsilon = [[1, 0], [0, 3]]"),
        ("epsilon = 1", "epsilon = [[1, 'x/2'], ['x/2', '2 + y']]"),
        (
            "[[boundary]]",
            &before("where = 'x == 1'\nneumann = 'kappa'"),
        ),
        (
            "[[boundary]]",
            &before(
                "name = 'left'\nwhere = 'y == 1'\nrobin = { alpha = 3, value = '5 + 3*kappa*x' }",
            ),
        ),
        (
            "[[boundary]]",
            &before("name = 'right'\ndirichlet = 'x + y^2'"),
        ),
    ] {
        assert_exact(&folder, &edited(&[edit]), "");
    }
    let extruded = [
        ("epsilon =", "z = [0, 0.5]\nepsilon ="),
        ("[0.5, 0.5]", "[0.5, 0.5, 0.2]"),
        ("y^2", "z^2"),
    ];
    assert_exact(&folder, &edited(&extruded), "");
}

#[test]
fn a_pure_neumann_problem_has_mean_zero() {
    let neumann = (
        "dirichlet = \"exact\"",
        "neumann = 'kappa*(x == 1) - kappa*(x == -1) + 2*(y == 1)*((x < 0) + kappa*(x > 0))'",
    );
    assert_exact(
        &Folder::new(),
        &edited(&[neumann, ("y^2\"", "y^2 - 1/3 - (1 - kappa)/4\"")]),
        "",
    );
}

#[test]
fn a_test_for_zero_allows_for_rounding() {
    let mesh = Mesh::rectangle([-1.0, 1e-16], [1.0, 1.0], [4, 2]).unwrap();
    let mesh = mesh
        .with_regions_by(&["left", "right"], |[x, _, _]| usize::from(x > 0.0))
        .unwrap();
    let problem = edited(&[(
        "[[boundary]]",
        "[[boundary]]\nwhere = 'y == 0'\nneumann = 0\n[[boundary]]",
    )]);
    assert_exact(
        Folder::new().write_mesh("m.msh", &mesh),
        &problem,
        "--mesh m.msh",
    );
}

#[test]
fn names_and_folders_may_hold_any_letters() {
    let folder = Folder::new();
    folder.write(
        "mes données/essai 1.5.toml",
        edited(&[("\"left\"", "'<côté & \"a\">'")]),
    );
    folder.run("solve 'mes données/essai 1.5.toml' --out 'a b/é'");
    let report: serde_json::Value =
        serde_json::from_str(&folder.read("a b/é/essai 1.5.json")).unwrap();
    assert_near(
        number(&report["regions"]["<côté & \"a\">"]["measure"]),
        1.0,
        1e-12,
    );
    assert_near(number(&report["probes"][0]["value"]), 0.75, 1e-8);
}

#[test]
fn faults_found_on_the_mesh_point_at_their_line() {
    let folder = Folder::new();
    let (dirichlet, square) = (
        "dirichlet = \"exact\"",
        "rectangle = { from = [0, 0], to = [1, 1] }",
    );
    for (old, new, place, words) in [
        ("[0.5, 0.5]", "[2, 0.5]", ":4:", "outside the domain"),
        ("[0.5, 0.5]", "[0.5, 0.5, 1]", ":4:", "2D"),
        ("epsilon = 1", "epsilon = 'x + 0.5'", ":8:", "changes sign"),
        ("epsilon = 1", "epsilon = 0", ":8:", "vanishes"),
        (
            "epsilon = 1",
            "epsilon = [[1, 2], [2, 1]]",
            ":8:",
            "indefinite",
        ),
        (
            "epsilon = 1",
            "epsilon = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]",
            ":8:",
            "2×2",
        ),
        ("\"manufactured\"", "'ln(x)'", ":10:", "not finite"),
        ("\"manufactured\"", "1e200", ": ", "too large"),
        (
            square,
            "polygon = [[0, 0], [1, 1], [1, 0], [0, 1]]",
            ":13:",
            "crosses itself",
        ),
        (dirichlet, "dirichlet = '1/x'", ":18:", "not finite"),
        (
            dirichlet,
            "name = 'lefft'\ndirichlet = 0",
            ":18:",
            "did you mean `left`",
        ),
        (
            dirichlet,
            "where = 'x > 5'\ndirichlet = 0",
            ":17:",
            "applies nowhere",
        ),
        (
            dirichlet,
            "where = 'x < 0'\ndirichlet = 0",
            ": ",
            "no [[boundary]] covers",
        ),
        (dirichlet, "neumann = 0", ": ", "incompatible"),
    ] {
        folder
            .write("p.toml", edited(&[(old, new)]))
            .assert_refused("solve p.toml", &[&format!("p.toml{place}"), words]);
    }
    folder.run("mesh circle.toml --size 0.5");
    folder.write(
        "p.toml",
        folder.read("circle.toml").replace("\"disc\"", "\"disk\""),
    );
    folder.assert_refused(
        "solve p.toml --mesh out/circle.msh",
        &["p.toml:22:", "did you mean `disc`"],
    );
}

#[test]
fn a_perfectly_matched_layer_is_coercive_and_a_hyperbolic_medium_is_not() {
    let folder = Folder::new();
    let problem = |epsilon: &str| {
        format!(
            "[parameters]\ns = '1 + 4*x*i'\n[mesh]\nsize = 0.2\n[[boundary]]\ndirichlet = 'exact'\n[[region]]\nname = 'layer'\nepsilon = {epsilon}\n\
             exact = 'sin(2*x + y)'\nsource = 'manufactured'\nshape = {{ rectangle = {{ from = [0, 0], to = [1, 1] }} }}"
        )
    };
    let report = folder
        .write("layer.toml", problem("[['1/s', 0], [0, 's']]"))
        .report("converge layer.toml --order 2 --levels 2");
    assert!(
        (number(&report["rates"]["h1"]) - 2.0).abs() < 0.3,
        "{report}"
    );
    folder
        .write("layer.toml", problem("[['-1 + 0.1*i', 0], [0, 's']]"))
        .assert_refused("solve layer.toml", &["indefinite"]);
}
