//! Meshes a plate with a row of holes, and refines it along the wall of the first.

use signfem_mesh::{Circle, Layout, Mesh, Rectangle};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut layout = Layout::new().region("plate", Rectangle::new([0.0, -1.0], [6.0, 1.0]));
    for (name, x) in [("first", 1.0), ("second", 3.0), ("third", 5.0)] {
        layout = layout.hole(name, Circle::new([x, 0.0], 0.5));
    }
    let mut mesh = layout.mesh(0.2)?;
    describe(&mesh);
    for _ in 0..4 {
        let walls = mesh
            .facet_groups()
            .iter()
            .filter(|group| group.name() == "first");
        let marked: Vec<usize> = walls
            .flat_map(|wall| wall.facets())
            .map(|facet| facet.cell as usize)
            .collect();
        mesh = mesh.bisect(&marked)?;
        describe(&mesh);
    }
    Ok(())
}

fn describe(mesh: &Mesh) {
    let (cells, angle, area) = (
        mesh.cell_count(),
        mesh.min_angle(),
        mesh.region_measures()[0],
    );
    println!("{cells} cells, smallest angle {angle:.1}°, area {area:.12}");
}
