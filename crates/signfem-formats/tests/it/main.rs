//! The files are written here, by writers that share nothing with the crate's.

mod abaqus;
mod assemblies;
mod cell_arrays;
mod curved;
mod groups;
mod gzip;
mod netgen;
mod ordinary;
mod output;
mod properties;
mod refusals;
mod repairs;
mod sample;
mod vtk;
mod vtk_variants;
mod vtk_writers;
mod writers;

use signfem_formats::{MeshFile, parse};

fn read(bytes: impl AsRef<[u8]>) -> MeshFile {
    parse("part.msh", bytes.as_ref()).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks that the file is refused, with its name and all these words.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) {
    let Err(error) = parse("part.msh", bytes.as_ref()) else {
        panic!("the file was read");
    };
    let message = error.to_string();
    for word in words.iter().chain(&["part.msh"]) {
        assert!(message.contains(word), "no {word:?} in: {message}");
    }
}

/// Replaces a text that is sure to be there.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} in {text}");
    text.replacen(from, to, 1)
}

#[track_caller]
fn assert_measures(file: &MeshFile, expected: &[f64]) {
    let found = file.mesh().region_measures();
    let close = |(a, b): (&f64, &f64)| (a / b - 1.0).abs() < 1e-9;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?}, not {expected:?}"
    );
}
