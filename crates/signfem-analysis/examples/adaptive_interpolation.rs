//! Refines a mesh until linear interpolation resolves a steep circular front.

use signfem_analysis::mark;
use signfem_mesh::{Mesh, MeshError, Point};

const TOLERANCE: f64 = 1e-3;

fn front([x, y, _]: Point) -> f64 {
    (40.0 * (x.hypot(y) - 0.6)).tanh()
}

/// About the L² error of the interpolant in a cell.
fn indicator(mesh: &Mesh, cell: usize) -> f64 {
    let corners = mesh
        .cell(cell)
        .iter()
        .map(|&vertex| front(mesh.vertices()[vertex as usize]));
    (front(mesh.centroid(cell)) - corners.sum::<f64>() / 3.0).abs() * mesh.cell_measure(cell).sqrt()
}

fn main() -> Result<(), MeshError> {
    let mut mesh = Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [8, 8])?;
    loop {
        let indicators: Vec<f64> = (0..mesh.cell_count())
            .map(|cell| indicator(&mesh, cell))
            .collect();
        let error = indicators
            .iter()
            .map(|part| part * part)
            .sum::<f64>()
            .sqrt();
        println!("{:>6} cells: error {error:.2e}", mesh.cell_count());
        if error < TOLERANCE {
            return Ok(());
        }
        mesh = mesh.bisect(&mark(&indicators, 2, 2, TOLERANCE))?;
    }
}
