//! Problem files: a refusal names the file.
#![no_main]

use signfem_formats::decode_text_lossy;
use signfem_problem::{Overrides, ProblemFile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode_text_lossy(bytes);
    // A table would be read from whatever path the fuzzer makes up.
    if text.contains("table") {
        return;
    }
    match ProblemFile::from_text("fuzz.toml", &text).problem(&Overrides::default()) {
        Ok(problem) => assert!(!problem.regions.is_empty()),
        Err(error) => assert!(error.to_string().contains("fuzz.toml"), "{error}"),
    }
});
