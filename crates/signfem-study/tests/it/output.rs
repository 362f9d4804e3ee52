//! The output folder.

use crate::problems::{SQUARE, problem};
use signfem_study::{Observer, Study, StudyError};
use std::fs;
use std::sync::Mutex;

#[derive(Default)]
struct Stages(Mutex<Vec<String>>);

impl Observer for Stages {
    fn stage(&self, name: &str) {
        self.0.lock().unwrap().push(name.into());
    }
}

#[test]
fn solve_writes_the_files_that_its_report_names() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path().join("new");
    let report = Study::new()
        .output(&folder)
        .solve(&problem(SQUARE))
        .unwrap()
        .report;
    let paths = ["case.vtu", "case.png", "case.json"].map(|name| folder.join(name));
    assert_eq!(
        report.files,
        paths.each_ref().map(|path| path.display().to_string())
    );
    let [grid, picture, json] = paths.map(|path| fs::read(path).unwrap());
    assert!(grid.ends_with(b"</VTKFile>\n") && picture.starts_with(b"\x89PNG"));
    let stored: serde_json::Value = serde_json::from_slice(&json).unwrap();
    assert_eq!(stored["unknowns"], report.unknowns);
}

#[test]
fn a_mesh_file_is_refined_beside_itself() {
    let folder = tempfile::tempdir().unwrap();
    let (study, path) = (
        Study::new().output(folder.path()),
        folder.path().join("case.msh"),
    );
    let coarse = study.mesh(&problem(SQUARE)).unwrap();
    let before = fs::read(&path).unwrap();
    let fine = study.mesh_file(&path, 1).unwrap();
    assert_eq!(fine.mesh.cells, 4 * coarse.mesh.cells);
    assert!(fine.files[0].ends_with("case-copy.msh"));
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn a_folder_that_cannot_be_made_is_refused_before_the_solve() {
    let (taken, stages) = (tempfile::NamedTempFile::new().unwrap(), Stages::default());
    let study = Study::new().observer(&stages).output(taken.path());
    assert!(matches!(
        study.solve(&problem(SQUARE)),
        Err(StudyError::Output(_))
    ));
    assert_eq!(*stages.0.lock().unwrap(), ["meshing"]);
}
