use signfem_analysis::{Complex64, Interface, Obstacle, Permittivity, Wall};
use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Part, Rectangle, Sector};

use crate::support::*;

fn square() -> Mesh {
    air()
        .region("metal", Rectangle::new([-1.0; 2], [1.0; 2]))
        .mesh(0.5)
        .unwrap()
}

#[test]
fn a_square_is_critical_from_minus_three_to_minus_a_third() {
    let mesh = square();
    for (contrast, well_posed, warns) in [
        (-5.0, true, false),
        (-3.1, true, true),
        (-3.0, false, true),
        (-1.0, false, true),
        (-0.5, false, true),
        (-0.32, true, true),
        (-0.2, true, false),
    ] {
        let assessment = assess(&mesh, &[2.0, 2.0 * contrast]);
        assert_close(&angles(&assessment), &[90.0; 4], 1e-12);
        assert_close(
            assessment.critical_intervals().as_flattened(),
            &[-3.0, -1.0 / 3.0],
            1e-12,
        );
        assert_eq!(assessment.well_posed(), Some(well_posed), "{contrast}");
        assert_eq!(
            assessment.warning().map(|text| text.contains("critical")),
            warns.then_some(true),
            "{contrast}"
        );
    }
    assert!(
        assess(&mesh, &[1.0, -2.0])
            .remedy()
            .unwrap()
            .starts_with("Round the corner")
    );
    assert_eq!(assess(&mesh, &[1.0, 2.0]).corners(), []);
}

#[test]
fn loss_makes_it_well_posed_and_enough_loss_makes_it_sound() {
    let lossy = |loss| assess(&square(), &[Complex64::ONE, Complex64::new(-2.0, loss)]);
    assert_eq!(lossy(0.01).well_posed(), Some(true));
    assert!(
        lossy(0.01).warning().unwrap().contains("more loss")
            && lossy(0.01).exponent().unwrap() < 0.01
    );
    assert_eq!(lossy(1.0).warning(), None);
}

#[test]
fn every_corner_of_a_shape_counts_and_no_curve_does() {
    let polygon = air()
        .region("metal", regular_polygon(60))
        .mesh(0.5)
        .unwrap();
    assert_close(
        &angles(&assess(&polygon, &[1.0, -2.0])),
        &[174.0; 60],
        1e-10,
    );
    let ellipse = air()
        .region("metal", Ellipse::new([0.1, 0.0], [1.5, 0.2]))
        .mesh(0.7)
        .unwrap();
    let assessment = assess(
        &ellipse.bisect(&[0, 5, 9]).unwrap().refine().unwrap(),
        &[1.0, -1.001],
    );
    assert_eq!(
        (assessment.corners(), assessment.warning()),
        (&[][..], None)
    );
    // Two unit circles through each other's centres cross at 120°.
    let pair = air()
        .region("metal", Circle::new([-0.5, 0.0], 1.0))
        .region("twin", Circle::new([0.5, 0.0], 1.0));
    assert_close(
        &angles(&assess(&pair.mesh(0.5).unwrap(), &[1.0, -9.0, -9.0])),
        &[240.0; 2],
        1e-10,
    );
}

#[test]
fn the_contrast_minus_one_is_found_between_vertices() {
    let mesh = air()
        .region("metal", Circle::new([0.0; 2], 1.0))
        .mesh(0.5)
        .unwrap();
    let interface = Interface::new(&mesh, |region| region == 1, |_| Wall::Dirichlet);
    let graded =
        |mean: f64| interface.assess(|region, [x, ..]| [1.0, mean + 0.3 * x][region].into());
    assert_eq!(
        [-1.1234, -1.31].map(|mean| graded(mean).well_posed()),
        [Some(false), Some(true)]
    );
    assert!(graded(-1.1234).verdict().contains("-1 at (0.411333, "));
    assert!(
        assess(&mesh, &[3.0, -3.0])
            .warning()
            .unwrap()
            .contains("ill-posed")
    );
}

#[test]
fn the_walls_decide_the_interval_on_the_boundary() {
    let half_disc = Layout::new()
        .region("narrow", Sector::new([0.0; 2], 1.0, [0.0, 45.0]))
        .region("wide", Sector::new([0.0; 2], 1.0, [45.0, 180.0]));
    let mesh = half_disc.mesh(0.3).unwrap();
    let (d, n) = (Wall::Dirichlet, Wall::Neumann);
    for (walls, interval) in [
        ([d, d], [-3.0, -1.0]),
        ([n, n], [-1.0, -1.0 / 3.0]),
        ([d, n], [f64::NEG_INFINITY, -1.0]),
        ([n, d], [-1.0, 0.0]),
    ] {
        let interface = Interface::new(
            &mesh,
            |region| region == 1,
            |facet| walls[mesh.region(facet.cell as usize)],
        );
        let assessment = interface.assess(|region, _| [1.0, -5.0][region].into());
        assert_close(&angles(&assessment), &[90.0, 135.0], 1e-12);
        assert_close(
            assessment.critical_intervals().as_flattened(),
            &interval,
            1e-12,
        );
        assert_eq!(assessment.well_posed(), Some(walls != [d, n]));
    }
}

#[test]
fn a_cusp_is_critical_at_every_contrast() {
    let crescent = air()
        .region("metal", Circle::new([0.0; 2], 1.0))
        .region("core", Circle::new([0.3, 0.0], 0.7));
    let kissing = air()
        .region("metal", Circle::new([-0.7, 0.0], 0.7))
        .region("twin", Circle::new([0.7, 0.0], 0.7));
    for (layout, last) in [(crescent, 1.0), (kissing, -500.0)] {
        let assessment = assess(&layout.mesh(0.4).unwrap(), &[1.0, -500.0, last]);
        assert_eq!(assessment.critical_intervals(), [[f64::NEG_INFINITY, 0.0]]);
        assert!(
            assessment.verdict().starts_with("Ill-posed") && assessment.verdict().contains("cusp")
        );
        assert_eq!(assessment.corners().len(), 1, "{:?}", assessment.corners());
    }
}

#[test]
fn it_says_what_it_cannot_decide() {
    let on_glass = air()
        .region("glass", Rectangle::new([-2.0; 2], [2.0, 0.0]))
        .region("metal", Rectangle::new([0.0; 2], [1.0; 2]))
        .mesh(0.5)
        .unwrap();
    let far = assess(&on_glass, &[1.0, 2.25, -20.0]);
    assert_eq!((far.well_posed(), far.warning()), (None, None));
    assert!(
        far.verdict()
            .starts_with("Cannot decide: three materials meet")
    );
    assert!(
        assess(&on_glass, &[1.0, 2.25, -4.0])
            .warning()
            .unwrap()
            .contains("critical")
    );
    assert_eq!(
        assess(&on_glass, &[1.0, 2.25, -2.0]).well_posed(),
        Some(false)
    );
    assert_eq!(
        assess(&on_glass, &[1.0, 1.0, -4.0]).well_posed(),
        Some(true)
    );

    let chessboard = air()
        .region("metal", Rectangle::new([0.0; 2], [1.0; 2]))
        .region("metal", Rectangle::new([-1.0; 2], [0.0; 2]));
    assert_eq!(
        assess(&chessboard.mesh(0.5).unwrap(), &[1.0, -9.0]).corners()[0].wedges,
        Err(Obstacle::Branching)
    );

    let interface = Interface::new(&square(), |region| region == 1, |_| Wall::Dirichlet);
    let crystal = |along: f64| {
        let rows =
            [[along, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]].map(|row| row.map(Complex64::from));
        interface.assess(|region, _| [Permittivity::tensor(rows, 2), (-9.0).into()][region])
    };
    assert_eq!(
        [crystal(1.0).well_posed(), crystal(2.0).well_posed()],
        [Some(true), None]
    );
    assert!(crystal(2.0).verdict().contains("tensor"));
}

#[test]
fn a_cube_has_twelve_edges_and_a_rod_two() {
    let solid = |part: Part| {
        Layout::new()
            .part(Part::region("air", Rectangle::new([-2.0; 2], [2.0; 2])).z(-2.0, 2.0))
            .part(part.z(-1.0, 1.0))
            .mesh(0.8)
            .unwrap()
    };
    let cube = assess(
        &solid(Part::region("metal", Rectangle::new([-1.0; 2], [1.0; 2]))),
        &[1.0, -5.0],
    );
    assert_close(&angles(&cube), &[90.0; 12], 1e-12);
    assert_close(&[cube.exponent().unwrap()], &[0.460_106_912_3], 1e-9);
    assert!(cube.notes()[0].starts_with("Vertices are not analysed"));
    let rod = solid(Part::region("metal", Ellipse::new([0.0; 2], [1.0, 0.6])));
    for mesh in [
        rod.refine().unwrap(),
        rod.bisect(&(0..rod.cell_count()).step_by(2).collect::<Vec<_>>())
            .unwrap(),
        rod,
    ] {
        assert_close(&angles(&assess(&mesh, &[1.0, -2.0])), &[90.0; 2], 1e-4);
    }
}
