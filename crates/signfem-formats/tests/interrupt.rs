//! An interrupt ends all writing in a process, so this test has one to itself.

use signfem_formats::{OutputFolder, StagedFile, discard_unfinished};

#[test]
fn an_interrupt_removes_staged_files() {
    let folder = tempfile::tempdir().unwrap();
    let output = OutputFolder::create(folder.path()).unwrap();
    let staged = output.stage("a.csv", |writer| writer.write_all(b"1"));
    discard_unfinished();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    let error = StagedFile::commit_all([staged.unwrap()]).unwrap_err();
    assert!(error.to_string().contains("interrupted"));
}
