//! Heat through a wall of brick and wool, cooled by air outside: an ordinary problem with a Robin condition.

use signfem_control::{Condition, Material, Options, Transmission};
use signfem_mesh::Mesh;
use signfem_space::Space;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Mesh::rectangle([0.0, 0.0], [0.3, 1.0], [6, 10])?
        .with_regions_by(&["brick", "wool"], |[x, _, _]| usize::from(x > 0.2))?;
    let space = Space::lagrange(&mesh, 1)?;
    let face = |x: f64| {
        let is_there = |vertex: u32| (mesh.vertices()[vertex as usize][0] - x).abs() < 1e-9;
        mesh.boundary_facets()
            .into_iter()
            .filter(|&facet| mesh.facet_vertices(facet).all(is_there))
            .collect()
    };
    let problem = Transmission::new(&space, vec![Material::new(0.8), Material::new(0.04)])?
        .boundary(mesh.boundary_facets(), Condition::neumann(0.0))
        .boundary(face(0.0), Condition::dirichlet(20.0))
        .boundary(face(0.3), Condition::robin(25.0, 0.0));

    let (_, gradient) = problem
        .solve(&Options::default(), &())?
        .evaluate([0.1, 0.5, 0.0])
        .ok_or("outside the wall")?;
    println!(
        "{:.4} W/m² are lost (exactly {:.4})",
        -0.8 * gradient[0],
        20.0 / (0.2 / 0.8 + 0.1 / 0.04 + 1.0 / 25.0)
    );
    Ok(())
}
