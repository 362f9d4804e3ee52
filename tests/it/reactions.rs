//! The term `cu`.

use crate::folder::{Folder, assert_near, number};
use crate::trust::mentions;
use std::f64::consts::PI;

/// Two unit squares or cubes beside x = 0, with a manufactured solution.
fn halves(reactions: [&str; 2], more: &str) -> String {
    let region = |name: &str, epsilon: &str, reaction: &str, [from, to]: [i32; 2]| {
        format!(
            "[[region]]\nname = '{name}'\nepsilon = '{epsilon}'\nreaction = '{reaction}'\nsource = 'manufactured'\n\
             exact = 'exp(y + z/2)*(cos(2*x) + sin(3*x)/{epsilon})'\nshape = {{ rectangle = {{ from = [{from}, 0], to = [{to}, 1] }} }}\n{more}\n"
        )
    };
    let regions = [
        region("plus", "1", reactions[0], [-1, 0]),
        region("minus", "kappa", reactions[1], [0, 1]),
    ];
    format!(
        "[parameters]\nkappa = -2\n[mesh]\nsize = 0.25\n{}[[boundary]]\ndirichlet = 'exact'",
        regions.concat()
    )
}

#[test]
fn any_reaction_keeps_the_rate_and_the_estimate() {
    let folder = Folder::new();
    for reactions in [["3", "-2"], ["-7", "5"], ["4*i - 6*x", "1 + y*i"]] {
        folder.write("halves.toml", halves(reactions, ""));
        for order in [1, 3] {
            let report =
                folder.sound_report(&format!("converge halves.toml --order {order} --levels 2"));
            let fine = &report["levels"][1];
            assert_near(number(&report["rates"]["h1"]), f64::from(order), 0.15);
            assert!(
                (0.4..2.5).contains(&(number(&fine["estimate"]) / number(&fine["error"]["h1"]))),
                "{fine}"
            );
        }
    }
    folder.write("cubes.toml", halves(["-7", "5"], "z = [0, 1]"));
    for solver in ["auto", "multigrid", "direct"] {
        let report = folder.sound_report(&format!(
            "solve cubes.toml --size 0.3 --order 2 --solver {solver}"
        ));
        assert!(number(&report["error"]["h1"]) < 0.04, "{report}");
    }
}

#[test]
fn the_default_stays_stable_where_galerkins_method_is_not() {
    let folder = Folder::new();
    folder.write(
        "halves.toml",
        halves(["-3", "2"], "").replace("to = [1, 1]", "to = [0.4, 1]"),
    );
    let worst = |method: &str| {
        let report = folder.report(&format!(
            "sweep halves.toml --size 0.12 --method {method} --vary kappa=-1.25:-1.05:120"
        ));
        (report["points"].as_array().unwrap().iter()).fold(0.0, |worst: f64, point| {
            worst.max(number(&point["error"]["h1"]))
        })
    };
    let calm = number(&folder.report("solve halves.toml --size 0.12")["error"]["h1"]);
    assert!(
        worst("residual") < 2.0 * calm,
        "{} {calm}",
        worst("residual")
    );
    assert!(
        worst("galerkin") > 3.0 * calm,
        "{} {calm}",
        worst("galerkin")
    );
}

#[test]
fn an_eigenvalue_of_a_closed_domain_draws_a_warning_and_a_reaction_holds_a_free_one() {
    let folder = Folder::new();
    let square = "[parameters]\nc = 0\n[mesh]\nsize = 0.2\n[solver]\norder = 3\n[output]\nprobes = [[0.5, 0.5]]\n\
                  [[region]]\nname = 'drum'\nepsilon = 1\nreaction = 'c'\nsource = 1\nshape = { rectangle = { from = [0, 0], to = [1, 1] } }\n";
    folder.write("drum.toml", square);
    for (ratio, warns) in [(2.01, true), (2.3, false), (4.98, true), (-2.0, false)] {
        let report = folder.report(&format!("solve drum.toml --set c={}", -ratio * PI * PI));
        assert_eq!(mentions(&report, "eigenvalue"), warns, "{ratio}: {report}");
    }
    // With no flux through the boundary, u = f/c, where without a reaction there is no solution.
    let free = folder
        .write("free.toml", format!("{square}[[boundary]]\nneumann = 0"))
        .report("solve free.toml --set c=4");
    assert_near(number(&free["probes"][0]["value"]), 0.25, 1e-9);

    folder.assert_refused(
        "solve drum.toml --set c=1 --lambda 1",
        &["`reaction`", "`tikhonov`"],
    );
    folder.assert_refused("modes drum.toml --set c=1", &["`reaction`", "`modes`"]);
    folder
        .write("field.toml", format!("{square}[field]\nuniform = [1, 0]"))
        .assert_refused("solve field.toml", &["`reaction`", "[field]"]);
}

#[test]
fn a_sweep_of_the_reaction_itself_shares_a_basis() {
    let folder = Folder::new();
    folder.write(
        "p.toml",
        "[parameters]\nk = 1\n[mesh]\nsize = 0.3\n[solver]\norder = 2\n[output]\nprobes = [[1.5, 0.2]]\n\
         [[region]]\nname = 'shell'\nshape = { circle = { center = [0, 0], radius = 2 } }\n\
         epsilon = 1\nreaction = '-k^2'\nsource = 1\n\
         [[region]]\nname = 'core'\nshape = { circle = { center = [0.2, 0], radius = 1 } }\n\
         epsilon = '-4 + 0.3*i'\nreaction = 'k^2*(1 + x)'",
    );
    let sweep = folder.report("sweep p.toml --vary k=0:1.5:7");
    assert_eq!(sweep["factorised_once"], true);
    for point in sweep["points"].as_array().unwrap().iter().step_by(3) {
        let single = folder.report(&format!("solve p.toml --set k={}", point["value"]));
        let [swept, single] = [point, &single].map(|report| number(&report["probes"][0]["value"]));
        assert_near(swept, single, 1e-4);
    }
}
