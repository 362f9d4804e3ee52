//! Runs what the manual and `--help` show.
//!
//! Each page runs in a folder of its own, which starts with `data/` and the built-in examples.
//! - In a `sh` block, lines that start with `signfem` or `cargo run --release --` must succeed.
//! - A `toml` block whose first line is `# NAME.toml` is saved and must solve. Others must be TOML.
//! - A block fenced as `csv NAME.csv` is saved.

use crate::folder::{Folder, in_repository};
use std::fs;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(in_repository("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    (docs.chain([in_repository("README.md")]))
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .map(|path| {
            (
                path.clone(),
                fs::read_to_string(path).unwrap().replace('\r', ""),
            )
        })
        .collect()
}

/// Runs the commands among these lines, and counts them.
fn run_lines(folder: &Folder, lines: &str) -> usize {
    let commands = lines
        .lines()
        .flat_map(|line| line.split(" #").next().unwrap().split("&&"));
    let arguments = commands.filter_map(|command| {
        ["signfem ", "cargo run --release -- "]
            .iter()
            .find_map(|start| command.trim().strip_prefix(start))
    });
    let mut count = 0;
    for arguments in arguments {
        match arguments.split_once(" > ") {
            Some((arguments, file)) => drop(folder.write(file.trim(), folder.run(arguments))),
            None => drop(folder.run(arguments)),
        }
        count += 1;
    }
    count
}

#[test]
fn the_pages_commands_and_files_work() {
    let mut commands = 0;
    for (path, text) in pages() {
        println!("{}", path.display());
        let folder = Folder::new();
        folder.copy("data", "data");
        let mut problems = Vec::new();
        for block in text.split("```").skip(1).step_by(2) {
            let (fence, body) = block.split_once('\n').unwrap();
            if fence == "sh" {
                commands += run_lines(&folder, body);
            } else if fence == "toml" {
                body.parse::<toml::Table>().unwrap();
                let title = body.lines().next().and_then(|line| line.strip_prefix("# "));
                if let Some(name) = title.filter(|name| name.ends_with(".toml")) {
                    folder.write(name, body);
                    problems.push(name);
                }
            } else if let Some(name) = fence.strip_prefix("csv ") {
                folder.write(name, body);
            }
        }
        for name in problems {
            assert_eq!(folder.report(&format!("solve {name}"))["converged"], true);
        }
    }
    assert!(commands > 0);
}

#[test]
fn links_lead_somewhere() {
    for (path, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                link.contains("://") || path.with_file_name(link).exists() || link.is_empty(),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn each_command_has_examples_that_work_and_options_that_are_documented() {
    let folder = Folder::new();
    let manual = fs::read_to_string(in_repository("docs/command-line.md")).unwrap();
    let overview = folder.run("--help");
    let commands = overview
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1);
    let commands = commands
        .map_while(|line| line.split_whitespace().next())
        .filter(|&name| name != "help");
    for command in commands.chain([""]) {
        let help = folder.run(&format!("{command} --help"));
        assert!(run_lines(&folder, help.split_once("\nExample").unwrap().1) > 0);
        assert!(manual.contains(&format!("`signfem {command}")), "{command}");
        for option in help
            .split([' ', '\n'])
            .filter(|word| word.starts_with("--"))
        {
            assert!(manual.contains(option), "{option}");
        }
    }
}
