//! Writes a standing wave in a box with cubic cells, with its gradient, to `standing_wave.vtu`.

use std::f64::consts::PI;
use std::fs::File;

use signfem_mesh::Mesh;
use signfem_space::Space;
use signfem_vtk::Grid;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mesh = Mesh::cuboid([0.0; 3], [2.0, 1.0, 1.0], [8, 4, 4])?;
    let space = Space::lagrange(&mesh, 3)?;
    let pressure = space.interpolate(|point| point.iter().map(|x| (PI * x).cos()).product::<f64>());
    Grid::new(&space)
        .field("pressure", &pressure)?
        .averaged_field("gradient", |cell, out| {
            space.nodal_gradients(&pressure, cell, out)
        })
        .write(File::create("standing_wave.vtu")?)?;
    println!("wrote standing_wave.vtu");
    Ok(())
}
