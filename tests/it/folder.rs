//! A scratch folder in which the command runs.

use serde_json::Value;
use signfem::Example;
use signfem::expression::Complex64;
use signfem::mesh::Mesh;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_signfem");

pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// It starts with each built-in example as `NAME.toml`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for example in Example::ALL {
            folder.write(&format!("{}.toml", example.name), example.text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn write_mesh(&self, name: &str, mesh: &Mesh) -> &Self {
        let mut bytes = Vec::new();
        signfem::formats::write_msh(mesh, &mut bytes).unwrap();
        self.write(name, bytes)
    }

    /// Copies the files of one of the repository's folders into `into`.
    pub fn copy(&self, from: &str, into: &str) -> &Self {
        for entry in fs::read_dir(in_repository(from))
            .unwrap()
            .map(Result::unwrap)
        {
            let name = format!("{into}/{}", entry.file_name().display());
            self.write(&name, fs::read(entry.path()).unwrap());
        }
        self
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into()
    }

    /// The names in a subfolder, sorted; none if it does not exist.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name))
            .into_iter()
            .flatten()
            .flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.file_name().display().to_string())
            .collect();
        names.sort();
        names
    }

    /// The command with these arguments, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path());
        command
    }

    /// Standard output of a command that must succeed.
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "signfem {arguments}: {}",
            said(&output)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn report(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json --no-output"))).unwrap()
    }

    /// The report of a sound problem, which must carry no warning but one for a probe that a coarse mesh reads badly.
    pub fn sound_report(&self, arguments: &str) -> Value {
        let report = self.report(arguments);
        let probes = report["probes"].as_array().into_iter().flatten();
        let is_coarse = probes
            .clone()
            .any(|probe| number(&probe["estimate"]) > 0.05);
        let warnings = report["warnings"].as_array().unwrap();
        assert_eq!(
            warnings.len(),
            usize::from(is_coarse),
            "signfem {arguments}: {warnings:?}"
        );
        report
    }

    /// Asserts that the command is refused as bad input, with a message that has all the `words`.
    pub fn assert_refused(&self, arguments: &str, words: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = said(&output);
        assert_eq!(
            output.status.code(),
            Some(2),
            "signfem {arguments}: {message}"
        );
        assert!(
            words.iter().all(|word| message.contains(word)),
            "{words:?} in {message}"
        );
        assert!(output.stdout.is_empty());
    }
}

pub fn said(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn polarizability(report: &Value) -> Complex64 {
    let alpha = &report["polarizability"];
    Complex64::new(number(&alpha["re"]), number(&alpha["im"]))
}

#[track_caller]
pub fn assert_near(found: impl Into<Complex64>, expected: impl Into<Complex64>, relative: f64) {
    let (found, expected) = (found.into(), expected.into());
    assert!(
        (found - expected).norm() <= relative * expected.norm(),
        "{found} is not {expected} within {relative:e}"
    );
}
