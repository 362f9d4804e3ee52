//! Pictures a mesh of a square drum, one of its modes, and the error of interpolating that mode.
//! Writes `drum.svg` and `drum.png`.

use std::f64::consts::PI;

use signfem_mesh::{Mesh, Point};
use signfem_plot::{Axis, Chart, FieldPicture, Figure, MeshPicture, Series};

fn mode([x, y, _]: Point) -> f64 {
    (2.0 * PI * x).sin() * (3.0 * PI * y).sin()
}

/// The largest error of linear interpolation at the centroids.
fn interpolation_error(mesh: &Mesh) -> f64 {
    let error = |cell: usize| {
        let corners = mesh
            .cell(cell)
            .iter()
            .map(|&vertex| mode(mesh.vertices()[vertex as usize]));
        (corners.sum::<f64>() / 3.0 - mode(mesh.centroid(cell))).abs()
    };
    (0..mesh.cell_count()).map(error).fold(0.0, f64::max)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let square = |divisions| Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [divisions; 2]);
    let mut errors = Vec::new();
    for divisions in [8, 16, 32, 64, 128] {
        errors.push([
            1.0 / divisions as f64,
            interpolation_error(&square(divisions)?),
        ]);
    }
    let mesh = square(8)?;
    let field = FieldPicture::new(&mesh, |cell, point| mode(mesh.cell_map(cell).point(point)));
    let chart = Chart::new(Axis::log("h"), Axis::log("largest error"));
    let figure = Figure::new(3)
        .panel(MeshPicture::new(&mesh).title("Mesh"))
        .panel(field.title("Mode (2, 3)"))
        .panel(
            chart
                .series(Series::new("linear interpolation", errors))
                .slope(2.0),
        );
    std::fs::write("drum.svg", figure.svg()?)?;
    std::fs::write("drum.png", figure.png()?)?;
    println!("wrote drum.svg and drum.png");
    Ok(())
}
