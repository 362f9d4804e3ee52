//! The files: what they hold, and that they are whole or absent.

use crate::folder::{Folder, said};
use std::process::Stdio;

#[test]
fn solve_writes_its_fields_picture_and_report() {
    let folder = Folder::new();
    for (arguments, name, fields) in [
        (
            "circle.toml --size 0.4 --lambda 1e-4",
            "circle",
            "u gradient region epsilon control error estimate",
        ),
        (
            "coated.toml --order 1",
            "coated",
            "u u_im gradient_im epsilon_im E_magnitude",
        ),
    ] {
        let printed = folder.run(&format!("solve {arguments} --json"));
        assert_eq!(printed, folder.read(&format!("out/{name}.json")));
        assert!(folder.read(&format!("out/{name}.png")).contains("PNG"));
        let grid = folder.read(&format!("out/{name}.vtu"));
        for field in fields.split(' ') {
            assert!(
                grid.contains(&format!("Name=\"{field}\"")),
                "{name}: {field}"
            );
        }
    }
    folder.run("solve cube.toml --order 1 --size 0.5 --out solid");
    assert_eq!(folder.list("solid"), ["cube.json", "cube.vtu"]);
    folder.run("modes circle.toml --size 0.3 --order 2 --count 2 --out modes");
    assert!(
        folder
            .read("modes/circle-modes.vtu")
            .contains("Name=\"mode_2\"")
    );
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    let problem = folder.read("circle.toml");
    folder.write("out/p.json", &problem).assert_refused(
        "solve out/p.json --out out/../out",
        &["p.json", "is an input"],
    );
    assert_eq!(
        (folder.list("out"), folder.read("out/p.json")),
        (vec!["p.json".into()], problem)
    );

    folder.run("mesh circle.toml --size 0.5 --out .");
    let mesh = folder.read("circle.msh");
    assert!(
        folder
            .run("mesh circle.msh --refine 1 --out .")
            .contains("circle-copy.msh")
    );
    assert_eq!(folder.read("circle.msh"), mesh);
}

#[test]
fn an_unwritable_folder_is_reported_before_the_solve() {
    // The solve would fail too, with another message.
    Folder::new().assert_refused(
        "solve circle.toml --set kappa=1 --memory-limit 1e-9 --out flat.toml/out",
        &["cannot write in the folder", "flat.toml/out"],
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::new();
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    let status = folder
        .command("solve coated.toml --order 1 --set metal=-6-i --json")
        .stdout(closed())
        .stderr(closed())
        .status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert_eq!(
        folder.list("out"),
        ["coated.json", "coated.png", "coated.vtu"]
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_files() {
    let folder = Folder::new();
    folder.write("out/circle.vtu", "old");
    // A limit on the size of files makes a write fail half-way, as a full disk does.
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        "ulimit -f 8 && exec \"$0\" solve circle.toml --size 0.1",
        crate::folder::BINARY,
    ]);
    let output = shell.current_dir(folder.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", said(&output));
    assert!(said(&output).contains("cannot write out/circle."));
    assert_eq!(
        (folder.list("out"), folder.read("out/circle.vtu")),
        (vec!["circle.vtu".into()], "old".into())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_reported() {
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let output = Folder::new()
        .command("example circle")
        .stdout(full)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(said(&output).contains("cannot write to standard output"));
}
