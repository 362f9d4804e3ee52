//! Material tables, in every format: one that is read has a range and a spline, and a refusal names the file.
#![no_main]

use std::hint::black_box;
use std::path::Path;

use signfem_problem::{OpticalTable, Overrides, ProblemFile};

const PROBLEM: &str = "unit = 'nm'\nmesh.file = 'a'\n\
    region = [{ name = 1, epsilon = { table = 'fuzz.csv', interpolation = 'spline' } }]";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match OpticalTable::parse("fuzz.csv", bytes) {
        Ok(table) => {
            let [low, high] = table.range();
            assert!(low <= high && high.is_finite(), "{low} to {high}");
            for wavelength in [low, low.midpoint(high), high] {
                black_box(table.permittivity(wavelength));
            }
            let problem = ProblemFile::from_text("fuzz.toml", PROBLEM)
                .with_table(Path::new("fuzz.csv"), bytes)
                .and_then(|file| file.problem(&Overrides::default().set("wavelength", 640)));
            black_box(problem.map(|problem| problem.table_doubts()).ok());
        }
        Err(error) => assert!(error.to_string().contains("fuzz.csv"), "{error}"),
    }
});
