//! Meshes that do not know the shapes they came from.

use signfem_mesh::vector::{norm, scaled};
use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Part, Point, Polygon, Rectangle, Sector, Shape};

use crate::support::*;

fn moved(mesh: &Mesh, map: impl Fn(Point) -> Point) -> Mesh {
    let cells = 0..mesh.cell_count();
    let vertices = mesh.vertices().iter().copied().map(map).collect();
    Mesh::new(
        mesh.dimension(),
        vertices,
        cells
            .clone()
            .flat_map(|cell| mesh.cell(cell))
            .copied()
            .collect(),
    )
    .and_then(|bare| {
        bare.with_regions(
            mesh.region_names().to_vec(),
            cells.map(|cell| mesh.region(cell) as u32).collect(),
        )
    })
    .unwrap()
}

/// As read from a file with straight cells and single precision.
fn imported(layout: &Layout, size: f64) -> Mesh {
    moved(&layout.mesh(size).unwrap(), |point| {
        point.map(|x| f64::from(x as f32))
    })
}

fn particle(shape: impl Into<Shape>, size: f64) -> Mesh {
    imported(&air().region("metal", shape), size)
}

#[test]
fn a_faceted_curve_has_no_corners() {
    let stadium = air()
        .region("metal", Rectangle::new([-1.0, -0.5], [1.0, 0.5]))
        .region("metal", Circle::new([1.0, 0.0], 0.5))
        .region("metal", Circle::new([-1.0, 0.0], 0.5));
    let curves = [
        particle(regular_polygon(8), 1.0),
        particle(Circle::new([0.0; 2], 1.0), 0.05),
        particle(Circle::new([0.0; 2], 1.0), 0.2).refine().unwrap(),
        particle(Ellipse::new([0.0; 2], [1.5, 0.3]), 0.3),
        imported(&stadium, 0.2),
    ];
    for (index, mesh) in curves.iter().enumerate() {
        let assessment = assess(mesh, &[1.0, -1.02]);
        assert_eq!(
            (assessment.corners(), assessment.warning()),
            (&[][..], None),
            "{index}"
        );
        assert!(assessment.notes()[0].contains("faceted curve"));
    }
}

#[test]
fn a_polygon_keeps_its_corners() {
    for (sides, size) in [(3, 2.0), (6, 2.0), (8, 0.3), (12, 0.2), (16, 0.1)] {
        let expected = vec![180.0 - 360.0 / f64::from(sides); sides as usize];
        assert_close(
            &angles(&assess(
                &particle(regular_polygon(sides), size),
                &[1.0, -9.0],
            )),
            &expected,
            1e-5,
        );
    }
    let slope = 5.0_f64.to_radians().tan();
    let house = Polygon::new([
        [-1.0, -1.0],
        [1.0, -1.0],
        [1.0, 0.0],
        [0.0, slope],
        [-1.0, 0.0],
    ]);
    assert_close(
        &angles(&assess(&particle(house, 0.3), &[1.0, -9.0])),
        &[90.0, 90.0, 95.0, 95.0, 170.0],
        1e-5,
    );
}

#[test]
fn a_corner_between_faceted_arcs_has_the_angle_of_their_tangents() {
    let half = particle(Sector::new([0.0; 2], 1.0, [10.0, 190.0]), 0.3);
    assert_close(&angles(&assess(&half, &[1.0, -9.0])), &[90.0; 2], 1e-5);
    let bump = Layout::new()
        .region("air", Sector::new([0.0; 2], 2.0, [0.0, 180.0]))
        .region("metal", Sector::new([0.0; 2], 1.0, [0.0, 180.0]));
    for mesh in [imported(&bump, 0.3), imported(&bump, 0.3).refine().unwrap()] {
        let assessment = assess(&mesh, &[1.0, -1.01]);
        assert_eq!(
            (assessment.corners().len(), assessment.critical_intervals()),
            (2, &[][..])
        );
    }
}

#[test]
fn a_faceted_ball_has_no_edges_and_prisms_keep_theirs() {
    let reach = |point: Point| point.iter().fold(0.0, |reach: f64, x| reach.max(x.abs()));
    let cubes = Mesh::cuboid([-1.5; 3], [1.5; 3], [12; 3])
        .unwrap()
        .with_regions_by(&["air", "metal"], |point| usize::from(reach(point) < 1.0))
        .unwrap();
    let ball = moved(&cubes, |point| {
        scaled(reach(point) / norm(point).max(1e-9), point)
    });
    assert_eq!(assess(&ball, &[1.0, -2.0]).corners(), []);
    assert_close(&angles(&assess(&cubes, &[1.0, -2.0])), &[90.0; 12], 1e-12);

    let prism = |shape: Shape| {
        let host = Part::region("air", Rectangle::new([-1.5; 2], [1.5; 2])).z(0.0, 1.0);
        assess(
            &imported(&Layout::new().part(host).region("metal", shape), 0.3),
            &[1.0, -1.1],
        )
    };
    let wire = prism(Circle::new([0.0; 2], 1.0).into());
    assert_eq!((wire.corners().len(), wire.well_posed()), (2, Some(true)));
    assert_close(
        prism(regular_polygon(8).into())
            .critical_intervals()
            .as_flattened(),
        &[-5.0 / 3.0, -0.6],
        1e-5,
    );
}
