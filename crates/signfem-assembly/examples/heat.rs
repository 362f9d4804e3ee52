//! The heat equation on a square by Crank–Nicolson: one factorisation, many solves.

use std::f64::consts::PI;

use signfem_assembly::ndarray::{Array1, Axis};
use signfem_assembly::{System, mass};
use signfem_mesh::{Layout, Rectangle};
use signfem_solvers::{Cholesky, sparse_product};
use signfem_space::Space;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Layout::new()
        .region("plate", Rectangle::new([0.0, 0.0], [1.0, 1.0]))
        .mesh(0.05)?;
    let space = Space::lagrange(&mesh, 2)?;
    let system = System::new(&space)
        .dirichlet(mesh.boundary_facets(), 0.0)
        .assemble()?;
    let (step, steps) = (1e-3, 100);
    let (mass, half_step) = (
        mass(system.numbering()),
        system.matrix().map(|entry| 0.5 * step * entry),
    );
    let (implicit, explicit) = (Cholesky::new(&(&mass + &half_step))?, &mass - &half_step);

    let mut u: Array1<f64> = system
        .numbering()
        .points()
        .iter()
        .map(|[x, y, _]| (PI * x).sin() * (PI * y).sin())
        .collect();
    for _ in 0..steps {
        u = implicit
            .solve(&sparse_product(&explicit, u.view().insert_axis(Axis(1))).remove_axis(Axis(1)));
    }
    let (center, _) = space
        .evaluate_at(&system.expand(&u), [0.5, 0.5, 0.0])
        .ok_or("outside the plate")?;
    println!(
        "the centre has cooled to {center:.5} (exactly {:.5})",
        (-2.0 * PI * PI * step * f64::from(steps)).exp()
    );
    Ok(())
}
