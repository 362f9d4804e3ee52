//! Bad input is refused at the line that holds it.

use crate::problems::problem;
use signfem_study::{Study, StudyError};

const SOUND: &str = r#"[mesh]
size = 0.5
[[region]]
name = "frame"
shape = { rectangle = { from = [-2, -2], to = [2, 2] } }
epsilon = 1
source = 1
exact = "x"
[[region]]
name = "core"
shape = { rectangle = { from = [-1, -1], to = [1, 1] } }
epsilon = -5
exact = "y"
[[boundary]]
dirichlet = 0
[solver]
lambda = 0.001
extension = 2
[output]
probes = [[0, 0]]
"#;

#[test]
fn an_error_points_at_the_line_at_fault() {
    assert!(Study::new().solve(&problem(SOUND)).is_ok());
    for (sound, faulty) in [
        ("epsilon = -5", r#"epsilon = "x""#),
        ("source = 1", r#"source = "1/(x - x)""#),
        (r#"exact = "y""#, r#"exact = "exp(1e4 + y)""#),
        ("dirichlet = 0", r#"dirichlet = "1/(x - 2)""#),
        ("extension = 2", r#"extension = "x""#),
        ("probes = [[0, 0]]", "probes = [[3, 0]]"),
    ] {
        let line = 1 + SOUND.lines().position(|line| line == sound).unwrap();
        let Err(error) = Study::new().solve(&problem(&SOUND.replace(sound, faulty))) else {
            panic!("{faulty} is accepted");
        };
        assert!(matches!(error, StudyError::Problem(_)) && error.is_bad_input());
        assert!(
            error.to_string().contains(&format!("case.toml:{line}:")),
            "{faulty}: {error}"
        );
    }
}
