//! Poisson's equation `−Δu = 4` on the unit disc, whose solution is `1 − x² − y²`.

use signfem_assembly::{Exact, Field, System, error_norms};
use signfem_mesh::{Circle, Layout};
use signfem_solvers::Cholesky;
use signfem_space::Space;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Layout::new()
        .region("disc", Circle::new([0.0, 0.0], 1.0))
        .mesh(0.05)?;
    let space = Space::lagrange(&mesh, 2)?;
    let system = System::new(&space)
        .source(|_| 4.0)
        .dirichlet(mesh.boundary_facets(), 0.0)
        .assemble()?;
    let u = system.expand(&Cholesky::new(system.matrix())?.solve(system.load()));

    let exact = Exact::new(
        Field::function(|[x, y, _]| 1.0 - x * x - y * y),
        |[x, y, _]| [-2.0 * x, -2.0 * y, 0.0],
    );
    let errors = error_norms(&space, &[&u], &[exact])?;
    println!(
        "{} unknowns: relative errors {:.1e} in L², {:.1e} in H¹",
        system.load().len(),
        errors.l2,
        errors.h1
    );
    Ok(())
}
