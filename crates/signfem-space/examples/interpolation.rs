//! Interpolates a wave on a disc, and shows the error at one point falling with the degree.

use signfem_mesh::{Circle, Layout};
use signfem_space::Space;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Layout::new()
        .region("disc", Circle::new([0.0, 0.0], 1.0))
        .mesh(0.2)?;
    let wave = |[x, y, _]: [f64; 3]| (3.0 * x).sin() * y.exp();
    let point = [0.31, 0.47, 0.0];
    for degree in 1..=6 {
        let space = Space::lagrange(&mesh, degree)?;
        let (value, _) = space
            .evaluate_at(&space.interpolate(wave), point)
            .ok_or("the point is outside")?;
        println!(
            "degree {degree}: {:5} nodes, error {:.1e}",
            space.node_count(),
            (value - wave(point)).abs()
        );
    }
    Ok(())
}
