//! Small problems whose answers are known.

use signfem_problem::{Overrides, Problem, ProblemFile};

/// A disc in a ring of contrast κ. At the centre u = −1 − 1/κ.
pub const RING: &str = r#"
parameters = { kappa = -2, r = "sqrt(x^2 + y^2)" }
mesh = { size = 0.3 }
solver = { order = 2 }
output = { probes = [[0, 0]] }

[[region]]
name = "ring"
shape = { circle = { center = [0, 0], radius = 2 } }
epsilon = "kappa"
exact = "-(2 - r)^2/kappa"
source = "4*(1 - 1/r)"

[[region]]
name = "disc"
shape = { circle = { center = [0, 0], radius = 1 } }
epsilon = 1
exact = "x^2 + y^2 - 1 - 1/kappa"
source = -4
"#;

/// A lossy wire in a uniform field.
pub const WIRE: &str = r#"
parameters = { kappa = -3, radius = 1 }
mesh = { size = 1, interface_size = 0.3 }
solver = { order = 3 }
field = { uniform = [1, 0] }
output = { probes = [[0.2, 0.1]] }

[[region]]
name = "air"
shape = { circle = { center = [0, 0], radius = 5 } }
epsilon = 1

[[region]]
name = "wire"
shape = { circle = { center = [0, 0], radius = "radius" } }
epsilon = "kappa + 0.5*i"
"#;

/// A square in a square. Its corners are critical for κ from −3 to −1/3.
pub const SQUARE: &str = r#"
parameters = { kappa = -5 }
mesh = { size = 0.4 }

[[region]]
name = "frame"
shape = { rectangle = { from = [-2, -2], to = [2, 2] } }
epsilon = 1
source = 1

[[region]]
name = "core"
shape = { rectangle = { from = [-1, -1], to = [1, 1] } }
epsilon = "kappa"
"#;

pub fn file(text: &str) -> ProblemFile {
    ProblemFile::from_text("case.toml", text)
}

pub fn problem(text: &str) -> Problem {
    file(text).problem(&Overrides::default()).unwrap()
}

pub fn problem_with(text: &str, parameter: &str, value: f64) -> Problem {
    file(text)
        .problem(&Overrides::default().set(parameter, value))
        .unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
