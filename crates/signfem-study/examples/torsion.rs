//! Prandtl's stress function at the centre of a twisted elliptic bar, as the bar gets flatter.

use signfem_problem::{Overrides, ProblemFile};
use signfem_study::{Study, StudyError, Variation};

const BAR: &str = r#"
parameters = { height = 1 }
mesh = { size = 0.1 }
solver = { order = 2 }
output = { probes = [[0, 0]] }

[[region]]
name = "bar"
shape = { ellipse = { center = [0, 0], radii = [1, "height"] } }
epsilon = 1
source = 2
"#;

fn main() -> Result<(), StudyError> {
    let file = ProblemFile::from_text("bar.toml", BAR);
    let heights = Variation::new("height", 1.0, 0.25, 4)?;
    for point in &Study::new()
        .sweep(&file, &Overrides::default(), &heights)?
        .points
    {
        let exact = 1.0 / (1.0 + point.value.powi(-2));
        println!(
            "height {:.2}: {:.6} (exactly {exact:.6})",
            point.value, point.probes[0].value
        );
    }
    Ok(())
}
