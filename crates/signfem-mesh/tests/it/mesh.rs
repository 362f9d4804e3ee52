use signfem_mesh::vector::{add_scaled, distance, norm};
use signfem_mesh::*;

use crate::support::*;

const SQUARE: [Point; 4] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 0.0],
];

fn square(cells: &[u32]) -> Result<Mesh, MeshError> {
    Mesh::new(2, SQUARE.to_vec(), cells.to_vec())
}

#[test]
fn invalid_meshes_are_refused_with_the_cell() {
    assert_eq!(square(&[]), Err(MeshError::Empty));
    assert_eq!(square(&[0, 1, 2, 3]), Err(MeshError::IncompleteCell));
    assert_eq!(
        square(&[0, 1, 2]),
        Err(MeshError::UnusedVertex { vertex: 3 })
    );
    assert_eq!(
        square(&[0, 1, 2, 0, 3, 4]),
        Err(MeshError::MissingVertex { cell: 1, vertex: 4 })
    );
    assert_eq!(
        square(&[0, 1, 2, 0, 3, 3]),
        Err(MeshError::FlatCell { cell: 1 })
    );
    assert_eq!(
        square(&[0, 1, 2, 0, 1, 3]),
        Err(MeshError::OverlappingCells { cell: 1, other: 0 })
    );
    assert_eq!(
        square(&[0, 1, 2, 0, 2, 3, 2, 1, 0]),
        Err(MeshError::DuplicateCell { cell: 2, other: 0 })
    );
    let collinear = [0.1, 0.2, 0.7].map(|t| [1e3 + t, 3.0 * t, 0.0]).to_vec();
    assert_eq!(
        Mesh::new(2, collinear, vec![0, 1, 2]),
        Err(MeshError::FlatCell { cell: 0 })
    );
    let lost = vec![SQUARE[0], SQUARE[1], [f64::NAN, 1.0, 0.0]];
    assert_eq!(
        Mesh::new(2, lost, vec![0, 1, 2]),
        Err(MeshError::NotFinite { vertex: 2 })
    );
}

#[test]
fn clockwise_cells_are_turned_and_groups_keep_only_facets() {
    let mesh = square(&[0, 2, 1, 0, 2, 3])
        .unwrap()
        .with_facet_group("some", &[1, 0, 2, 0, 1, 3, 0, 9, 0, 1]);
    assert_eq!(mesh.cell(0), [0, 1, 2]);
    assert_close(
        &[extent(&mesh, group(&mesh, "some"))],
        &[1.0 + 2.0_f64.sqrt()],
        1e-15,
    );
}

#[test]
fn boxes_have_the_right_measures_and_neighbours_at_any_scale() {
    for side in [1.0, 1e-25] {
        let flat = Mesh::rectangle([0.0; 2], [side; 2], [90, 90]).unwrap();
        let solid = Mesh::cuboid([0.0; 3], [side; 3], [14; 3]).unwrap();
        for mesh in [flat.renumbered(), flat, solid.renumbered(), solid] {
            let dimension = mesh.dimension() as i32;
            let wall = side.powi(dimension - 1);
            let found = [
                mesh.region_measures()[0],
                extent(&mesh, &mesh.boundary_facets()),
                mesh.min_angle(),
            ];
            assert_close(
                &found,
                &[side * wall, 2.0 * f64::from(dimension) * wall, 45.0],
                1e-10,
            );
            assert_close(&[extent(&mesh, group(&mesh, "ymax"))], &[wall], 1e-10);
            assert!(
                group(&mesh, "ymax")
                    .iter()
                    .all(|&facet| corners(&mesh, facet).iter().all(|corner| corner[1] == side))
            );
            for facet in (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell)) {
                if let Some(other) = mesh.neighbour(facet) {
                    assert!(
                        mesh.facet_vertices(facet)
                            .all(|a| mesh.facet_vertices(other).any(|b| a == b))
                    );
                    assert_eq!(mesh.neighbour(other), Some(facet));
                }
            }
        }
    }
}

#[test]
fn a_parabolic_edge_adds_two_thirds_of_its_box() {
    let bent = |y| {
        square(&[0, 1, 2, 0, 2, 3])
            .unwrap()
            .with_edge_midpoints([([1, 0], [0.5, y, 0.0]), ([1, 2], [1.0, 0.5, 0.0])])
    };
    let mesh = bent(-0.3).unwrap();
    assert_close(&mesh.region_measures(), &[1.2], 1e-14);
    assert_eq!(
        [mesh.edge_midpoint(0, 1), mesh.edge_midpoint(1, 2)],
        [Some([0.5, -0.3, 0.0]), None]
    );
    assert!(mesh.is_curved(0) && !mesh.is_curved(1));
    assert!(mesh.locate([0.5, -0.3, 0.0]).is_some() && mesh.locate([0.5, -0.301, 0.0]).is_none());
    assert_eq!(bent(0.3), Err(MeshError::InvertedCell { cell: 0 }));
    assert_eq!(bent(f64::NAN), Err(MeshError::InvertedCell { cell: 0 }));
}

#[test]
fn curved_maps_have_their_derivatives_and_inverses() {
    let rod = Part::region("rod", Ellipse::new([0.0, 0.0], [1.0, 0.6]));
    for part in [rod.clone(), rod.z(0.0, 0.5)] {
        let mesh = Layout::new().part(part).mesh(0.5).unwrap().renumbered();
        let lambda = if mesh.dimension() == 2 {
            [0.5, 0.2, 0.3, 0.0]
        } else {
            [0.4, 0.1, 0.3, 0.2]
        };
        for cell in 0..mesh.cell_count() {
            let map = mesh.cell_map(cell);
            for j in 0..mesh.dimension() {
                let [ahead, behind] = [1e-5, -1e-5].map(|step| {
                    let mut moved = lambda;
                    (moved[0], moved[j + 1]) = (lambda[0] - step, lambda[j + 1] + step);
                    map.point(moved)
                });
                let column = map.jacobian(lambda).map(|row| row[j]);
                assert!(
                    distance(add_scaled(behind, 2e-5, column), ahead)
                        < 1e-13 * (1.0 + norm(column))
                );
            }
            let (found, at) = mesh.locate(map.point(lambda)).unwrap();
            assert_eq!(found, cell);
            assert_close(&at, &lambda, 1e-10);
        }
    }
}
