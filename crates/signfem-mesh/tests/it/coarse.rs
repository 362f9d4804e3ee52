use std::f64::consts::PI;

use signfem_mesh::vector::{angle, difference, distance};
use signfem_mesh::{Circle, Layout, LayoutError, Mesh, Part, Rectangle};

/// A disc over a film that is traced but no region of its own.
fn over_film(thickness: f64, gap: f64) -> Layout {
    Layout::new()
        .region("host", Rectangle::new([-900.0, -500.0], [1000.0, 700.0]))
        .part(Part::region("host", Rectangle::new([-900.0, -thickness], [1000.0, 0.0])).traced())
        .region("disc", Circle::new([0.0, 40.0 + gap], 40.0))
}

fn widest_angle(mesh: &Mesh, cell: usize) -> f64 {
    let point = |i: usize| mesh.vertices()[mesh.cell(cell)[i % 3] as usize];
    let at = |i| {
        angle(
            difference(point(i + 1), point(i)),
            difference(point(i + 2), point(i)),
        )
    };
    at(0).max(at(1)).max(at(2))
}

#[test]
fn a_thin_film_takes_few_cells_and_no_wide_angle() {
    for (thickness, gap) in [(30.0, 5.0), (1.0, 0.5), (0.01, 0.1), (1.0, -20.0)] {
        let mesh = over_film(thickness, gap)
            .coarse_mesh(500.0, |_| f64::INFINITY, 400)
            .unwrap();
        assert!((mesh.region_measures()[1] / (1600.0 * PI) - 1.0).abs() < 1e-9);
        for cell in 0..mesh.cell_count() {
            assert!(
                widest_angle(&mesh, cell) < 150.0_f64.to_radians(),
                "{thickness}, {gap}"
            );
            let heights = || {
                mesh.cell(cell)
                    .iter()
                    .map(|&vertex| mesh.vertices()[vertex as usize][1])
            };
            for face in [0.0, -thickness] {
                assert!(heights().all(|y| y > face - 1e-9) || heights().all(|y| y < face + 1e-9));
            }
        }
    }
}

#[test]
fn cells_follow_the_wanted_size_up_to_a_limit() {
    let wanted = |point| 0.01 + 0.7 * distance(point, [100.0, 0.0, 0.0]);
    let mesh = over_film(1.0, 0.0)
        .coarse_mesh(500.0, wanted, 1000)
        .unwrap();
    let (cell, _) = mesh.locate([100.0, 0.001, 0.0]).unwrap();
    assert!(mesh.diameter(cell) < 0.1);
    let refusal = over_film(1.0, 1.0).coarse_mesh(1.0, wanted, 1000);
    assert_eq!(refusal, Err(LayoutError::OverLimit { limit: 1000 }));
}

#[test]
fn cells_agree_on_their_edges() {
    let mesh = over_film(1.0, 1.0)
        .coarse_mesh(500.0, |_| f64::INFINITY, 400)
        .unwrap();
    let edges = mesh.numbered_edges();
    assert_eq!(
        edges.ends().len(),
        mesh.vertex_count() + mesh.cell_count() - 1
    );
    for cell in 0..mesh.cell_count() {
        for (corners, &edge) in mesh.orientation(cell).edges().zip(edges.of_cell(cell)) {
            assert_eq!(
                corners.map(|corner| mesh.cell(cell)[corner]),
                edges.ends()[edge as usize]
            );
        }
    }
}
