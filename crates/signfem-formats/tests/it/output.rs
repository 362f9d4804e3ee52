//! Files appear whole or not at all.

use std::fs;
use std::io::{Error, ErrorKind};

use signfem_formats::{OutputError, OutputFolder, StagedFile};

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let output = OutputFolder::create(folder.path().join("new/résultats 1")).unwrap();
    let path = output.write_bytes("u.vtu", "old").unwrap();
    let error = output.write("u.vtu", |writer| {
        writer.write_all(&[0; 1 << 20])?;
        Err(Error::from(ErrorKind::StorageFull))
    });
    assert!(
        error
            .unwrap_err()
            .to_string()
            .contains("u.vtu: no storage space")
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    output.write_bytes("u.vtu", "new").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("part.msh");
    fs::write(&input, "input").unwrap();
    let output = OutputFolder::create(folder.path().join("out/.."))
        .unwrap()
        .protect(&input);
    assert!(matches!(
        output.write_bytes("part.msh", "output"),
        Err(OutputError::IsInput { .. })
    ));
    assert_eq!(fs::read_to_string(input).unwrap(), "input");
}

#[test]
fn an_unusable_folder_is_reported_at_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for path in [file.path().to_owned(), file.path().join("below")] {
        assert!(matches!(
            OutputFolder::create(path),
            Err(OutputError::Folder { .. })
        ));
    }
}

#[test]
fn staged_files_appear_together_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let output = &OutputFolder::create(folder.path()).unwrap();
    let stage = |names: [&'static str; 2], text: &'static str| {
        std::thread::scope(|scope| {
            let write = |name| output.stage(name, |writer| writer.write_all(text.as_bytes()));
            let threads = names.map(|name| scope.spawn(move || write(name)));
            threads.map(|thread| thread.join().unwrap().unwrap())
        })
    };
    let paths = StagedFile::commit_all(stage(["a.csv", "a.json"], "old")).unwrap();
    assert_eq!(
        paths,
        ["a.csv", "a.json"].map(|name| folder.path().join(name))
    );

    drop(stage(["a.csv", "a.json"], "dropped"));
    fs::create_dir(folder.path().join("taken")).unwrap();
    let error = StagedFile::commit_all(stage(["a.csv", "taken"], "new")).unwrap_err();
    assert!(error.to_string().contains("taken"));
    assert!(paths.iter().all(|path| fs::read(path).unwrap() == b"old"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn what_a_killed_writer_left_is_removed_but_not_what_a_living_one_holds() {
    let folder = tempfile::tempdir().unwrap();
    let output = OutputFolder::create(folder.path()).unwrap();
    let staged = output.stage("u.csv", |file| file.write_all(b"1")).unwrap();
    let [left, other] = [".77-1.part", "movie.part"].map(|name| folder.path().join(name));
    for path in [&left, &other] {
        fs::write(path, "half").unwrap();
    }
    OutputFolder::create(folder.path()).unwrap();
    assert!(!left.exists() && other.exists());
    let paths = StagedFile::commit_all([staged]).unwrap();
    assert_eq!(fs::read_to_string(&paths[0]).unwrap(), "1");
}
