//! Small files, whole and decoded. All their numbers are exact in binary, so no machine rounds them differently.

use signfem_space::Space;
use signfem_vtk::Grid;

use crate::{parsed, reference_cell, text, two_halves};

fn described(grid: Grid) -> String {
    let file = parsed(grid);
    let mut lines = vec![format!("points {:?}", file.points)];
    lines.extend(
        file.types
            .iter()
            .zip(&file.cells)
            .map(|(kind, cell)| format!("{kind:?} {cell:?}")),
    );
    lines.extend(
        file.point_fields
            .iter()
            .map(|(name, values)| format!("point field {name} {values:?}")),
    );
    lines.extend(
        file.cell_fields
            .iter()
            .map(|(name, values)| format!("cell field {name} {values:?}")),
    );
    lines.join("\n")
}

#[test]
fn whole_file_of_a_triangle() {
    let mesh = reference_cell(2, 1);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let grid = Grid::new(&space).field("u", &[1.0, 2.0, 3.0]).unwrap();
    insta::assert_snapshot!(text(grid.cell_field("flux", |_| [1.0, 2.0, 0.0])));
}

#[test]
fn two_layers() {
    let mesh = two_halves();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let grid = Grid::layered(&space, |cell| mesh.region(cell));
    insta::assert_snapshot!(described(
        grid.point_field("u", |layer, node| (10 * layer + node) as f64)
    ));
}

#[test]
fn quadratic_tetrahedron() {
    let mesh = reference_cell(3, 2);
    let space = Space::lagrange(&mesh, 2).unwrap();
    let u = space.interpolate(|[x, y, z]| 100.0 * x + 10.0 * y + z);
    insta::assert_snapshot!(described(Grid::new(&space).field("u", &u).unwrap()));
}
