//! A bilinear form of one's own, through the cell loop: `−Δu + 10 ∂ₓu = 1` in a channel.

use signfem_assembly::ndarray::Array1;
use signfem_assembly::{Assembler, Integration, System, Tensor};
use signfem_mesh::{Layout, Rectangle};
use signfem_solvers::Pivoted;
use signfem_space::Space;

const WIND: f64 = 10.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Layout::new()
        .region("channel", Rectangle::new([0.0, 0.0], [1.0, 0.2]))
        .mesh(0.03)?;
    let space = Space::lagrange(&mesh, 2)?;
    let mut ends = mesh.boundary_facets();
    ends.retain(|&facet| {
        mesh.facet_vertices(facet)
            .all(|vertex| [0.0, 1.0].contains(&mesh.vertices()[vertex as usize][0]))
    });
    let system = System::new(&space)
        .source(|_| 1.0)
        .dirichlet(ends, 0.0)
        .assemble()?;

    let matrix =
        Assembler::new(system.numbering()).matrix(&Integration::new(&space, 3), |cell, local| {
            cell.add_diffusion(|_| Tensor::Isotropic(1.0), local);
            for q in 0..cell.count() {
                for (row, test) in local.chunks_mut(cell.nodes().len()).zip(cell.values(q)) {
                    for (entry, trial) in row.iter_mut().zip(cell.gradients(q)) {
                        *entry += cell.weight(q) * WIND * trial[0] * test;
                    }
                }
            }
        });
    let u: Array1<f64> = Pivoted::new(&matrix)?.solve(system.load());

    let (value, _) = space
        .evaluate_at(&system.expand(&u), [0.5, 0.1, 0.0])
        .ok_or("outside the channel")?;
    println!(
        "half-way along, u = {value:.6} (exactly {:.6})",
        (0.5 - (0.5 * WIND).exp_m1() / WIND.exp_m1()) / WIND
    );
    Ok(())
}
