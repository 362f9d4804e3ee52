//! Every mesh format: a file is refused by its name, or gives a mesh that can be saved and read again.
#![no_main]

use signfem_formats::parse;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match parse("fuzz.msh", bytes) {
        Ok(file) => {
            let mut repairs = file.repairs().iter();
            assert!(repairs.all(|repair| !repair.to_string().is_empty()));
            let mut written = Vec::new();
            file.write_msh(&mut written).unwrap();
            let again = parse("again.msh", &written).unwrap();
            assert_eq!(again.mesh().cell_count(), file.mesh().cell_count());
        }
        Err(error) => assert!(error.to_string().starts_with("fuzz.msh")),
    }
});
