//! Signals and limits.
#![cfg(target_os = "linux")]

use crate::folder::{BINARY, Folder, said};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

/// The command, started by a shell after it has run `prelude`.
fn after(prelude: &str, folder: &Folder, arguments: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args([
            "-c",
            &format!("{prelude} && exec \"$0\" {arguments}"),
            BINARY,
        ])
        .current_dir(folder.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    shell
}

fn send(child: &Child, signal: &str) {
    let script = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
}

/// Whether the child has stopped or ended.
fn is_still(child: &Child) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.contains("State:\tT") || status.contains("State:\tZ")
}

/// Sends a signal to a command that is held still with a file unfinished.
fn signal_during_a_write(prelude: &str, signal: &str) -> (Folder, Output) {
    let pause = || std::thread::sleep(Duration::from_millis(1));
    for _ in 0..50 {
        let folder = Folder::new();
        let is_writing = || {
            folder.list("out").iter().any(|name| {
                let file = folder.path(&format!("out/{name}")).metadata();
                name.ends_with(".part") && file.is_ok_and(|file| file.len() > 1)
            })
        };
        let mut command = after(prelude, &folder, "mesh circle.toml --refine 2");
        let child = command.spawn().unwrap();
        while !is_writing() && !is_still(&child) {
            pause();
        }
        send(&child, "STOP");
        while !is_still(&child) {
            pause();
        }
        let is_caught = is_writing();
        if is_caught {
            send(&child, signal);
        }
        send(&child, "CONT");
        let output = child.wait_with_output().unwrap();
        if is_caught {
            return (folder, output);
        }
    }
    panic!("the command was never caught writing");
}

fn assert_all_whole(folder: &Folder) {
    for name in folder.list("out") {
        let end = match name.as_str() {
            "circle.msh" => "$EndElements",
            "circle.vtu" => "</VTKFile>",
            _ => panic!("{name} is left"),
        };
        assert!(
            folder
                .read(&format!("out/{name}"))
                .trim_end()
                .ends_with(end)
        );
    }
}

/// Whether these tests were themselves started with a signal ignored, which children inherit.
fn is_ignored(number: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    u64::from_str_radix(mask.unwrap().trim(), 16).unwrap() >> (number - 1) & 1 == 1
}

#[test]
fn a_signal_during_a_write_leaves_no_part() {
    for (signal, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let (folder, output) = signal_during_a_write("true", signal);
        let expected = Some(number).filter(|&number| !is_ignored(number));
        assert_eq!(
            (output.status.signal(), said(&output)),
            (expected, String::new())
        );
        assert_all_whole(&folder);
    }
}

#[test]
fn a_signal_that_the_parent_ignores_is_ignored() {
    for signal in ["HUP", "INT"] {
        let (folder, output) = signal_during_a_write(&format!("trap '' {signal}"), signal);
        assert!(output.status.success(), "{}", said(&output));
        assert_eq!(folder.list("out"), ["circle.msh", "circle.vtu"]);
        assert_all_whole(&folder);
    }
}

#[test]
fn a_cap_on_memory_gives_an_answer_or_a_refusal() {
    for cap in ["-v", "-d"] {
        let mut outcomes = Vec::new();
        for megabytes in [50, 100, 200, 400, 16_000] {
            let (folder, prelude) = (Folder::new(), format!("ulimit {cap} {megabytes}000"));
            let arguments = "solve circle.toml --size 0.03 --order 2 --threads 2";
            let output = after(&prelude, &folder, arguments).output().unwrap();
            let message = said(&output);
            let is_refused = output.status.code() == Some(1)
                && message.starts_with("error: ")
                && message.contains("memory");
            assert!(
                is_refused || output.status.success(),
                "{prelude}: {message}"
            );
            assert!(
                !folder
                    .list("out")
                    .iter()
                    .any(|name| name.ends_with(".part"))
            );
            outcomes.push(is_refused);
        }
        assert_eq!([outcomes[0], outcomes[4]], [true, false], "{cap}");
    }
}

#[test]
fn a_mesh_that_outgrows_the_cap_is_refused() {
    let folder = Folder::new();
    let arguments = "mesh circle.toml --size 0.002 --threads 2";
    let output = after("ulimit -d 40000", &folder, arguments)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", said(&output));
    assert!(said(&output).contains("needs more memory than is available"));
}
