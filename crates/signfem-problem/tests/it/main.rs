//! Tests of the public interface.

mod causal;
mod errors;
mod headers;
mod materials;
mod properties;
mod reading;
mod scenes;
mod tables;

use signfem_problem::{Overrides, Problem, ProblemError, ProblemFile};

const SAMPLE: &str = r#"format = 1

[parameters]
kappa = -2
width = 1.5
half = "width/2"

[mesh]
size = 0.1

[[region]]
name = "host"
shape = { rectangle = { from = [-2, -2], to = [2, 2] } }
epsilon = [["2 + x", 0.5], [0.5, 1]]
source = "1 + x*y"

[[region]]
name = "wire"
shape = { circle = { center = [0, 0], radius = "half" } }
epsilon = "kappa*(1 + y^2)"

[[boundary]]
where = "x < 0"
dirichlet = "y"

[[boundary]]
robin = { alpha = 1, value = 2 }

[solver]
order = 2

[output]
probes = [["half", 0]]
"#;

fn read(text: &str, overrides: &Overrides) -> Result<Problem, ProblemError> {
    ProblemFile::from_text("sample.toml", text).problem(overrides)
}

/// The sample with its first `old` replaced.
fn edited(old: &str, new: &str) -> String {
    assert!(SAMPLE.contains(old), "{old}");
    SAMPLE.replacen(old, new, 1)
}
