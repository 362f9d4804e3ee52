//! Material tables, in columns or in YAML: one that is read has a range, and a refusal names the file.
#![no_main]

use std::hint::black_box;

use signfem_problem::OpticalTable;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match OpticalTable::parse("fuzz.csv", bytes) {
        Ok(table) => {
            let [low, high] = table.range();
            assert!(low <= high && high.is_finite(), "{low} to {high}");
            for wavelength in [low, low.midpoint(high), high] {
                black_box(table.permittivity(wavelength));
            }
        }
        Err(error) => assert!(error.to_string().contains("fuzz.csv"), "{error}"),
    }
});
