use std::f64::consts::PI;

use proptest::prelude::*;
use signfem_mesh::vector::{add_scaled, midpoint, norm};
use signfem_mesh::*;

use crate::support::*;

/// A box about the origin with two regions, whose inner vertices are moved at random.
fn irregular(dimension: usize, noise: &[f64]) -> Mesh {
    let regular = match dimension {
        2 => Mesh::rectangle([-1.0; 2], [1.0; 2], [4; 2]),
        _ => Mesh::cuboid([-1.0; 3], [1.0; 3], [4; 3]),
    }
    .unwrap();
    let mut noise = noise.iter().cycle();
    let mut shake = |x: f64| {
        if x.abs() == 0.5 {
            x + noise.next().unwrap()
        } else {
            x
        }
    };
    let vertices = regular
        .vertices()
        .iter()
        .map(|point| point.map(&mut shake))
        .collect();
    let cells = (0..regular.cell_count())
        .flat_map(|cell| regular.cell(cell))
        .copied()
        .collect();
    let mesh = Mesh::new(dimension, vertices, cells)
        .unwrap()
        .with_regions_by(&["left", "right"], |point| usize::from(point[0] > 0.0))
        .unwrap();
    let wall: Vec<u32> = interface(&mesh)
        .into_iter()
        .flat_map(|facet| mesh.facet_vertices(facet))
        .collect();
    mesh.with_facet_group("wall", &wall)
}

/// A hanging vertex would show as more boundary.
fn assert_same_box(mesh: &Mesh) {
    let side = if mesh.dimension() == 2 { 2.0 } else { 4.0 };
    assert_close(&mesh.region_measures(), &[side; 2], 1e-11);
    let extents = [
        extent(mesh, &mesh.boundary_facets()),
        extent(mesh, group(mesh, "wall")),
    ];
    assert_close(
        &extents,
        &[2.0 * mesh.dimension() as f64 * side, side],
        1e-11,
    );
    assert!(
        group(mesh, "wall")
            .iter()
            .all(|&facet| point_on(mesh, facet)[0] == 0.0)
    );
}

fn cells_at(mesh: &Mesh, point: Point) -> Vec<usize> {
    (0..mesh.cell_count())
        .filter(|&cell| {
            mesh.cell(cell)
                .iter()
                .any(|&vertex| mesh.vertices()[vertex as usize] == point)
        })
        .collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_marks_leave_a_conforming_mesh(
        dimension in 2..4_usize,
        noise in prop::collection::vec(-0.1..0.1, 37),
        rounds in prop::collection::vec(prop::collection::vec((any::<prop::sample::Index>(), 1..5_usize), 1..20), 5),
    ) {
        let mut mesh = irregular(dimension, &noise);
        for marks in rounds {
            let marked: Vec<usize> = marks.iter().flat_map(|(cell, times)| vec![cell.index(mesh.cell_count()); *times]).collect();
            let fine = mesh.bisect(&marked).unwrap().renumbered();
            let child = fine.locate(mesh.centroid(marked[0])).unwrap().0;
            prop_assert!(fine.cell_measure(child) < 1.001 * mesh.cell_measure(marked[0]) / f64::from(1 << marks[0].1));
            assert_same_box(&fine);
            mesh = fine;
        }
    }
}

#[test]
fn shapes_stop_changing_however_deep_the_bisection() {
    for (dimension, rounds) in [(2, 240), (3, 120)] {
        let mut mesh = irregular(dimension, &[0.07, -0.09, 0.02, 0.05, -0.04]);
        let (mut early, mut cells) = (0.0, 0);
        for round in 1..=rounds {
            mesh = mesh.bisect(&cells_at(&mesh, [0.0; 3])).unwrap();
            if round == 30 {
                (early, cells) = (mesh.min_angle(), mesh.cell_count());
            }
        }
        assert_same_box(&mesh);
        assert_close(&[mesh.min_angle()], &[early], 1e-9);
        assert!(early > 10.0 && mesh.cell_count() <= cells * rounds / 25);
        assert!(
            mesh.diameter(cells_at(&mesh, [0.0; 3])[0])
                < 2.0 * (-(rounds as f64) / dimension as f64).exp2()
        );
    }
}

#[test]
fn bisection_stops_where_the_digits_end() {
    let mut mesh = Mesh::rectangle([0.0; 2], [0.7; 2], [1; 2]).unwrap();
    for _ in 0..130 {
        mesh = mesh.bisect(&cells_at(&mesh, [0.7, 0.7, 0.0])).unwrap();
    }
    assert!(
        cells_at(&mesh, [0.7, 0.7, 0.0])
            .iter()
            .all(|&cell| !mesh.is_divisible(cell))
    );
    assert_close(&[mesh.min_angle()], &[45.0], 1e-4);
    assert_eq!(
        mesh.bisect(&[1 << 20]),
        Err(MeshError::MissingCell { cell: 1 << 20 })
    );
}

#[test]
fn uniform_refinement_halves_the_edges() {
    for dimension in [2, 3] {
        let once = irregular(dimension, &[0.07, -0.09, 0.02]).refine().unwrap();
        let twice = once.refine().unwrap();
        assert_same_box(&twice);
        assert_eq!(twice.vertex_count(), 17_usize.pow(dimension as u32));
        assert_close(
            &[twice.longest_edge(), twice.min_angle()],
            &[once.longest_edge() / 2.0, once.min_angle()],
            0.02,
        );
    }
}

/// Uniform refinement, then bisection of every third cell, three times.
fn refined(mesh: &Mesh) -> Mesh {
    (0..3).fold(mesh.refine().unwrap(), |mesh, _| {
        mesh.bisect(&(0..mesh.cell_count()).step_by(3).collect::<Vec<_>>())
            .unwrap()
    })
}

#[test]
fn ellipses_and_cylinders_stay_exact() {
    let rod = Part::region("rod", Ellipse::new([0.0, 0.0], [1.0, 0.7]));
    for (part, height, tolerance) in [(rod.clone(), 1.0, 1e-13), (rod.z(0.0, 0.4), 0.4, 1e-6)] {
        let mesh = refined(
            &Layout::new()
                .region("air", Rectangle::new([-1.5; 2], [1.5; 2]))
                .part(part)
                .mesh(0.6)
                .unwrap(),
        );
        assert_close(
            &mesh.region_measures(),
            &[(9.0 - 0.7 * PI) * height, 0.7 * PI * height],
            tolerance,
        );
        for facet in interface(&mesh) {
            let [x, y, _] = point_on(&mesh, facet);
            assert_close(&[x.hypot(y / 0.7)], &[1.0], tolerance);
        }
    }
}

#[test]
fn cusps_can_be_refined() {
    let layout = Layout::new()
        .region("crescent", Circle::new([1.0, 0.0], 1.0))
        .region("disc", Circle::new([0.8, 0.0], 0.8));
    let mut mesh = refined(&layout.mesh(0.4).unwrap());
    for _ in 0..20 {
        mesh = mesh.bisect(&cells_at(&mesh, [0.0; 3])).unwrap();
    }
    assert_close(&mesh.region_measures(), &[0.36 * PI, 0.64 * PI], 1e-4);
}

#[test]
fn children_of_quadratic_cells_fill_their_parents() {
    // A quadratic map of a box, which quadratic cells follow exactly.
    let warp = |point: Point| {
        add_scaled(
            point,
            0.3 * norm([point[0], 0.0, point[2]]).powi(2),
            [0.0, 1.0, 0.0],
        )
    };
    for straight in [
        Mesh::rectangle([0.0; 2], [1.0; 2], [2; 2]).unwrap(),
        Mesh::cuboid([0.0; 3], [1.0; 3], [2; 3]).unwrap(),
    ] {
        let (points, cells) = (
            straight.vertices(),
            (0..straight.cell_count()).map(|cell| straight.cell(cell)),
        );
        let edges = cells.clone().flat_map(|cell| {
            cell.iter()
                .flat_map(move |&a| cell.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
        });
        let mesh = Mesh::new(
            straight.dimension(),
            points.iter().copied().map(warp).collect(),
            cells.flatten().copied().collect(),
        )
        .and_then(|mesh| {
            mesh.with_edge_midpoints(edges.map(|[a, b]| {
                (
                    [a, b],
                    warp(midpoint(points[a as usize], points[b as usize])),
                )
            }))
        })
        .unwrap();
        let fine = refined(&mesh);
        assert_close(&fine.region_measures(), &[1.0], 1e-12);
        for facet in fine.boundary_facets() {
            let [x, y, z] = point_on(&fine, facet);
            let flat = [x, y - 0.3 * (x * x + z * z), z];
            assert!(
                flat[..fine.dimension()]
                    .iter()
                    .any(|x| (x * (1.0 - x)).abs() < 1e-14)
            );
        }
    }
}
