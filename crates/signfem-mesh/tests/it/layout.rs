use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use signfem_mesh::vector::{angle, difference, distance, norm};
use signfem_mesh::*;

use crate::support::*;

fn disc_in_ring(scale: f64) -> Layout {
    Layout::new()
        .region("ring", Circle::new([0.0, 0.0], 2.0 * scale))
        .region("core", Circle::new([0.0, 0.0], scale))
}

fn air() -> Layout {
    Layout::new().region("air", Rectangle::new([-3.0, -3.0], [3.0, 3.0]))
}

fn mean_length(mesh: &Mesh, facets: &[Facet]) -> f64 {
    extent(mesh, facets) / facets.len() as f64
}

/// The centroids of the cells with an angle under 20°.
fn thin_cells(mesh: &Mesh) -> Vec<Point> {
    let is_thin = |&cell: &usize| {
        let corner = |i: usize| mesh.vertices()[mesh.cell(cell)[i % 3] as usize];
        (0..3).any(|i| {
            angle(
                difference(corner(i + 1), corner(i)),
                difference(corner(i + 2), corner(i)),
            )
            .to_degrees()
                < 20.0
        })
    };
    (0..mesh.cell_count())
        .filter(is_thin)
        .map(|cell| mesh.centroid(cell))
        .collect()
}

#[test]
fn a_disc_in_a_ring_is_exact_even_and_repeatable() {
    let mesh = disc_in_ring(1.0).mesh(0.05).unwrap();
    assert_close(&mesh.region_measures(), &[3.0 * PI, PI], 1e-12);
    let equilateral = 4.0 * PI / (0.05 * 0.05 * 3.0_f64.sqrt() / 4.0);
    assert_close(&[mesh.cell_count() as f64], &[equilateral], 0.05);
    assert!(mesh.min_angle() > 28.0 && mesh.longest_edge() < 0.08);
    for facet in interface(&mesh) {
        assert_close(&[norm(point_on(&mesh, facet))], &[1.0], 1e-14);
    }
    assert_eq!(mesh, disc_in_ring(1.0).mesh(0.05).unwrap());
}

#[test]
fn the_unit_of_length_does_not_matter() {
    let cells = disc_in_ring(1.0).mesh(0.2).unwrap().cell_count() as f64;
    for scale in [1e-9, 1e7] {
        let mesh = disc_in_ring(scale).mesh(0.2 * scale).unwrap();
        assert_close(
            &mesh.region_measures(),
            &[3.0 * PI * scale * scale, PI * scale * scale],
            1e-12,
        );
        assert_close(&[mesh.cell_count() as f64], &[cells], 0.01);
    }
}

#[test]
fn later_shapes_lie_on_top() {
    let lens = 2.0 * PI / 3.0 - 3.0_f64.sqrt() / 2.0;
    let mesh = air()
        .region("under", Circle::new([0.0, 0.0], 1.0))
        .region("over", Circle::new([1.0, 0.0], 1.0))
        .region("corner", Rectangle::new([3.0, 3.0], [2.0, 2.0]))
        .region("across", Ellipse::new([-3.0, 0.0], [1.0, 0.25]))
        .mesh(0.3)
        .unwrap();
    let air = 36.0 - (2.0 * PI - lens) - 1.0 - PI / 8.0;
    assert_close(
        &mesh.region_measures(),
        &[air, PI - lens, PI, 1.0, PI / 4.0],
        1e-11,
    );
    assert!(mesh.min_angle() >= 20.0);
}

#[test]
fn sectors_share_their_arc_and_a_radius() {
    let sector = |degrees| Sector::new([0.0, 0.0], 1.0, degrees);
    for narrow in [20.5, 22.0, 30.0, 45.0, 90.0] {
        let mesh = Layout::new()
            .region("wide", sector([0.0, 180.0]))
            .region("narrow", sector([0.0, narrow]))
            .mesh(0.1)
            .unwrap();
        assert_close(
            &mesh.region_measures(),
            &[180.0 - narrow, narrow].map(|degrees: f64| degrees.to_radians() / 2.0),
            1e-12,
        );
        assert!(mesh.min_angle() >= 20.0, "{narrow}");
        assert_eq!(mesh.bounding_box()[0][1], 0.0);
    }
}

#[test]
fn thin_cells_stay_in_the_tip_of_a_sharp_corner() {
    for degrees in [0.2, 3.0, 12.0, 19.9] {
        let mesh = air()
            .region("tip", Sector::new([0.0, 0.0], 2.0, [10.0, 10.0 + degrees]))
            .mesh(0.25)
            .unwrap();
        assert_close(
            &mesh.region_measures()[1..],
            &[2.0 * f64::to_radians(degrees)],
            1e-10,
        );
        assert!(
            thin_cells(&mesh).iter().all(|&point| norm(point) < 0.25),
            "{degrees}"
        );
    }
}

#[test]
fn tangent_shapes_meet_in_a_cusp() {
    let unit = Circle::new([-1.0, 0.0], 1.0);
    let others: [(Shape, f64, f64); 5] = [
        (Circle::new([0.5, 0.0], 0.5).into(), PI, PI / 4.0),
        (Rectangle::new([0.0, -1.0], [1.0, 1.0]).into(), PI, 2.0),
        (Ellipse::new([1.0, 0.0], [1.0, 0.3]).into(), PI, 0.3 * PI),
        (Circle::new([-0.5, 0.0], 0.5).into(), 0.75 * PI, PI / 4.0),
        (Circle::new([-0.9, 0.0], 0.9).into(), 0.19 * PI, 0.81 * PI),
    ];
    for (other, first, second) in others {
        let mesh = air()
            .region("first", unit)
            .region("second", other)
            .mesh(0.3)
            .unwrap();
        assert_close(&mesh.region_measures()[1..], &[first, second], 1e-4);
        assert!(mesh.cusps().len() == 1 && norm(mesh.cusps()[0]) < 1e-9);
        assert!(thin_cells(&mesh).iter().all(|&point| norm(point) < 0.05));
    }
}

#[test]
fn a_narrow_gap_is_resolved() {
    for gap in [1e-2, 1e-4] {
        let disc = |side: f64| Circle::new([side * (1.0 + gap / 2.0), 0.0], 1.0);
        let mesh = air()
            .region("dimer", disc(-1.0))
            .region("dimer", disc(1.0))
            .mesh(0.5)
            .unwrap();
        assert_close(&mesh.region_measures(), &[36.0 - TAU, TAU], 1e-12);
        assert!(
            mesh.min_angle() >= 20.0 && mesh.diameter(mesh.locate([0.0; 3]).unwrap().0) < 3.0 * gap
        );
    }
}

#[test]
fn hundreds_of_inclusions() {
    let center = |i: usize| [i % 20, i / 20].map(|place| -2.85 + 0.3 * place as f64);
    let layout = (0..400).fold(air(), |layout, i| {
        layout.region(format!("{i}"), Circle::new(center(i), 0.1))
    });
    let mesh = layout.mesh(0.5).unwrap();
    assert_close(&mesh.region_measures()[1..], &[0.01 * PI; 400], 1e-11);
    assert!(mesh.min_angle() >= 20.0);
}

#[test]
fn holes_name_their_walls() {
    let mesh = air()
        .hole("slot", Rectangle::new([-2.0, -1.0], [2.0, 1.0]))
        .hole("notch", Rectangle::new([2.0, 2.0], [4.0, 4.0]))
        .region("island", Rectangle::new([-0.5, -0.5], [0.5, 0.5]))
        .mesh(0.4)
        .unwrap();
    assert_close(&mesh.region_measures(), &[27.0, 1.0], 1e-12);
    assert_close(
        &["slot", "notch", "air"].map(|name| extent(&mesh, group(&mesh, name))),
        &[16.0, 2.0, 22.0],
        1e-12,
    );
}

#[test]
fn regions_and_interfaces_have_their_own_sizes() {
    let core = Part::region("core", Circle::new([0.0, 0.0], 1.0));
    let mesh = air().part(core.clone().size(0.05)).mesh(0.4).unwrap();
    let inside: Vec<Facet> = (0..mesh.cell_count())
        .filter(|&cell| mesh.region(cell) == 1)
        .flat_map(|cell| mesh.cell_facets(cell))
        .collect();
    assert_close(
        &[
            mean_length(&mesh, &inside),
            mean_length(&mesh, &mesh.boundary_facets()),
        ],
        &[0.05, 0.4],
        0.05,
    );

    let mesh = air()
        .part(core)
        .interface_size(&["core"], &["air"], 0.02)
        .mesh(0.4)
        .unwrap();
    assert_close(&[mean_length(&mesh, &interface(&mesh))], &[0.02], 0.02);
    for cell in 0..mesh.cell_count() {
        let wanted = (0.02 + 0.3 * (norm(mesh.centroid(cell)) - 1.0).abs()).min(0.4);
        assert!(
            (0.5..1.8).contains(&(mesh.diameter(cell) / wanted)),
            "{}",
            mesh.diameter(cell) / wanted
        );
    }
}

#[test]
fn bad_layouts_are_refused_by_name() {
    let refusal = |shape: Shape| {
        let error = air().region("bad", shape).mesh(0.5).unwrap_err();
        assert!(
            error.part() == Some(1) && error.to_string().contains("`bad`"),
            "{error}"
        );
        error.to_string()
    };
    let bow = Polygon::new([[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]]);
    assert!(refusal(bow.into()).contains("crosses itself at (0.5, 0.5)"));
    assert!(refusal(Polygon::new([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]).into()).contains("crosses"));
    assert!(refusal(Polygon::new([[0.0, 0.0], [1.0, 1.0], [0.0, 0.0]]).into()).contains("area"));
    assert!(refusal(Circle::new([f64::NAN, 0.0], 1.0).into()).contains("finite"));
    assert!(refusal(Circle::new([0.0, 0.0], -1.0).into()).contains("radius"));
    assert!(refusal(Circle::new([0.0, 0.0], 1e-12).into()).contains("area"));
    assert!(refusal(Rectangle::new([0.0, 0.0], [1.0, 0.0]).into()).contains("area"));
    assert!(refusal(Sector::new([0.0, 0.0], 1.0, [90.0, 0.0]).into()).contains("angle"));
    assert!(matches!(
        air().region("all", Circle::new([0.0, 0.0], 9.0)).mesh(1.0),
        Err(LayoutError::Covered { part: 0, .. })
    ));
    assert_eq!(Layout::new().mesh(1.0), Err(LayoutError::Empty));
    for size in [0.0, -1.0, f64::NAN, 1e-4, 1e-300] {
        assert!(air().mesh(size).unwrap_err().to_string().contains("size"));
    }
}

#[test]
fn extrusion_gives_a_cube_in_a_cube_and_the_fichera_corner() {
    let cube = |from: f64, to: f64| Rectangle::new([from; 2], [to; 2]);
    let outer = Layout::new().part(Part::region("outer", cube(-1.0, 1.0)).z(-1.0, 1.0));
    let mesh = outer
        .clone()
        .part(Part::region("inner", cube(-0.5, 0.5)).z(-0.5, 0.5))
        .mesh(0.25)
        .unwrap();
    assert_close(&mesh.region_measures(), &[7.0, 1.0], 1e-12);
    // A facet that did not conform would count as boundary.
    assert_close(
        &[
            extent(&mesh, &mesh.boundary_facets()),
            extent(&mesh, &interface(&mesh)),
        ],
        &[24.0, 12.0],
        1e-12,
    );

    let mesh = outer
        .part(Part::hole("octant", cube(0.0, 1.0)).z(0.0, 1.0))
        .mesh(0.25)
        .unwrap();
    assert_close(&mesh.region_measures(), &[7.0], 1e-12);
    assert_close(
        &["octant", "outer", "top", "bottom"].map(|name| extent(&mesh, group(&mesh, name))),
        &[3.0, 21.0, 3.0, 4.0],
        1e-12,
    );
}

#[test]
fn an_extruded_rod_is_an_exact_cylinder() {
    let mesh = air()
        .part(Part::region("rod", Ellipse::new([0.0, 0.0], [2.0, 1.0])).z(0.0, 1.5))
        .mesh(0.7)
        .unwrap();
    assert_close(&mesh.region_measures(), &[54.0 - 3.0 * PI, 3.0 * PI], 1e-11);
    for facet in interface(&mesh) {
        let [x, y, _] = point_on(&mesh, facet);
        assert_close(&[(x / 2.0).hypot(y)], &[1.0], 1e-14);
    }
}

/// A shape with its area and a test of whether it holds a point.
type Known = (
    Shape,
    f64,
    std::sync::Arc<dyn Fn(Point) -> bool + Send + Sync>,
);

fn known((kind, center, [a, b], start): (u8, [f64; 2], [f64; 2], f64)) -> Known {
    let local = move |point: Point| [point[0] - center[0], point[1] - center[1]];
    let known = |shape: Shape, area, holds: Box<dyn Fn([f64; 2]) -> bool + Send + Sync>| -> Known {
        (
            shape,
            area,
            std::sync::Arc::new(move |point| holds(local(point))),
        )
    };
    let at = |x: f64, y: f64| [center[0] + x, center[1] + y];
    match kind {
        0 => known(
            Circle::new(center, a).into(),
            PI * a * a,
            Box::new(move |[x, y]| x.hypot(y) < a),
        ),
        1 => known(
            Ellipse::new(center, [a, b]).into(),
            PI * a * b,
            Box::new(move |[x, y]| (x / a).hypot(y / b) < 1.0),
        ),
        2 => known(
            Rectangle::new(at(-a, -b), at(a, b)).into(),
            4.0 * a * b,
            Box::new(move |[x, y]| x.abs() < a && y.abs() < b),
        ),
        3 => known(
            Polygon::new([center, at(0.0, b), at(a, 0.0)]).into(),
            a * b / 2.0,
            Box::new(move |[x, y]| x > 0.0 && y > 0.0 && x / a + y / b < 1.0),
        ),
        _ => {
            let holds = move |[x, y]: [f64; 2]| {
                x.hypot(y) < a && (y.atan2(x).to_degrees() - start).rem_euclid(360.0) < 180.0 * b
            };
            known(
                Sector::new(center, a, [start, start + 180.0 * b]).into(),
                PI * a * a * b / 2.0,
                Box::new(holds),
            )
        }
    }
}

fn check_random_layout(shapes: Vec<(u8, [f64; 2], [f64; 2], f64)>, size: f64) {
    let shapes: Vec<Known> = shapes.into_iter().map(known).collect();
    let layout = shapes.iter().enumerate().fold(air(), |layout, (i, shape)| {
        layout.region(format!("{i}"), shape.0.clone())
    });
    let mesh = match layout.mesh(size) {
        Err(LayoutError::Covered { .. }) => return,
        other => other.unwrap(),
    };
    let measures = mesh.region_measures();
    assert_close(
        &[
            measures.iter().sum(),
            extent(&mesh, &mesh.boundary_facets()),
        ],
        &[36.0, 24.0],
        1e-9,
    );
    assert_close(
        &measures[shapes.len()..],
        &[shapes[shapes.len() - 1].1],
        if mesh.cusps().is_empty() { 1e-6 } else { 1e-3 },
    );
    let thin = thin_cells(&mesh);
    for cell in 0..mesh.cell_count() {
        let centroid = mesh.centroid(cell);
        let top = shapes
            .iter()
            .rposition(|shape| shape.2(centroid))
            .map_or(0, |index| index + 1);
        assert!(mesh.region(cell) == top || thin.contains(&centroid));
    }
    // Thin cells lie near a vertex where two edges of the outline make a sharp angle.
    let mut spokes = vec![Vec::new(); mesh.vertex_count()];
    for facet in interface(&mesh) {
        let ends: Vec<u32> = mesh.facet_vertices(facet).collect();
        spokes[ends[0] as usize].push(ends[1]);
        spokes[ends[1] as usize].push(ends[0]);
    }
    let is_sharp = |&vertex: &usize| {
        let (others, tangent) = (&spokes[vertex], |other: u32| {
            mesh.edge_tangent(vertex as u32, other)
        });
        others.iter().any(|&a| {
            others
                .iter()
                .any(|&b| a != b && angle(tangent(a), tangent(b)).to_degrees() < 20.001)
        })
    };
    let sharp: Vec<Point> = (0..mesh.vertex_count())
        .filter(is_sharp)
        .map(|vertex| mesh.vertices()[vertex])
        .collect();
    assert!(
        thin.iter()
            .all(|&point| sharp.iter().any(|&corner| distance(point, corner) < size))
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn shapes_in_general_position(
        shapes in prop::collection::vec((0..5_u8, [-1.0..1.0, -1.0..1.0], [0.05..1.9, 0.05..1.9], -360.0..360.0), 1..6),
        size in 0.2..2.0,
    ) {
        check_random_layout(shapes, size);
    }

    /// On a coarse grid, shapes touch, share edges and pass through each other's corners.
    #[test]
    fn shapes_on_a_grid(
        shapes in prop::collection::vec((0..5_u8, [-2..3, -2..3], [1..4, 1..4], 0..8), 1..6),
        size in 0.2..2.0,
    ) {
        let halves = |pair: [i32; 2]| pair.map(|n| f64::from(n) / 2.0);
        let shapes = shapes.into_iter().map(|(kind, center, radii, start)| (kind, halves(center), halves(radii), 45.0 * f64::from(start)));
        check_random_layout(shapes.collect(), size);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Fine enough for lattices with cores, which bypass the Delaunay triangulation.
    #[test]
    fn fine_meshes_have_no_gaps(
        shapes in prop::collection::vec((0..5_u8, [-1.0..1.0, -1.0..1.0], [0.05..1.9, 0.05..1.9], -360.0..360.0), 1..4),
        size in 0.04..0.1,
    ) {
        check_random_layout(shapes, size);
    }
}

#[test]
fn rounding_takes_from_convex_corners_and_adds_to_concave_ones() {
    let corners = [
        [0.0, 0.0],
        [3.0, 0.0],
        [3.0, 1.0],
        [1.0, 1.0],
        [1.0, 3.0],
        [0.0, 3.0],
    ];
    // The second shape cuts through the concave arc.
    let layout = |radius| {
        Layout::new()
            .region("cut", Rectangle::new([1.1, -1.0], [4.0, 4.0]))
            .region("angle", Polygon::new(corners).rounded(radius))
    };
    for radius in [0.2, 0.5] {
        let area = layout(radius).mesh(0.4).unwrap().region_measures()[1];
        assert!(
            (area - 5.0 + (4.0 - PI) * radius * radius).abs() < 1e-9,
            "{radius}: {area}"
        );
    }
    assert!(layout(0.51).mesh(0.4).is_err());
}

/// Gaps of a given width whose narrowest part is on the line x = 1, or on the unit circle.
fn gaps(width: f64) -> [Layout; 5] {
    let block = |from, to| Rectangle::new([from, -0.5], [to, 0.5]);
    let left = || air().region("left", block(0.0, 1.0));
    let disc = || air().region("disc", Circle::new([0.0, 0.0], 1.0));
    let wedge = Polygon::new([[1.0 + width, -0.5], [2.0, 0.0], [1.0 + 2.0 * width, 0.5]]);
    let oval = Ellipse::new([-1.0 + width, 0.0], [2.0, 1.0]);
    [
        left().region("right", block(1.0 + width, 2.0)),
        left().region("right", wedge),
        left().region("film", block(1.0, 1.0 + width)),
        disc().region("core", Circle::new([0.0, 0.0], 1.0 - width)),
        air()
            .region("oval", oval)
            .region("osculating", Circle::new([0.5, 0.0], 0.5)),
    ]
}

#[test]
fn narrow_gaps_are_meshed_and_hopeless_ones_are_placed() {
    for layout in gaps(2e-3) {
        let mesh = layout.mesh(0.5).unwrap();
        assert_close(&[mesh.region_measures().iter().sum()], &[36.0], 1e-11);
    }
    let [.., tangent] = gaps(0.0);
    let [blocks, wedge, film, shell, _] = gaps(1e-5);
    let [.., nearly_tangent] = gaps(3e-7);
    for layout in [blocks, wedge, film, shell, tangent, nearly_tangent] {
        let Err(LayoutError::NarrowGap { point: [x, y] }) = layout.mesh(0.5) else {
            panic!("{layout:?} is not refused");
        };
        assert!(
            (x - 1.0).abs().min((x.hypot(y) - 1.0).abs()) < 0.01,
            "{x} {y}"
        );
    }
}
