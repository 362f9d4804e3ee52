//! A metal ring around a glass core, stated with closures and solved with nothing to tune.

use signfem_assembly::Field;
use signfem_control::{Material, Options, Transmission};
use signfem_mesh::{Circle, Layout};
use signfem_space::Space;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let layout = Layout::new()
        .region("ring", Circle::new([0.0, 0.0], 2.0))
        .region("core", Circle::new([0.0, 0.0], 1.0));
    let mesh = layout.mesh(0.1)?;
    let space = Space::lagrange(&mesh, 2)?;
    let ring = Material::new(-1.2).source(Field::function(|[x, y, _]| 4.0 - 4.0 / x.hypot(y)));
    let problem = Transmission::new(&space, vec![ring, Material::new(1.0).source(-4.0)])?;

    let solution = problem.solve(&Options::default(), &())?;
    let (value, _) = solution.evaluate([0.0; 3]).ok_or("the centre is outside")?;
    println!("u(0) = {value:.6} (exactly {:.6})", 1.0 / 1.2 - 1.0);
    println!(
        "estimated error of the gradient: {:.1e}",
        problem.estimate(&solution).relative
    );
    solution
        .warnings()
        .iter()
        .for_each(|warning| println!("warning: {warning}"));
    Ok(())
}
