use std::collections::HashSet;
use std::f64::consts::PI;

use proptest::prelude::*;
use signfem_mesh::vector::{difference, distance};
use signfem_mesh::*;

use crate::support::*;

fn lattice() -> Layout {
    Layout::new()
        .periodic()
        .region("matrix", Rectangle::new([0.0, 0.0], [1.0, 1.0]))
}

fn solid_lattice() -> Layout {
    Layout::new()
        .periodic()
        .part(Part::region("matrix", Rectangle::new([0.0, 0.0], [1.0, 1.0])).z(0.0, 1.0))
}

/// Checks the pairs and the images against the coordinates, and returns the facets with no partner.
#[track_caller]
fn walls(mesh: &Mesh) -> Vec<Facet> {
    let [low, high] = mesh.bounding_box();
    let (images, mut paired) = (mesh.periodic_images(), HashSet::new());
    for pair in mesh.periodic_facets() {
        assert!(paired.insert(pair.low) && paired.insert(pair.high));
        let moved = |mut point: Point| {
            point[pair.axis] = high[pair.axis];
            point
        };
        for &[from, to] in pair.vertices() {
            let [from, to] = [from as usize, to as usize];
            assert_eq!(mesh.vertices()[from][pair.axis], low[pair.axis]);
            assert_eq!(moved(mesh.vertices()[from]), mesh.vertices()[to]);
            assert_eq!(images[from], images[to]);
        }
        let mut weights = match mesh.dimension() {
            2 => vec![0.29, 0.71, 0.0],
            _ => vec![0.17, 0.31, 0.52],
        };
        weights.insert(pair.low.local as usize, 0.0);
        let across = pair.across(weights.try_into().unwrap());
        let there = mesh.cell_map(pair.high.cell as usize).point(across);
        assert!(distance(moved(point_on(mesh, pair.low)), there) < 1e-12);
    }
    for (vertex, &image) in images.iter().enumerate() {
        assert!(image <= vertex && images[image] == image);
        let shift = difference(mesh.vertices()[vertex], mesh.vertices()[image]);
        assert!((0..3).all(|i| shift[i] == 0.0 || shift[i].abs() == high[i] - low[i]));
    }
    let mut facets = mesh.boundary_facets();
    facets.retain(|facet| !paired.contains(facet));
    facets
}

/// Bisects around a point again and again, and renumbers and refines between.
fn assert_stays_closed(mut mesh: Mesh, near: Point, rounds: usize) {
    assert_eq!(walls(&mesh), []);
    for round in 0..rounds {
        let away = |&cell: &usize| distance(mesh.centroid(cell), near).to_bits();
        let cell = (0..mesh.cell_count()).min_by_key(away).unwrap();
        mesh = mesh.bisect(&[cell, cell]).unwrap();
        if round == 2 {
            mesh = mesh.renumbered();
        }
        assert_eq!(walls(&mesh), []);
    }
    assert_eq!(walls(&mesh.refine().unwrap()), []);
}

fn rebuilt(mesh: &Mesh, change: impl Fn(Point) -> Point) -> Mesh {
    let cells = (0..mesh.cell_count()).flat_map(|cell| mesh.cell(cell).to_vec());
    let vertices = mesh.vertices().iter().copied().map(change).collect();
    Mesh::new(mesh.dimension(), vertices, cells.collect()).unwrap()
}

#[test]
fn a_grid_has_one_image_for_each_point_of_the_torus() {
    let plain = Mesh::rectangle([-1.0, 0.1], [2.0, 0.7], [4, 3]).unwrap();
    assert!(!plain.is_periodic());
    assert!(plain.periodic_facets().is_empty() && plain.periodic_images().is_empty());
    let boxes = [[3, 2, 4], [1, 1, 1]].map(|n| Mesh::cuboid([0.0; 3], [1.0, 2.0, 0.3], n).unwrap());
    let [cuboid, single] = boxes;
    for (mesh, points) in [(plain, 12), (cuboid, 24), (single, 1)] {
        let mesh = mesh.periodic().unwrap();
        assert_eq!(
            HashSet::<usize>::from_iter(mesh.periodic_images()).len(),
            points
        );
        assert_stays_closed(mesh.renumbered(), [0.0, 0.1, 0.0], 10);
    }
}

#[test]
fn faces_may_differ_by_rounding_and_no_more() {
    let grid = Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [4, 4]).unwrap();
    let noisy = rebuilt(&grid, |[x, y, _]| [x + 1e-8 * y, y + 1e-8 * x, 0.0]);
    assert_eq!(walls(&noisy.periodic().unwrap()), []);
    let shifted = |point: Point| match point {
        [1.0, 0.5, _] => [1.0, 0.501, 0.0],
        _ => point,
    };
    let error = rebuilt(&grid, shifted).periodic().unwrap_err();
    assert!(
        error.to_string().contains("(0, 0.5) has no partner"),
        "{error}"
    );
}

#[test]
fn faces_with_other_triangles_or_curves_are_refused() {
    // Five tetrahedra cut opposite faces of a cube along different diagonals.
    let corners = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from));
    let cells = vec![0, 1, 2, 4, 3, 1, 2, 7, 5, 1, 4, 7, 6, 2, 4, 7, 1, 2, 4, 7];
    let cube = Mesh::new(3, corners.collect(), cells).unwrap();
    let square = Mesh::rectangle([0.0, 0.0], [1.0, 1.0], [1, 1]).unwrap();
    let bent = square.with_edge_midpoints([([0, 1], [0.45, 0.0, 0.0])]);
    for mesh in [cube, bent.unwrap()] {
        assert!(matches!(
            mesh.periodic(),
            Err(MeshError::UnmatchedFacet { .. })
        ));
    }
}

#[test]
fn a_cell_must_touch_its_neighbours_and_cannot_be_revolved() {
    let diamond = Polygon::new([[0.0, 1.0], [1.0, 0.0], [2.0, 1.0], [1.0, 2.0]]);
    let layout = Layout::new().region("diamond", diamond);
    let detached = MeshError::DetachedCell { axis: 0 };
    assert_eq!(layout.mesh(0.5).unwrap().periodic(), Err(detached.clone()));
    let slit = lattice().hole("slit", Rectangle::new([0.0, 0.0], [0.3, 1.0]));
    for layout in [layout.periodic(), slit] {
        assert_eq!(layout.mesh(0.5), Err(detached.clone().into()));
    }
    let mesh = lattice().mesh(0.5).unwrap();
    assert_eq!(mesh.revolved(), Err(MeshError::RevolvedLattice));
}

#[test]
fn what_sticks_out_comes_back_in() {
    let disc = |center, radius| (Circle::new(center, radius).into(), PI * radius * radius);
    let block = |from: [f64; 2], to: [f64; 2]| {
        let area = (to[0] - from[0]).min(1.0) * (to[1] - from[1]).min(1.0);
        (Rectangle::new(from, to).into(), area)
    };
    let shapes: [(Shape, f64); _] = [
        disc([0.45, 0.56], 0.35),
        disc([0.0, 0.0], 0.3),
        disc([0.9, 0.15], 0.3),
        disc([-2.3, 3.4], 0.35),
        disc([0.3, 0.5], 0.3),
        disc([0.299, 0.5], 0.3),
        disc([0.301, 0.5], 0.3),
        block([0.0, 0.0], [0.3, 1.0]),
        block([0.7, 0.2], [1.0, 0.6]),
        block([0.8, 0.9], [1.3, 1.2]),
        block([-1.0, 0.1], [2.0, 0.4]),
        (
            Polygon::new([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]).into(),
            0.5,
        ),
        (
            Polygon::new([[0.0, 0.5], [0.1, 0.1], [0.1, 0.9]]).into(),
            0.04,
        ),
    ];
    for (shape, area) in shapes {
        let layout = lattice().part(Part::region("metal", shape).size(0.05));
        let mesh = layout.mesh(0.2).unwrap();
        assert_close(&mesh.region_measures(), &[1.0 - area, area], 1e-7);
        assert!(mesh.cusps().is_empty() && mesh.has_exact_outline());
        assert_stays_closed(mesh, [0.0, 0.5, 0.0], 6);
    }
}

#[test]
fn discs_that_touch_their_images_make_cusps() {
    let mesh = lattice().region("metal", Circle::new([0.5, 0.5], 0.5));
    let mesh = mesh.mesh(0.2).unwrap();
    assert_close(&mesh.region_measures(), &[1.0 - PI / 4.0, PI / 4.0], 1e-5);
    assert_eq!(mesh.cusps().len(), 4);
    assert_stays_closed(mesh, [0.0, 0.5, 0.0], 6);
}

#[test]
fn an_interface_on_the_cells_faces_gets_its_size() {
    let mesh = lattice()
        .region("metal", Rectangle::new([0.0, 0.0], [0.3, 1.0]))
        .interface_size(&["matrix"], &["metal"], 0.02)
        .mesh(0.3)
        .unwrap();
    let pairs = mesh.periodic_facets();
    assert_eq!(pairs.iter().filter(|pair| pair.axis == 0).count(), 50);
}

#[test]
fn holes_keep_their_walls() {
    let crossing = lattice().hole("pore", Circle::new([0.1, 0.95], 0.3));
    let mesh = crossing.mesh(0.1).unwrap().refine().unwrap();
    assert_close(&mesh.region_measures(), &[1.0 - 0.09 * PI], 1e-12);
    assert_eq!(walls(&mesh), group(&mesh, "pore"));
    assert_eq!(
        walls(&rebuilt(&mesh, |point| point).periodic().unwrap()),
        walls(&mesh)
    );

    let flush = lattice().hole("pore", Rectangle::new([0.0, 0.2], [0.3, 0.6]));
    let mesh = flush.mesh(0.5).unwrap();
    let mesh = mesh.bisect(&Vec::from_iter(0..mesh.cell_count())).unwrap();
    assert_close(&[extent(&mesh, &walls(&mesh))], &[1.4], 1e-12);
}

#[test]
fn extruded_shapes_wrap_along_all_three_axes() {
    let slab = |from, to| Part::region("metal", Rectangle::new([0.0, 0.0], [1.0, 1.0])).z(from, to);
    let puck = |from, to| Part::region("metal", Circle::new([0.9, 0.2], 0.3)).z(from, to);
    for (part, volume) in [
        (slab(0.2, 0.5), 0.3),
        (slab(0.0, 0.3), 0.3),
        (slab(-1.3, -1.0), 0.3),
        (puck(0.8, 1.3), 0.045 * PI),
        (puck(-1.0, 3.0), 0.09 * PI),
    ] {
        let mesh = solid_lattice().part(part).mesh(0.4).unwrap();
        assert_close(&mesh.region_measures(), &[1.0 - volume, volume], 1e-9);
        assert_stays_closed(mesh, [0.0, 0.0, 0.0], 8);
    }
}

#[test]
fn a_shape_many_periods_long_is_refused() {
    let layout = lattice().region("wire", Rectangle::new([0.0, 0.1], [1e3, 0.2]));
    assert_eq!(layout.mesh(0.2).unwrap_err().part(), Some(1));
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Coordinates in tenths make shapes touch the edges, the corners and each other.
    #[test]
    fn any_shapes_give_matching_faces(
        shapes in prop::collection::vec((0..3, [-5..15, -5..15], [1..5, 1..5]), 1..4),
        origin in -3.0..3.0,
        is_solid in prop::bool::weighted(0.15),
    ) {
        let at = |tenths: [i32; 2]| tenths.map(|count| origin + f64::from(count) / 10.0);
        let cell = Part::region("matrix", Rectangle::new(at([0, 0]), at([10, 12])));
        let mut layout = Layout::new().periodic().part(if is_solid { cell.z(0.0, 0.2) } else { cell });
        let mut last = 0.0;
        for (index, &(kind, [x, y], [a, b])) in shapes.iter().enumerate() {
            let area = f64::from(a * b) / 100.0;
            let (shape, area): (Shape, f64) = match kind {
                0 => (Rectangle::new(at([x, y]), at([x + a, y + b])).into(), area),
                1 => (Polygon::new([[x, y], [x + a, y], [x, y + b]].map(at)).into(), area / 2.0),
                _ => (Ellipse::new(at([x, y]), [a, b].map(|r| f64::from(r) / 10.0)).into(), PI * area),
            };
            layout = layout.region(if index + 1 == shapes.len() { "top" } else { "matrix" }, shape);
            last = area;
        }
        let mesh = layout.mesh(0.2).unwrap();
        let height = if is_solid { 0.2 } else { 1.0 };
        assert_close(&mesh.region_measures(), &[height * (1.2 - last), height * last], 1e-4);
        let corner = mesh.bounding_box()[0];
        assert_stays_closed(mesh, corner, 4);
    }
}
